"""Grids: the cell in an owner's row and another's column holds a rank or a score."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, quote
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Candidate, Draft
from certify.formats.assembly.rows import Rows
from certify.formats.options import Reading
from certify.formats.spreadsheets.values import Numbers, is_rank_word, rankings, value_of
from certify.formats.text.spelling import fold_all, grouped, is_filler
from certify.formats.text.tables import coded, distinct_texts
from certify.model.arrays import Ints, offsets

ZERO_LABELS = {"listed": ", 0 acceptable", "unlisted": ", 0 unacceptable"}
_MEANINGS = {"ranks": "ranks, lowest best", "scores": "scores, highest best"}


class Grid(NamedTuple):
    owners: list[str]
    labels: list[str]
    # The cell of owner i for label j is words[cells[i, j]].
    cells: Ints
    words: list[str]
    # Per owner, its line.
    lines: Ints
    # Owners and labels are the same agents, so a zero or a mark on the diagonal means nothing.
    one_group: bool
    # The headings say that the rows rank, or that the cells are ranks.
    by_rows: bool = False
    ranked: bool = False
    # The owners' column is headed like 'Name' or 'Student'.
    people_in_rows: bool = False
    # The names decide between rows and columns, as only one way fits the other side's file.
    either_way: bool = False
    # Rows and columns are two sides that both vote, by the one number that each pair has.
    shared: bool = False


def grid_candidates(grid: Grid, reading: Reading, label: str) -> Iterator[Candidate]:
    grid = _without_diagonal_marks(grid)
    numbers = Numbers.of(grid.cells, grid.words)
    ordinal = any(map(is_rank_word, distinct_texts(grid.cells, grid.words)))
    only_ranks = (ordinal or grid.ranked) and reading.format != "scores"
    has_zero = ((numbers.level > 0) & ~numbers.is_positive).any()
    for by, turned in _directions(grid, numbers, reading):
        for meaning in ["ranks"] if only_ranks else _MEANINGS:
            for zero in ZERO_LABELS if has_zero else [None]:
                text = f"{label} of {_MEANINGS[meaning]}, "
                text += (
                    "shared by two sides"
                    if grid.shared
                    else f"owners in {('rows', 'columns')[turned]}"
                )
                text += ZERO_LABELS.get(zero or "", "")
                flags = {"format": meaning, "by": by, "zero": zero}
                yield Candidate(text, flags, partial(_draft, grid, numbers, turned, meaning, zero))


def ranked_lists(
    words: list[str], owners: Ints, lines: Ints, holders: Ints, entries: Ints, levels: Ints
) -> Rows:
    """Entry k goes to row holders[k], lowest level first. Equal levels tie."""
    order = np.lexsort((levels, holders))
    holders, levels = holders[order], levels[order].astype(np.int64)
    has_ties = ((np.diff(holders) == 0) & (np.diff(levels) == 0)).any()
    indptr = offsets(np.bincount(holders, minlength=len(owners)))
    ranks = levels - levels.min(initial=0) if has_ties else None
    return Rows(words, owners, indptr, entries[order], lines, ranks)


def _directions(grid: Grid, numbers: Numbers, reading: Reading) -> list[tuple[str | None, bool]]:
    """Rows own the lists if the headings or the numbers say so, and nothing speaks for columns."""
    if grid.shared:
        return [(None, False)]
    if grid.either_way:
        return [(None, False), (None, True)]
    if reading.by is not None:
        return [(reading.by, reading.by == "columns")]
    if grid.by_rows:
        return [("rows", False)]
    wholes = numbers.whole[grid.cells]
    rows_rank, columns_rank = rankings(wholes).all(), rankings(wholes.T).all()
    if (rows_rank or grid.people_in_rows) and not columns_rank:
        return [("rows", False)]
    if rows_rank and grid.people_in_rows and not grid.one_group:
        return [("rows", False)]
    return [("rows", False), ("columns", True)]


def _without_diagonal_marks(grid: Grid) -> Grid:
    if not grid.one_group:
        return grid
    cells, places = grid.cells.copy(), grouped(fold_all(grid.labels))
    for row, owner in enumerate(fold_all(grid.owners)):
        for column in places.get(owner, ()):
            if (value_of(grid.words[cells[row, column]]) or 0) <= 0:
                cells[row, column] = 0
    return grid._replace(cells=cells)


def _require_numbers(grid: Grid, numbers: Numbers) -> None:
    others = distinct_texts(grid.cells[numbers.level[grid.cells] == 0], grid.words)
    if faulty := {cell for cell in others if not is_filler(cell)}:
        row, column = np.argwhere(np.array([word in faulty for word in grid.words])[grid.cells])[0]
        raise InputError(
            f"the cell of {quote(grid.owners[row])} for {quote(grid.labels[column])} holds "
            f"{quote(grid.words[grid.cells[row, column]])}, which is no plain number; write a "
            "number, or leave the cell empty for unacceptable",
            line=int(grid.lines[row]),
        )


def _draft(grid: Grid, numbers: Numbers, turned: bool, meaning: str, zero: str | None) -> Draft:
    if grid.shared:
        one_way = grid._replace(shared=False)
        first, second = (_draft(one_way, numbers, way, meaning, zero) for way in (False, True))
        return two_sides(first, second)
    _require_numbers(grid, numbers)
    owners, labels, cells, lines = grid.owners, grid.labels, grid.cells, grid.lines
    if turned:
        owners, labels, cells, lines = labels, owners, cells.T, lines[:1].repeat(len(labels))
    words, codes = coded([*owners, *labels], [""])
    holders, places = np.nonzero(
        (numbers.is_positive if zero == "unlisted" else numbers.level)[cells]
    )
    levels = numbers.level[cells[holders, places]] * (-1 if meaning == "scores" else 1)
    names, entries = np.split(codes, [len(owners)])
    rows = ranked_lists(words, names, lines, holders, entries[places], levels)
    return Draft(rows, items=dict.fromkeys(labels, 1), apart=True)
