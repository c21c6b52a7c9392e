"""Is a given matching the heaviest, even among fractional ones? Linear time for bounded gains.

Take a left and a right copy of every node, and join the left copy of each end of an edge to the
right copy of the other. A matching of this double cover, halved, is a half-integral matching.
The given pairs are optimal there exactly when each can split its gain between its left and its
right copy so that every edge is covered. The left copies start with nothing and are raised as
edges demand. A copy that needs more than its pair has, ends a chain of raises that gains weight.

A graph with two sides needs no copies. There this is the label search for one seat each.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import Ints, runner
from combinatorial.profile import SINGLE, nodes
from combinatorial.search import NONE
from combinatorial.weighted.graph import Cover, Graph

_LOOK_AHEAD = 8


@dataclass(frozen=True, eq=False)
class HalfIntegral:
    """Pairs with x = 1 or 1/2, which take the place of the given pairs that they touch."""

    pairs: Ints
    x_2x: Ints


def cover_or_beat(graph: Graph, mates: Ints, compiled: bool) -> Cover | HalfIntegral:
    """A cover without odd sets that weighs as much as `mates`, or else a heavier matching."""
    stuck, causes, y_2x = _split_gains(graph, mates, compiled)
    if stuck == NONE:
        return Cover(y_2x)
    # Per left copy, the right copy that it is matched with.
    doubled = mates.copy()
    runner(_switch_chain, compiled)(stuck, mates, causes, np.zeros(len(graph), np.bool_), doubled)
    return _halved(mates, doubled)


def cover_two_sides(graph: Graph, mates: Ints, compiled: bool) -> Cover | None:
    """A whole cover that weighs as much as `mates`, if there is one. Only one side has rows."""
    stuck, _, y = _split_gains(graph, mates, compiled)
    return Cover(2 * y) if stuck == NONE else None


def _split_gains(graph: Graph, mates: Ints, compiled: bool) -> tuple[int, Ints, Ints]:
    """The left copy that got stuck or NONE, the causes, and the sum of each node's two copies."""
    count, right = len(graph), graph.gains_of(mates, compiled)
    left, causes = np.zeros_like(right), nodes(count, NONE)
    queue, queued = np.arange(1 << count.bit_length(), dtype=np.int32), np.ones(count, np.bool_)
    # What the right copy of its mate has at the start is all that a left copy can get.
    held = np.append(right, right.dtype.type(0)).take(mates)
    stuck = runner(_raise_left_copies, compiled)(
        graph.starts, graph.heads, graph.gains, mates, held, left, right, causes, queue, queued
    )
    return stuck, causes, left.astype(np.int64) + right


def _halved(mates: Ints, doubled: Ints) -> HalfIntegral:
    (changed,) = (doubled != mates).nonzero()
    touched = np.zeros(len(mates) + 1, np.bool_)
    # SINGLE picks the spare place at the end.
    touched[changed] = touched[doubled[changed]] = touched[mates[changed]] = True
    touched[mates[touched[:-1]]] = True
    (u,) = (touched[:-1] & (doubled != SINGLE)).nonzero()
    v = doubled[u].astype(np.int64)
    keys, x_2x = np.unique(np.minimum(u, v) << 32 | np.maximum(u, v), return_counts=True)
    return HalfIntegral(np.column_stack([keys >> 32, keys & 0xFFFFFFFF]), x_2x)


def _raise_left_copies(
    starts: Ints,
    heads: Ints,
    gains: Ints,
    mates: Ints,
    held: Ints,
    left: Ints,
    right: Ints,
    causes: Ints,
    queue: Ints,
    queued: Ints,
) -> int:
    """The left copy that cannot be raised enough, or NONE.

    The ring `queue` holds the right copies whose edges may be uncovered, at first all of them.
    The cause of a left copy is the right copy that raised it last.
    """
    ring = len(queue) - 1
    head, tail = 0, len(mates)
    while head < tail:
        v = queue[head & ring]
        head += 1
        if head + 2 * _LOOK_AHEAD < tail:
            prefetch(starts, queue[(head + 2 * _LOOK_AHEAD) & ring])
            soon = starts[queue[(head + _LOOK_AHEAD) & ring]]
            prefetch(heads, soon)
            prefetch(gains, soon)
        queued[v], own = False, right[v]
        for arc in range(unsigned(starts[v]), unsigned(starts[v + 1])):
            u, need = heads[arc], gains[arc] - own
            if need > left[unsigned(u)]:
                causes[u] = v
                if need > held[u]:
                    return int(u)
                mate = mates[u]
                left[u], right[mate] = need, held[u] - need
                if not queued[mate]:
                    queue[tail & ring], queued[mate] = mate, True
                    tail += 1
    return NONE


def _switch_chain(stuck: int, mates: Ints, causes: Ints, seen: Ints, doubled: Ints) -> None:
    """Each left copy on the chain takes its cause. If the chain runs into a cycle, only there."""
    u = stuck
    while u != SINGLE and causes[u] != NONE and not seen[u]:
        seen[u] = True
        u = mates[causes[u]]
    if u != SINGLE and seen[u]:
        stuck = u
    elif u != SINGLE:
        doubled[u] = SINGLE
    u = stuck
    while u != SINGLE and seen[u]:
        seen[u], doubled[u] = False, causes[u]
        u = mates[causes[u]]
