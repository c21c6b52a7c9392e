"""Split the agents into two sides, or find the odd cycle that prevents it."""

from __future__ import annotations

import numpy as np

from certify.model.arrays import Ints
from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import runner, worth_compiling

_UNSEEN = -1
_LOOK_AHEAD = 8


def two_colouring(indptr: Ints, neighbours: Ints) -> tuple[Ints, list[int]]:
    """The side, 0 or 1, of each agent, and an odd cycle. The sides count only if that is empty.

    Every entry must be returned. The first agent of each connected part is on side 0.
    """
    agents = len(indptr) - 1
    sides, parents = np.full(agents, _UNSEEN, np.int8), np.empty(agents, np.int32)
    u, v = runner(_colour_sides, worth_compiling(len(neighbours)))(
        indptr, neighbours, sides, parents, np.empty(agents, np.int32)
    )
    # Breadth first, two neighbours on one side are equally deep, so their paths meet in step.
    left, right = [], []
    while u != v:
        left.append(u)
        right.append(v)
        u, v = int(parents[u]), int(parents[v])
    return sides, [u, *reversed(left), *right] if left else []


def _colour_sides(
    indptr: Ints, neighbours: Ints, sides: Ints, parents: Ints, queue: Ints
) -> tuple[int, int]:
    """Returns two neighbours on one side, or else two equal numbers."""
    done = queued = 0
    for root in range(len(sides)):
        if sides[root] == _UNSEEN:
            sides[root], queue[queued] = 0, root
            queued += 1
        while done < queued:
            agent = queue[done]
            done += 1
            if done + 2 * _LOOK_AHEAD < queued:
                prefetch(indptr, queue[done + 2 * _LOOK_AHEAD])
                soon = indptr[queue[done + _LOOK_AHEAD]]
                prefetch(neighbours, soon)
                prefetch(neighbours, soon + 16)
            side = sides[agent]
            for arc in range(unsigned(indptr[agent]), unsigned(indptr[agent + 1])):
                other = neighbours[arc]
                if sides[unsigned(other)] != 1 - side:
                    if sides[other] == side:
                        return agent, other
                    sides[other], parents[other], queue[queued] = 1 - side, agent, other
                    queued += 1
    return 0, 0
