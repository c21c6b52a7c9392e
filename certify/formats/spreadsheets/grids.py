"""Grids: the cell in an owner's row and another's column holds a rank or a score."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from certify.errors import InputError, quote
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Candidate, Draft, Row
from certify.formats.options import Reading
from certify.formats.spreadsheets.values import is_rank_word, is_ranking, value_of
from certify.formats.text.spelling import fold, is_filler
from certify.formats.text.tables import Line, transposed

_MEANINGS = {"ranks": "ranks, lowest best", "scores": "scores, highest best"}


class Grid(NamedTuple):
    owners: list[str]
    labels: list[str]
    # Per owner, the cell for each label.
    lines: list[Line]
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
    cells = {cell for line in grid.lines for cell in line.cells}
    ordinal = any(map(is_rank_word, cells))
    only_ranks = (ordinal or grid.ranked) and reading.format != "scores"
    has_zero = any((value := value_of(cell)) is not None and value <= 0 for cell in cells) and any(
        value <= 0
        for owner, line in zip(grid.owners, grid.lines, strict=True)
        for value, _ in _valued(grid, owner, line, strict=False)
    )
    for by, turned in _directions(grid, reading):
        for meaning in ["ranks"] if only_ranks else _MEANINGS:
            for zero in ("listed", "unlisted") if has_zero else (None,):
                text = f"{label} of {_MEANINGS[meaning]}, "
                text += (
                    "shared by two sides"
                    if grid.shared
                    else f"owners in {('rows', 'columns')[turned]}"
                )
                text += {"listed": ", 0 acceptable", "unlisted": ", 0 unacceptable", None: ""}[zero]
                flags = {"format": meaning, "by": by, "zero": zero}
                yield Candidate(text, flags, partial(_draft, grid, turned, meaning, zero))


def ranked_row(
    owner: str, valued: list[tuple[Decimal, str]], highest_first: bool, line: int | None
) -> Row:
    """The list of the names in `valued`. Equal numbers tie."""
    valued = sorted(valued, key=itemgetter(0), reverse=highest_first)
    rank_of = {value: rank for rank, (value, _) in enumerate(valued)}
    ranks = [rank_of[value] for value, _ in valued] if len(rank_of) < len(valued) else None
    return Row(owner, [name for _, name in valued], ranks, line)


def row_values(grid: Grid) -> list[list[Decimal]]:
    """The numbers in each row, ascending, without zeros."""
    return [
        sorted(value for value, _ in _valued(grid, owner, line, strict=False) if value)
        for owner, line in zip(grid.owners, grid.lines, strict=True)
    ]


def _directions(grid: Grid, reading: Reading) -> list[tuple[str | None, bool]]:
    """Rows own the lists if the headings or the numbers say so, and nothing speaks for columns."""
    if grid.shared:
        return [(None, False)]
    if grid.either_way:
        return [(None, False), (None, True)]
    if reading.by is not None:
        return [(reading.by, reading.by == "columns")]
    if grid.by_rows:
        return [("rows", False)]
    rows_rank, columns_rank = (
        all(map(is_ranking, row_values(lists))) for lists in (grid, _turned(grid))
    )
    if (rows_rank or grid.people_in_rows) and not columns_rank:
        return [("rows", False)]
    if rows_rank and grid.people_in_rows and not grid.one_group:
        return [("rows", False)]
    return [("rows", False), ("columns", True)]


def _turned(grid: Grid) -> Grid:
    columns = transposed(grid.lines)
    columns += [Line(grid.lines[0].number, [])] * (len(grid.labels) - len(columns))
    return grid._replace(owners=grid.labels, labels=grid.owners, lines=columns)


def _valued(grid: Grid, owner: str, line: Line, strict: bool) -> Iterator[tuple[Decimal, str]]:
    for label, cell in zip(grid.labels, line.cells, strict=False):
        if not cell:
            continue
        value = value_of(cell)
        if grid.one_group and (value is None or value <= 0) and fold(label) == fold(owner):
            continue
        if value is not None:
            yield value, label
        elif strict and not is_filler(cell):
            raise InputError(
                f"the cell of {quote(owner)} for {quote(label)} holds {quote(cell)}, which is no "
                "plain number; write a number, or leave the cell empty for unacceptable",
                line=line.number,
            )


def _draft(grid: Grid, turned: bool, meaning: str, zero: str | None) -> Draft:
    if grid.shared:
        one_way = grid._replace(shared=False)
        return two_sides(
            _draft(one_way, False, meaning, zero), _draft(one_way, True, meaning, zero)
        )
    grid = _turned(grid) if turned else grid
    rows = []
    for owner, line in zip(grid.owners, grid.lines, strict=True):
        valued = list(_valued(grid, owner, line, strict=True))
        valued = [entry for entry in valued if zero != "unlisted" or entry[0] > 0]
        rows.append(ranked_row(owner, valued, meaning == "scores", line.number))
    return Draft(rows, items=dict.fromkeys(grid.labels, 1), apart=True)
