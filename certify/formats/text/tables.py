"""Rows of cells, from CSV, TSV, a workbook or plain words."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice
from sys import intern
from typing import NamedTuple

from certify.errors import InputError, quote
from certify.formats.options import SEPARATORS, TABLE_FORMATS
from certify.formats.text.source import Source
from certify.formats.text.spelling import is_number, tidy
from certify.formats.text.tokens import ranked_names

_SAMPLE_LINES = 200


class Line(NamedTuple):
    number: int
    # Without empty cells at the end, so a blank line has none.
    cells: list[str]
    # Per cell, where brackets tie some of them.
    ranks: list[int] | None = None

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def cell_lines(
    source: Source,
    separator: str | None,
    sheet: str | None,
    sheet_flag: str,
    forced: bool = False,
    comments: list[int] | None = None,
) -> list[Line] | None:
    """The rows of a spreadsheet without its empty margins; None if the file is plain words.

    The numbers of the rows that are left out as comments are added to `comments`.
    """
    if source.is_workbook:
        rows = source.sheet_rows(sheet, sheet_flag)
    else:
        forced = forced or source.suffix[1:] in TABLE_FORMATS
        delimiter = SEPARATORS[separator] if separator else _delimiter(source, forced)
        if delimiter in (None, " "):
            return None
        rows = _csv_rows(source.text, str(delimiter))
    lines = [_line(number, cells) for number, cells in rows]
    if comments is not None:
        comments += [line.number for line in lines if _is_comment(line)]
    lines = [line for line in lines if not _is_comment(line)]
    margin = min((_indent(line) for line in lines if line.cells), default=0)
    return _trimmed([Line(line.number, line.cells[margin:]) for line in lines])


def word_lines(source: Source) -> list[Line]:
    """The names on each line. Free text after the lists that a count announces is left out."""
    lines: list[Line] = []
    announced = None
    for number, text in enumerate(source.lines, 1):
        text = text.strip()
        if text.startswith("#") or not (text or lines):
            continue
        if announced is not None and text and not re.match(r'[\d(\[{"]', text):
            if len(lines) > announced or text.startswith("//"):
                _require_no_lists(source, number)
                break
            announced = None  # the agents have names
        lines.append(Line(number, *ranked_names(re.sub(r"^(\d+)\s*:", r"\1 ", text), number)))
        if len(lines) == 1 and len(cells := lines[0].cells) == 1 and is_number(cells[0]):
            announced = int(cells[0][:18])
    return _trimmed(lines)


def transposed(lines: list[Line]) -> list[Line]:
    width = max(len(line.cells) for line in lines)
    if any(line.ranks for line in lines):
        raise InputError("brackets cannot tie the entries of a column")
    if width * len(lines) > 100 * sum(len(line.cells) for line in lines) + 10_000:
        raise InputError("the rows are too uneven to be read by columns")
    return [_line(lines[0].number, [line.cell(c) for line in lines]) for c in range(width)]


def _line(number: int, cells: list[str]) -> Line:
    cells = [intern(tidy(cell)) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Line(number, cells)


def _indent(line: Line) -> int:
    return next(column for column, cell in enumerate(line.cells) if cell)


def _is_comment(line: Line) -> bool:
    """A cell such as '#' or '#12' is a heading or a name, if others follow it."""
    first = line.cell(0)
    return first.startswith("# ") or (first.startswith("#") and len(line.cells) == 1)


def _trimmed(lines: list[Line]) -> list[Line]:
    filled = [position for position, line in enumerate(lines) if line.cells]
    return lines[filled[0] : filled[-1] + 1] if filled else []


def _require_no_lists(source: Source, start: int) -> None:
    """A remark in the middle of the lists must not cut off those below it."""
    if not source.lines[start - 1].lstrip().startswith("//"):
        return
    for number, text in enumerate(source.lines[start:], start + 1):
        if re.fullmatch(r"\s*+[\d({][\d\s,(){}]*", text):
            raise InputError(f"the list {quote(text)} follows free text", line=number)


def _delimiter(source: Source, forced: bool) -> str | None:
    """The mark that stands on most lines. In an unnamed format it must be the only separator."""
    sample = [text for _, text in islice(source.content(), _SAMPLE_LINES)]
    if forced and not sample:  # every row starts with '#'
        sample = source.lines[:_SAMPLE_LINES]
    if sample and (hint := re.fullmatch(r'"?sep=(.?)"?', sample[0])):
        return hint[1] or "\t"
    # A quoted cell may run over several lines.
    bare = re.sub(r'"[^"]*"', '""', "\n".join(sample)).split("\n")
    lines = Counter(mark for text in bare for mark in "\t;," if mark in text)
    if not lines:
        return "," if forced and not any(" " in text for text in bare) else None
    # A comma within a name or a number may stand on every line of a file that it does not separate.
    mark = next(mark for mark in "\t;," if lines[mark] * 3 >= max(lines.values()) * 2)
    mark = _rather_between_headings(mark, bare)
    if forced:
        return mark
    wordy = sum(mark not in text and " " in text for text in bare)
    # Typed lists mix blanks with commas: a tie, two numbers, or a word after a quoted name.
    typed = r'(?:^|[\s,;])[({][^)}]*[\s,]|"" +\w'
    if bare[0][0].isdigit():
        typed += r"|(?:^|[,;\t] *)\d+ +\d+(?![\d:])"
    if wordy > lines[mark] // 2 or any(re.search(typed, text[:2000]) for text in bare):
        return None
    return mark


def _rather_between_headings(mark: str, bare: list[str]) -> str:
    """Another mark, if that one makes a table and `mark` only splits the lists in its cells."""
    rows = [text for text in bare if re.search("[\t;,]", text)]
    if len({text.count(mark) for text in rows}) == 1:
        return mark
    for other in "\t;,".replace(mark, ""):
        counts = [text.count(other) for text in rows]
        if mark not in rows[0] and min(counts) > 0 and max(counts) == counts[0]:
            return other
        is_prose = any(f"{other} " in text for text in rows[1:])
        if len(set(counts)) == 1 and counts[0] > 1 and not is_prose and len(rows) > 1:
            return other
    return mark


def _csv_rows(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, start = [], 1
    try:
        for cells in reader:
            if not (start == 1 and cells and cells[0].startswith("sep=")):
                rows.append((start, cells))
            start = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"is not valid CSV: {error}", line=start) from None
    if rows and rows[-1][1] and "\n" in rows[-1][1][-1] and not text.rstrip().endswith('"'):
        raise InputError("a double quote is not closed", line=rows[-1][0])
    return rows
