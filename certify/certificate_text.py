"""Write a certificate as JSON text.

A large one has a million entries. Its text is therefore put together from numbered pieces by array
operations, with no Python object per entry.
"""

from __future__ import annotations

import json
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from certify.arrays import Ints, offsets, row_blocks
from certify.names import Names, line_starts

if TYPE_CHECKING:
    from certify.certificate import Certificate, Dual


def certificate_text(certificate: Certificate, header: dict[str, object]) -> str:
    """One key to a line, starting with those of `header`."""
    pieces = _Pieces(certificate.names)
    values = {key: json.dumps(value) for key, value in header.items()}
    if certificate.margin is not None:
        values["margin"] = str(certificate.margin)
    if certificate.rival is not None:
        u, v = certificate.rival.T
        values["rival"] = f"[{pieces.rows('[', u, ', ', v, ']')}]"
    if structure := certificate.blocking_structure:
        agents = pieces.rows(structure.agents)
        values["blocking_structure"] = f'{{"kind": "{structure.kind}", "agents": [{agents}]}}'
    if certificate.dual is not None:
        values["alpha"] = f"{{{_alpha(certificate.dual, pieces)}}}"
        values["odd_sets"] = f"[{_odd_sets(certificate.dual, pieces)}]"
    if certificate.structured:
        values["structured"] = "true"
    if rival := certificate.fractional_rival:
        (u, v), x = rival.pairs.T, pieces.numbers(rival.x_2x, 2)
        values["fractional_rival"] = f"[{pieces.rows('[', u, ', ', v, ', ', x, ']')}]"
    parts = [part for key, value in values.items() for part in (",\n", f' "{key}": ', value)]
    return "".join(["{\n", *parts[1:], "\n}\n"])


def _alpha(dual: Dual, pieces: _Pieces) -> str:
    (support,) = dual.alpha.nonzero()
    return pieces.rows(support, ": ", pieces.numbers(dual.alpha[support], dual.scale))


def _odd_sets(dual: Dual, pieces: _Pieces) -> str:
    starts, ends = dual.set_starts[:-1], dual.set_starts[1:]
    members = pieces.table(dual.set_members, ", ")
    members[ends[starts < ends] - 1, 1] = pieces.add("")
    y = pieces.numbers(dual.y, dual.scale)
    frames = pieces.table('{"agents": [', '], "y": ', y, "}", ", ")
    # The first piece of a frame goes before the members of its set, and the others after them.
    places = members.shape[1] * np.column_stack([starts, ends, ends, ends, ends])
    return pieces.text(np.insert(members.ravel(), places.ravel(), frames.ravel())[:-1])


class _Pieces:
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
