"""The rows of a draft as arrays of codes. A `Row` is made only when someone asks for it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count, repeat
from typing import NamedTuple, overload

import numpy as np

from certify.formats.bulk.cells import Cells, runs
from certify.formats.bulk.splitting import Words, in_use, numbering, texts_of
from certify.model.arrays import Flags, Ints, offsets, row_blocks, row_numbers, row_of
from certify.model.names import Names, NamesInLines


class Row(NamedTuple):
    owner: str
    entries: list[str]
    # Per entry, not decreasing, equal within a tie; None where the list is strict.
    ranks: list[int] | None
    line: int | None
    capacity: int = 1
    lower_quota: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class Rows(Sequence[Row]):
    # Distinct texts by their codes. Some may be unused.
    words: Sequence[str]
    owners: Ints
    # Row k lists entries[indptr[k]:indptr[k + 1]].
    indptr: Ints
    entries: Ints
    # Per row; 0 where the line is not known.
    lines: Ints
    # Per entry, not decreasing along a list and equal within a tie; None if all are strict.
    ranks: Ints | None = None
    # Per row, its capacity and its lower quota; None if these are 1 and 0 throughout.
    quotas: Ints | None = None

    @classmethod
    def of(cls, rows: Sequence[Row]) -> Rows:
        if isinstance(rows, Rows):
            return rows
        index = defaultdict(count(1).__next__, {"": 0})

        def coded(names: Iterable[str]) -> Ints:
            return np.fromiter(map(index.__getitem__, names), np.int32)

        owners = coded(row.owner for row in rows)
        entries = coded(chain.from_iterable(row.entries for row in rows))
        indptr = offsets(np.array([len(row.entries) for row in rows], np.int64))
        lines, ranks = np.array([row.line or 0 for row in rows], np.int64), None
        if any(row.ranks for row in rows):
            each = (row.ranks or range(len(row.entries)) for row in rows)
            ranks = np.fromiter(chain.from_iterable(each), np.int64)
        quotas = np.array([row[4:] for row in rows], np.int64).reshape(-1, 2)
        return cls(list(index), owners, indptr, entries, lines, ranks, quotas)

    @classmethod
    def of_cells(cls, cells: Cells, owners: Ints, columns: Sequence[int] | None = None) -> Rows:
        """The filled cells of these columns are the lists; by default all after the first."""
        width = int(cells.widths.max(initial=0))
        if columns is None or (columns and list(columns) == list(range(columns[0], width))):
            rest = cells.select(slice(None), skip=columns[0] if columns else 1)
            rows = cls(cells.words, owners, rest.indptr, rest.codes, cells.lines)
            return rows.keeping(rows.entries != 0)
        grid = np.empty((len(cells), len(columns)), np.int32)
        for place, column in enumerate(columns):
            grid[:, place] = cells.column(column)
        filled = grid != 0
        return cls(cells.words, owners, offsets(filled.sum(axis=1)), grid[filled], cells.lines)

    @classmethod
    def without_lists(cls, words: Sequence[str], owners: Ints | None = None) -> Rows:
        """A row for each of these distinct words, or for those with these codes."""
        owners = np.arange(len(words)) if owners is None else owners
        nothing = np.zeros(len(owners) + 1, np.int32)
        return cls(words, owners, nothing, nothing[:0], nothing[1:])

    def __len__(self) -> int:
        return len(self.owners)

    @overload
    def __getitem__(self, position: int) -> Row: ...
    @overload
    def __getitem__(self, position: slice) -> Rows: ...
    def __getitem__(self, position: int | slice) -> Row | Rows:
        if isinstance(position, slice):
            return self.select(position)
        position = range(len(self))[position]
        arcs = slice(self.indptr[position], self.indptr[position + 1])
        ranks = [] if self.ranks is None else self.ranks[arcs].tolist()
        return Row(
            self.words[self.owners[position]],
            texts_of(self.entries[arcs], self.words),
            [rank - ranks[0] for rank in ranks] if len(set(ranks)) < len(ranks) else None,
            int(self.lines[position]) or None,
            *(() if self.quotas is None else self.quotas[position].tolist()),
        )

    def __iter__(self) -> Iterator[Row]:
        return map(self.__getitem__, range(len(self)))

    @cached_property
    def names(self) -> list[str]:
        """The owners."""
        return texts_of(self.owners, self.words)

    def as_names(self) -> Names:
        """The owners, which must be distinct. They become objects only if the words already are."""
        if not isinstance(self.words, Words):
            return Names(self.names)
        starts = self.words.starts[self.owners]
        spelt = runs(
            self.words.spelt, starts, self.words.starts[self.owners + 1] - starts
        ).tobytes()
        return Names(self.names) if b"\n" in spelt else NamesInLines(spelt.replace(b"\0", b"\n"))

    @cached_property
    def is_listed(self) -> Flags:
        """Per word, whether some list has it."""
        return in_use(self.entries, self.words)

    @property
    def listed(self) -> list[str]:
        """The distinct entries, in no special order."""
        return texts_of(np.flatnonzero(self.is_listed), self.words)

    @property
    def lengths(self) -> Ints:
        return np.diff(self.indptr)

    @property
    def all_quotas(self) -> Ints:
        return np.tile([1, 0], (len(self), 1)) if self.quotas is None else self.quotas

    @property
    def lists_and_is_listed(self) -> Flags:
        """Per row, whether its list is not empty and its owner is on a list."""
        return (self.lengths > 0) & self.is_listed[self.owners]

    def positions_of(self, words: Sequence[str]) -> Ints:
        """Per word, the row that it owns, or -1."""
        if words is not self.words:
            return np.fromiter(map(numbering(self.names).get, words, repeat(-1)), np.int32)
        positions = np.full(len(words), -1, np.int32)
        positions[self.owners] = np.arange(len(self), dtype=np.int32)
        return positions

    def first_mentions(self) -> tuple[Ints, Ints]:
        """The codes of the distinct entries in the order of the lists, and where each is first."""
        firsts = np.full(len(self.words), len(self.entries), np.int32)
        np.minimum.at(firsts, self.entries, np.arange(len(self.entries), dtype=np.int32))
        places = np.sort(firsts[firsts < len(self.entries)])
        return self.entries[places], places

    def repeats(self, values: Ints) -> Flags:
        """Per entry, whether an earlier one of the same list has the same of these values."""
        flags = np.zeros(len(values), bool)
        for rows, arcs, lengths in row_blocks(self.indptr):
            keys = row_numbers(rows, lengths) << 32 | values[arcs]
            if (np.diff(np.sort(keys)) == 0).any():
                flags[arcs] = True
                flags[arcs.start + np.unique(keys, return_index=True)[1]] = False
        return flags

    def row_with(self, entry: int) -> Row:
        """The row that holds the entry at this position."""
        return self[int(row_of(self.indptr, entry))]

    def select(self, rows: slice | Flags | Ints) -> Rows:
        starts, lengths = self.indptr[:-1][rows], self.lengths[rows]
        return Rows(
            self.words,
            self.owners[rows],
            offsets(lengths),
            runs(self.entries, starts, lengths),
            self.lines[rows],
            None if self.ranks is None else runs(self.ranks, starts, lengths),
            None if self.quotas is None else self.quotas[rows],
        )

    def keeping(self, entries: Flags) -> Rows:
        """The same rows with these entries only."""
        if entries.all():
            return self
        indptr = self.indptr - np.flatnonzero(~entries).searchsorted(self.indptr)
        ranks = None if self.ranks is None else self.ranks[entries]
        return replace(self, indptr=indptr, entries=self.entries[entries], ranks=ranks)
