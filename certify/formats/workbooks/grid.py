"""The filled cells of one sheet, whichever kind of workbook they came from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from certify.errors import InputError, listing
from certify.formats.text.source import Rows

MAX_CELLS = 20_000_000


class Area(NamedTuple):
    """Rows and columns count from 1, and both ends belong to it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    # The text of each filled cell, by row and then by column.
    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    # Row and column of each formula that no spreadsheet program has worked out.
    uncomputed: list[tuple[int, int]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    _size: int = 0

    @property
    def is_table(self) -> bool:
        return any(len(row) > 1 for row in self.cells.values())

    def put(self, row: int, column: int, text: str) -> None:
        if text:
            self._size += 1
            _require_few(self._size)
            self.cells.setdefault(row, {})[column] = text

    def rows(self) -> Rows:
        """The rows from the first filled one to the last."""
        for row, column in self.uncomputed[:1]:
            raise InputError(
                f"the formula in cell {address(row, column)} has no value; open the workbook in a "
                "spreadsheet program, let it recalculate, and save it",
                line=row,
            )
        self._spread_merged()
        _require_few(sum(map(max, self.cells.values())))
        rows: Rows = []
        for number, cells in sorted(self.cells.items()):
            if rows and rows[-1][0] + 1 < number:
                # In lists without IDs each blank row is an agent, so a short gap keeps its size.
                rows += [(blank, []) for blank in range(rows[-1][0] + 1, number)[:100]]
            rows.append((number, [cells.get(column, "") for column in range(1, max(cells) + 1)]))
        return rows

    def warnings(self) -> list[str]:
        hidden = [str(row) for row in sorted(self.hidden_rows.intersection(self.cells))]
        read = f"hidden rows were read too: {listing(hidden)}; delete them if they do not count"
        return self.remarks + [read] * bool(hidden)

    def _spread_merged(self) -> None:
        """A person sees a merged value in each of its cells, unless it is a title."""
        areas = [area for area in self.merged if area.left in self.cells.get(area.top, ())]
        areas = [a for a in areas if a.left == a.right or len(self.cells[a.top]) > 1]
        first = min((row for row, cells in self.cells.items() if len(cells) > 1), default=0)
        last = max(self.cells, default=0)
        for top, left, bottom, right in areas:
            for row in range(top, min(bottom, last) + 1):
                for column in range(left, right + 1):
                    self.put(row, column, self.cells[top][left])
        # In a header of two rows, such as 'Choices' above '1st' and '2nd', the lower row counts.
        shapes = {(a.bottom - a.top, a.right > a.left) for a in areas if a.top == first}
        if shapes == {(1, False), (0, True)}:
            self.cells[first + 1] = self.cells.pop(first) | self.cells.get(first + 1, {})
        self.merged = []


class Tab(NamedTuple):
    title: str
    visible: bool
    grid: Callable[[], Grid]


def address(row: int, column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


def _require_few(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"a sheet is beyond the limit of {MAX_CELLS:,} cells")
