"""The templates, with the filters that they use. Everything that is filled in is escaped."""

from __future__ import annotations

from functools import cache
from importlib.resources import files

import jinja2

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
        "xy": lambda point: f"{point.real:g} {point.imag:g}",
        "px": lambda length: f"{length:g}",
    }
    environment.tests["of_known_width"] = labels.has_known_width
    environment.globals["static"] = static
    return environment


def static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text("utf-8")
