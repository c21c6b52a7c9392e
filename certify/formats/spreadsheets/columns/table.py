"""The rows of a sheet, and the same as columns, each judged by its distinct cells."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, quote
from certify.formats.assembly.account import Account, ColumnRole, Role, UnusedRow
from certify.formats.assembly.draft import Context
from certify.formats.bulk.splitting import texts_of
from certify.formats.options import Reading
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.values import Kind, kind_of, parts_within
from certify.formats.text.spelling import NOBODY, fold, fold_all, is_nobody
from certify.formats.text.tables import Line, Lines, distinct_texts, folded_texts
from certify.model.arrays import Ints

MAX_COLUMNS = 16_384
MAX_TABLE_CELLS = 50_000_000
_SAMPLE = 100


class Names(NamedTuple):
    """The folded names in one column of another file."""

    heading: str
    names: frozenset[str]


@dataclass(frozen=True)
class Sheet:
    file: str
    lines: Lines
    # False for plain words, where a cell is one name and a header is rare.
    is_spreadsheet: bool
    context: Context
    # The columns of the other side's file, or else of the capacity file.
    elsewhere: Sequence[Names] = ()
    comments: Sequence[int] = ()

    @cached_property
    def names_elsewhere(self) -> frozenset[str]:
        return frozenset().union(*(names for _, names in self.elsewhere))

    @property
    def partner_names(self) -> frozenset[str]:
        return self.names_elsewhere if self.context.partner else frozenset()

    def mirrored(self, heading: str) -> frozenset[str]:
        """The cells that the other side's file has only under this same heading."""
        own = [names for other, names in self.elsewhere if other == heading]
        if not (own and heading and self.context.partner):
            return frozenset()
        rest = (names for other, names in self.elsewhere if other != heading)
        return frozenset().union(*own).difference(*rest)

    def unused_above(self, line: int) -> list[UnusedRow]:
        """The comments, and the titles above the table that starts on `line`."""
        above = takewhile(lambda row: row.number < line, self.lines)
        titles = [UnusedRow(row.number, "title") for row in above if row.cells]
        return titles + [UnusedRow(number, "comment") for number in self.comments]


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    heading: str
    # Each row's cell is texts[code].
    codes: Ints = field(repr=False)
    texts: list[str] = field(repr=False)

    @cached_property
    def cells(self) -> list[str]:
        return texts_of(self.codes, self.texts)

    @cached_property
    def is_empty(self) -> bool:
        return not self.codes.any()

    @cached_property
    def distinct(self) -> list[str]:
        """Its texts, the empty one apart."""
        return distinct_texts(self.codes, self.texts)

    @cached_property
    def sample(self) -> list[str]:
        """The first of its distinct texts."""
        first = self.codes[self.codes > 0][: _SAMPLE * 10].tolist()
        return [self.texts[code] for code in islice(dict.fromkeys(first), _SAMPLE)]

    @cached_property
    def words(self) -> str:
        return headings.words(self.heading)

    @property
    def title(self) -> str:
        return quote(self.heading) if self.heading else f"column {self.index + 1}"

    @cached_property
    def counts(self) -> Counter[str]:
        """How often each text occurs, the empty one apart."""
        counts = Counter(self.cells)
        del counts[""]
        return counts

    @cached_property
    def folded(self) -> frozenset[str]:
        return folded_texts(self.codes, self.texts)

    @cached_property
    def kind(self) -> Kind | None:
        """What most of its distinct cells hold; None if it is empty."""
        kinds = Counter(kind_of(cell) for cell in self.sample if not is_nobody(cell))
        return kinds.most_common(1)[0][0] if kinds else None

    @property
    def is_distinct(self) -> bool:
        """Whether every row has a cell of its own here."""
        return bool(self.codes.all()) and np.bincount(self.codes).max() == 1

    def share_among(self, names: Collection[str]) -> float:
        """The share of its cells that are among the folded `names`, empty ones apart."""
        counts = list(zip(fold_all(self.counts), self.counts.values(), strict=True))
        filled = [(name, count) for name, count in counts if name not in NOBODY]
        hits = sum(count for name, count in filled if name in names)
        return hits / max(sum(count for _, count in filled), 1)


def texts_in(columns: Collection[Column]) -> list[str]:
    """The distinct cells of these columns of one table."""
    return distinct_texts(matrix_of(columns), next(iter(columns)).texts) if columns else []


def names_in(columns: Collection[Column]) -> frozenset[str]:
    """Every folded name that the cells of these columns may hold."""
    if not columns:
        return frozenset()
    cells = folded_texts(matrix_of(columns), next(iter(columns)).texts)
    return cells | parts if (parts := parts_within(cells)) else cells


def matrix_of(columns: Iterable[Column]) -> Ints:
    """The codes of these columns, side by side."""
    return np.array([column.codes for column in columns]).T


def are_exclusive(blocks: Iterable[Iterable[Column]]) -> bool:
    """Whether no row has cells in two of the blocks."""
    return bool((np.sum([matrix_of(block).any(axis=1) for block in blocks], axis=0) <= 1).all())


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    header: Line
    body: Lines
    heading_lines: Sequence[int] = ()
    unused_rows: Sequence[UnusedRow] = ()
    # The program that wrote it puts ranks under headings 'Question [Label]'.
    is_survey: bool = False
    # The lines of a grid that give the quotas of its columns.
    quota_lines: Mapping[Role, int] = field(default_factory=dict)

    @cached_property
    def columns(self) -> list[Column]:
        width = max(len(self.header.cells), self.body.width)
        if width > MAX_COLUMNS or width * (len(self.body) + 1) > MAX_TABLE_CELLS:
            raise InputError(
                f"a table with a header is beyond the limit of {MAX_COLUMNS:,} columns and "
                f"{MAX_TABLE_CELLS:,} cells"
            )
        cells = self.body.cells
        return [Column(k, self.header.cell(k), cells.column(k), cells.words) for k in range(width)]

    @cached_property
    def families(self) -> dict[str, list[tuple[int, Column]]]:
        """The headings that differ in a number only, unless that is part of an item's name."""
        in_grids = {
            column.index
            for grid in self.grids.values()
            if [*grid.values()] != [str(k) for k in range(1, len(grid) + 1)]
            for column in grid
        }
        words = [column.words for column in self.columns]
        if "first" in words and "last" in words and "second" not in words:  # two parts of a name
            in_grids.add(words.index("first"))
        cells = ["" if k in in_grids else cell for k, cell in enumerate(self.header.cells)]
        found = headings.families(cells)
        return {stem: [(n, self.columns[k]) for n, k in members] for stem, members in found.items()}

    @cached_property
    def grids(self) -> dict[str, dict[Column, str]]:
        """For each question with headings 'Question [Name]' above numbers, each column's name."""
        return {
            question: {self.columns[k]: label for label, k in labelled}
            for question, labelled in headings.questions(self.header.cells).items()
            if not any(map(headings.is_choice, headings.families([name for name, _ in labelled])))
            and any(self.columns[k].kind == "number" for _, k in labelled)
        }

    @property
    def context(self) -> Context:
        return self.sheet.context

    @property
    def reading(self) -> Reading:
        return self.sheet.context.reading

    def besides(self, taken: Collection[Column]) -> list[Column]:
        """The other columns that hold anything."""
        skipped = set(taken)
        return [column for column in self.columns if column not in skipped and not column.is_empty]

    def named(self, name: str, flag: str) -> Column:
        return self.columns[headings.column_named(name, [c.heading for c in self.columns], flag)]

    def all_named(self, names: str, flag: str) -> list[Column]:
        is_one = any(fold(names) == fold(column.heading) for column in self.columns)
        return [self.named(name, flag) for name in ([names] if is_one else names.split(","))]

    def address(self, columns: Sequence[Column]) -> str:
        """What a flag calls these columns."""
        heading = columns[0].heading
        is_unique = [fold(cell) for cell in self.header.cells].count(fold(heading)) == 1
        if len(columns) == 1 and heading and is_unique:
            return heading
        numbers = [str(column.index + 1) for column in columns]
        # A heading comes before a number, but none is spelt with leading zeros.
        return ",".join(f"0{n}" if n in self.header.cells else n for n in numbers)

    def first_cell(self, column: Column, among: Collection[str] | None = None) -> tuple[str, int]:
        """The text and line of its first cell, or of the first that folds to one of `among`."""
        return next(
            (cell, int(line))
            for cell, line in zip(column.cells, self.body.numbers, strict=True)
            if cell and (among is None or fold(cell) in among)
        )

    def account(self, roles: Mapping[Column, Role], unused: Sequence[UnusedRow] = ()) -> Account:
        columns = [
            ColumnRole(column.index + 1, column.heading, roles.get(column, "unused"))
            for column in self.columns
            if column.heading or not column.is_empty
        ]
        rows = [*self.unused_rows, *unused]
        return Account(
            self.sheet.file, self.heading_lines, columns, rows, self.quota_lines, self.sheet.lines
        )
