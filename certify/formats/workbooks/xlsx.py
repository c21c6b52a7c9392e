"""The sheets of an .xlsx workbook.

openpyxl's row iterator pads every row to its last styled cell and hides merged cells. The parser
beneath it yields only the cells that the file has, so it is used directly.
"""

from __future__ import annotations

import io
import re
from functools import partial
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from certify.formats.workbooks.grid import Area, Grid, Tab
from certify.formats.workbooks.shown import LOCAL_DATES, shown

# How the file spells a control character.
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f])_")


def xlsx_tabs(data: bytes) -> list[Tab]:
    reader: Any = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
    reader.read()
    # A program that cannot calculate stores 0 for each formula, and asks for this.
    settings = reader.archive.read(reader.parser.workbook_part_name)
    stale = re.search(rb"""fullCalcOnLoad=["'](1|true)""", settings) is not None
    return [
        Tab(sheet.title, sheet.sheet_state == "visible", partial(_grid, reader.wb, sheet, stale))
        for sheet in reader.wb.worksheets
    ]


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        cell["formula"] = element.find(FORMULA_TAG) is not None
        return cell


def _grid(book: Any, sheet: Any, stale: bool) -> Grid:
    grid = Grid()
    patterns = {k: _pattern(book, style.numFmtId) for k, style in enumerate(book._cell_styles)}
    with sheet._get_source() as stream:
        parser: Any = _Parser(
            stream,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        for row, cells in parser.parse():
            for cell in cells:
                value = cell["value"]
                if cell["formula"] and cell["data_type"] == "n" and _is_unset(value, stale):
                    grid.uncomputed.append((row, cell["column"]))
                elif isinstance(value, str):
                    grid.put(row, cell["column"], _ESCAPE.sub(lambda c: chr(int(c[1], 16)), value))
                elif value is not None:
                    grid.put(row, cell["column"], shown(value, patterns.get(cell["style_id"], "")))
    for area in parser.merged_cells.mergeCell if parser.merged_cells else ():
        grid.merged.append(Area(area.min_row, area.min_col, area.max_row, area.max_col))
    for row, attributes in parser.row_dimensions.items():
        if attributes.get("hidden") in ("1", "true"):
            grid.hidden_rows.add(int(row))
    return grid


def _is_unset(value: object, stale: bool) -> bool:
    return value is None or (stale and value == 0)


def _pattern(book: Any, number: int) -> str:
    if number < BUILTIN_FORMATS_MAX_SIZE:
        return "" if number in LOCAL_DATES else BUILTIN_FORMATS.get(number, "")
    return str(book._number_formats[number - BUILTIN_FORMATS_MAX_SIZE])
