"""Uncrossing: any dual becomes one whose odd sets are nested or disjoint, at no cost."""

from collections import defaultdict
from collections.abc import Mapping

from lp.market import Ints
from lp.results import OddSet

Members = frozenset[int]

# The number of moves can grow with the size of the values, which is large on the finest grid.
MOVES_PER_SET = 1_000


def uncross(alpha: Ints, y: Mapping[OddSet, int]) -> tuple[Ints, dict[OddSet, int]]:
    """Return a laminar dual with the same objective that covers every edge at least as well.

    Value moves from two crossing sets to their intersection and union if these are odd, and
    otherwise to their two differences and to the alphas of the intersection. Each move lowers
    the sum of y |Z| (n - |Z|), so with integer values the moves end. If they outrun their
    budget, the dual is returned as it came: it is as good a proof, only slower to check.
    """
    raised, moves_left = alpha.copy(), MOVES_PER_SET * len(y)
    family = _Family()
    waiting = [(frozenset(agents), y[agents]) for agents in sorted(y, key=len, reverse=True)]
    while waiting:
        members, value = waiting.pop()
        if value == 0 or len(members) == 1:
            continue
        other = family.crossing(members)
        if other is None:
            family.add(members, value)
            continue
        if moves_left == 0:
            return alpha, dict(y)
        moves_left -= 1
        moved = min(value, family.y[other])
        family.add(other, -moved)
        common = members & other
        if len(common) % 2:
            parts = (common, members | other)
        else:
            parts = (members - other, other - members)
            raised[list(common)] += moved
        waiting += [(members, value - moved), *((part, moved) for part in parts)]
    return raised, {tuple(sorted(members)): value for members, value in family.y.items()}


class _Family:
    """A laminar family with a positive value on each set."""

    def __init__(self) -> None:
        self.y: dict[Members, int] = {}
        # The inner dicts are ordered sets, so that the same input gives the same family.
        self._holding: defaultdict[int, dict[Members, None]] = defaultdict(dict)

    def add(self, members: Members, value: int) -> None:
        self.y[members] = self.y.get(members, 0) + value
        if self.y[members]:
            for agent in members:
                self._holding[agent][members] = None
        else:
            del self.y[members]
            for agent in members:
                del self._holding[agent][members]

    def crossing(self, members: Members) -> Members | None:
        """Of the sets that cross `members`, the one that lets the most value move."""
        meeting: dict[Members, None] = {}
        for agent in sorted(members):
            meeting.update(self._holding[agent])
        crossing = (z for z in meeting if not (z <= members or members <= z))
        return max(crossing, key=self.y.__getitem__, default=None)
