"""Containers as Python prints them, with or without quotes around the names. JSON is one case."""

from __future__ import annotations

import ast
import json
import re
import warnings
from collections.abc import Iterator

from certify.errors import InputError, quote
from certify.formats.text.spelling import tidy
from certify.formats.text.tokens import CLOSERS, QUOTED, unquoted

MAX_DEPTH = 32
TOO_DEEP = f"brackets are nested beyond the limit of {MAX_DEPTH} levels"
_TOKEN = re.compile(
    rf"""(?P<skip>(?:\#|//).*|[^\S\n]+|\n)
    |(?P<empty>(?:frozen)?set\(\))
    |np\.\w+\((?P<scalar>[^()\n]*+)\)
    |(?P<quoted>{QUOTED}|'(?:[^'\\\n]|\\.)*+')
    |(?P<bare>[^\s,:()\[\]{{}}"'][^\n,:()\[\]{{}}"\#]*+)
    |(?P<mark>.)""",
    re.VERBOSE,
)
_END = "the end"


class Located(str):
    """A name that knows its line."""

    line: int


class Unordered(list[object]):
    """What stood in curly brackets without colons."""


def line_of(value: object) -> int | None:
    if isinstance(value, list | tuple):
        return next((line for line in map(line_of, value[:2]) if line), None)
    return value.line if isinstance(value, Located) else None


def parse_printed(text: str, json_values: bool = False) -> object:
    """Dicts, lists and names. With `json_values`, bare words are JSON's numbers and constants."""
    parser = _Parser(_tokens(text, json_values))
    value = parser.value(1)
    parser.expect(_END)
    return value


def _tokens(text: str, json_values: bool) -> Iterator[tuple[str, object, int]]:
    """The kind ("value" or a mark), the value and the line of each token."""
    line = 1
    for found in _TOKEN.finditer(text):
        kind = found.lastgroup or ""
        if kind == "skip":
            line += found[0] == "\n"
        elif kind == "mark":
            yield found[0], None, line
        elif kind == "empty":
            yield "value", Unordered(), line
        elif kind == "bare" and json_values:
            yield "value", json.loads(found[0]), line
        else:
            yield "value", _name(found[kind], line), line
    yield _END, None, line


def _name(text: str, line: int) -> Located | None:
    if text.strip() in ("None", "null"):
        return None
    if text.startswith('"'):
        text = unquoted(text, line)
    elif text.startswith("'"):
        try:
            with warnings.catch_warnings(action="ignore"):
                text = str(ast.literal_eval(text))
        except (SyntaxError, ValueError):
            raise InputError(f"{quote(text)} is not a valid string", line=line) from None
    else:
        text = tidy(text)
    name = Located(text)
    name.line = line
    return name


class _Parser:
    def __init__(self, tokens: Iterator[tuple[str, object, int]]) -> None:
        self._tokens = tokens
        self._kind, self._value, self._line = next(tokens)

    def value(self, depth: int) -> object:
        kind, value = self._kind, self._value
        if kind not in CLOSERS:
            self.expect("value")
            return value
        if depth > MAX_DEPTH:
            raise InputError(TOO_DEEP, line=self._line)
        self.expect(kind)
        values: list[object] = []
        mapping: dict[object, object] = {}
        while not self._accept(CLOSERS[kind]):
            line, value = self._line, self.value(depth + 1)
            if kind == "{" and not values and (mapping or self._kind == ":"):
                self.expect(":")
                _add(mapping, value, self.value(depth + 1), line)
            else:
                values.append(value)
            if self._kind != CLOSERS[kind]:
                self.expect(",")
        if kind == "{":
            return Unordered(values) if values else mapping
        return values

    def expect(self, kind: str) -> None:
        if not self._accept(kind):
            wanted, got = (
                {"value": "a name", _END: _END}.get(text, quote(text))
                for text in (kind, self._kind)
            )
            raise InputError(f"expected {wanted}, but found {got}", line=self._line)

    def _accept(self, kind: str) -> bool:
        accepted = self._kind == kind
        if accepted and kind != _END:
            self._kind, self._value, self._line = next(self._tokens)
        return accepted


def _add(mapping: dict[object, object], key: object, value: object, line: int) -> None:
    if not isinstance(key, str):
        raise InputError(f"{quote(key)} cannot be a key: it is not a name", line=line)
    if key in mapping:
        raise InputError(f"{quote(key)} is defined twice as a key", line=line)
    mapping[key] = value
