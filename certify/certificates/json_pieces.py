"""JSON text from arrays.

A large certificate has a million entries. Its text is put together from numbered pieces
by array operations, with no Python object per entry.
"""

from __future__ import annotations

import json
from fractions import Fraction

import numpy as np

from certify.model.arrays import Ints, offsets, row_blocks
from certify.model.names import Names, line_starts

# For fewer rows and pieces than this, setting up the arrays costs more than it saves.
_FEW = 100


class Pieces:
    """Numbered bits of JSON text, kept one to a line. Piece v is the name of agent v."""

    def __init__(self, names: Names) -> None:
        self._lines = [_json_strings(names)]
        self._count = len(names)

    def add(self, *texts: str) -> int:
        """Returns the number of the first."""
        self._lines += [f"{text}\n" for text in texts]
        self._count += len(texts)
        return self._count - len(texts)

    def numbers(self, scaled: Ints, scale: int) -> Ints:
        """The piece for each value."""
        values = np.unique(scaled)
        fractions = (Fraction(value, scale) for value in values.tolist())
        first = self.add(*(str(x) if x.denominator == 1 else f'"{x}"' for x in fractions))
        return first + values.searchsorted(scaled)

    def table(self, *columns: str | Ints) -> Ints:
        """Columns of pieces side by side. A string fills its column."""
        numbered = (self.add(column) if isinstance(column, str) else column for column in columns)
        return np.column_stack(np.broadcast_arrays(*numbered))

    def rows(self, *columns: str | Ints) -> str:
        """The text of a `table`, row after row with commas between."""
        count = next(len(column) for column in columns if not isinstance(column, str))
        if max(count, self._count) < _FEW:
            stock = "".join(self._lines).split("\n")
            cells = (
                [column] * count if isinstance(column, str) else [stock[i] for i in column.tolist()]
                for column in columns
            )
            return ", ".join(map("".join, zip(*cells, strict=True)))
        return self.text(self.table(*columns, ", ").ravel()[:-1])

    def text(self, sequence: Ints) -> str:
        stock = np.frombuffer("".join(self._lines).encode(), np.uint8)
        bounds = line_starts(stock)
        starts = bounds.take(sequence)
        places = offsets(bounds[1:].take(sequence) - starts - 1)
        text = np.empty(places[-1], np.uint8)
        for rows, cells, lengths in row_blocks(places):
            sources = (starts[rows] - places[rows]).repeat(lengths)
            sources += np.arange(cells.start, cells.stop)
            text[cells] = stock.take(sources)
        return str(text.data, "ascii")


def _json_strings(names: Names) -> str:
    """The labels in JSON, a line each. A JSON string holds no raw line feed."""
    lines = names.lines()
    if lines is None or "\\" in lines:
        return json.dumps(names.labels, separators=("\n", ""))[1:-1] + "\n"
    # No name has a backslash or a line feed, so each \n that JSON writes is the end of a name.
    return json.dumps(lines).replace("\\n", '"\n"')[:-2]
