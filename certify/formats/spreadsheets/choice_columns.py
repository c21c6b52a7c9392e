"""Tables in which some columns hold the first, second and later choices."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from certify.errors import InputError, did_you_mean, quote
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Candidate, Draft, Row
from certify.formats.assembly.items import capacity_of
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.cells import with_groups
from certify.formats.spreadsheets.grid_columns import form_grids
from certify.formats.spreadsheets.grids import is_grid_cell
from certify.formats.spreadsheets.owners import (
    Table,
    address,
    named_columns,
    owner_columns,
    owner_names,
)
from certify.formats.text.spelling import fold, grouped, is_number

# More sets of columns than this could not be told apart in a message anyway.
_MOST_BLOCKS = 20
# The text that selects some columns, the columns best first, and whether they are a mere guess.
Block = tuple[str | None, list[int], bool]


def choice_candidates(table: Table) -> Iterator[Candidate]:
    """The readings in which each cell of some columns names a choice."""
    for stem, columns, doubtful in _choice_columns(table)[:_MOST_BLOCKS]:
        ends = dict.fromkeys(quote(table.header.cell(columns[k])) for k in (0, -1))
        entries = {fold(part) for c in table.cells(columns) for part in (c, *re.split("[,;]", c))}
        for owner in owner_columns(table, columns, entries):
            label = f"choices in {'columns' if len(ends) > 1 else 'column'} {' to '.join(ends)}"
            label += f", names in {quote(table.header.cell(owner))}" if owner is not None else ""
            flags = {"format": "choices", "columns": stem, "name_column": address(table, owner)}
            draft = partial(_choices, table, owner, columns, not doubtful)
            yield from with_groups(Candidate(label, flags, draft, doubtful), table.sheet)


def _choice_columns(table: Table) -> list[Block]:
    reading = table.sheet.context.reading
    if reading.format in ("ranks", "scores") or (form_grids(table) and reading.format != "choices"):
        return []
    families = {
        stem: [column for _, column in members]
        for stem, members in headings.families(table.header.cells).items()
        if len(members) > 1 or (headings.is_choice(stem) and members[0][0] <= 1)
    }
    if reading.columns is not None:
        return [
            (None, families.get(headings.words(reading.columns)) or named_columns(table), False)
        ]
    blocks = {stem: found for stem, found in families.items() if headings.is_choice(stem)}
    for stem in blocks:
        _require_in_sequence(stem, table)
    if blocks:
        _require_no_stray(blocks, table)
    if len(blocks) > 1 and all(
        sum(any(map(line.cell, found)) for found in blocks.values()) <= 1 for line in table.body
    ):  # a form with a block of questions for each side
        return [(None, [column for found in blocks.values() for column in found], False)]
    if blocks:
        return [(stem, found, False) for stem, found in blocks.items()]
    return _unannounced(table, families)


def _unannounced(table: Table, families: dict[str, list[int]]) -> list[Block]:
    """The columns of choices where no heading is like 'Choice 1'."""
    numbered: list[Block] = [
        (stem or None, found, False)
        for stem, found in families.items()
        if not re.search("name|address|phone|mail", stem)
        and not headings.is_unwanted(stem)
        and not (all(map(is_grid_cell, table.cells(found))) and _has_gaps(table, found))
    ]
    lone = [k for k, text in enumerate(table.header.cells) if headings.is_list(text)]
    if numbered or lone:
        return numbered or [_lone_choice(table, lone)]
    rest = list(range(1, max(len(line.cells) for line in table.body)))
    if (
        table.sheet.context.one_sided
        or not rest
        or table.column_titled(headings.CAPACITY) is not None
    ):
        return []
    cells, owners = table.cells(rest), set(table.values(0))
    names_owners = cells <= owners and owners.isdisjoint(table.header.cells)
    return [(None, rest, True)] if names_owners or not all(map(is_grid_cell, cells)) else []


def _require_in_sequence(stem: str, table: Table) -> None:
    """A gap in the numbers may be a misspelt heading, whose column would be lost."""
    numbers = [number for number, _ in headings.families(table.header.cells)[stem]]
    for expected, number in enumerate(numbers, min(numbers[0], 1)):
        if number != expected:
            raise InputError(
                f"the headings like {quote(stem)} have {number} where {expected} is due; correct "
                "them, or name the columns with --columns",
                line=table.header.number,
            )


def _require_no_stray(blocks: dict[str, list[int]], table: Table) -> None:
    """A choice under a heading that is worded differently would be lost."""
    taken = [column for found in blocks.values() for column in found]
    entries = {cell for cell in table.cells(taken) if not is_number(cell)}
    for column, heading in enumerate(table.header.cells):
        cells, text = table.cells([column]), headings.words(heading)
        if column in taken or not cells or headings.is_unwanted(text):
            continue
        stems = list(headings.families([heading]))
        numbered = any(headings.is_choice(s) or did_you_mean(s, blocks) for s in stems)
        unnumbered = headings.is_spare(text) and not cells.isdisjoint(entries)
        if numbered or unnumbered:
            raise InputError(
                f"{quote(heading)} may hold a choice, but is not headed like the others; "
                "correct it, or name the columns with --columns",
                line=table.header.number,
            )


def _lone_choice(table: Table, columns: list[int]) -> Block:
    """One heading such as 'Preferences', which the columns without a heading continue."""
    texts = {headings.words(table.header.cells[column]) for column in columns}
    if len(texts) > 1:
        raise InputError(
            "several headings speak of choices but give no order; name them with --columns",
            line=table.header.number,
        )
    column, width = columns[-1] + 1, max(len(line.cells) for line in table.body)
    while column < width and not table.header.cell(column):
        columns, column = [*columns, column], column + 1
    return None, columns, False


def _has_gaps(table: Table, columns: list[int]) -> bool:
    filled = ([bool(line.cell(column)) for column in columns] for line in table.body)
    return any(row != sorted(row, reverse=True) for row in filled)


def _choices(table: Table, owner: int | None, columns: list[int], from_form: bool) -> Draft:
    seats, width, taken = (
        table.column_titled(headings.CAPACITY),
        len(table.header.cells),
        {*columns, owner},
    )
    rows = []
    for name, line in zip(owner_names(table, owner), table.body, strict=True):
        if line.ranks:
            raise InputError("under a header, a tie must stand in one cell", line=line.number)
        for column in range(width, len(line.cells)):
            if line.cells[column] and column not in taken:
                raise InputError(
                    f"{quote(line.cells[column])} stands in a column without a heading",
                    line=line.number,
                )
        capacity = 1 if seats is None else capacity_of(line.cell(seats) or "1", line.number)
        entries = list(filter(None, map(line.cell, columns)))
        rows.append(Row(name, entries, None, line.number, capacity))
    side = table.column_titled(headings.SIDE)
    sides = {} if side is None else grouped(map(fold, table.values(side)))
    if len(sides) == 2 and len({row.owner for row in rows}) < len(rows):
        first, second = (
            Draft([rows[k] for k in found], from_form=from_form) for found in sides.values()
        )
        return two_sides(first, second)
    return Draft(rows, from_form=from_form, apart=owner is None, tabular=True)
