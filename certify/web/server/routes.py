"""The addresses of the page. None of them names a file."""

from __future__ import annotations

from collections.abc import Mapping
from importlib.resources import files

import flask

from certify.explain.words.focus import MOST_AGENTS
from certify.formats.options import ALLOWED, flag
from certify.web.limits import LONGEST_SEARCH_SECONDS, Limits
from certify.web.messages import html
from certify.web.own_files.upload import OPTIONS
from certify.web.playground.gallery import GALLERY
from certify.web.server.pool import Pool
from certify.web.server.tasks import TASKS

_TYPES = {"css": "text/css", "js": "text/javascript"}
# The sections are drawn by `explain`, so they need its styles and its pointing.
_BORROWED = ("page.css", "tables.css", "controls.css", "figure.css", "pointing.js")


def make_app(pools: Mapping[str, Pool], limits: Limits) -> flask.Flask:
    app = flask.Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = limits.request_bytes
    assets = {file.name: file for file in (files("certify.web") / "static").iterdir()}
    assets |= {name: files("certify.explain.pages") / "static" / name for name in _BORROWED}

    @app.get("/")
    def page() -> str:
        return html(
            "page.html",
            gallery=GALLERY,
            limits=limits,
            options=OPTIONS,
            allowed=ALLOWED,
            flag=flag,
            most_agents=MOST_AGENTS,
            longest_search=LONGEST_SEARCH_SECONDS,
        )

    @app.get("/static/<name>")
    def asset(name: str) -> flask.Response:
        if name not in assets:
            flask.abort(404)
        return flask.Response(assets[name].read_bytes(), mimetype=_TYPES[name.rpartition(".")[2]])

    @app.post("/<half>/<task>")
    def run(half: str, task: str) -> flask.Response:
        if task not in TASKS.get(half, ()):
            flask.abort(404)
        lines = pools[half].run(task, flask.request.get_data(), flask.request.args.get("job", ""))
        return flask.Response(lines, mimetype="application/x-ndjson")

    @app.post("/stop/<job>")
    def stop(job: str) -> str:
        pools["own_files"].stop(job)
        return ""

    @app.errorhandler(413)
    def too_large(_: Exception) -> flask.Response:
        return flask.Response(limits.too_large, 413, mimetype="text/plain")

    return app
