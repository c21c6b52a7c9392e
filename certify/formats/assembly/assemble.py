"""From a draft to an instance: roommates, two sides with their own names, or voters and items."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from certify.errors import InputError, quote
from certify.formats.assembly.draft import AliasedInstance, Draft, Row, UnsupportedError
from certify.formats.assembly.entries import SIDES_HINT, Entries
from certify.formats.assembly.items import voters_and_items
from certify.formats.assembly.quotas import apply_quotas, require_coverage
from certify.formats.options import Reading
from certify.formats.text.spelling import is_number
from certify.model.arrays import Ints, offsets
from certify.model.instance import Instance

# algmatch calls the two sides men and women, or residents and hospitals.
_LETTERS = ("mw", "rh")


class Assembled(NamedTuple):
    instance: Instance
    # List entries that the instance does not have, for any reason.
    dropped: int


def assemble(draft: Draft, reading: Reading, capacities: list[Row] | None = None) -> Assembled:
    """The instance of a draft. `capacities` are the rows of a file of capacities."""
    sides = [draft] if draft.other is None else [draft, draft.other]
    for side in sides:
        _require_distinct_owners(side)
    one_sided = reading.items_do_not_vote or draft.one_sided
    if one_sided and reading.two_sided:
        raise InputError("holds a one-sided market, so --two-sided does not apply")
    quotas = [row for side in sides for row in side.quotas]
    if one_sided:
        draft, second = voters_and_items(draft, quotas + (capacities or []))
        sides = [draft]
    else:
        second = list(draft.other.rows) if draft.other else []
    first, listed = list(draft.rows), len(second)
    if quotas:
        apply_quotas(quotas, first, second, draft, one_sided, "the list of capacities")
    if capacities is not None:
        given = apply_quotas(capacities, first, second, draft, one_sided, "--capacities")
        on_first = not one_sided and given.isdisjoint(row.owner for row in second)
        require_coverage(given, first if on_first and second else second[:listed])
    entries = Entries(reading.drop_unknown)
    if one_sided or draft.other is not None:
        entries.add(draft, _owners(second), len(first), same_side=False)
    else:
        entries.add(draft, _owners(first), 0, same_side=True)
    if one_sided:
        entries.lengths += [0] * len(second)
    elif draft.other is not None:
        entries.add(draft.other, _owners(first), 0, same_side=False)
    instance = _instance(draft, sides, first, second, entries, one_sided)
    return Assembled(instance, len(instance.dropped) + entries.report())


def two_sides(first: Draft, second: Draft, letters: str | None = None) -> Draft:
    for side, other in ((first, second), (second, first)):
        if side.other is not None or side.one_sided:
            raise InputError("holds a whole market, so it cannot be one side of one", side.file)
        if side.width not in (None, len(other.rows)):
            raise InputError(
                f"has {side.width} columns, but the other side has {len(other.rows)} agents",
                side.file,
            )
    return replace(first, other=second, letters=letters)


def _instance(
    draft: Draft,
    sides: list[Draft],
    first_rows: list[Row],
    second_rows: list[Row],
    entries: Entries,
    one_sided: bool,
) -> Instance:
    first, second, rows = _owners(first_rows), _owners(second_rows), first_rows + second_rows
    names = _labels(first, second, draft.letters, one_sided)
    aliases = _aliases(draft, names, first, second)
    indptr = offsets(np.array(entries.lengths, np.int64))
    lower = [row.lower_quota for row in rows]
    quotas: dict[str, Any] = {"lower_quotas": lower} if any(lower) else {}
    kind = AliasedInstance if aliases or draft.positional else Instance
    try:
        instance = kind.from_arrays(
            indptr,
            np.frombuffer(entries.neighbours, np.intc),
            ranks=_ranks(entries),
            names=names,
            voters=len(first) if one_sided else None,
            capacities=np.array([row.capacity for row in rows], np.int64),
            **quotas,
        )
    except InputError as error:
        if "an agent that votes" in error.cause:
            raise UnsupportedError(error.cause, None, rows[error.item or 0].line) from None
        places = [(side.file, row.line) for side in sides for row in side.rows]
        place = places[error.item] if error.item is not None and error.item < len(places) else ()
        shared = error.cause.endswith("lists itself") and (draft.apart or is_number(names[0]))
        raise InputError(error.cause + f"; {SIDES_HINT}" * shared, *place) from None
    if isinstance(instance, AliasedInstance):
        instance.aliases, instance.positional = aliases, draft.positional
        instance.first_side = len(first) if second else 0
    return instance


def _owners(rows: list[Row]) -> list[str]:
    return [row.owner for row in rows]


def _ranks(entries: Entries) -> Ints | None:
    if not entries.ties:
        return None
    ranks = np.arange(len(entries.neighbours))
    for start, tied in entries.ties.items():
        ranks[start : start + len(tied)] = tied
    return ranks


def _labels(first: list[str], second: list[str], letters: str | None, one_sided: bool) -> list[str]:
    """One name for each agent, although the two sides may use the same ones."""
    shared = set(first).intersection(second)
    if letters and all(map(is_number, first + second)):
        return [letters[0] + name for name in first] + [letters[1] + name for name in second]
    if not shared:
        return first + second
    if one_sided and all(map(is_number, first + second)):
        return ["v" + name for name in first] + second
    if all(map(is_number, first + second)):
        return _labels(first, second, _LETTERS[0], one_sided)
    return [
        f"{name} (side {side})" if name in shared else name
        for side, names in enumerate((first, second), 1)
        for name in names
    ]


def _aliases(
    draft: Draft, names: list[str], first: list[str], second: list[str]
) -> dict[str, list[int]]:
    aliases: dict[str, list[int]] = {}

    def add(texts: Iterable[str], agent: int) -> None:
        for text in texts:
            if text != names[agent] and agent not in aliases.get(text, ()):
                aliases.setdefault(text, []).append(agent)

    for agent, name in enumerate(first + second):
        if name != names[agent]:
            side = agent >= len(first)
            add([name, *(pair[side] + name for pair in _LETTERS if is_number(name))], agent)
        elif draft.positional and second and agent < len(first):
            add([name.removeprefix("v")], agent)
    index = {name: agent for agent, name in enumerate(first + second)} if draft.aliases else {}
    for alias, name in draft.aliases:
        add([alias], index[name])
    return aliases


def _require_distinct_owners(draft: Draft) -> None:
    counts = Counter(_owners(draft.rows))
    if len(counts) == len(draft.rows):
        return
    owner = next(name for name, count in counts.items() if count > 1)
    earlier, later, *_ = (row.line for row in draft.rows if row.owner == owner)
    where = f", first on line {earlier}" if earlier != later else ""
    raise InputError(f"agent {quote(owner)} is defined twice{where}", draft.file, later)
