"""The templates, with the filters that they use. Everything that is filled in is escaped."""

from __future__ import annotations

from functools import cache, lru_cache
from importlib.resources import files

import jinja2
from markupsafe import Markup

from certify.errors import counted
from certify.explain.drawing.scene import edge_key
from certify.explain.words import labels


@cache
def environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "number": labels.number,
        "signed": labels.signed,
        "counted": counted,
        "key": edge_key,
        "xy": _point,
        "px": _length,
    }
    environment.tests["of_known_width"] = labels.has_known_width
    environment.globals["static"] = static
    return environment


# The figures of a page repeat the same few hundred coordinates, which need no escaping.
@lru_cache(maxsize=4096)
def _length(length: float) -> Markup:
    return Markup(f"{length + 0.0:g}")


@lru_cache(maxsize=4096)
def _point(point: complex) -> Markup:
    return Markup(f"{_length(point.real)} {_length(point.imag)}")


def static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text("utf-8")
