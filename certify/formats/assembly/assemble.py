"""From a draft to an instance: roommates, two sides with their own names, or voters and items."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from certify.errors import InputError
from certify.formats.assembly.account import Account
from certify.formats.assembly.draft import AliasedInstance, Draft, Row
from certify.formats.assembly.entries import SIDES_HINT, Entries, Lists
from certify.formats.assembly.fillers import fillers_of
from certify.formats.assembly.items import voters_and_items
from certify.formats.assembly.quotas import apply_quotas, require_coverage
from certify.formats.assembly.repeats import without_repeats
from certify.formats.assembly.unranked import completed, sides_of_one_group
from certify.formats.options import Reading
from certify.formats.text.spelling import is_number
from certify.model.instance import Instance

# algmatch calls the two sides men and women, or residents and hospitals.
_LETTERS = ("mw", "rh")


class Assembled(NamedTuple):
    instance: Instance
    # List entries that the instance does not have, for any reason.
    dropped: int
    tables: Sequence[Account] = ()
    # Per agent, the table and the line of its row. Empty if no table has other cells.
    origins: Sequence[tuple[Account | None, int | None]] = ()


class _Market(NamedTuple):
    """A row for each agent. `second` holds the items or the other side, if they are kept apart."""

    draft: Draft
    first: list[Row]
    second: list[Row]
    one_sided: bool


def assemble(draft: Draft, reading: Reading, capacities: list[Row] | None = None) -> Assembled:
    """The instance of a draft. `capacities` are the rows of a file of capacities."""
    draft, tables = _one_row_each(draft, reading.repeats)
    fillers = {name for side in _sides(draft) for name in fillers_of(side, reading)}
    market = _market(draft, reading, capacities, fillers)
    draft, first, second, one_sided = market
    entries = Entries(reading.drop_unknown, fillers)
    if one_sided or draft.other is not None:
        entries.add(draft, _owners(second), len(first), same_side=False)
    else:
        entries.add(draft, _owners(first), 0, same_side=True)
    if one_sided:
        entries.lengths += [0] * len(second)
    elif draft.other is not None:
        entries.add(draft.other, _owners(first), 0, same_side=False)
    lists = entries.lists()
    if reading.unranked:
        lists = _with_unranked(market, lists, reading.two_sided)
    instance = _instance(market, lists)
    if reading.two_sided and instance.sides is None:
        raise InputError("--two-sided does not apply: the lists do not split into two sides")
    dropped = len(instance.dropped) + entries.report()
    return Assembled(instance, dropped, tables, _origins(market, tables))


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


def _sides(draft: Draft) -> list[Draft]:
    return [draft] if draft.other is None else [draft, draft.other]


def _one_row_each(draft: Draft, keep: str | None) -> tuple[Draft, list[Account]]:
    """The draft without repeated answers, and the accounts of its tables, which name those."""
    sides, accounts = [], dict[int, Account]()
    for side, listers in zip(_sides(draft), reversed(_sides(draft)), strict=True):
        kept, unused = without_repeats(side, listers, keep)
        sides.append(kept)
        if side.account is not None:  # two sides may share one
            account = accounts.get(id(side.account), side.account)
            rows = [*account.unused_rows, *unused]
            accounts[id(side.account)] = replace(account, unused_rows=rows)
    return replace(sides[0], other=sides[1] if draft.other else None), list(accounts.values())


def _market(
    draft: Draft, reading: Reading, capacities: list[Row] | None, fillers: set[str]
) -> _Market:
    one_sided = reading.items_do_not_vote or draft.one_sided
    if one_sided and reading.two_sided:
        raise InputError("holds a one-sided market, so --two-sided does not apply")
    quotas = [row for side in _sides(draft) for row in side.quotas]
    if one_sided:
        draft, second = voters_and_items(draft, quotas + (capacities or []), fillers)
    else:
        second = list(draft.other.rows) if draft.other else []
    first, listed = list(draft.rows), len(second)
    if quotas:
        apply_quotas(quotas, first, second, draft, one_sided, "the list of capacities")
    if capacities is not None:
        given = apply_quotas(capacities, first, second, draft, one_sided, "--capacities")
        on_first = not one_sided and given.isdisjoint(row.owner for row in second)
        require_coverage(given, first if on_first and second else second[:listed])
    return _Market(draft, first, second, one_sided)


def _with_unranked(market: _Market, lists: Lists, two_sided: bool) -> Lists:
    first, second = market.first, market.second
    plain = [row._replace(capacity=1, lower_quota=0) for row in first + second]
    with warnings.catch_warnings(action="ignore"):  # only faulty lists matter yet
        _instance(market._replace(first=plain[: len(first)], second=plain[len(first) :]), lists)
    if market.one_sided or market.draft.other is not None:
        sides = np.repeat([0, 1], [len(first), len(second)])
        return completed(lists, sides, len(first) if market.one_sided else len(sides))
    return completed(lists, sides_of_one_group(lists, two_sided or plain != first), len(first))


def _instance(market: _Market, lists: Lists) -> Instance:
    draft, rows = market.draft, market.first + market.second
    first, second = _owners(market.first), _owners(market.second)
    names = _labels(first, second, draft.letters, market.one_sided)
    aliases = _aliases(draft, names, first, second)
    kind = AliasedInstance if aliases or draft.positional else Instance
    try:
        instance = kind.from_arrays(
            lists.indptr,
            lists.neighbours,
            ranks=lists.ranks,
            names=names,
            voters=len(first) if market.one_sided else None,
            capacities=np.array([row.capacity for row in rows], np.int64),
            lower_quotas=np.array([row.lower_quota for row in rows], np.int64),
        )
    except InputError as error:
        places = [(side.file, row.line) for side in _sides(draft) for row in side.rows]
        place = places[error.item] if error.item is not None and error.item < len(places) else ()
        shared = error.cause.endswith("lists itself") and (draft.apart or is_number(names[0]))
        raise InputError(error.cause + f"; {SIDES_HINT}" * shared, *place) from None
    if isinstance(instance, AliasedInstance):
        instance.aliases, instance.positional = aliases, draft.positional
        instance.first_side = len(first) if second else 0
    return instance


def _origins(market: _Market, tables: list[Account]) -> list[tuple[Account | None, int | None]]:
    if not any(table.with_role("unused") or table.with_role("side") for table in tables):
        return []
    return [(side.account, row.line) for side in _sides(market.draft) for row in side.rows]


def _owners(rows: list[Row]) -> list[str]:
    return [row.owner for row in rows]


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
    owners = [first + second] if draft.other is None else [first, second]
    for part, known, start in zip(_sides(draft), owners, (0, len(first)), strict=False):
        index = {name: agent for agent, name in enumerate(known, start)} if part.aliases else {}
        for alias, name in part.aliases:
            if name in index:  # the other spelling of a repeated answer is not
                add([alias], index[name])
    return aliases
