"""Rows with neither counts nor a header: lists with or without IDs, and matrices of numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from certify.errors import InputError
from certify.formats.assembly.draft import Candidate, Context, Draft, Row
from certify.formats.assembly.rows import Rows
from certify.formats.options import GRID_FORMATS, Reading
from certify.formats.spreadsheets.grids.numbers import Grid, grid_candidates
from certify.formats.spreadsheets.values import is_grid_cell
from certify.formats.text.spelling import is_nobody, is_number
from certify.formats.text.tables import Line, Lines, transposed

ORDER_LABEL = "lists without IDs, best first"
_MATRIX_FORMATS = ("order", "ranks", "scores")


def bare_candidates(lines: Lines, context: Context) -> Iterator[Candidate]:
    """The readings of rows of numbers in which no cell names the owner."""
    filled = lines.not_blank()
    asked = context.reading.format in _MATRIX_FORMATS
    numeric = all(is_number(cell) or is_grid_cell(cell) for cell in filled.texts)
    if not asked and not numeric:
        return
    # Nobody is their own first choice, so then the leading numbers are IDs. On two sides, they are
    # IDs if a line holds its number again.
    has_ids = ids_in_order(filled) and (
        not context.sided or any(line.cells[0] in line.cells[1:] for line in filled)
    )
    if asked or not has_ids or (len(filled[0].cells) == len(filled) + 1 and not context.sided):
        yield from _order_candidates(lines, context)
    if asked or _has_empty_diagonal(filled) or (context.sided and not has_ids):
        yield from matrix_candidates(filled, context, two_sided=context.partner is not None)


def ids_in_order(lines: Sequence[Line]) -> bool:
    leading = Lines.of(lines).not_blank().column(0)
    return any(leading == _numbers(start, len(leading)) for start in (0, 1))


def owner_first(lines: Sequence[Line]) -> Draft:
    lines = Lines.of(lines)
    owners = lines.cells.column(0)
    for position in np.flatnonzero(owners == 0)[:1]:
        raise InputError(
            "the first cell, which names the owner, is empty", line=lines[position].number
        )
    if not lines.ties:
        return Draft(Rows.of_cells(lines.cells, owners), tabular=True)
    rows = []
    for number, cells, ranks in lines:
        if ranks and ranks[0] == ranks[1]:
            raise InputError("the line starts with a tie and not with its owner", line=number)
        entries = cells[1:] if ranks else list(filter(None, cells[1:]))
        rows.append(Row(cells[0], entries, ranks and ranks[1:], number))
    return Draft(rows, tabular=True)


def without_ids(lines: Sequence[Line], start: int, context: Context) -> Draft:
    """Line k is the list of agent k."""
    rows = [
        Row(owner, line.cells if line.ranks else line.filled, line.ranks, line.number)
        for owner, line in zip(_owners(start, len(lines), context.one_sided), lines, strict=True)
    ]
    return Draft(rows, positional=True, apart=context.one_sided)


def matrix_candidates(
    rows: Sequence[Line], context: Context, two_sided: bool
) -> Iterator[Candidate]:
    """The readings in which the cell in row i and column j is what agent i thinks of agent j."""
    lines = Lines.of(rows)
    width, asked = lines.width, context.reading.format in GRID_FORMATS
    ragged = (lines.cells.widths < width).any()
    too_sparse = width * len(lines) > 100 * len(lines.cells.codes) + 10_000
    if lines.ties or too_sparse or (ragged and not asked and not _has_gaps(lines)):
        return
    start = 1 if context.reading.count_from is None else context.reading.count_from
    is_shared = context.reading.two_sided and not two_sided and not _has_empty_diagonal(lines)
    sided = two_sided or is_shared or context.one_sided
    if not sided and width == len(lines) + 1:  # matchingR: a column each, without its own row
        lines = _with_diagonal(transposed(lines))
        context = context._replace(reading=Reading(zero=context.reading.zero))
    elif not sided and width == len(lines) - 1 and not _has_empty_diagonal(lines):
        lines = _with_diagonal(lines)
    labels = _numbers(start, width if sided else max(width, len(lines)))
    grid = Grid(
        owners=_numbers(start, len(lines)),
        labels=labels,
        cells=np.array([lines.cells.column(k) for k in range(len(labels))]).T,
        words=lines.cells.words,
        lines=lines.numbers,
        one_group=not sided,
        shared=is_shared,
    )
    for candidate in grid_candidates(grid, context.reading, "a bare matrix"):
        yield candidate._replace(draft=partial(_matrix_draft, candidate, two_sided))


def _matrix_draft(candidate: Candidate, two_sided: bool) -> Draft:
    draft = candidate.draft()
    draft.positional = True
    draft.width = len(draft.items or ()) if two_sided else None
    return draft


def _order_candidates(lines: Lines, context: Context) -> Iterator[Candidate]:
    filled = lines.not_blank()
    width = filled.width
    rectangular = not filled.ties and (filled.cells.widths == width).all()
    directions = ["rows"]
    if context.reading.by == "columns" or (
        rectangular and (context.sided or width == len(filled) + 1)
    ):
        directions.append("columns")
    has_zero = "0" in filled.texts
    starts = [1] if context.one_sided else [0] if has_zero else [1, 0]
    if context.reading.count_from is not None:
        starts = [context.reading.count_from]
    for by in directions:
        for start in starts:
            label = f"{ORDER_LABEL}, in {by}" + f", counted from {start}" * (not context.one_sided)
            flags = {"format": "order", "by": by, "count_from": start}
            yield Candidate(label, flags, partial(_order, lines, by, start, context), doubtful=True)


def _order(lines: Lines, by: str, start: int, context: Context) -> Draft:
    filled = lines.not_blank()
    if by == "columns":
        return without_ids(transposed(filled), start, context)
    # Skipping an empty list would shift every later agent, and so would keeping a stray line.
    complete = not context.sided and all(len(line.cells) == len(filled) - 1 for line in filled)
    if len(filled) < len(lines) and not complete:
        blank = next(line.number for line in lines if not line.cells)
        raise InputError(
            "without IDs or a count, a blank line is unclear; delete it, or write - for an "
            "empty list",
            line=blank,
        )
    return without_ids(filled, start, context)


def _has_gaps(lines: Lines) -> bool:
    return not lines.cells.codes.all()


def _has_empty_diagonal(lines: Lines) -> bool:
    return len(lines) > 1 and all(
        len(line.cells) <= len(lines)
        and (len(line.cells) == len(lines) or _has_gaps(lines[:1]))
        and (line.cell(k) == "0" or is_nobody(line.cell(k)) or line.cell(k) in "xX")
        for k, line in enumerate(lines)
    )


def _with_diagonal(lines: Lines) -> Lines:
    rows = enumerate(lines)
    return Lines.of([Line(number, [*cells[:k], "", *cells[k:]]) for k, (number, cells, _) in rows])


def _numbers(start: int, count: int) -> list[str]:
    return list(map(str, range(start, start + count)))


def _owners(start: int, count: int, one_sided: bool) -> list[str]:
    return [f"v{number}" for number in _numbers(1, count)] if one_sided else _numbers(start, count)
