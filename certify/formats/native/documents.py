"""Instances as JSON or pasted dicts: plain, one-sided, or with two sides as in algmatch."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from certify.errors import InputError, did_you_mean, listing, quote
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Draft, Row
from certify.formats.assembly.items import capacity_of
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.splitting import numbering, texts_of
from certify.formats.text.json_text import EDITABLE_SIZE, interpret
from certify.formats.text.python_literals import Unordered, line_of
from certify.formats.text.source import Source, warn
from certify.formats.text.spelling import fold, tidy

INSTANCE_FORMAT = "popularity-instance"
QUOTA_KEYS = ("capacities", "lower_quotas")
_KEYS = ("format", "version", "one_sided", "lists", *QUOTA_KEYS)
_ROW_KEYS = ("preferences", "capacity", "lower_quota")
_SIDES = {("men", "women"): "mw", ("residents", "hospitals"): "rh"}
# In student-project allocation, these limit the total over several projects.
_GROUP_KEYS = ("lecturers", "supervisors", "teachers")
GROUP_LIMITS = (
    "a limit on a group, such as a lecturer's total over several projects, cannot be honoured; "
    "give each project its own capacity and leave the groups out"
)


def json_draft(source: Source) -> Draft:
    if len(source.utf8) >= EDITABLE_SIZE:
        from certify.formats.native.json_lists import document_with_rows

        document = document_with_rows(source)
        if isinstance(document, Rows) or (document and _has_rows_as_lists(document)):
            return document_draft(document)
    return interpret(source, document_draft)


def _has_rows_as_lists(document: Mapping[str, Any]) -> bool:
    tables = {key for key, value in document.items() if isinstance(value, Rows)}
    if is_wrapped(document):
        return tables == {"lists"}
    sides = {key: value for key, value in document.items() if key not in QUOTA_KEYS}
    return tables <= sides.keys() and has_two_sides(sides)


def document_draft(document: Any) -> Draft:
    if isinstance(document, Rows):
        return _side(document)
    if not isinstance(document, Mapping):
        raise InputError(
            'an instance maps each agent to its list, as in {"a": ["b"], "b": ["a"]}; '
            "a list of pairs is a matching"
        )
    if is_wrapped(document):
        return _unwrapped(document)
    quotas = {key: document[key] for key in QUOTA_KEYS if _is_table(document.get(key))}
    rest = {key: value for key, value in document.items() if key not in quotas}
    for key in _GROUP_KEYS:
        if len(rest) > 2 and _is_table(rest.get(key)):
            raise InputError(f"{quote(key)}: {GROUP_LIMITS}")
    if has_two_sides(rest):
        keys = next((keys for keys in _SIDES if set(keys) == set(rest)), tuple(rest))
        first, second = (_side(rest[key]) for key in keys)
        draft = two_sides(first, second, _SIDES.get(keys))
    else:
        draft = _side(rest)
    draft.quotas = quota_rows(quotas)
    return draft


def is_wrapped(document: Mapping[Any, Any]) -> bool:
    """Whether the lists stand under "lists", beside keys that describe the market."""
    return (
        isinstance(document.get("format"), str)
        or isinstance(document.get("one_sided"), bool | str)
        or (_is_table(document.get("lists")) and not has_two_sides(document))
    )


def declares_one_sided(document: Mapping[Any, Any]) -> bool:
    """Check the keys around the lists, and say whether the items do not vote."""
    kind, version = document.get("format", INSTANCE_FORMAT), tidy(str(document.get("version", 2)))
    if kind != INSTANCE_FORMAT:
        raise InputError(f"is a {quote(kind)}, not an instance", line=line_of(kind))
    if version not in ("1", "2"):
        raise InputError(f"has version {quote(version)}; this release reads 1 and 2")
    for key in document:
        if key not in _KEYS:
            raise _unknown_key(key, _KEYS)
    if not all(isinstance(document.get(key, {}), Mapping) for key in QUOTA_KEYS):
        raise InputError('"capacities" and "lower_quotas" must map names to numbers')
    one_sided = str(document.get("one_sided")).lower()
    if one_sided not in ("true", "false", "none"):
        raise InputError(f'"one_sided" must be true or false; got {quote(document["one_sided"])}')
    beyond = document.get("lower_quotas") or (document.get("capacities") and one_sided != "true")
    if version == "1" and beyond:
        raise InputError(
            'version 1 has capacities only with "one_sided": true, and no lower quotas; write '
            '"version": 2'
        )
    return one_sided == "true"


def quota_rows(document: Mapping[Any, Any]) -> Rows:
    """A row for each name under "capacities" or "lower_quotas"."""
    tables = [document.get(key, {}) for key in QUOTA_KEYS]
    names = {str(name): name for table in reversed(tables) for name in table}
    index = numbering(dict.fromkeys(str(name) for table in tables for name in table))
    rows = Rows.without_lists([*index])
    quotas = rows.all_quotas
    for column, table in enumerate(tables):
        # Each distinct value is read once, at the first name that has it.
        texts = list(map(str, table.values()))
        firsts = dict(zip(reversed(texts), reversed([*table]), strict=True))
        numbers = {t: capacity_of(tidy(t), line_of(firsts[t])) for t in dict.fromkeys(texts)}
        quotas[[index[str(name)] for name in table], column] = [numbers[text] for text in texts]
    lines = [getattr(names[name], "line", 0) for name in index]
    return replace(rows, quotas=quotas, lines=np.array(lines, np.int64))


def has_two_sides(document: Mapping[Any, Any]) -> bool:
    return len(document) == 2 and all(
        isinstance(side, Rows)
        or (_is_table(side) and all(isinstance(r, list | tuple | Mapping) for r in side.values()))
        for side in document.values()
    )


def is_algmatch(document: Mapping[Any, Any]) -> bool:
    return any(set(keys) == set(document) for keys in _SIDES)


def _is_table(value: object) -> bool:
    return isinstance(value, Rows) or (isinstance(value, Mapping) and "preferences" not in value)


def _unknown_key(key: object, known: tuple[str, ...]) -> InputError:
    hint = did_you_mean(key, known) or f"; the keys are {listing([*map(quote, known)])}"
    return InputError(f"unknown key {quote(key)}{hint}", line=line_of(key))


def _unwrapped(document: Mapping[Any, Any]) -> Draft:
    one_sided = declares_one_sided(document)
    if not isinstance(document.get("lists"), Mapping | Rows):
        raise InputError('"lists" must map agents to lists')
    rows, quotas = Rows.of(_side(document["lists"]).rows), quota_rows(document)
    draft = Draft(rows, quotas=quotas, one_sided=one_sided, exact=True)
    if one_sided:
        # In version 1, a name with a capacity and an empty list is an item.
        has_list = rows.lengths > 0
        voters = set(rows.select(has_list | (tidy(str(document.get("version"))) == "2")).names)
        named = [name for name in quotas.names if name not in voters]
        draft.items = dict.fromkeys(_items(named, rows), 1)
        if not has_list.all():
            draft.rows = rows.select(has_list | [name not in draft.items for name in rows.names])
    return draft


def _items(named: list[str], rows: Rows) -> list[str]:
    """Those that have a quota, and then those that are only listed."""
    listed = dict.fromkeys(texts_of(rows.first_mentions()[0], rows.words))
    without_quota = listed.keys() - named
    # Such a name is no item of its own: it is looked up with a warning, as all quotas are.
    folded = set() if listed.keys() >= set(named) else set(map(fold, without_quota))
    named = [name for name in named if name in listed or fold(name) not in folded]
    for name in [name for name in named if name not in listed][:20]:
        if hint := did_you_mean(name, sorted(without_quota)):
            warn(f"nobody lists the item {quote(name)}, which has a capacity{hint}")
    return [*named, *listed]


def _side(lists: Mapping[Any, Any] | Rows) -> Draft:
    if isinstance(lists, Rows):
        return Draft(lists, exact=True)
    return Draft([_row(owner, choices) for owner, choices in lists.items()], exact=True)


def _row(owner: object, choices: Any) -> Row:
    line, quotas = line_of(owner), (1, 0)

    def name(value: object) -> str:
        if isinstance(value, str):
            return str(value)
        if isinstance(value, Real) and not isinstance(value, bool):
            return tidy(str(value))
        fault = f"holds {quote(value)}, which is neither a name nor a tie of names"
        raise InputError(f"the list of {quote(owner)} {fault}", line=line)

    if isinstance(choices, Mapping) and "preferences" in choices:
        for key in choices:
            if key not in _ROW_KEYS:
                raise _unknown_key(key, _ROW_KEYS)
        quotas = (
            capacity_of(tidy(str(choices.get("capacity", 1))), line),
            capacity_of(tidy(str(choices.get("lower_quota", 0))), line),
        )
        choices = choices["preferences"]
    if not isinstance(choices, list | tuple) or isinstance(choices, Unordered):
        raise InputError(
            f"the list of {quote(owner)} must be a list of names, best first; got {quote(choices)}",
            line=line,
        )
    if set(map(type, choices)) <= {str}:
        return Row(name(owner), list(choices), None, line, *quotas)
    ties = [choice if isinstance(choice, list | tuple) else [choice] for choice in choices]
    ranks = [rank for rank, tie in enumerate(ties) for _ in tie]
    entries = [name(value) for tie in ties for value in tie]
    return Row(name(owner), entries, ranks if len(set(ranks)) < len(ranks) else None, line, *quotas)
