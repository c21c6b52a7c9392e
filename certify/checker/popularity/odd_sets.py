"""For many edges at once: the sum of y over the odd sets that hold both ends."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from certify.certificates.popularity import Dual
from certify.model.arrays import Ints, offsets

SharedY = Callable[[Ints, Ints], Ints]
_NO_SET = -1


def shared_y(dual: Dual) -> SharedY:
    """A function from the two ends of edges to their sums.

    An edge costs O(1) if the sets are disjoint and O(log depth) if they are nested. If some cross,
    it costs the number of sets at one of its ends.
    """
    sizes = dual.set_starts[1:] - dual.set_starts[:-1]
    sets = np.arange(len(sizes)).repeat(sizes)
    depths = np.bincount(dual.set_members, minlength=len(dual.alpha))
    if (depths <= 1).all():
        return _in_disjoint_sets(dual, sets)
    # A table with a row for each agent: its sets, the largest first.
    order = np.lexsort((-sizes[sets], dual.set_members))
    table, starts = sets[order], offsets(depths)
    # No sets cross exactly when all members of a set have the same set just before it.
    before = np.roll(table, 1)
    before[starts[dual.set_members]] = _NO_SET
    parents = np.empty_like(sizes)
    parents[table] = before
    if (parents[table] == before).all():
        return _in_nested_sets(dual.y, table, starts)
    return _in_crossing_sets(dual.y, table, starts)


def _in_disjoint_sets(dual: Dual, sets: Ints) -> SharedY:
    set_of = np.full(len(dual.alpha), _NO_SET, np.int32)
    set_of[dual.set_members] = sets
    # The added entry is the one that _NO_SET picks.
    y = np.append(dual.y, 0)

    def sums(u: Ints, v: Ints) -> Ints:
        at_u = set_of.take(u)
        return y.take(np.where(at_u == set_of.take(v), at_u, _NO_SET))

    return sums


def _in_nested_sets(y: Ints, table: Ints, starts: Ints) -> SharedY:
    """The sets that two agents share are a common prefix of their rows, which bisection finds."""
    running_y = np.append(0, y[table].cumsum())

    def sums(u: Ints, v: Ints) -> Ints:
        row_u, row_v = starts[u], starts[v]
        # The rows agree in their first `low` sets, and in no more than `high`.
        low, high = np.zeros_like(row_u), np.minimum(starts[u + 1] - row_u, starts[v + 1] - row_v)
        while len(unsure := (low < high).nonzero()[0]):
            middle = (low[unsure] + high[unsure]) // 2
            same = table[row_u[unsure] + middle] == table[row_v[unsure] + middle]
            low[unsure[same]] = middle[same] + 1
            high[unsure[~same]] = middle[~same]
        total: Ints = running_y[row_u + low] - running_y[row_u]
        return total

    return sums


def _in_crossing_sets(y: Ints, table: Ints, starts: Ints) -> SharedY:
    @cache
    def row(agent: int) -> frozenset[int]:
        return frozenset(table[starts[agent] : starts[agent + 1]].tolist())

    def sums(u: Ints, v: Ints) -> Ints:
        pairs = zip(u.tolist(), v.tolist(), strict=True)
        return np.array([y[list(row(a) & row(b))].sum() for a, b in pairs], y.dtype)

    return sums
