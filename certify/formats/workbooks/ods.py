"""The sheets of an OpenDocument workbook, which stores each cell's text as it is shown."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element, parse
from zipfile import ZipFile

from certify.errors import InputError
from certify.formats.workbooks.grid import Area, Grid, Tab

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}"
    for part in ("office", "style", "table", "text")
)
_CELL, _COVERED = f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"
_VALUES = ("value", "string-value", "date-value", "time-value", "boolean-value")


def ods_tabs(archive: ZipFile) -> list[Tab]:
    with archive.open("content.xml") as stream:
        document = parse(stream).getroot()
    body = document.find(f"{_OFFICE}body/{_OFFICE}spreadsheet")
    if body is None:
        raise InputError("is a document and no workbook; save the table as .ods, .xlsx or CSV")
    hidden = {
        style.get(f"{_STYLE}name")
        for style in document.iterfind(f"{_OFFICE}automatic-styles/{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    return [
        Tab(
            t.get(f"{_TABLE}name", ""),
            t.get(f"{_TABLE}style-name") not in hidden,
            partial(_grid, t),
        )
        for t in body.iterfind(f"{_TABLE}table")
    ]


def _grid(table: Element) -> Grid:
    grid, top = Grid(), 1
    for line in table.iter(f"{_TABLE}table-row"):
        rows = range(top, top + _count(line, "rows-repeated"))
        for columns, cell in _cells(line):
            text = _shown(cell)
            if not text and cell.get(f"{_TABLE}formula") and not _has_result(cell):
                grid.uncomputed.append((top, columns.start))
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            for row in rows if text else ():
                for column in columns:
                    grid.put(row, column, text)
                    if height * width > 1:
                        grid.merged.append(Area(row, column, row + height - 1, column + width - 1))
                if line.get(f"{_TABLE}visibility", "visible") != "visible":
                    grid.hidden_rows.add(row)
        top = rows.stop
    return grid


def _cells(line: Element) -> Iterator[tuple[range, Element]]:
    """Each cell that no merged one covers, and the columns over which it is repeated."""
    left = 1
    for cell in line:
        if cell.tag in (_CELL, _COVERED):
            columns = range(left, left + _count(cell, "columns-repeated"))
            left = columns.stop
            if cell.tag == _CELL:
                yield columns, cell


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", "1"))


def _has_result(cell: Element) -> bool:
    return cell.find(f"{_TEXT}p") is not None or cell.get(f"{_OFFICE}string-value") is not None


def _shown(cell: Element) -> str:
    """A number counts in full, however it is rounded, unless it is shown as an ID."""
    text = " ".join("".join(_pieces(part)) for part in cell.iterfind(f"{_TEXT}p"))
    stored = next(filter(None, (cell.get(_OFFICE + kind) for kind in _VALUES)), "")
    is_number = cell.get(f"{_OFFICE}value") is not None
    return text if text and (not is_number or re.match(r"0\d|[^\W\d]", text)) else stored


def _pieces(element: Element) -> Iterator[str]:
    is_blank = element.tag.removeprefix(_TEXT) in ("s", "tab", "line-break")
    yield " " if is_blank else element.text or ""
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""
