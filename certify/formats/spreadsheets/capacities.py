"""The file of `--capacities`: an item and its number of seats on each line."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from certify.errors import InputError, quote
from certify.formats.assembly.draft import Row
from certify.formats.assembly.items import capacity_of
from certify.formats.native.lists import split_owner
from certify.formats.spreadsheets.headings import CAPACITY
from certify.formats.text.json_text import interpret
from certify.formats.text.python_literals import line_of
from certify.formats.text.source import Source
from certify.formats.text.spelling import is_total, tidy
from certify.formats.text.tables import Line, cell_lines
from certify.formats.text.tokens import ranked_names


def capacity_rows(source: Source) -> list[Row]:
    with source.blamed():
        if not source.is_workbook and source.text.lstrip().startswith("{"):
            return interpret(source, _of_document)
        lines = cell_lines(source, None, None, "save the capacities as a file of their own")
        if lines is None:
            lines = [_typed(text, line) for line, text in source.content()]
        return _of_lines([line for line in lines if line.cells])


def _of_document(document: Any) -> list[Row]:
    if not isinstance(document, Mapping):
        raise InputError("must map each item to its capacity")
    return [_row(str(name), tidy(str(seats)), line_of(name)) for name, seats in document.items()]


def _typed(text: str, line: int) -> Line:
    if parts := split_owner(text, line):
        return Line(line, [parts[0], tidy(parts[1].partition("#")[0])])
    words = ranked_names(text, line)[0]
    return Line(line, [" ".join(words[:-1]), *words[-1:]] if len(words) > 1 else words)


def _of_lines(lines: list[Line]) -> list[Row]:
    if all(len(line.cells) == 1 for line in lines):  # line k holds the capacity of item k
        return [_row(str(k), line.cells[0], line.number) for k, line in enumerate(lines, 1)]
    # Titles may stand above the header.
    top = next((k for k, line in enumerate(lines[:20]) if any(map(CAPACITY.match, line.cells))), 0)
    lines = lines[top:]
    headed = [column for column, cell in enumerate(lines[0].cells) if CAPACITY.search(cell)]
    seats = headed[0] if len(headed) == 1 else 1
    if lines[0].cell(seats) and not any(map(str.isdigit, lines[0].cell(seats))):
        lines = lines[1:]
    for line in lines:
        if len(line.cells) > 2 and len(headed) != 1:
            raise InputError(
                f"expected an item and its capacity; got {quote(', '.join(line.cells))}",
                line=line.number,
            )
    return [_row(line.cell(int(seats == 0)), line.cell(seats), line.number) for line in lines]


def _row(name: str, seats: str, line: int | None) -> Row:
    if is_total(name):
        raise InputError(f"{quote(name)} is no item; delete this row", line=line)
    return Row(name, [], None, line, capacity_of(seats, line))
