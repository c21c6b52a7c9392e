"""A table of numbers as JSON, Python, numpy or R prints it, such as `[[1, 0], [0, 1]]`."""

from __future__ import annotations

import re

from certify.formats.text.source import Rows, Source

_NUMBERS = r"""(?:[-+.\d\s,"'eE]|None|null|nan|NaN|NA)*+"""
_NESTED = re.compile(
    rf"\s*(?:(?:np\.)?array\()?\[\s*(?:\[{_NUMBERS}\][\s,]*+)++\](?:,[^()]*)?\)?\s*"
)
_R_COLUMNS = re.compile(r"(?:\s*\[,\d+\])+\s*")
_R_ROW = re.compile(r"\s*\[(\d+),\](.*)")


def printed_rows(source: Source) -> Rows | None:
    """The numbered rows of cells; None if the file is no such print. An empty list is `-`."""
    if source.is_workbook or not re.match(r"\s*(?:\[|(?:np\.)?array\()", source.head):
        return None
    text = source.text
    if not _NESTED.fullmatch(text):
        return _of_r(source)
    rows: Rows = []
    line, position = 1, 0
    for found in re.finditer(r"\[([^\[\]]*)\]", text):
        line, position = line + text.count("\n", position, found.start()), found.start()
        rows.append((line, _cells(found[1]) or ["-"]))
    return rows


def _of_r(source: Source) -> Rows | None:
    """R prints a wide matrix in several blocks of columns."""
    rows: dict[str, tuple[int, list[str]]] = {}
    for line, text in source.content():
        if found := _R_ROW.fullmatch(text):
            rows.setdefault(found[1], (line, []))[1].extend(_cells(found[2]))
        elif not _R_COLUMNS.fullmatch(text):
            return None
    return list(rows.values()) or None


def _cells(text: str) -> list[str]:
    # numpy prints the float 2 as '2.'.
    return [cell.removesuffix(".") for cell in re.findall(r"""[^\s,"']+""", text)]
