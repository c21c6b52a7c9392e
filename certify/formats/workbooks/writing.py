"""Tables for people: a workbook with several sheets, or CSV. Text stays text, never a formula."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from certify.errors import InputError, quote
from certify.formats.files import replacing

TABLE_SUFFIXES = (".xlsx", ".csv", ".tsv")
_MOST_ROWS, _LONGEST_CELL = 1_048_576, 32_767
# In characters.
_WIDEST_COLUMN, _LONGEST_LINE, _PAGE_WIDTH = 80, 77, 100
_POINTS_PER_LINE, _MOST_POINTS = 15, 409
_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")

Cell = str | int | float | None
# The first row holds the headings.
Table = Sequence[Sequence[Cell]]


def is_table_name(path: str | Path) -> bool:
    return Path(path).suffix.lower() in TABLE_SUFFIXES


def looks_like_formula(text: str) -> bool:
    """Whether a spreadsheet program might run this cell of a CSV file."""
    return unicodedata.normalize("NFKC", text).lstrip(' "').startswith((*"=+-@\t\r",))


def write_tables(
    sheets: Mapping[str, Table], path: str | Path, inputs: Iterable[str | Path | None] = ()
) -> None:
    """Write each table on the sheet of its title. A CSV or TSV file holds only the first."""
    suffix = Path(path).suffix.lower()
    if suffix not in TABLE_SUFFIXES:
        raise InputError("a table is written as .xlsx, .csv or .tsv; end the name so", str(path))
    try:
        content = table_bytes(sheets, suffix)
    except InputError as error:
        raise error.located(str(path)) from None
    with replacing(path, inputs) as stream:
        stream.write(content)


def table_bytes(sheets: Mapping[str, Table], suffix: str) -> bytes:
    """The content of a file with this ending, which is one of TABLE_SUFFIXES."""
    return _workbook(sheets) if suffix == ".xlsx" else _csv(next(iter(sheets.values())), suffix)


def _csv(table: Table, suffix: str) -> bytes:
    def guarded(cell: Cell) -> Cell:
        return f"'{cell}" if isinstance(cell, str) and looks_like_formula(cell) else cell

    stream = io.StringIO()
    # Within quotes, a semicolon starts no cell where that is the usual separator.
    has_marks = any(isinstance(c, str) and (";" in c or "\t" in c) for row in table for c in row)
    writer = csv.writer(
        stream,
        delimiter="\t" if suffix == ".tsv" else ",",
        quoting=csv.QUOTE_NONNUMERIC if has_marks else csv.QUOTE_MINIMAL,
    )
    writer.writerows(map(guarded, row) for row in table)
    text = stream.getvalue()
    # Without the mark, Excel reads UTF-8 in the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")


def _workbook(sheets: Mapping[str, Table]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    @cache
    def blank(sheet: Any, column: int, kind: str) -> Any:
        """Setting a style takes as long as writing a cell, so each row uses the same cells."""
        cell = WriteOnlyCell(sheet)
        if kind == "number":
            # On the right of its cell it would run into the text of the next.
            cell.alignment = Alignment("left")
            return cell
        # The format keeps the cell text when someone edits it.
        cell.number_format = "@"
        if kind == "heading":
            cell.font = Font(name="Calibri", size=11, bold=True)
        if kind == "long":
            cell.alignment = Alignment(wrap_text=True)
        return cell

    def typed(sheet: Any, row: int, column: int, value: Cell) -> object:
        if not isinstance(value, str):
            cell = blank(sheet, column, "number")
            cell.value = value
            return None if value is None else cell
        kind = "long" if len(value) > _LONGEST_LINE else "text"
        cell = blank(sheet, column, kind if row else "heading")
        cell.value, cell.data_type = _NOT_IN_XML.sub(_spelt_out, value), "s"
        return cell

    for title, table in sheets.items():
        _require_room(title, table)
    book = Workbook(write_only=True)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        widths = []
        for column in range(max(map(len, table), default=0)):
            longest = max((len(str(r[column])) for r in table[:1000] if column < len(r)), default=0)
            widths.append(min(longest + 3, _WIDEST_COLUMN))
            sheet.column_dimensions[get_column_letter(column + 1)].width = widths[-1]
        # On paper, a row stays on one page, and each page has the headings.
        sheet.print_title_rows, sheet.page_setup.fitToHeight = "1:1", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.orientation = "landscape" if sum(widths) > _PAGE_WIDTH else "portrait"
        for position, row in enumerate(table):
            longest = max((len(cell) for cell in row if isinstance(cell, str)), default=0)
            if longest > _LONGEST_LINE:
                height = _POINTS_PER_LINE * (longest // _LONGEST_LINE + 1)
                sheet.row_dimensions[position + 1].height = min(height, _MOST_POINTS)
            sheet.append([typed(sheet, position, k, value) for k, value in enumerate(row)])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _spelt_out(found: re.Match[str]) -> str:
    code = ord(found[0])
    return f"_x{code:04X}_" if code < 32 else f"\\u{code:04x}"


def _require_room(title: str, table: Table) -> None:
    if len(table) > _MOST_ROWS:
        raise InputError(f"a sheet holds at most {_MOST_ROWS:,} rows; end the name in .csv")
    if any(isinstance(c, str) and len(c) > _LONGEST_CELL for row in table for c in row):
        raise InputError(
            f"a cell of the sheet {quote(title)} is beyond the limit of {_LONGEST_CELL:,} "
            "characters; end the name in .csv"
        )
