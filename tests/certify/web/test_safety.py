"""Each promise of docs/serve.md#safety, against a server that the test starts on loopback."""

import multiprocessing
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from certify.web.playground.gallery import GALLERY
from tests.certify.web.client import answer_of, ask, hard_market, long_job, running, send, upload
from tests.command import certify

ROOT = Path(__file__).parents[3]
DRAW = ("playground/draw", {"state": GALLERY[1].state})
ROOMS = "a: b\nb: a\n"


def wait_until(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.05)


def test_it_listens_on_loopback_only(server):
    assert server._socket.getsockname() == ("127.0.0.1", urlsplit(server.url).port)


@pytest.mark.parametrize(("path", "body"), [("", None), ("static/main.js", None), DRAW])
def test_a_foreign_host_or_origin_is_refused(server, path, body):
    port = urlsplit(server.url).port
    for host in ("other.invalid", f"other.invalid:{port}", f"localhost.invalid:{port}", ""):
        assert send(server.url, path, body, Host=host).status == 403
    for origin in ("http://other.invalid", "null", f"http://127.0.0.1:{port + 1}", ""):
        assert send(server.url, path, body, Origin=origin).status == 403
    for own in (f"127.0.0.1:{port}", f"localhost:{port}"):
        response = send(server.url, path, body, Host=own, Origin=f"http://{own}")
        assert (response.status, bool(response.read())) == (200, True)


@pytest.mark.parametrize(("path", "body"), [("", None), ("static/main.js", None), DRAW])
def test_nothing_is_answered_without_the_token(server, path, body):
    token = urlsplit(server.url).path.strip("/")
    for wrong in ("", f"/{token[:-1]}", f"/{token}x", "/%C3%A9"):
        response = send(server.url, f"{wrong}/{path}", body)
        assert (response.status, token.encode() in response.read()) == (403, False)


def test_the_browser_is_told_to_load_nothing_else_and_to_store_nothing(server):
    headers = send(server.url).headers
    assert "default-src 'none'; script-src 'self';" in headers["Content-Security-Policy"]
    assert (headers["Cache-Control"], headers["Referrer-Policy"]) == ("no-store", "same-origin")


def test_no_path_is_taken_from_the_browser(server, tmp_path):
    private = tmp_path / "private.txt"
    private.write_text("Secret: Hidden\nHidden: Secret\n")
    for option in ("other_side", "capacities"):
        answer = ask(server.url, "own_files/read", upload({option: str(private)}, instance=ROOMS))
        assert answer == {"error": f"'{option}' is no option of this page"}
    assert "error" in ask(server.url, "own_files/read", {"files": {"instance": str(private)}})
    for content in ("", ROOMS):
        answer = ask(server.url, "own_files/read", upload(instance=(str(private), content)))
        assert not re.search(f"Secret|{re.escape(str(tmp_path))}", answer["html"])
    assert "error" in ask(server.url, "playground/save", DRAW[1] | {"name": str(private)})
    for path in ("static/../limits.py", "static/..%2Flimits.py", f"static/{private}"):
        assert send(server.url, path).status == 404
    assert private.read_text().startswith("Secret")


@pytest.mark.skipif(sys.platform != "linux", reason="sends signals")
@pytest.mark.parametrize(("ending", "code"), [("SIGINT", 0), ("SIGTERM", 0), ("SIGKILL", -9)])
def test_the_command_leaves_no_upload_and_no_process(server, tmp_path, ending, code):
    environment = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "certify", "serve", "--port", "0", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, **pipes) as process:
        try:
            url = process.stdout.readline().strip()
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", url)
            assert urlsplit(url).path != urlsplit(server.url).path
            if ending == "SIGINT":
                assert ask(url, "own_files/allocate", upload(instance=ROOMS))["downloads"]
            with long_job(url):
                assert [path for path in tmp_path.rglob("*") if path.is_file()] == []
                process.send_signal(getattr(signal, ending))
                # The pipes close only when every process that the server started has ended.
                _, complaints = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, "Traceback" in complaints) == (code, False)
    assert list(tmp_path.iterdir()) == []


def test_a_port_that_is_taken_is_bad_input(server):
    outcome = certify("serve", "--no-browser", "--port", urlsplit(server.url).port)
    assert (outcome.code, "already in use" in outcome.err) == (2, True)


def test_it_answers_during_a_long_allocation_which_can_be_stopped_or_cancelled(server):
    with long_job(server.url, "kept") as kept:
        with long_job(server.url):
            assert send(server.url).status == 200
            assert "popular" in ask(server.url, *DRAW)["verdict"]
            assert "Busy" in ask(server.url, "own_files/read", upload(instance=ROOMS))["error"]
            processes = len(multiprocessing.active_children())
        wait_until(lambda: len(multiprocessing.active_children()) < processes)
        send(server.url, "stop/kept", {})
        assert "stopped before its end" in answer_of(kept)["html"]
    assert ask(server.url, "own_files/read", upload(instance=ROOMS))["ready"]


def test_past_the_size_or_the_time_there_is_a_message_and_the_server_goes_on():
    with running(upload_bytes=100_000, files_seconds=1) as small:
        response = send(small.url, "own_files/read", upload(instance="a" * 200_000))
        assert (response.status, b"takes 0.1 MB" in response.read()) == (413, True)
        answer = ask(small.url, "own_files/allocate", upload(**hard_market()) | {"seconds": 600})
        assert answer["error"].startswith("No answer within 1 seconds")
        assert "popular" in ask(small.url, *DRAW)["verdict"]


@pytest.mark.skipif(sys.platform != "linux", reason="the limit holds on Linux")
def test_past_the_memory_there_is_a_message_and_the_server_goes_on():
    lists = "Name,Choice 1\n" + "".join(f"s{n},p{n}\n" for n in range(4000))
    with running(memory_bytes=250 * 10**6) as small:
        request = upload({"one_sided": True, "unranked": "last"}, instance=lists)
        assert "more than 250 MB of memory" in ask(small.url, "own_files/read", request)["error"]
        assert ask(small.url, "own_files/read", upload(instance=ROOMS))["ready"]


@pytest.mark.parametrize(
    ("task", "body", "words"),
    [
        ("playground/draw", b"{", "not JSON"),
        ("playground/draw", b"[" * 100_000, "not JSON"),
        ("playground/draw", [], "damaged"),
        ("playground/draw", {"state": {"lists": "", "pairs": [[1, 2]]}}, "damaged"),
        ("playground/draw", {"state": {"lists": "", "places": {"a": [1e999, 0]}}}, "damaged"),
        ("playground/draw", DRAW[1] | {"edit": ["instance"]}, "no such edit"),
        ("playground/draw", {"state": {"lists": "#" * 20_001}}, "up to 20,000 characters"),
        ("playground/draw", {"state": {"lists": "".join(f"a{n}:\n" for n in range(31))}}, "30 a"),
        ("own_files/read", upload({"header_row": "x"}, instance=ROOMS), "whole number"),
        ("own_files/verify", upload(instance=ROOMS), "matching is missing"),
        ("own_files/allocate", upload(instance=ROOMS) | {"seconds": 601}, "1 to 600 seconds"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_or_large_request_gets_a_clear_message(server, task, body, words):
    assert words in ask(server.url, task, body)["error"]
