"""From a draft to an instance: roommates, two sides with their own names, or voters and items."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, quote
from certify.formats.assembly.draft import AliasedInstance, Draft, Row, UnsupportedError
from certify.formats.assembly.entries import SIDES_HINT, Entries
from certify.formats.assembly.items import voters_and_items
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
    entries, seats = Entries(reading.drop_unknown), None
    if reading.one_sided or draft.one_sided or capacities is not None:
        draft, items = voters_and_items(draft, capacities)
        sides, first, second = [draft], _owners(draft), list(items)
        entries.add(draft, second, len(first), same_side=False)
        entries.lengths += [0] * len(second)
        seats = [1] * len(first) + list(items.values())
    elif draft.other is not None:
        first, second = _owners(draft), _owners(draft.other)
        entries.add(draft, second, len(first), same_side=False)
        entries.add(draft.other, first, 0, same_side=False)
    else:
        first, second = _owners(draft), []
        entries.add(draft, first, 0, same_side=True)
    instance = _instance(draft, sides, first, second, entries, seats)
    _require_one_seat_each(sides)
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
    first: list[str],
    second: list[str],
    entries: Entries,
    seats: list[int] | None,
) -> Instance:
    names = _labels(first, second, draft.letters, seats is not None)
    aliases = _aliases(draft, names, first, second)
    indptr = offsets(np.array(entries.lengths, np.int64))
    kind = AliasedInstance if aliases or draft.positional else Instance
    try:
        instance = kind.from_arrays(
            indptr,
            np.frombuffer(entries.neighbours, np.intc),
            ranks=_ranks(entries),
            names=names,
            voters=None if seats is None else len(first),
            capacities=seats,
        )
    except InputError as error:
        places = [(side.file, row.line) for side in sides for row in side.rows]
        place = places[error.item] if error.item is not None and error.item < len(places) else ()
        shared = error.cause.endswith("lists itself") and (draft.apart or is_number(names[0]))
        raise InputError(error.cause + f"; {SIDES_HINT}" * shared, *place) from None
    if isinstance(instance, AliasedInstance):
        instance.aliases, instance.positional = aliases, draft.positional
        instance.first_side = len(first) if second else 0
    return instance


def _owners(draft: Draft) -> list[str]:
    return [row.owner for row in draft.rows]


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
    counts = Counter(_owners(draft))
    if len(counts) == len(draft.rows):
        return
    owner = next(name for name, count in counts.items() if count > 1)
    earlier, later, *_ = (row.line for row in draft.rows if row.owner == owner)
    where = f", first on line {earlier}" if earlier != later else ""
    raise InputError(f"agent {quote(owner)} is defined twice{where}", draft.file, later)


def _require_one_seat_each(sides: list[Draft]) -> None:
    for side in sides:
        for row in side.rows:
            if row.capacity != 1:
                raise UnsupportedError(
                    f"{quote(row.owner)} has capacity {row.capacity}, but an agent that votes "
                    "takes one partner: capacities are supported only for the items of a "
                    "one-sided market (--one-sided, where the second side does not vote)",
                    side.file,
                    row.line,
                )
