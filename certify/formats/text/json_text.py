"""JSON, read strictly and within stated limits."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from certify.errors import InputError
from certify.formats.text.python_literals import MAX_DEPTH, TOO_DEEP, parse_printed
from certify.formats.text.source import Source, line_at

MAX_NUMBER_LENGTH = 1000
# Beyond so many characters, no person edits a file.
EDITABLE_SIZE = 300_000
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}\n'))
T = TypeVar("T")


class _NotJsonError(InputError):
    """The syntax is wrong, as opposed to a limit or a key."""


def parse_json(text: str) -> object:
    _require_shallow(text)

    def number(kind: Callable[[str], object]) -> Callable[[str], object]:
        def parse(literal: str) -> object:
            if len(literal) > MAX_NUMBER_LENGTH:
                raise InputError(
                    f"a number is beyond the limit of {MAX_NUMBER_LENGTH:,} digits",
                    line=line_at(text, text.find(literal)),
                )
            return kind(literal)

        return parse

    def mapping(pairs: list[tuple[str, object]]) -> dict[str, object]:
        result = dict(pairs)
        if len(result) < len(pairs):
            parse_printed(text)  # which names the key and its line
            raise InputError("a key is defined twice")
        return result

    try:
        return json.loads(
            text, object_pairs_hook=mapping, parse_int=number(int), parse_float=number(float)
        )
    except json.JSONDecodeError as error:
        fault = f"{error.msg.removesuffix(' at')} at column {error.colno}"
        fault = fault[0].lower() + fault[1:] if text.strip() else "it is empty"
        raise _NotJsonError(f"is not valid JSON: {fault}", line=error.lineno) from None


def interpret(source: Source, meaning: Callable[[Any], T]) -> T:
    """Apply `meaning` to JSON or to a pasted print(). In the document, names know their lines."""
    text = source.text
    try:
        document = parse_json(text)
    except _NotJsonError as not_json:
        try:
            document = parse_printed(text)
        except InputError:
            if source.suffix == ".json" or ("'" not in text and '"' in text):
                raise not_json from None
            raise
        return meaning(document)
    return meaning(_with_key_lines(document, text))


def _with_key_lines(document: object, text: str) -> object:
    """Finding lines is slow, and not worth it where a file has too many for a person to edit."""
    return parse_printed(text, json_values=True) if len(text) < EDITABLE_SIZE else document


def _require_shallow(text: str) -> None:
    if text.count("[") + text.count("{") <= MAX_DEPTH:
        return
    data = text.encode("utf-8", "replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(data.translate(None, _NOT_STRUCTURE), np.uint8)
    outside = ~np.logical_xor.accumulate(marks == ord('"'))
    opens = outside & ((marks == ord("[")) | (marks == ord("{")))
    closes = outside & ((marks == ord("]")) | (marks == ord("}")))
    too_deep = (opens.view(np.int8) - closes.view(np.int8)).cumsum(dtype=np.int32) > MAX_DEPTH
    if too_deep.any():
        raise InputError(TOO_DEEP, line=int((marks[: too_deep.argmax()] == ord("\n")).sum()) + 1)
