"""Servers that the tests start on loopback, and a plain client for them."""

import base64
import json
import random
import threading
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

from certify.web.limits import Limits
from certify.web.server.listening import Server

MARKUP = ["<img src=x onerror=alert(1)>", "</td><script>alert(2)</script>", "'\"&lt;{{7*7}}"]


@contextmanager
def running(**limits):
    server = Server(0, Limits(**limits))
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        yield server
    finally:
        server.stop()
        thread.join()


def send(url, path="", body=None, **headers):
    """The response, not yet read. A `path` that starts with / goes without the token."""
    address = urlsplit(url)
    connection = HTTPConnection(address.hostname, address.port, timeout=120)
    path = path if path.startswith("/") else address.path + path
    data = body if body is None or isinstance(body, bytes) else json.dumps(body)
    connection.request(
        "GET" if body is None else "POST", path, data, headers | {"Connection": "close"}
    )
    return connection.getresponse()


def answer_of(response):
    return json.loads(response.read().splitlines()[-1])


def ask(url, task, request):
    return answer_of(send(url, task, request))


def upload(options=None, **files):
    """Each file is its text, or its name and its text."""
    named = {r: f if isinstance(f, tuple) else (f"{r}.csv", f) for r, f in files.items()}
    return {
        "files": {
            role: {"name": name, "data": base64.b64encode(text.encode()).decode()}
            for role, (name, text) in named.items()
        },
        "options": options or {},
    }


def hard_market():
    """Lists and seats whose smallest margin takes far longer to prove than any test waits."""
    rng, projects = random.Random(1), [f"Project {n}" for n in range(150)]
    rows = ["Name,Choice 1,Choice 2,Choice 3,Choice 4,Choice 5"]
    for student in range(600):
        wishes = dict.fromkeys(rng.choices(projects, [1 / (n + 5) for n in range(150)], k=30))
        rows.append(",".join([f"Student {student}", *list(wishes)[:5]]))
    seats = ["Project,Capacity", *(f"{project},4" for project in projects)]
    return {"instance": "\n".join(rows), "capacities": "\n".join(seats)}


def long_job(url, job=""):
    """The response of an allocation that has begun, and will go on for minutes."""
    response = send(
        url, f"own_files/allocate?job={job}", upload(**hard_market()) | {"seconds": 600}
    )
    while not (line := response.readline()).strip():
        assert line
    assert "progress" in json.loads(line)
    return response
