"""Small tools for the flat integer arrays that hold instances."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.errors import InputError

Ints = NDArray[Any]
Flags = NDArray[np.bool_]

# Temporaries of this many entries stay in cache, and bound the memory of a pass over all arcs.
BLOCK_ARCS = 1 << 16


def integer_array(values: object, what: str) -> Ints:
    """`values` as a one-dimensional array of integers, not copied if it already is one."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} must be a flat array of integers") from None
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise InputError(f"{what} must be a flat array of integers")
    return array if array.size else np.zeros(0, np.int64)


def frozen(array: Ints) -> Ints:
    array.flags.writeable = False
    return array


def offsets(lengths: Ints) -> Ints:
    """Where consecutive runs of these lengths start, and where the last one ends."""
    result = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=result[1:])
    return result


def row_blocks(indptr: Ints) -> Iterator[tuple[slice, slice, Ints]]:
    """Runs of whole rows with about BLOCK_ARCS arcs: the rows, their arcs, their lengths."""
    first, rows = 0, len(indptr) - 1
    while first < rows:
        start = int(indptr[first])
        last = max(first + 1, int(indptr.searchsorted(start + BLOCK_ARCS, "right")) - 1)
        lengths = indptr[first + 1 : last + 1] - indptr[first:last]
        yield slice(first, last), slice(start, int(indptr[last])), lengths
        first = last


def row_numbers(rows: slice, lengths: Ints) -> Ints:
    """The row of each arc of a block."""
    return np.arange(rows.start, rows.stop).repeat(lengths)


def run_blocks(starts: Ints, counts: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Run i is the counts[i] arcs from starts[i] on. In blocks, each arc's run and its number."""
    table = offsets(counts)
    for rows, cells, lengths in row_blocks(table):
        runs = np.arange(len(lengths)).repeat(lengths)
        arcs = (starts[rows] - table[rows]).take(runs)
        arcs += np.arange(cells.start, cells.stop)
        runs += rows.start
        yield runs, arcs


def row_of(indptr: Ints, arcs: Any) -> Any:
    return indptr.searchsorted(arcs, "right") - 1


class FrozenArrays:
    """Keeps its arrays read-only in copies too: `deepcopy` and `pickle` make them writable."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            vars(self)[name] = frozen(value) if isinstance(value, np.ndarray) else value
