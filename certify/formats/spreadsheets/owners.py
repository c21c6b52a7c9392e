"""A table with a header, and the column in it that names each row's owner."""

from __future__ import annotations

import re
from itertools import islice
from typing import NamedTuple

from certify.errors import InputError, quote
from certify.formats.assembly.entries import SIDES_HINT
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.cells import Sheet
from certify.formats.text.spelling import fold, is_number, is_total
from certify.formats.text.tables import Line

_MOST_OWNER_COLUMNS = 8


class Table(NamedTuple):
    sheet: Sheet
    header: Line
    body: list[Line]

    def values(self, column: int) -> list[str]:
        return [line.cell(column) for line in self.body]

    def cells(self, columns: list[int]) -> set[str]:
        return {line.cell(column) for line in self.body for column in columns} - {""}

    def column_titled(self, pattern: re.Pattern[str]) -> int | None:
        return next((k for k, text in enumerate(self.header.cells) if pattern.match(text)), None)


def owner_columns(table: Table, taken: list[int], entries: set[str]) -> list[int | None]:
    """The column whose cells others list most; failing that, the one headed like a name."""
    sheet, cells = table.sheet, table.header.cells
    if sheet.context.reading.name_column is not None:
        return [headings.column_named(sheet.context.reading.name_column, cells, "--name-column")]
    listed = set() if sheet.context.one_sided else sheet.partner_names or entries
    skipped = {*taken, table.column_titled(headings.CAPACITY), table.column_titled(headings.SIDE)}

    def merit(column: int) -> tuple[bool, int, int, bool, bool]:
        values = table.values(column)
        overlap = len(listed.intersection(map(fold, values)))
        likeness = headings.name_likeness(table.header.cell(column))
        usable = any(values) and (likeness > 0 or overlap > 0 or are_names(values))
        return usable, overlap, likeness, are_names(values), not all(map(is_number, values))

    width = max(len(cells), *(len(line.cells) for line in table.body))
    merits = {column: merit(column) for column in range(width) if column not in skipped}
    best = max(merits.values(), default=(False,))
    if not best[0]:
        return [None]
    return [*islice((column for column in merits if merits[column] == best), _MOST_OWNER_COLUMNS)]


def are_names(values: list[str]) -> bool:
    is_time = re.compile(r"\d:\d\d|^\d+[-/.]\d+[-/.]\d+$")
    return all(values) and len(set(values)) == len(values) and not any(map(is_time.search, values))


def address(table: Table, column: int | None) -> object:
    if column is None:
        return None
    heading = table.header.cell(column)
    return heading if heading and table.header.cells.count(heading) == 1 else column + 1


def owner_names(table: Table, column: int | None) -> list[str]:
    if column is None:
        if not table.sheet.context.one_sided:
            raise InputError(
                f"no column names who gave each answer (--name-column); {SIDES_HINT}",
                line=table.header.number,
            )
        return [f"v{number}" for number in range(1, len(table.body) + 1)]
    owners = table.values(column)
    for owner, line in zip(owners, table.body, strict=True):
        if not owner:
            raise InputError(
                f"column {column + 1}, which names the owner, is empty", line=line.number
            )
    if is_total(owners[-1]):
        raise InputError(f"{quote(owners[-1])} is no agent; delete this row", line=line.number)
    return owners


def named_columns(table: Table) -> list[int]:
    wanted, cells = str(table.sheet.context.reading.columns), table.header.cells
    names = [wanted] if fold(wanted) in map(fold, cells) else wanted.split(",")
    return [headings.column_named(name, cells, "--columns") for name in names]
