"""A table as codes: from CSV of any size, or from rows that a workbook gives."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, count

import numpy as np

from certify.errors import InputError
from certify.formats.bulk.kernels import DOUBLE_QUOTE, NEWLINE, QUOTED
from certify.formats.bulk.splitting import Syntax, Tokens, split, texts_of
from certify.formats.text.source import Source
from certify.formats.text.spelling import tidy
from certify.model.arrays import Flags, Ints, offsets, run_blocks

_QUOTED_START = re.compile(r'"((?:[^"]|"")*+)"')


@dataclass(frozen=True, eq=False)
class Cells:
    # Distinct texts by their codes; 0 is the empty one. Those that some cell has are tidy.
    words: list[str]
    # Row k holds codes[indptr[k]:indptr[k + 1]], without empty cells at its end.
    codes: Ints
    indptr: Ints
    # Per row, the line of the file on which it starts.
    lines: Ints

    @classmethod
    def of(cls, rows: Sequence[tuple[int, Sequence[str]]]) -> Cells:
        """The table of these numbered rows."""
        index = defaultdict(count(1).__next__, {"": 0})
        cells = chain.from_iterable(row for _, row in rows)
        codes = np.fromiter(map(index.__getitem__, cells), np.int32)
        tidied = defaultdict[str, int](count().__next__)
        codes = np.array([tidied[tidy(word)] for word in index], np.int32)[codes]
        indptr = offsets(np.array([len(row) for _, row in rows], np.int64))
        return _trimmed(list(tidied), codes, indptr, np.array([n for n, _ in rows], np.int64))

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def widths(self) -> Ints:
        return np.diff(self.indptr)

    def row(self, position: int) -> list[str]:
        return texts_of(self.codes[self.indptr[position] : self.indptr[position + 1]], self.words)

    def column(self, position: int) -> Ints:
        """The code of each row's cell in this column."""
        places = self.indptr[:-1] + position
        if not len(self.codes):
            return np.zeros(len(self), np.int32)
        codes: Ints = self.codes.take(places, mode="clip") * (places < self.indptr[1:])
        return codes

    def select(self, rows: slice | Flags | Ints, skip: int = 0) -> Cells:
        """These rows, without the first `skip` columns."""
        starts, ends = self.indptr[:-1][rows] + skip, self.indptr[1:][rows]
        widths = np.maximum(ends - starts, 0)
        return Cells(
            self.words, runs(self.codes, starts, widths), offsets(widths), self.lines[rows]
        )


def runs(values: Ints, starts: Ints, lengths: Ints) -> Ints:
    """The stretches of `values` with these starts and lengths, one after the other."""
    if len(starts) and (starts[1:] == starts[:-1] + lengths[:-1]).all():
        return values[starts[0] : starts[-1] + lengths[-1]]
    return np.concatenate([values[:0], *(values[at] for _, at in run_blocks(starts, lengths))])


def csv_cells(source: Source, delimiter: str) -> Cells:
    """The rows of a CSV file, blank ones too. A first line such as `sep=;` is left out."""
    text = source.utf8
    if not delimiter.isascii() or delimiter in '"\n':
        raise InputError(f"is not valid CSV: {delimiter!r} cannot separate cells", line=1)
    tokens = split(text, Syntax(marks=delimiter, inner=" ", escape=DOUBLE_QUOTE))
    ends = np.flatnonzero(tokens.kinds == NEWLINE)
    lines = np.arange(1, len(ends) + 1) + _line_breaks_before(tokens, ends)
    for position in np.flatnonzero(tokens.kinds == DOUBLE_QUOTE)[:1]:
        line = int(lines[ends.searchsorted(position)])
        raise InputError("a double quote is not closed", line=line)
    meanings = {code: [tidy(_unquoted(tokens.words[code]))] for code in tokens.untidy}
    tokens = tokens.respelt(tokens.is_name, meanings)
    # A mark ends a cell, whose code stands just before it: 0 if that is a mark too.
    is_mark = tokens.kinds > QUOTED
    codes = tokens.codes[:-1][is_mark[1:]]
    codes = np.append(np.int32(0), codes) if is_mark[0] else codes
    indptr = np.append(0, np.flatnonzero(tokens.kinds[is_mark] == NEWLINE) + 1)
    cells = _trimmed(list(tokens.words), codes, indptr, lines)
    return cells.select(slice(1, None)) if re.match(rb' *"?sep=', text) else cells


def _unquoted(cell: str) -> str:
    found = _QUOTED_START.match(cell)
    return found[1].replace('""', '"') + cell[found.end() :] if found else cell


def _line_breaks_before(tokens: Tokens, ends: Ints) -> Ints | int:
    """Per row, how many stand within the quoted cells above it."""
    broken: Iterable[int] = (code for code in tokens.untidy if "\n" in tokens.words[code])
    if not (broken := list(broken)):
        return 0
    breaks = np.zeros(len(tokens.words), np.int32)
    breaks[broken] = [tokens.words[code].count("\n") for code in broken]
    return np.append(0, breaks[tokens.codes].cumsum(dtype=np.int32)[ends[:-1]])


def _trimmed(words: list[str], codes: Ints, indptr: Ints, lines: Ints) -> Cells:
    starts, ends = indptr[:-1], indptr[1:]
    if codes[ends[ends > starts] - 1].all():
        return Cells(words, codes, indptr, lines)
    filled = codes != 0
    filled[:-1] &= (codes[1:] == 0) | _flags_at(ends - 1, len(codes))[:-1]
    # The ends of the stretches of filled cells: the last one within a row is its end.
    stops = np.append(0, np.flatnonzero(filled) + 1)
    widths = np.maximum(stops[stops.searchsorted(ends, "right") - 1] - starts, 0)
    return Cells(words, runs(codes, starts, widths), offsets(widths), lines)


def _flags_at(places: Ints, length: int) -> Flags:
    flags = np.zeros(length, bool)
    flags[places] = True
    return flags
