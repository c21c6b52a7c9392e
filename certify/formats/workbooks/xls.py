"""The sheets of an .xls workbook, as Excel wrote them until 2003."""

from __future__ import annotations

import io
from functools import partial
from typing import Any

import xlrd

from certify.formats.workbooks.grid import Area, Grid, Tab, address
from certify.formats.workbooks.shown import LOCAL_DATES, shown


def xls_tabs(data: bytes) -> list[Tab]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [Tab(s.name, s.visibility == 0, partial(_grid, book, s)) for s in book.sheets()]


def _grid(book: Any, sheet: Any) -> Grid:
    grid = Grid()
    for row, cells in enumerate(sheet.get_rows(), 1):
        for column, cell in enumerate(cells, 1):
            grid.put(row, column, _text(book, cell))
            # This format does not tell such a formula from one whose result is empty.
            if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and not grid.remarks:
                grid.remarks.append(
                    f"cell {address(row, column)} was read as empty; if it holds a formula that "
                    "was never worked out, open the workbook in a spreadsheet program and save it"
                )
    grid.merged = [
        Area(top + 1, left + 1, end, right) for top, end, left, right in sheet.merged_cells
    ]
    grid.hidden_rows = {row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden}
    return grid


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return str(cell.value)
    number, value = book.xf_list[cell.xf_index].format_key, cell.value
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(value, book.datemode)
        value = moment.time() if value < 1 else moment
    return shown(value, "" if number in LOCAL_DATES else book.format_map[number].format_str or "")
