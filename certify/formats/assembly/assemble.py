"""From a draft to an instance: roommates, two sides with their own names, or voters and items."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from certify.errors import InputError
from certify.formats.assembly.account import Account
from certify.formats.assembly.draft import AliasedInstance, Draft, Row
from certify.formats.assembly.entries import SIDES_HINT, Entries, Lists
from certify.formats.assembly.items import voters_and_items
from certify.formats.assembly.quotas import require_coverage, with_quotas
from certify.formats.assembly.repeats import without_repeats
from certify.formats.assembly.rows import Rows
from certify.formats.assembly.unranked import completed, sides_of_one_group
from certify.formats.options import Reading
from certify.formats.text.spelling import is_number
from certify.model.instance import Instance
from certify.model.names import Names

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
    first: Rows
    second: Rows
    one_sided: bool


def assemble(draft: Draft, reading: Reading, capacities: Sequence[Row] | None = None) -> Assembled:
    """The instance of a draft. `capacities` are the rows of a file of capacities."""
    draft, tables = _one_row_each(draft, reading.repeats)
    market = _market(draft, reading, None if capacities is None else Rows.of(capacities))
    draft, first, second, one_sided = market
    entries = Entries(reading)
    if one_sided or draft.other is not None:
        entries.add(draft, second, len(first), same_side=False)
    else:
        entries.add(draft, first, 0, same_side=True)
    if draft.other is not None and not one_sided:
        entries.add(draft.other, first, 0, same_side=False)
    lists = entries.lists(len(first) + len(second))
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
    coded = [replace(side, rows=Rows.of(side.rows)) for side in _sides(draft)]
    for side, listers in zip(coded, reversed(coded), strict=True):
        kept, unused = without_repeats(side, listers, keep)
        sides.append(kept)
        if side.account is not None:  # two sides may share one
            account = accounts.get(id(side.account), side.account)
            rows = [*account.unused_rows, *unused]
            accounts[id(side.account)] = replace(account, unused_rows=rows)
    return replace(sides[0], other=sides[1] if draft.other else None), list(accounts.values())


def _market(draft: Draft, reading: Reading, capacities: Rows | None) -> _Market:
    one_sided = reading.items_do_not_vote or draft.one_sided
    if one_sided and reading.two_sided:
        raise InputError("holds a one-sided market, so --two-sided does not apply")
    quotas = [Rows.of(side.quotas) for side in _sides(draft) if side.quotas]
    if one_sided:
        named = [name for rows in (*quotas, capacities) if rows for name in rows.names]
        draft, second = voters_and_items(draft, named, reading)
    else:
        second = Rows.of(draft.other.rows) if draft.other else Rows.without_lists([])
    first, listed = Rows.of(draft.rows), len(second)
    for rows in quotas:
        what = "the list of capacities"
        first, second, _ = with_quotas(rows, first, second, draft, one_sided, what)
    if capacities is not None:
        what = "--capacities"
        first, second, given = with_quotas(capacities, first, second, draft, one_sided, what)
        ours, theirs = np.split(given, [len(first)])
        if second and not one_sided and not theirs.any():
            require_coverage(ours, first)
        else:
            require_coverage(theirs[:listed], second[:listed])
    return _Market(draft, first, second, one_sided)


def _with_unranked(market: _Market, lists: Lists, two_sided: bool) -> Lists:
    first, second = (replace(rows, quotas=None) for rows in (market.first, market.second))
    with warnings.catch_warnings(action="ignore"):  # only faulty lists matter yet
        _instance(market._replace(first=first, second=second), lists)
    if market.one_sided or market.draft.other is not None:
        sides = np.repeat([0, 1], [len(first), len(second)])
        return completed(lists, sides, len(first) if market.one_sided else len(sides))
    has_sides = two_sided or bool((market.first.all_quotas != first.all_quotas).any())
    return completed(lists, sides_of_one_group(lists, has_sides), len(first))


def _instance(market: _Market, lists: Lists) -> Instance:
    draft, first, second, _ = market
    names, aliases = _names(market)
    quotas = np.vstack([market.first.all_quotas, market.second.all_quotas])
    kind = AliasedInstance if aliases or draft.positional else Instance
    try:
        instance = kind.from_arrays(
            lists.indptr,
            lists.neighbours,
            ranks=lists.ranks,
            names=names,
            voters=len(first) if market.one_sided else None,
            capacities=quotas[:, 0],
            lower_quotas=quotas[:, 1],
        )
    except InputError as error:
        places = [(side.file, line) for side in _sides(draft) for line in _lines(side)]
        place = places[error.item] if error.item is not None and error.item < len(places) else ()
        shared = error.cause.endswith("lists itself") and (draft.apart or is_number(str(names[0])))
        raise InputError(error.cause + f"; {SIDES_HINT}" * shared, *place) from None
    if isinstance(instance, AliasedInstance):
        instance.aliases, instance.positional = aliases, draft.positional
        instance.first_side = len(first) if second else 0
    return instance


def _names(market: _Market) -> tuple[Names | list[str], dict[str, list[int]]]:
    """The agents' names, and what else they answer to. A list is not yet known to be distinct."""
    draft = market.draft
    if not (market.second or draft.letters or draft.aliases or draft.positional):
        return market.first.as_names(), {}
    first, second = market.first.names, market.second.names
    names = _labels(first, second, draft.letters, market.one_sided)
    is_renamed = names != first + second
    return names if is_renamed else Names(names), _aliases(draft, names, first, second, is_renamed)


def _origins(market: _Market, tables: list[Account]) -> list[tuple[Account | None, int | None]]:
    if not any(table.with_role("unused") or table.with_role("side") for table in tables):
        return []
    return [(side.account, line) for side in _sides(market.draft) for line in _lines(side)]


def _lines(side: Draft) -> list[int | None]:
    return [line or None for line in Rows.of(side.rows).lines.tolist()]


def _labels(first: list[str], second: list[str], letters: str | None, one_sided: bool) -> list[str]:
    """One name for each agent, although the two sides may use the same ones."""
    if letters and all(map(is_number, first + second)):
        return [letters[0] + name for name in first] + [letters[1] + name for name in second]
    shared = set(second).intersection(first)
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
    draft: Draft, names: list[str], first: list[str], second: list[str], is_renamed: bool
) -> dict[str, list[int]]:
    aliases: dict[str, list[int]] = {}

    def add(texts: Iterable[str], agent: int) -> None:
        for text in texts:
            if text != names[agent] and agent not in aliases.get(text, ()):
                aliases.setdefault(text, []).append(agent)

    for agent, name in enumerate(first + second if is_renamed or draft.positional else ()):
        if name != names[agent]:
            side = agent >= len(first)
            add([name, *(pair[side] + name for pair in _LETTERS if is_number(name))], agent)
        elif draft.positional and second and agent < len(first):
            add([name.removeprefix("v")], agent)
    owners = [chain(first, second)] if draft.other is None else [first, second]
    for part, known, start in zip(_sides(draft), owners, (0, len(first)), strict=False):
        index = {name: agent for agent, name in enumerate(known, start)} if part.aliases else {}
        for alias, name in part.aliases:
            if name in index:  # the other spelling of a repeated answer is not
                add([alias], index[name])
    return aliases
