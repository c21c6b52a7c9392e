"""Grids: the cell in an owner's row and another's column holds a rank or a score."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache, partial
from typing import NamedTuple

from certify.errors import InputError, quote
from certify.formats.assembly.draft import Candidate, Draft, Row
from certify.formats.options import Reading
from certify.formats.spreadsheets.headings import ORDINAL_WORDS
from certify.formats.text.spelling import fold, is_nobody
from certify.formats.text.tables import Line, transposed

_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,40}(?:[.,][0-9]{0,40})?|\.[0-9]{1,40})(?:e[-+]?[0-9]{1,3})?")
_ORDINAL = re.compile(
    rf"(?:([0-9]{{1,9}}) ?(?:st|nd|rd|th)|({'|'.join(ORDINAL_WORDS)}))(?: (?:choice|preference))?"
    r"|(?:choice|preference|rank) #?([0-9]{1,9})"
)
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


def grid_candidates(grid: Grid, reading: Reading, label: str) -> Iterator[Candidate]:
    cells = {cell for line in grid.lines for cell in line.cells}
    ordinal = any(_ORDINAL.fullmatch(fold(cell)) for cell in cells)
    only_ranks = (ordinal or grid.ranked) and reading.format != "scores"
    has_zero = any(
        value <= 0
        for owner, line in zip(grid.owners, grid.lines, strict=True)
        for value, _ in _valued(grid, owner, line, strict=False)
    )
    for by, turned in _directions(grid, reading):
        for meaning in ["ranks"] if only_ranks else _MEANINGS:
            for zero in ("listed", "unlisted") if has_zero else (None,):
                text = (
                    f"{label} of {_MEANINGS[meaning]}, owners in {'columns' if turned else 'rows'}"
                )
                text += {"listed": ", 0 acceptable", "unlisted": ", 0 unacceptable", None: ""}[zero]
                flags = {"format": meaning, "by": by, "zero": zero}
                yield Candidate(text, flags, partial(_draft, grid, turned, meaning, zero))


def is_grid_cell(cell: str) -> bool:
    return value_of(cell) is not None or _is_blank(cell)


@lru_cache(maxsize=1 << 16)
def value_of(cell: str) -> Decimal | None:
    """The exact number in a cell such as 2, 2.5, 2,5 or 2nd."""
    text = fold(cell)
    if _NUMBER.fullmatch(text):
        # 1,234 is a thousand times larger in one country than in another.
        return (
            None if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text) else Decimal(text.replace(",", "."))
        )
    found = _ORDINAL.fullmatch(text)
    if found is None:
        return None
    return Decimal(ORDINAL_WORDS.index(found[2]) + 1 if found[2] else found[1] or found[3])


def _is_blank(cell: str) -> bool:
    return value_of(cell) is None and is_nobody(cell)


def _directions(grid: Grid, reading: Reading) -> list[tuple[str | None, bool]]:
    """Rows own the lists if the headings or the numbers say so, and nothing speaks for columns."""
    if grid.either_way:
        return [(None, False), (None, True)]
    if reading.by is not None:
        return [(reading.by, reading.by == "columns")]
    rows: dict[str, list[Decimal]] = {}
    columns: dict[str, list[Decimal]] = {}
    for owner, line in zip(grid.owners, grid.lines, strict=True):
        for value, label in _valued(grid, owner, line, strict=False):
            rows.setdefault(owner, []).append(value)
            columns.setdefault(label, []).append(value)
    rows_rank, columns_rank = (
        all(_is_ranking(sorted(filter(None, values))) for values in lists.values())
        for lists in (rows, columns)
    )
    if grid.by_rows or ((rows_rank or grid.people_in_rows) and not columns_rank):
        return [("rows", False)]
    return [("rows", False), ("columns", True)]


def _is_ranking(values: list[Decimal]) -> bool:
    """Such as 1 2 3, or with a tie 1 1 2 or 1 1 3."""
    steps = enumerate(zip([Decimal(0), *values], values, strict=False), 1)
    return all(value in (before, before + 1, place) for place, (before, value) in steps)


def _valued(grid: Grid, owner: str, line: Line, strict: bool) -> Iterator[tuple[Decimal, str]]:
    for label, cell in zip(grid.labels, line.cells, strict=False):
        if not cell:
            continue
        value = value_of(cell)
        if grid.one_group and (value is None or value <= 0) and fold(label) == fold(owner):
            continue
        if value is not None:
            yield value, label
        elif strict and not _is_blank(cell):
            raise InputError(
                f"the cell of {quote(owner)} for {quote(label)} holds {quote(cell)}, which is no "
                "plain number; an empty cell means unacceptable",
                line=line.number,
            )


def _draft(grid: Grid, turned: bool, meaning: str, zero: str | None) -> Draft:
    if turned:
        columns = transposed(grid.lines)
        columns += [Line(grid.lines[0].number, [])] * (len(grid.labels) - len(columns))
        grid = grid._replace(owners=grid.labels, labels=grid.owners, lines=columns)
    rows = []
    for owner, line in zip(grid.owners, grid.lines, strict=True):
        valued = list(_valued(grid, owner, line, strict=True))
        valued = [entry for entry in valued if zero != "unlisted" or entry[0] > 0]
        valued.sort(key=lambda entry: entry[0], reverse=meaning == "scores")
        rank_of = {value: rank for rank, (value, _) in enumerate(valued)}
        ranks = [rank_of[value] for value, _ in valued] if len(rank_of) < len(valued) else None
        rows.append(Row(owner, [label for _, label in valued], ranks, line.number))
    return Draft(rows, items=dict.fromkeys(grid.labels, 1), apart=True)
