"""The lists of a long table, once it is known which column is which."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, listing, quote
from certify.formats.assembly.account import Role, UnusedRow
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Draft
from certify.formats.assembly.rows import Rows
from certify.formats.spreadsheets.columns.quotas import quotas_of
from certify.formats.spreadsheets.columns.rows import limit_columns
from certify.formats.spreadsheets.columns.statuses import warn_of_statuses
from certify.formats.spreadsheets.columns.table import Column, Table
from certify.formats.spreadsheets.grids.numbers import ranked_lists
from certify.formats.spreadsheets.long.namesakes import (
    as_one_column,
    require_no_namesakes,
    whole_owner,
)
from certify.formats.spreadsheets.values import Numbers, value_of
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, is_filler
from certify.model.arrays import Ints


class Order(NamedTuple):
    """What orders the lists of one side."""

    # None if the order of the rows does.
    number: Column | None
    highest_first: bool
    # A number of 0 or less means unacceptable.
    positive_only: bool


def long_draft(
    table: Table, owner: Column, partner: Column, order: Order, back: Order | None
) -> Draft:
    """`back` orders the partners' lists, if they vote and this table holds those too."""
    whole = whole_owner(table, owner, partner)
    roles: dict[Column, Role] = {partner: "partner"}
    roles |= dict.fromkeys(whole.columns, "owner")
    for number, highest_first, _ in filter(None, (order, back)):
        roles |= dict.fromkeys([number] if number else [], "score" if highest_first else "rank")
    limits = limit_columns(table, roles, has_sides=True)
    owner = as_one_column(whole)
    if order.number is not None and not order.highest_first:
        require_no_namesakes(table, owner, order.number, table.besides([*roles, *limits]))
    owners, words = filled_down(owner), owner.texts
    rows, unused = _lists(table, words, owners, partner.codes, order)
    warn_of_statuses(table, roles | limits)
    draft = Draft(rows, tabular=True, from_form=True, account=table.account(roles | limits, unused))
    if limits and not table.context.second and all(determines(partner, c) for c in limits):
        draft.quotas = _quotas(table, words, partner.codes, limits)
    elif limits:
        draft.rows = replace(rows, quotas=_quotas(table, words, owners, limits).quotas)
    if back is None:
        return draft
    return two_sides(
        draft, Draft(_lists(table, words, partner.codes, owners, back)[0], from_form=True)
    )


def filled_down(column: Column) -> Ints:
    """A report names each owner only in the first of its rows."""
    return column.codes[np.maximum.accumulate(np.arange(len(column.codes)) * (column.codes > 0))]


def determines(one: Column, other: Column) -> bool:
    """Whether rows that agree in `one` agree in `other`, or leave it empty."""
    is_filled = other.codes > 0
    cells = np.zeros(len(one.texts), other.codes.dtype)
    cells[one.codes[is_filled]] = other.codes[is_filled]
    return bool((cells[one.codes] == other.codes)[is_filled].all())


def _distinct(codes: Ints) -> tuple[Ints, Ints]:
    """The row in which each name first stands, and for each code its place among those."""
    first = np.full(codes.max() + 1, len(codes))
    first[codes[::-1]] = np.arange(len(codes))[::-1]
    first[0] = len(codes)
    rows = np.sort(first[first < len(codes)])
    places = np.zeros(len(first), np.int64)
    places[codes[rows]] = np.arange(len(rows))
    return rows, places


def _lists(
    table: Table, words: list[str], owners: Ints, partners: Ints, order: Order
) -> tuple[Rows, list[UnusedRow]]:
    lines = table.body.numbers
    levels = _levels(table, order)
    is_pair = (owners > 0) & (partners > 0)
    unused = [UnusedRow(line, "no partner") for line in lines[~is_pair].tolist()]
    unused += [UnusedRow(line, "no rank") for line in lines[is_pair & (levels == 0)].tolist()]
    used = np.flatnonzero(is_pair & (levels != 0))
    used, repeated = _without_repeats(
        table, words, owners, partners, used, levels if order.number else None
    )
    unused += [UnusedRow(line, "repeated answer") for line in lines[repeated].tolist()]
    first, places = _distinct(owners)
    holders = places[owners[used]]
    return ranked_lists(
        words, owners[first], lines[first], holders, partners[used], levels[used]
    ), unused


def _levels(table: Table, order: Order) -> Ints:
    """For each row a number that is lower for a better partner, or 0 for an unacceptable one."""
    number = order.number
    if number is None:
        return np.arange(1, len(table.body) + 1)
    if faulty := {fold(c) for c in number.distinct if value_of(c) is None and not is_filler(c)}:
        cell, line = table.first_cell(number, faulty)
        raise InputError(
            f"{number.title} holds {quote(cell)}, which is no plain number; write one, or leave "
            "the cell empty for unacceptable",
            line=line,
        )
    numbers = Numbers.of(number.codes, number.texts)
    levels = numbers.level * numbers.is_positive if order.positive_only else numbers.level
    return np.take(-levels if order.highest_first else levels, number.codes)


def _without_repeats(
    table: Table, words: list[str], owners: Ints, partners: Ints, rows: Ints, levels: Ints | None
) -> tuple[Ints, Ints]:
    """The rows that count, and those that give a pair again."""
    lines, keep = table.body.numbers, table.reading.repeats
    pairs = owners[rows].astype(np.int64) * len(words) + partners[rows]
    order = pairs.argsort(kind="stable")
    again = np.flatnonzero(np.diff(pairs[order]) == 0)
    if not len(again):
        return rows, again
    earlier, later = rows[order[again]], rows[order[again + 1]]
    if keep is None and levels is not None:
        for k in np.flatnonzero(levels[earlier] != levels[later])[:1]:
            raise InputError(
                f"{quote(words[owners[later[k]]])} ranks {quote(words[partners[later[k]]])} twice, "
                f"first on line {lines[earlier[k]]}; --repeats first or --repeats last says "
                "which row counts",
                line=int(lines[later[k]]),
            )
    repeated = np.sort(earlier if keep == "last" else later)
    warn(f"left out repeated rows, on line {listing([*map(str, lines[repeated])], most=3)}")
    return np.setdiff1d(rows, repeated), repeated


def _quotas(table: Table, words: list[str], names: Ints, limits: dict[Column, Role]) -> Rows:
    """Each row may repeat the quota of its owner or partner, so those that do must agree."""
    lines, quotas = table.body.numbers, quotas_of(table, limits)
    first, places = _distinct(names)
    given = np.flatnonzero(np.any([column.codes for column in limits], axis=0) & (names > 0))
    source = first.copy()
    source[places[names[given[::-1]]]] = given[::-1]
    earlier = source[places[names[given]]]
    for k in np.flatnonzero((quotas[earlier] != quotas[given]).any(axis=1))[:1]:
        raise InputError(
            f"{quote(words[names[given[k]]])} has another capacity or minimum on line "
            f"{lines[earlier[k]]}; make them equal, or use --capacity-column none",
            line=int(lines[given[k]]),
        )
    empty = np.zeros(len(first) + 1, np.int64)
    return Rows(words, names[first], empty, empty[:0], lines[source], quotas=quotas[source])
