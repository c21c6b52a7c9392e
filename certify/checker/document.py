"""Parse the JSON form of a certificate, strictly and completely, before anything is checked."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from certify.arrays import Ints
from certify.certificate import (
    FORMAT,
    NOT_POPULAR,
    POPULAR,
    STRUCTURE_KINDS,
    VERSION,
    Certificate,
    Dual,
    FractionalRival,
    Number,
    Structure,
)
from certify.errors import InputError, quote
from certify.limits import MAX_DIGITS
from certify.names import Names

_KEYS = frozenset(
    {"format", "version", "verdict", "alpha", "odd_sets", "structured", "rival", "margin"}
    | {"blocking_structure", "fractional_rival", "comment"}
)
_DIGITS = f"[0-9]{{1,{MAX_DIGITS}}}"
_RATIONAL = re.compile(f"[+-]?{_DIGITS}(/(?!0+$){_DIGITS})?")
_TOO_LARGE = 10**MAX_DIGITS


@dataclass(frozen=True)
class Parsed:
    # Its agents mean nothing unless `unknown_agents` is empty.
    certificate: Certificate
    unknown_agents: tuple[object, ...]
    ignored_keys: tuple[str, ...]


def parse_document(document: object, names: Names) -> Parsed:
    """Raises `InputError` for what is no certificate of any instance."""
    if not isinstance(document, Mapping):
        raise _malformed("it must be a JSON object")
    popular = _verdict(document)
    structured = document.get("structured", False)
    if not isinstance(structured, bool):
        raise _malformed('"structured" must be true or false')
    reader = _Reader(names)

    def optional(key: str, parse: Any) -> Any:
        return None if document.get(key) is None else parse(document[key])

    # A popular verdict with neither key claims the dual that is 0 everywhere.
    has_dual = popular or "alpha" in document or "odd_sets" in document
    certificate = Certificate(
        names=names,
        popular=popular,
        dual=reader.dual(document) if has_dual else None,
        structured=structured,
        rival=optional("rival", reader.rival),
        margin=optional("margin", _margin),
        blocking_structure=optional("blocking_structure", reader.structure),
        fractional_rival=optional("fractional_rival", reader.fractional_rival),
    )
    ignored = tuple(str(key) for key in document if key not in _KEYS)
    return Parsed(certificate, tuple(reader.unknown), ignored)


def _verdict(document: Mapping[Any, Any]) -> bool:
    if document.get("format") != FORMAT:
        raise _malformed(f'"format" must be "{FORMAT}"')
    version = document.get("version")
    if type(version) is not int or version != VERSION:
        raise _malformed(f'"version" must be {VERSION}, the only one this release reads')
    if document.get("verdict") not in (POPULAR, NOT_POPULAR):
        raise _malformed(f'"verdict" must be "{POPULAR}" or "{NOT_POPULAR}"')
    return bool(document["verdict"] == POPULAR)


class _Reader:
    """Turns names into indices, and remembers those that the instance lacks."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self.unknown: dict[object, None] = {}

    def agent(self, name: object, where: str) -> int:
        if not isinstance(name, str) and (type(name) is not int or abs(name) >= _TOO_LARGE):
            raise _malformed(f"{where} holds {quote(name)}, which is not the name of an agent")
        index = self._names.by_label.get(str(name))
        if index is None:
            self.unknown[name] = None
        return -1 if index is None else index

    def agents(self, value: object, where: str) -> list[int]:
        return [self.agent(name, where) for name in _list(value, where)]

    def dual(self, document: Mapping[Any, Any]) -> Dual:
        given = document.get("alpha", {})
        if not isinstance(given, Mapping):
            raise _malformed('"alpha" must map agents to numbers')
        values = {self.agent(v, '"alpha"'): _number(given[v], '"alpha"') for v in given}
        if len(values) < len(given) and not self.unknown:
            raise _malformed('"alpha" names an agent twice')
        odd_sets = []
        for entry in _list(document.get("odd_sets", []), '"odd_sets"'):
            members, y = _fields(entry, "an odd set", "agents", "y")
            odd_sets.append((self.agents(members, "an odd set"), _number(y, '"y"')))
        return Dual.from_numbers([values.get(v, 0) for v in range(len(self._names))], odd_sets)

    def rival(self, value: object) -> Ints:
        return self._pairs(_rows(value, '"rival"', 2), '"rival"')

    def structure(self, value: object) -> Structure:
        where = '"blocking_structure"'
        kind, agents = _fields(value, where, "kind", "agents")
        if kind not in STRUCTURE_KINDS:
            raise _malformed(f"the kind of {where} must be one of {', '.join(STRUCTURE_KINDS)}")
        return Structure(kind, np.array(self.agents(agents, where), np.int64))

    def fractional_rival(self, value: object) -> FractionalRival:
        where = '"fractional_rival"'
        rows = _rows(value, where, 3)
        x_2x = [2 * _number(x, where) for _, _, x in rows]
        if not set(x_2x) <= {1, 2}:
            raise _malformed(f'each pair of {where} must have the value 1 or "1/2"')
        return FractionalRival(self._pairs(rows, where), np.array(x_2x, np.int64))

    def _pairs(self, rows: list[Any], where: str) -> Ints:
        ends = [self.agent(name, where) for row in rows for name in row[:2]]
        return np.array(ends, np.int64).reshape(-1, 2)


def _number(value: object, where: str) -> Number:
    if isinstance(value, str) and _RATIONAL.fullmatch(value):
        return Fraction(value)
    if isinstance(value, Integral) and not isinstance(value, bool) and abs(int(value)) < _TOO_LARGE:
        return int(value)
    raise _malformed(
        f'{where} holds {quote(value)}; a number is an integer or a string such as "1/2", '
        f"of at most {MAX_DIGITS} digits, and never a float"
    )


def _margin(value: object) -> int:
    margin = _number(value, '"margin"')
    if margin.denominator != 1 or margin < 0:
        raise _malformed('"margin" must be a whole number, 0 or more')
    return int(margin)


def _list(value: object, where: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise _malformed(f"{where} must hold a list, not {quote(value)}")
    return list(value)


def _rows(value: object, where: str, width: int) -> list[Any]:
    rows = _list(value, where)
    for row in rows:
        if not isinstance(row, list | tuple) or len(row) != width:
            raise _malformed(f"{where} holds {quote(row)}, which is not a list of {width}")
    return rows


def _fields(value: object, what: str, first: str, second: str) -> tuple[Any, Any]:
    if not isinstance(value, Mapping) or set(value) != {first, second}:
        raise _malformed(f'{what} must be an object with the keys "{first}" and "{second}"')
    return value[first], value[second]


def _malformed(cause: str) -> InputError:
    return InputError(f"malformed certificate: {cause}")
