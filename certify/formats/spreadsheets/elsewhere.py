"""The names in the other side's file or in the capacity file, which help to judge this one."""

from __future__ import annotations

from collections.abc import Collection

from certify.errors import InputError
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.owners import full_name
from certify.formats.spreadsheets.columns.table import Names, Sheet, Table
from certify.formats.spreadsheets.header import sure_table
from certify.formats.spreadsheets.lists.cells import names_within
from certify.formats.text.tables import Line


def names_by_column(sheet: Sheet) -> list[Names]:
    """The names in each column. Those that head the columns of a grid count as one more."""
    rows = sheet.lines.not_blank()
    try:
        table = sure_table(sheet, rows) or Table(sheet, Line(0, []), rows)
        columns = table.besides(())
    except InputError:  # it is reported when that file is read
        return []
    by_column: list[tuple[str, Collection[str]]] = [
        (column.words, column.distinct) for column in columns
    ]
    if whole := full_name(columns):
        by_column.append(("", set(whole.names)))
    labels = {name for grid in table.grids.values() for name in grid.values()} or {
        column.heading
        for column in table.columns
        if column.kind in ("number", None) and not headings.is_fact(column.heading)
        if not (
            headings.is_choice(column.words)
            or (column.words.isalpha() and headings.name_likeness(column.heading))
        )
    }
    return [
        Names(heading, frozenset(names_within(cells)))
        for heading, cells in [*by_column, ("", labels)]
    ]
