"""Who may talk to the server, and what the browser may do with its answers."""

from __future__ import annotations

import secrets
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

LOOPBACK = "127.0.0.1"
_HEADERS = [
    # Figures carry their width in a style attribute. No script or address but ours is allowed.
    (
        "Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
        "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'",
    ),
    ("Cache-Control", "no-store"),
    ("Referrer-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
]


class Guard:
    """Passes a request on only if it is meant for this server and starts with the token.

    Another site can reach a loopback port from the user's browser. It then shows in `Origin`, or
    in `Host` if it has pointed its own name at this machine. The token keeps out other users.
    """

    def __init__(self, app: WSGIApplication, port: int) -> None:
        self._app = app
        self._token = secrets.token_urlsafe(24)
        suffix = "" if port == 80 else f":{port}"
        self._hosts = {LOOPBACK + suffix, "localhost" + suffix}
        self.url = f"http://{LOOPBACK}:{port}/{self._token}/"

    def __call__(self, environ: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        def with_headers(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            ours = dict(_HEADERS)
            return respond(status, [*(h for h in headers if h[0] not in ours), *_HEADERS], *rest)

        token, slash, rest = environ["PATH_INFO"][1:].partition("/")
        if refusal := self._refusal(environ, token):
            with_headers("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8")])
            return [refusal.encode()]
        inner = {"SCRIPT_NAME": f"/{token}", "PATH_INFO": slash + rest}
        return self._app(environ | inner, with_headers)

    def _refusal(self, environ: WSGIEnvironment, token: str) -> str | None:
        host = environ.get("HTTP_HOST", "").lower()
        if host not in self._hosts:
            return "Refused: this server answers only under the address that it printed."
        if environ.get("HTTP_ORIGIN", f"http://{host}") != f"http://{host}":
            return "Refused: the request comes from another site."
        if not secrets.compare_digest(token.encode(), self._token.encode()):
            return (
                "Refused: open the whole address that `certify serve` printed. It is new at each "
                "start. To go on with a market from an older link, use 'Open a link' there."
            )
        return None
