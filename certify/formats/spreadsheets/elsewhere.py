"""The names in the other side's file or in the capacity file, which help to judge this one."""

from __future__ import annotations

from certify.errors import InputError
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.owners import full_name
from certify.formats.spreadsheets.columns.table import Names, Sheet, Table, names_in
from certify.formats.spreadsheets.header import sure_table
from certify.formats.text.spelling import fold_all
from certify.formats.text.tables import Line


def names_by_column(sheet: Sheet) -> list[Names]:
    """The names in each column. Those that head the columns of a grid count as one more."""
    rows = sheet.lines.not_blank()
    try:
        table = sure_table(sheet, rows) or Table(sheet, Line(0, []), rows)
        columns = table.besides(())
    except InputError:  # it is reported when that file is read
        return []
    choices = [column for column in columns if headings.is_choice(column.words)]
    others = [column for column in columns if not headings.is_choice(column.words)]
    # In a wide table without a header, all but the first column are alike.
    groups = (
        [[column] for column in others]
        if table.heading_lines or len(others) < 9
        else [others[:1], others[1:]]
    )
    found = [Names(group[0].words, names_in(group)) for group in (*groups, choices) if group]
    if whole := full_name(others):
        found.append(Names("", frozenset(fold_all(whole.names))))
    labels = [name for grid in table.grids.values() for name in grid.values()]
    return [*found, Names("", frozenset(fold_all(labels or _labels(table))) - {""})]


def _labels(table: Table) -> list[str]:
    """The headings above numbers, which may be the names in a grid."""
    return [
        column.heading
        for column in table.columns
        if not (headings.is_choice(column.words) or headings.is_fact(column.heading))
        and not (column.words.isalpha() and headings.name_likeness(column.heading))
        and column.kind in ("number", None)
    ]
