"""The readings of a sheet: with a header or without, and under a header in each layout."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from certify.errors import InputError
from certify.formats.assembly.draft import AmbiguousError, Candidate, Draft, UnsupportedError
from certify.formats.options import GRID_FORMATS, LONG_FORMATS
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.table import Sheet, Table
from certify.formats.spreadsheets.grids.labelled import labelled_grid_candidates
from certify.formats.spreadsheets.grids.scales import on_scale
from certify.formats.spreadsheets.header import may_be_header, sure_table, table_under
from certify.formats.spreadsheets.lists.choice_columns import (
    announced_families,
    choice_candidates,
    unknown_layout,
)
from certify.formats.spreadsheets.lists.headerless import bare_candidates
from certify.formats.spreadsheets.lists.owner_first import (
    choices_in_rows,
    has_choices_in_rows,
    list_candidates,
    without_titles,
)
from certify.formats.spreadsheets.long.layout import long_candidates
from certify.formats.text.tables import Line, Lines


def sheet_candidates(sheet: Sheet) -> Iterator[Candidate]:
    reading = sheet.context.reading
    rows = sheet.lines.not_blank()
    if reading.header_row == 0:
        yield from _without_header(
            sheet, without_titles(sheet) if sheet.context.sided else sheet.lines
        )
    elif reading.header_row is not None:
        rows = rows.select(rows.numbers >= reading.header_row)
        if not rows or rows[0].number != reading.header_row:
            raise InputError(f"--header-row: row {reading.header_row} holds no headings")
        yield from _under_header(table_under(sheet, rows))
    elif (table := sure_table(sheet, rows)) is not None:
        yield from _under_header(table)
    else:
        yield from _with_or_without_header(sheet)


def _with_or_without_header(sheet: Sheet) -> Iterator[Candidate]:
    reading = sheet.context.reading
    lines = without_titles(sheet)
    rows = lines.not_blank()
    is_asked = reading.columns or reading.name_column or reading.format == "choices"
    if is_asked and reading.format not in LONG_FORMATS:
        yield from _under_header(table_under(sheet, rows))
    elif may_be_header(rows, sheet):
        for candidate in _without_header(sheet, lines):
            yield _flagged(candidate, header_row=0)
        for candidate in _under_header(table_under(sheet, rows), guessed=True):
            yield _flagged(candidate, header_row=rows[0].number)
    else:
        yield from _without_header(sheet, lines)


def _flagged(candidate: Candidate, **flags: object) -> Candidate:
    return candidate._replace(flags={**candidate.flags, **flags})


def _without_header(sheet: Sheet, lines: Lines) -> Iterator[Candidate]:
    reading = sheet.context.reading
    rows = lines.not_blank()
    table = Table(sheet, Line(rows[0].number, []), rows, (), sheet.unused_above(rows[0].number))
    if reading.format in LONG_FORMATS:
        yield from long_candidates(table)
    elif reading.columns is not None:
        yield from choice_candidates(table)
    elif rows.width == 3 and table.columns[0].kind == "text" and (long := _long_by_position(table)):
        yield from long
    else:
        if rows.width == 3 and table.columns[0].kind == "number" and sheet.is_spreadsheet:
            yield from _long_by_position(table)  # numbers fit other layouts too
        yield from list_candidates(sheet, rows)
        yield from bare_candidates(lines, sheet.context)


def _long_by_position(table: Table) -> list[Candidate]:
    """Without headings, only a table that starts with owners who repeat is taken for a long one."""
    found = [] if table.columns[0].is_distinct else long_candidates(table)
    return [candidate for candidate in found if candidate.flags["name_column"] == "1"]


def _under_header(table: Table, guessed: bool = False) -> Iterator[Candidate]:
    """`guessed` says that the first row may as well be someone's list."""
    table = on_scale(table)
    header = table.header
    names = header.filled
    if names == [f"V{k}" for k in range(1, len(names) + 1)]:  # R's write.csv, with row numbers
        skip = len(header.cells) - len(names)
        yield from bare_candidates(table.body.select(slice(None), skip), table.context)
        return
    if has_choices_in_rows(table):
        yield choices_in_rows(table)
        return
    found = list(long_candidates(table)) or _with_a_row_for_each_owner(table)
    if not found and any(map(headings.CAPACITY.match, names)):
        raise InputError(
            "is a table of capacities and holds no preferences; --capacities reads such a table "
            "if it has a row for each item",
            line=header.number,
        )
    if not found and not guessed:
        raise unknown_layout(table)
    if not found and table.context.one_sided:
        label = "choices under a header, in columns that --columns names"
        found = [Candidate(label, {"format": "choices"}, partial(_unsure, table))]
    yield from found


def _with_a_row_for_each_owner(table: Table) -> list[Candidate]:
    has_choices = bool(announced_families(table)) or any(map(headings.is_list, table.header.cells))
    doubts = []
    try:
        grids = list(labelled_grid_candidates(table, has_choices))
    except AmbiguousError as doubt:  # it must not hide a reading as choices
        doubts.append(doubt)
        draft = partial(_refuse, doubt)
        grids = [Candidate(f"a grid of {name}", {"format": name}, draft) for name in GRID_FORMATS]
    if grids and (table.reading.format in GRID_FORMATS or table.reading.columns):
        return grids
    choices = list(choice_candidates(table))
    if doubts and not choices:
        raise doubts[0]
    return [*choices, *grids]


def _refuse(error: InputError) -> Draft:
    raise error


def _unsure(table: Table) -> Draft:
    raise UnsupportedError(unknown_layout(table).cause, line=table.header.number)
