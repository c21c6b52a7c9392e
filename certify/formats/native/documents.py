"""Instances as JSON or pasted dicts: plain, one-sided, or with two sides as in algmatch."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any

from certify.errors import InputError, quote
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Draft, Row
from certify.formats.assembly.items import capacity_of
from certify.formats.text.python_literals import Unordered, line_of
from certify.formats.text.spelling import tidy

INSTANCE_FORMAT, INSTANCE_VERSION = "popularity-instance", 1
_SIDES = {("men", "women"): "mw", ("residents", "hospitals"): "rh"}


def document_draft(document: Any) -> Draft:
    if not isinstance(document, Mapping):
        raise InputError(
            'an instance maps each agent to its list, as in {"a": ["b"], "b": ["a"]}; '
            "a list of pairs is a matching"
        )
    if isinstance(document.get("format"), str) or isinstance(document.get("one_sided"), bool | str):
        return _declared(document)
    if not has_two_sides(document):
        return _side(document)
    keys = next((keys for keys in _SIDES if set(keys) == set(document)), tuple(document))
    first, second = (_side(document[key]) for key in keys)
    return two_sides(first, second, _SIDES.get(keys))


def has_two_sides(document: Mapping[Any, Any]) -> bool:
    return len(document) == 2 and all(
        isinstance(side, Mapping)
        and all(isinstance(row, list | tuple | Mapping) for row in side.values())
        and "preferences" not in side
        for side in document.values()
    )


def is_algmatch(document: Mapping[Any, Any]) -> bool:
    return any(set(keys) == set(document) for keys in _SIDES)


def _declared(document: Mapping[Any, Any]) -> Draft:
    kind, version = document.get("format", INSTANCE_FORMAT), document.get("version", 1)
    if kind != INSTANCE_FORMAT:
        raise InputError(f"is a {quote(kind)}, not an instance", line=line_of(kind))
    if str(version) != str(INSTANCE_VERSION):
        raise InputError(f"has version {quote(version)}; this release reads {INSTANCE_VERSION}")
    for key in document:
        if key not in ("format", "version", "one_sided", "lists", "capacities"):
            raise InputError(f"unknown key {quote(key)}", line=line_of(key))
    lists, capacities = document.get("lists"), document.get("capacities", {})
    if not isinstance(lists, Mapping) or not isinstance(capacities, Mapping):
        raise InputError('"lists" must map agents to lists, and "capacities" items to numbers')
    draft = _side(lists)
    draft.one_sided = str(document.get("one_sided")).lower() == "true"
    if capacities and not draft.one_sided:
        raise InputError('capacities are supported only with "one_sided": true')
    if draft.one_sided:
        items = {str(k): capacity_of(tidy(str(v)), line_of(k)) for k, v in capacities.items()}
        listed = {name: 1 for row in draft.rows for name in row.entries if name not in items}
        draft.items = items | listed
        draft.rows = [row for row in draft.rows if row.entries or row.owner not in draft.items]
    return draft


def _side(lists: Mapping[Any, Any]) -> Draft:
    return Draft([_row(owner, choices) for owner, choices in lists.items()], exact=True)


def _row(owner: object, choices: Any) -> Row:
    line, capacity = line_of(owner), 1

    def name(value: object) -> str:
        if isinstance(value, str):
            return str(value)
        if isinstance(value, Real) and not isinstance(value, bool):
            return tidy(str(value))
        fault = f"holds {quote(value)}, which is neither a name nor a tie of names"
        raise InputError(f"the list of {quote(owner)} {fault}", line=line)

    if isinstance(choices, Mapping) and set(choices) == {"capacity", "preferences"}:
        capacity = capacity_of(tidy(str(choices["capacity"])), line)
        choices = choices["preferences"]
    if not isinstance(choices, list | tuple) or isinstance(choices, Unordered):
        raise InputError(
            f"the list of {quote(owner)} must be a list of names, best first; got {quote(choices)}",
            line=line,
        )
    if set(map(type, choices)) <= {str}:
        return Row(name(owner), list(choices), None, line, capacity)
    ties = [choice if isinstance(choice, list | tuple) else [choice] for choice in choices]
    ranks = [rank for rank, tie in enumerate(ties) for _ in tie]
    entries = [name(value) for tie in ties for value in tie]
    return Row(
        name(owner), entries, ranks if len(set(ranks)) < len(ranks) else None, line, capacity
    )
