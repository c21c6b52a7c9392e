"""An assignment of the largest weight, with its dual: the Hungarian method, in stages.

Takers have one seat and a row of arcs to items, which have any number of seats and no row. Takers
start with the largest gain and items with 0. A stage seats as many takers as the tight edges
allow. It then lowers the takers that can be reached from one without a seat, and raises the items
that they reach. A largest gain of W takes at most W stages.

An item is one node however many seats it has, so time and memory follow the edges.
"""

from __future__ import annotations

import numpy as np

from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import Ints, runner
from combinatorial.profile import SINGLE, nodes
from combinatorial.search import NONE
from combinatorial.weighted.graph import Cover, Graph

_LOOK_AHEAD = 8


def heaviest_assignment(graph: Graph, capacities: Ints, compiled: bool) -> tuple[Ints, Cover]:
    """Each taker's item or SINGLE, and a cover of the same weight. Items have SINGLE."""
    count, level = len(graph), graph.largest_gain
    takers = graph.starts[1:] > graph.starts[:-1]
    y = graph.duals(0)
    y[takers] = level
    arcs = graph.starts, graph.heads, graph.gains, y
    # An item with a seat more than it has takers is never full, as with any larger number.
    seats = np.minimum(capacities, np.bincount(graph.heads, minlength=count) + 1) * ~takers
    first_seats = np.append(0, seats.cumsum())
    holders, free_seats = nodes(first_seats[-1], NONE), first_seats[:-1].copy()
    mates, depths, queue, path = nodes(4 * count, SINGLE).reshape(4, count)
    starts, targets = np.zeros(count + 1, np.int64), np.empty(len(graph.heads) + 1, np.int32)
    cursors = np.empty(count, np.int64)
    while level:
        graph.keep_tight_arcs(y, 1, starts, targets, compiled)
        seating = mates, first_seats, free_seats, holders
        runner(_seat_most, compiled)(starts, targets, *seating, depths, cursors, queue, path)
        raised = depths != NONE
        lowered = takers & ((mates == SINGLE) | raised.take(mates))
        step = runner(_largest_step, compiled)(*arcs, lowered, raised, level)
        y += (raised.view(np.int8) - lowered.view(np.int8)) * y.dtype.type(step)
        level -= step
    return mates, Cover(2 * y.astype(np.int64))


def _seat_most(
    starts: Ints,
    targets: Ints,
    mates: Ints,
    first_seats: Ints,
    free_seats: Ints,
    holders: Ints,
    depths: Ints,
    cursors: Ints,
    queue: Ints,
    path: Ints,
) -> int:
    """Hopcroft and Karp's rounds, in which a path may end at any depth. Returns their number.

    An item's seats start at `first_seats`, and are taken up to `free_seats`. In the end, `depths`
    is NONE but on the items that takers without a seat can reach. The cursor of a taker is its
    next arc, and that of an item its next seat.
    """
    rounds = 0
    while True:
        rounds += 1
        waiting = 0
        for node in range(len(mates)):
            depths[node] = NONE
            if mates[node] == SINGLE and starts[node] < starts[node + 1]:
                queue[waiting] = node
                waiting += 1
        head, tail, depth, depth_end, found = 0, waiting, 0, waiting, False
        while head < tail:
            if head == depth_end:
                depth, depth_end = depth + 1, tail
            if head + 2 * _LOOK_AHEAD < tail:
                prefetch(starts, queue[head + 2 * _LOOK_AHEAD])
                prefetch(targets, starts[unsigned(queue[head + _LOOK_AHEAD])])
            taker = unsigned(queue[head])
            head += 1
            for arc in range(unsigned(starts[taker]), unsigned(starts[taker + 1])):
                item = targets[arc]
                if depths[unsigned(item)] == NONE:
                    depths[item], cursors[item] = depth, first_seats[item]
                    if free_seats[item] < first_seats[item + 1]:
                        found, cursors[item] = True, first_seats[item + 1]
                    for seat in range(cursors[item], free_seats[item]):
                        queue[tail] = holders[seat]
                        tail += 1
        if not found:
            return rounds

        for first in queue[:waiting]:
            depth, path[0], cursors[first] = 0, first, starts[first]
            while depth >= 0:
                taker = path[depth]
                arc, end = cursors[taker], starts[taker + 1]
                while arc < end:
                    item = targets[unsigned(arc)]
                    if depths[unsigned(item)] == depth and (
                        min(cursors[item], free_seats[item]) < first_seats[item + 1]
                    ):
                        break
                    arc += 1
                cursors[taker] = arc
                if arc == end:
                    depth -= 1
                elif free_seats[item] == first_seats[item + 1]:
                    holder = holders[cursors[item]]
                    cursors[item] += 1
                    depth += 1
                    path[depth], cursors[holder] = holder, starts[holder]
                else:
                    holders[free_seats[item]], mates[taker] = taker, item
                    free_seats[item] += 1
                    for taker in path[:depth]:
                        item = targets[cursors[taker]]
                        holders[cursors[item] - 1], mates[taker] = taker, item
                    break


def _largest_step(
    starts: Ints, heads: Ints, gains: Ints, y: Ints, lowered: Ints, raised: Ints, step: int
) -> int:
    """The step, up to `step`, that leaves every edge covered."""
    for taker in range(len(y)):
        if step == 1:
            break
        if lowered[taker]:
            for arc in range(starts[taker], starts[taker + 1]):
                if not raised[heads[arc]]:
                    step = min(step, y[taker] + y[heads[arc]] - gains[arc])
    return step
