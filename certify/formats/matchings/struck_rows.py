"""Rows that name two agents, while another column says that they are no pair."""

from __future__ import annotations

import re

from certify.errors import quote
from certify.formats.matchings.agent_lookup import AgentLookup
from certify.formats.spreadsheets.columns.statuses import NO, TURNED_DOWN, YES
from certify.formats.spreadsheets.headings import SCORE, words
from certify.formats.spreadsheets.values import value_of
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold
from certify.formats.text.tables import Line

_DECISION = re.compile(
    r"x|value|status|selected|chosen|accepted|confirmed|(?:is )?(?:match|assign|alloc).*"
)


def struck_rows(
    header: Line, rows: list[Line], used: list[int], others: list[int], lookup: AgentLookup
) -> set[int]:
    """The lines that a solver marks with 0, where it prints every possible pair.

    That is clear only if all rows together are no matching. Otherwise such a mark draws a warning.
    """
    for column in others:
        marks = [fold(row.cell(column)) for row in rows]
        is_decision = _DECISION.fullmatch(words(header.cell(column))) is not None
        is_flag = set(marks) <= YES | NO and not YES.isdisjoint(marks)
        struck = [
            row
            for row, mark in zip(rows, marks, strict=True)
            if (mark in NO and is_flag and is_decision) or TURNED_DOWN.fullmatch(mark)
            if all(lookup.knows(row.cell(k)) for k in used)
        ]
        if struck and _overbooks(rows, used, lookup):
            return {row.number for row in struck}
        if not struck and is_decision and not SCORE.search(words(header.cell(column))):
            struck = [row for row, mark in zip(rows, marks, strict=True) if _is_fraction(mark)]
        if struck:
            warn(
                f"line {struck[0].number} is read as a pair, although it says "
                f"{quote(struck[0].cell(column))} in column {column + 1}; if such rows are no "
                "pairs, delete them"
            )
    return set()


def may_strike(cell: str) -> bool:
    return cell.lower() in NO or TURNED_DOWN.fullmatch(cell) is not None


def _is_fraction(cell: str) -> bool:
    """Half a pair, or a solver's 1e-9 for 0; but not its 0.9999999 for 1."""
    return (value := value_of(cell)) is not None and value != 0 and abs(value) * 10 < 9


def _overbooks(rows: list[Line], used: list[int], lookup: AgentLookup) -> bool:
    """Whether someone with one seat stands beside two different partners."""
    partners: dict[tuple[bool, str], str] = {}
    for row in rows:
        ends = row.cell(used[0]), row.cell(used[-1])
        for side, (agent, partner) in enumerate((ends, ends[::-1])):
            is_single_seat = lookup.knows(agent) and not lookup.takes_several(agent)
            key = (bool(side) and lookup.has_shared_ids, agent)
            if is_single_seat and partners.setdefault(key, partner) != partner:
                return True
    return False
