"""What passes between the browser and a task: JSON, with HTML and files inside."""

from __future__ import annotations

import base64
import logging
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

import jinja2

from certify.errors import InputError, counted, printable, quote

Message = dict[str, Any]
T = TypeVar("T")


def field(message: object, key: str, kind: type[T], default: T | None = None) -> T:
    """A value from the browser, which may have it from a link that anyone wrote."""
    value = message.get(key, default) if isinstance(message, Mapping) else None
    if not isinstance(value, kind):
        raise InputError(f"the link or request is damaged: {quote(key)} is missing or wrong")
    return value


def send_ahead(part: Message) -> None:
    """Let the browser show part of an answer while the rest is made. It travels with progress."""
    logging.getLogger("certify").info("drawing", extra={"ahead": part})


def download(name: str, content: str | bytes) -> Message:
    data = content.encode() if isinstance(content, str) else content
    return {"name": name, "data": base64.b64encode(data).decode()}


def html(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("certify.web"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"counted": counted, "printable": printable}
    return environment
