"""The cells of one sheet of an .xlsx workbook, as text."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from certify.errors import InputError, listing, quote
from certify.formats.text.spelling import fold

MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 20_000_000

Rows = list[tuple[int, list[str]]]


def sheet_rows(data: bytes, wanted: str | None, flag: str) -> Rows:
    """The numbered rows of the sheet called `wanted`, or else of the only one with a table."""
    try:
        _require_small(data)
        # openpyxl warns of styles and extensions that it skips, none of which holds a value.
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=cached)
                for cached in (True, False)
            )
            name, rows = _chosen_sheet(values.worksheets, wanted, flag)
            _require_computed(values[name], formulas[name])
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file fails in zipfile, zlib, XML or openpyxl
        raise InputError(
            f"is not a readable .xlsx workbook ({quote(error)}); save it as .xlsx or CSV"
        ) from None
    return rows


def _require_small(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks beyond the limit of {MAX_UNPACKED_BYTES:,} bytes")


def _chosen_sheet(sheets: list[Any], wanted: str | None, flag: str) -> tuple[str, Rows]:
    if wanted is not None:
        for sheet in sheets:
            if fold(sheet.title) == fold(wanted):
                return sheet.title, _rows(sheet)
        titles = listing([quote(sheet.title) for sheet in sheets])
        raise InputError(f"has no sheet {quote(wanted)}, only {titles}")
    shown = {sheet.title: _rows(sheet) for sheet in sheets if sheet.sheet_state == "visible"}
    tables = [
        title
        for title, rows in shown.items()
        if any(len(cells) - cells.count("") > 1 for _, cells in rows)
    ]
    if len(tables) > 1:
        raise InputError(f"has tables on the sheets {listing([*map(quote, tables)])}; {flag}")
    title = (tables or [title for title, rows in shown.items() if rows] or list(shown))[0]
    return title, shown[title]


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # The size that a sheet declares is often wrong, and would cut rows off.
    sheet.reset_dimensions()
    total = 0
    for row in sheet.iter_rows():
        total += len(row) + 10
        if total > MAX_CELLS:
            raise InputError(f"a sheet is beyond the limit of {MAX_CELLS:,} cells")
        yield row


def _rows(sheet: Any) -> Rows:
    rows = [
        (number, ["" if cell.value is None else str(cell.value) for cell in row])
        for number, row in enumerate(_cells(sheet), 1)
    ]
    return rows if any(any(cells) for _, cells in rows) else []


def _require_computed(values: Any, formulas: Any) -> None:
    """A formula that no spreadsheet program has worked out would read as an empty cell."""
    places = {cell.coordinate for row in _cells(formulas) for cell in row if cell.data_type == "f"}
    for row in _cells(values) if places else ():
        for cell in row:
            uncomputed = cell.value is None and cell.data_type == "n"
            if uncomputed and getattr(cell, "coordinate", None) in places:
                raise InputError(
                    f"the formula in cell {cell.coordinate} has no value; open the workbook in a "
                    "spreadsheet program and save it",
                    line=cell.row,
                )
