"""Start `certify serve` from the given installation, and use each of its scripts and templates."""

import base64
import html
import json
import re
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

LISTS = "Name,Choice 1\nAnn,Bo\nBo,Ann\n"
UPLOAD = {
    "files": {"instance": {"name": "a.csv", "data": base64.b64encode(LISTS.encode()).decode()}}
}


def fetch(address: str, request: object = None) -> str:
    body = None if request is None else json.dumps(request).encode()
    with build_opener(ProxyHandler({})).open(address, body, timeout=120) as response:
        return response.read().decode()


def require(address: str, request: object, words: str) -> None:
    answer = json.loads(fetch(address, request).splitlines()[-1])
    if "error" in answer or words not in str(answer):
        sys.exit(f"certify serve: unexpected answer {str(answer)[:300]}")


def use(url: str) -> None:
    page = fetch(url)
    assets = re.findall(r'"static/(.*?)"', page)
    for name in assets:
        imported = re.findall(r'"\./(.*?)"', fetch(f"{url}static/{name}"))
        assets += set(imported) - set(assets)
    for example in re.findall(r"data-example='(.*?)'", page):
        require(f"{url}playground/draw", {"state": json.loads(html.unescape(example))}, "<svg")
    require(f"{url}own_files/read", UPLOAD, "Choice 1")
    require(f"{url}own_files/allocate", UPLOAD, "allocation.xlsx")
    print(f"certify serve: {len(assets)} scripts and styles, the gallery, and an allocation")


command = [sys.argv[1], "serve", "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        use(server.stdout.readline().strip())
    finally:
        server.terminate()
sys.exit(server.returncode)
