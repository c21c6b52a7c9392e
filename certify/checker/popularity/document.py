"""Parse the JSON form of a certificate, strictly and completely, before anything is checked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from certify.certificates.popularity import (
    FORMAT,
    NOT_POPULAR,
    POPULAR,
    STRUCTURE_KINDS,
    VERSION,
    Certificate,
    Dual,
    FractionalRival,
    Structure,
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
    reader.version(VERSION)
    popular = reader.choice("verdict", POPULAR, NOT_POPULAR) == POPULAR
    structured = reader.get("structured", False)
    if not isinstance(structured, bool):
        raise reader.malformed('"structured" must be true or false')

    def optional(key: str, parse: Any) -> Any:
        return None if reader.get(key) is None else parse(reader, reader.get(key), f'"{key}"')

    # A popular verdict with neither key claims the dual that is 0 everywhere.
    has_dual = popular or "alpha" in reader.document or "odd_sets" in reader.document
    certificate = Certificate(
        names=names,
        popular=popular,
        dual=_dual(reader) if has_dual else None,
        structured=structured,
        rival=optional("rival", _pairs),
        margin=optional("margin", _margin),
        blocking_structure=optional("blocking_structure", _structure),
        fractional_rival=optional("fractional_rival", _fractional_rival),
    )
    return Parsed(certificate, tuple(reader.unknown_agents), reader.ignored_keys)


def _dual(reader: Reader) -> Dual:
    alpha = reader.alpha(reader.get("alpha", {}), reader.number)
    odd_sets = reader.odd_sets(reader.get("odd_sets", []), reader.number)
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
