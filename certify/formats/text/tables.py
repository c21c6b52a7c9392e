"""Rows of cells, from CSV, TSV, a workbook or plain words."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count, islice, pairwise
from typing import NamedTuple, overload

import numpy as np

from certify.errors import InputError, quote
from certify.formats.bulk.cells import Cells, csv_cells
from certify.formats.bulk.splitting import in_use, texts_of
from certify.formats.options import SEPARATORS, TABLE_FORMATS
from certify.formats.text.source import Source
from certify.formats.text.spelling import fold, fold_all, is_number
from certify.formats.text.tokens import ranked_names
from certify.model.arrays import Flags, Ints, offsets

_SAMPLE_LINES = 200
_REMARK = re.compile(r"(?i)# (?!(?:of \w+|seats|places|slots|spots)$)")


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


class Words(list[str]):
    """The distinct cells of a sheet, which all of its columns share."""

    @cached_property
    def folded(self) -> list[str]:
        return fold_all(self)


@dataclass(frozen=True, eq=False)
class Lines(Sequence[Line]):
    """Rows that are kept as codes. A `Line` is made only when someone asks for it."""

    cells: Cells
    # The ranks of the rows in which brackets tie some cells, by their numbers.
    ties: Mapping[int, list[int]] = field(default_factory=dict)

    @classmethod
    def of(cls, lines: Sequence[Line]) -> Lines:
        if isinstance(lines, Lines):
            return lines
        words, codes = coded(chain.from_iterable(line.cells for line in lines), [""])
        indptr = offsets(np.array([len(line.cells) for line in lines], np.int64))
        numbers = np.array([line.number for line in lines], np.int64)
        ties = {line.number: line.ranks for line in lines if line.ranks}
        return cls(Cells(Words(words), codes, indptr, numbers), ties)

    def __len__(self) -> int:
        return len(self.cells)

    @overload
    def __getitem__(self, position: int) -> Line: ...
    @overload
    def __getitem__(self, position: slice) -> Lines: ...
    def __getitem__(self, position: int | slice) -> Line | Lines:
        if isinstance(position, slice):
            return self.select(position)
        number = int(self.numbers[position])
        return Line(number, self.cells.row(position % len(self)), self.ties.get(number))

    def __iter__(self) -> Iterator[Line]:
        words, codes, indptr = self.cells.words, self.cells.codes, self.cells.indptr
        start = 0
        while start < len(self):  # in growing blocks, as many callers stop after a few rows
            end = min(2 * start + 16, start + 4096, len(self))
            bounds = (indptr[start : end + 1] - indptr[start]).tolist()
            texts = texts_of(codes[indptr[start] : indptr[end]], words)
            for number, (a, b) in zip(
                self.numbers[start:end].tolist(), pairwise(bounds), strict=True
            ):
                yield Line(number, texts[a:b], self.ties.get(number))
            start = end

    @property
    def numbers(self) -> Ints:
        return self.cells.lines

    @property
    def width(self) -> int:
        return int(self.cells.widths.max(initial=0))

    @cached_property
    def texts(self) -> list[str]:
        """The distinct cells, the empty one apart."""
        return distinct_texts(self.cells.codes, self.cells.words)

    @cached_property
    def folded(self) -> frozenset[str]:
        return folded_texts(self.cells.codes, self.cells.words)

    def among(self, texts: Iterable[str]) -> set[str]:
        """Those of `texts`, folded, that some cell folds to."""
        wanted, words = set(map(fold, texts)) - {""}, self.cells.words
        folded = words.folded if isinstance(words, Words) else fold_all(words)
        is_wanted = np.fromiter(map(wanted.__contains__, folded), bool, len(folded))
        codes = self.cells.codes
        return set(distinct_texts(codes[is_wanted[codes]], folded))

    def column(self, position: int) -> list[str]:
        return texts_of(self.cells.column(position), self.cells.words)

    def select(self, rows: slice | Flags | Ints, skip: int = 0) -> Lines:
        """These rows, without the first `skip` columns."""
        return Lines(self.cells.select(rows, skip), self.ties)

    def not_blank(self) -> Lines:
        filled = self.cells.widths > 0
        return self if filled.all() else self.select(filled)


def coded(texts: Iterable[str], words: Sequence[str]) -> tuple[list[str], Ints]:
    """`words` with the new texts appended, and the code of each text."""
    index = defaultdict(count(len(words)).__next__, zip(words, count()))
    known = len(index)
    codes = np.fromiter(map(index.__getitem__, texts), np.int32)
    return [*words, *islice(index, known, None)], codes


def distinct_texts(codes: Ints, words: list[str]) -> list[str]:
    used = (
        np.unique(codes)
        if codes.size * 8 < len(words)
        else np.flatnonzero(in_use(codes.ravel(), words))
    )
    return texts_of(used[used > 0], words)


def folded_texts(codes: Ints, words: list[str]) -> frozenset[str]:
    if isinstance(words, Words) and codes.size * 8 >= len(words):
        return frozenset(distinct_texts(codes, words.folded))
    return frozenset(fold_all(distinct_texts(codes, words)))


def cell_lines(
    source: Source,
    separator: str | None,
    sheet: str | None,
    sheet_flag: str,
    forced: bool = False,
    comments: list[int] | None = None,
) -> Lines | None:
    """The rows of a spreadsheet without its empty margins; None if the file is plain words.

    The numbers of the rows that are left out as comments are added to `comments`.
    """
    if source.is_workbook:
        cells = Cells.of(source.sheet_rows(sheet, sheet_flag))
    else:
        forced = forced or source.suffix[1:] in TABLE_FORMATS
        delimiter = SEPARATORS[separator] if separator else _delimiter(source, forced)
        if delimiter in (None, " "):
            return None
        cells = csv_cells(source, str(delimiter))
    cells = replace(cells, words=Words(cells.words))
    if (remarks := _comments(cells)).any():
        if comments is not None:
            comments += cells.lines[remarks].tolist()
        cells = cells.select(~remarks)
    filled = np.flatnonzero(cells.widths)
    if not len(filled):
        return Lines(cells.select(slice(0)))
    margin = next(column for column in count() if cells.column(column).any())
    return Lines(cells.select(slice(filled[0], filled[-1] + 1), margin))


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


def transposed(rows: Sequence[Line]) -> Lines:
    lines = Lines.of(rows)
    if lines.ties:
        raise InputError("brackets cannot tie the entries of a column")
    if lines.width * len(lines) > 100 * len(lines.cells.codes) + 10_000:
        raise InputError("the rows are too uneven to be read by columns")
    columns = [lines.column(position) for position in range(lines.width)]
    for column in columns:
        while column and not column[-1]:
            column.pop()
    return Lines.of([Line(lines[0].number, column) for column in columns])


def _comments(cells: Cells) -> Flags:
    """A cell such as '#', '#12' or '# of seats' is a heading or a name, if others follow it."""
    may_have = "\n#" in "\n".join(cells.words)
    first = texts_of(cells.column(0), cells.words) if may_have else []
    is_comment = np.zeros(len(cells), bool)
    for row in (row for row, text in enumerate(first) if text[:1] == "#"):
        is_comment[row] = bool(_REMARK.match(first[row])) or len(cells.row(row)) == 1
    return is_comment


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
    bars = {text.count("|") for text in bare}
    if (
        len(bare) > 1
        and len(bars) == 1
        and 0 not in bars
        and not re.search("^[|]|[\t;,:]", bare[0])
    ):
        return "|"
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
    if mark == ";" and _comma_precedes_lists(rows):
        return ","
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


def _comma_precedes_lists(rows: list[str]) -> bool:
    """Whether the rows are like `Ann,Kelp;Moss`, where others have Kelp after a semicolon."""
    pieces = [text.split(";") for text in rows]
    if not all(re.search(r",(?![ \d])", first) for first, *_ in pieces):
        return False
    later = {piece for _, *rest in pieces for piece in rest if piece}
    return sum(first.rpartition(",")[2] in later for first, *_ in pieces) * 2 >= len(rows)
