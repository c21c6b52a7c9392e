"""Matchings that are grouped: a hospital with all its residents, or a room with its two people."""

from __future__ import annotations

import re

from certify.errors import InputError, quote
from certify.formats.matchings.agent_lookup import AgentLookup, Stated, means_nobody
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, grouped, tidy
from certify.formats.text.tables import Line

# From the surest separator to the least sure. A line break in a cell has become a blank.
_SEPARATORS = [
    re.compile(pattern) for pattern in (r";", r"[,;|/&+]|\band\b", r"(?:[,;|/&+\s]|\band\b)+")
]
_MOST_PARTS_OF_A_NAME = 8
_TICKS, _BLANKS = {"1", "x", "yes", "true", "✓", "✔"}, {"", "0", "-0", "no", "false", "-"}


def names_in(cell: str, lookup: AgentLookup) -> list[str]:
    """The names in a cell. It stays whole unless it holds an agent's name among others."""
    if lookup.knows(cell) or not re.search(r"\W", cell):
        return [cell] if cell else []
    if wrapped := re.fullmatch(r"[\[({](.*)[\])}]", cell):  # as Python prints a list
        cell = re.sub(r"""(?:^|(?<=,)) *(['"])(.*?)\1 *(?=,|$)""", r"\2", wrapped[1])
    for separator in _SEPARATORS:
        if (names := _cut(cell, separator, lookup)) is not None:
            return names
    parts = [part for part in map(tidy, _SEPARATORS[1].split(cell)) if part]
    return parts if any(map(lookup.knows, parts)) else [cell]


def _cut(cell: str, separator: re.Pattern[str], lookup: AgentLookup) -> list[str] | None:
    """The one way to cut `cell` into known names, which may hold the separator themselves."""
    marks = list(separator.finditer(cell))
    starts, ends = [0, *(m.end() for m in marks)], [*(m.start() for m in marks), len(cell)]
    # For the first k parts: the ways to cut them, and where the last name of one way starts.
    ways, previous = [1], [0]
    for end in range(len(ends)):
        is_empty = not cell[starts[end] : ends[end]].strip()
        fitting = [
            start
            for start in range(max(end + 1 - _MOST_PARTS_OF_A_NAME, 0), end + 1)
            if ways[start]
            and not is_empty
            and lookup.knows(cell[starts[start] : ends[end]].strip())
        ] or [end] * is_empty
        ways.append(min(sum(ways[start] for start in fitting), 2))
        previous.append(fitting[0] if fitting else 0)
    if ways[-1] > 1:
        raise InputError(f"{quote(cell)} can be cut into names in several ways; use semicolons")
    names, end = [], len(ends)
    while ways[-1] and end:
        names.append(cell[starts[previous[end]] : ends[end - 1]].strip())
        end = previous[end]
    return [name for name in reversed(names) if name] if ways[-1] else None


def group_pairs(
    rows: list[Line], holder: int, members: list[int], lookup: AgentLookup
) -> list[Stated] | None:
    """The pairs, if some row has several partners in `members` for the agent in `holder`."""
    groups = [(row, _members(row, members, lookup)) for row in rows]
    if len(members) == 1 and all("".join(names) == row.cell(members[0]) for row, names in groups):
        return None
    pairs = []
    for row, names in groups:
        name = row.cell(holder)
        if len(names) > 1 and lookup.knows(name) and not lookup.takes_several(name):
            raise InputError(
                f"this is a list of choices and not a pair of agents: {quote(name)} takes one "
                "partner",
                line=row.number,
            )
        pairs += lookup.group(name, names, row.number)
    return pairs


def _members(row: Line, columns: list[int], lookup: AgentLookup) -> list[str]:
    try:
        names = [name for column in columns for name in names_in(row.cell(column), lookup)]
    except InputError as error:
        raise InputError(error.cause, line=row.number) from None
    if len(columns) == 1:
        return names
    return [name for name in names if lookup.knows(name) or not means_nobody(name)]


def filled_down(rows: list[Line], holder: int, member: int, lookup: AgentLookup) -> list[Line]:
    """People name an item once, and leave its cell empty in the further rows of its group."""
    named = [row.cell(holder) for row in rows if row.cell(holder)]
    if len(set(named)) < len(named) or len(named) == len(rows):
        return rows
    filled, above, taken, fitting = [], "", 0, None
    for row in rows:
        if row.cell(holder):
            above, taken = row.cell(holder), 0
        taken += bool(row.cell(member))
        if not row.cell(holder) and row.cell(member) and lookup.takes_several(above):
            if not fitting and _has_room(above, row.cell(member), taken, lookup):
                fitting = (
                    f"line {row.number}: {quote(row.cell(member))} was placed with {quote(above)}"
                )
            row = row._replace(cells=[*row.cells[:holder], above, *row.cells[holder + 1 :]])
        filled.append(row)
    if fitting:
        warn(f"{fitting}, as an empty cell continues the one above; write - there for no place")
    return filled if fitting else rows


def _has_room(holder: str, member: str, taken: int, lookup: AgentLookup) -> bool:
    return any(
        taken <= lookup.instance.capacities[one] and lookup.lists(one, other)
        for one in lookup.candidates(holder)
        for other in lookup.candidates(member)
    )


def roommates_by_label(rows: list[Line], label: int, person: int) -> list[Stated]:
    """A row for each person, with a room or team that two of them share."""
    pairs = []
    for name, places in grouped(fold(row.cell(label)) for row in rows).items():
        people = [rows[place].cell(person) for place in places]
        if means_nobody(name):
            pairs += [
                Stated(rows[place].cell(person), None, rows[place].number) for place in places
            ]
        else:
            pairs.append(_room(people, rows[places[-1]]))
    return pairs


def roommates_in_cells(rows: list[Line], column: int, lookup: AgentLookup) -> list[Stated]:
    return [_room(_members(row, [column], lookup), row) for row in rows if row.cell(column)]


def _room(people: list[str], row: Line) -> Stated:
    if len(people) > 2:
        raise InputError(f"{quote(', '.join(people))} are more than a pair", line=row.number)
    return Stated(people[0] if people else None, people[1] if people[1:] else None, row.number)


def laid_out(rows: list[Line], lookup: AgentLookup) -> list[Stated] | None:
    """The pairs of a table that has no row for each pair or group, if it is such a one."""
    if len(rows) < 2:
        return None
    for layout in (_ticked, _under_headings, _in_sections):
        if (pairs := layout(rows[0], rows[1:], lookup)) is not None:
            return pairs
    return None


def _ticked(head: Line, body: list[Line], lookup: AgentLookup) -> list[Stated] | None:
    """Names on both edges, and a 1 or an x for each pair."""
    labels = head.cells[1:]
    if len(labels) < 2 or lookup.knows(head.cells[0]) or not all(map(lookup.knows, labels)):
        return None
    marks = {fold(cell) for row in body for cell in row.cells[1:]}
    if not marks <= _TICKS | _BLANKS or any(len(row.cells) > len(head.cells) for row in body):
        return None
    return [
        Stated(row.cells[0], label, row.number)
        for row in body
        for label in [k for k, c in zip(labels, row.cells[1:], strict=False) if fold(c) in _TICKS]
        or [""]
    ]


def _under_headings(head: Line, body: list[Line], lookup: AgentLookup) -> list[Stated] | None:
    """Each item heads the column of those who get it."""
    agents = list(map(lookup.candidates, head.cells))
    if len(agents) < 2 or any(len(found) != 1 for found in agents):
        return None
    if lookup.lists(agents[0][0], agents[1][0]) or not any(map(lookup.takes_several, head.cells)):
        return None
    cells = [(row, column, cell) for row in body for column, cell in enumerate(row.cells) if cell]
    if any(column >= len(agents) or lookup.takes_several(cell) for _, column, cell in cells):
        return None
    return [
        Stated(c, head.cells[k], row.number)
        for row, k, c in cells
        if lookup.knows(c) or not means_nobody(c)
    ]


def _in_sections(head: Line, body: list[Line], lookup: AgentLookup) -> list[Stated] | None:
    """Each item stands on a line of its own, above those who get it."""
    rows = [head, *body]
    if any(len(row.filled) != 1 for row in rows) or not lookup.takes_several(head.filled[0]):
        return None
    if any(len(lookup.candidates(row.filled[0])) > 1 for row in rows):
        return None
    pairs, holder = [], ""
    for row in rows:
        name = row.filled[0]
        # After a colon, a typed name has an empty cell.
        if lookup.takes_several(name) or row.cells[1:] == [""]:
            holder = name
        elif not lookup.knows(name) and means_nobody(name):
            holder = ""
        else:
            pairs += [Stated(member, holder, row.number) for member in names_in(name, lookup)]
    return pairs
