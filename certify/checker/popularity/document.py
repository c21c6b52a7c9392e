"""Parse the JSON form of a certificate, strictly and completely, before anything is checked."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from certify.certificates.popularity import (
    AMONG_LARGEST,
    ANYONE,
    DOMINANT,
    FACTOR,
    FORMAT,
    NEWEST_VERSION,
    NOT_POPULAR,
    POPULAR,
    STRUCTURE_KINDS,
    Certificate,
    Claim,
    Dual,
    FractionalRival,
    SeatDual,
    SeatLabels,
    Structure,
    scaled_integers,
)
from certify.checker.reader import Reader
from certify.model.arrays import Ints
from certify.model.names import Names


@dataclass(frozen=True)
class Parsed:
    # Its agents mean nothing unless `unknown_agents` is empty.
    certificate: Certificate
    unknown_agents: tuple[object, ...]
    ignored_keys: tuple[str, ...]


def parse_document(document: object, names: Names) -> Parsed:
    """Raises `InputError` for what is no certificate of any instance."""
    reader = Reader(document, names, "certificate")
    reader.choice("format", FORMAT)
    has_seats = reader.version(NEWEST_VERSION) > 1
    popular = reader.choice("verdict", POPULAR, NOT_POPULAR) == POPULAR
    structured = reader.get("structured", False)
    if not isinstance(structured, bool):
        raise reader.malformed('"structured" must be true or false')

    def optional(key: str, parse: Any) -> Any:
        return None if reader.get(key) is None else parse(reader, reader.get(key), f'"{key}"')

    labels, cases, bounds, claims = (
        optional(key, parse) if has_seats else None
        for key, parse in (
            ("labels", _labels),
            ("cases", _cases),
            ("margin_bounds", _bounds),
            ("claims", _claims),
        )
    )
    # A popular verdict with no proof at all claims the dual that is 0 everywhere.
    has_dual = "alpha" in reader.document or "odd_sets" in reader.document
    has_dual |= popular and labels is None and cases is None
    certificate = Certificate(
        names=names,
        popular=popular,
        dual=_dual(reader, reader.get) if has_dual else None,
        structured=structured,
        rival=optional("rival", _pairs),
        margin=optional("margin", _margin),
        blocking_structure=optional("blocking_structure", _structure),
        fractional_rival=optional("fractional_rival", _fractional_rival),
        labels=labels,
        cases=cases,
        margin_bounds=bounds,
        claims=claims,
    )
    return Parsed(certificate, tuple(reader.unknown_agents), reader.ignored_keys)


def _dual(reader: Reader, get: Callable[[str, object], object]) -> Dual:
    alpha = reader.alpha(get("alpha", {}), reader.number)
    odd_sets = reader.odd_sets(get("odd_sets", []), reader.number)
    return Dual.from_numbers([alpha.get(v, 0) for v in range(len(reader.names))], odd_sets)


def _pairs(reader: Reader, value: object, where: str, width: int = 2) -> Ints:
    return np.array(reader.pairs(value, where, width), np.int64).reshape(-1, 2)


def _margin(reader: Reader, value: object, where: str) -> int:
    margin = reader.number(value, where)
    if margin.denominator != 1 or margin < 0:
        raise reader.malformed(f"{where} must be a whole number, 0 or more")
    return int(margin)


def _structure(reader: Reader, value: object, where: str) -> Structure:
    kind, agents = reader.fields(value, where, "kind", "agents")
    if kind not in STRUCTURE_KINDS:
        raise reader.malformed(f"the kind of {where} must be one of {', '.join(STRUCTURE_KINDS)}")
    return Structure(kind, np.array(reader.agents(agents, where), np.int64))


def _fractional_rival(reader: Reader, value: object, where: str) -> FractionalRival:
    x_2x = [2 * reader.number(x, where) for _, _, x in reader.rows(value, where, 3)]
    if not set(x_2x) <= {1, 2}:
        raise reader.malformed(f'each pair of {where} must have the value 1 or "1/2"')
    return FractionalRival(_pairs(reader, value, where, 3), np.array(x_2x, np.int64))


def _bounds(reader: Reader, value: object, where: str) -> tuple[int, int]:
    low, high = (_margin(reader, bound, where) for bound in reader.row(value, where, 2))
    return low, high


def _labels(reader: Reader, value: object, where: str) -> SeatLabels:
    rows = reader.rows(value, where, 4)
    tags = [ANYONE if tag is None else reader.agent(tag, where) for *_, tag in rows]
    return SeatLabels(
        np.array(reader.agents(reader.get("side_a"), '"side_a"'), np.int64),
        _pairs(reader, rows, where, 4),
        scaled_integers([reader.integer(row[2], where) for row in rows]),
        np.array(tags, np.int64),
    )


def _cases(reader: Reader, value: object, where: str) -> tuple[int | SeatDual, ...]:
    return tuple(_step(reader, step) for step in reader.array(value, where))


def _step(reader: Reader, step: object) -> int | SeatDual:
    if isinstance(step, Mapping) and set(step) == {"split"}:
        return reader.agent(step["split"], '"split"')
    given, free = reader.fields(step, 'a case that is no "split"', "alpha", "beta")
    alpha = [
        reader.integer(x, '"alpha"') for row in reader.rows(given, '"alpha"', 4) for x in row[2:]
    ]
    beta = reader.alpha(free, reader.integer, '"beta"')
    return SeatDual(
        _pairs(reader, given, '"alpha"', 4),
        scaled_integers(alpha).reshape(-1, 2),
        scaled_integers([beta.get(v, 0) for v in range(len(reader.names))]),
    )


def _claims(reader: Reader, value: object, where: str) -> tuple[Claim, ...]:
    return tuple(_claim(reader, entry) for entry in reader.array(value, where))


def _claim(reader: Reader, entry: object) -> Claim:
    keys = ("claim", "value", "rival", "alpha", "odd_sets")
    if not isinstance(entry, Mapping) or not set(entry) <= set(keys):
        raise reader.malformed(f"a claim must be an object with keys among {', '.join(keys)}")
    kind, value = entry.get("claim"), entry.get("value")
    if kind == FACTOR:
        value = math.inf if value == "inf" else Fraction(reader.number(value, "the factor"))
        if value < 0:
            raise reader.malformed("the factor must be 0 or more")
    elif kind not in (DOMINANT, AMONG_LARGEST) or not isinstance(value, bool):
        raise reader.malformed(
            f'a claim must be "{FACTOR}", or "{DOMINANT}" or "{AMONG_LARGEST}" with the "value" '
            "true or false"
        )
    dual = _dual(reader, entry.get) if "alpha" in entry or "odd_sets" in entry else None
    rival = _pairs(reader, entry["rival"], '"rival"') if "rival" in entry else None
    return Claim(kind, value, dual, rival)
