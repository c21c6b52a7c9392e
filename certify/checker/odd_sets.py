"""For many edges at once: the sum of y over the odd sets that hold both ends."""

from __future__ import annotations

import numpy as np

from certify.arrays import Ints, offsets

_NO_SET = -1


class SharedSets:
    """Each agent's sets, largest first, as one row of a table.

    If no two sets cross, the sets that two agents share are a common prefix of their rows, which
    bisection finds: O(1) per edge for disjoint sets, O(log depth) for nested ones. Otherwise the
    rows are intersected, at a cost of the shorter one.
    """

    def __init__(self, agents: int, set_starts: Ints, members: Ints, y: Ints) -> None:
        sizes = set_starts[1:] - set_starts[:-1]
        by_size = (-sizes).argsort(kind="stable")
        # From here on, a set is known by its place in `by_size`.
        place = by_size.argsort()
        entries = np.sort(members.astype(np.int64) * len(y) + place.repeat(sizes))
        owners, self._sets = np.divmod(entries, max(len(y), 1))
        self._depths = np.bincount(owners, minlength=agents)
        self._starts = offsets(self._depths)
        self._y = y[by_size]
        self._running_y = np.concatenate([np.zeros(1, y.dtype), self._y[self._sets].cumsum()])
        self._rows: dict[int, frozenset[int]] = {}

        # No sets cross exactly when all members of a set have the same set just before it.
        before = np.concatenate([[_NO_SET], self._sets])[:-1]
        before[self._starts[owners]] = _NO_SET
        parents = np.empty(len(y), np.int64)
        parents[self._sets] = before
        self._nested = bool((parents[self._sets] == before).all())

    def y_sum(self, u: Ints, v: Ints) -> Ints:
        if not self._nested:
            pairs = zip(u.tolist(), v.tolist(), strict=True)
            sums = [self._y[list(self._row(a) & self._row(b))].sum() for a, b in pairs]
            return np.array(sums, self._y.dtype)
        row_u, row_v = self._starts[u], self._starts[v]
        # The rows agree in their first `low` sets, and in no more than `high`.
        low, high = np.zeros_like(row_u), np.minimum(self._depths[u], self._depths[v])
        while len(unsure := (low < high).nonzero()[0]):
            middle = (low[unsure] + high[unsure]) // 2
            same = self._sets[row_u[unsure] + middle] == self._sets[row_v[unsure] + middle]
            low[unsure[same]] = middle[same] + 1
            high[unsure[~same]] = middle[~same]
        total: Ints = self._running_y[row_u + low] - self._running_y[row_u]
        return total

    def _row(self, agent: int) -> frozenset[int]:
        if agent not in self._rows:
            row = self._sets[self._starts[agent] : self._starts[agent + 1]]
            self._rows[agent] = frozenset(row.tolist())
        return self._rows[agent]
