"""Label every node with the largest gain of a path to it, or find a path or cycle that wins.

A cycle wins if its gain is positive. So does a path, but for one exception: if it starts and ends
with the same voter, it counts +1 for a free seat and -1 for an emptied one, where the voter must
compare the two partners and may vote -1. Such a path needs the gain 2.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import Ints, runner
from combinatorial.two_sided.market import Market
from combinatorial.two_sided.network import NONE, Network

ANYONE = -1
_OUTSIDE = -1
_NO_CEILING = 127
# From this level a chain cannot lift a pair above its start, so it need not be scanned.
_HARMLESS = -2
_LOOK_AHEAD = 16


@dataclass(frozen=True, eq=False)
class Labels:
    # Per node, the largest gain of a path to it.
    levels: Ints
    # Per pair of M, the agent with whom all those paths start, or ANYONE.
    tags: Ints


@dataclass(frozen=True, eq=False)
class Walk:
    """The nodes of a path, or of a cycle with its first node once more at the end."""

    nodes: Ints


def search_labels(market: Market, network: Network, compiled: bool) -> Labels | Walk:
    ends = network.ends
    # Only a voter that can both fill a seat and empty one can be at both ends of a path.
    excused = (market.free_seats > 0) & (market.spare_partners > 0) & (market.votes > 0)
    bounded = bool(((market.spare_partners > 0) | (market.loads == 0)).all())
    levels = _levels(network, excused[ends.agents] - ends.gains, bounded, compiled)
    if isinstance(levels, Walk):
        return levels
    (doubtful,) = (levels[ends.nodes] + ends.gains == 1).nonzero()
    if len(doubtful) == 0:
        return Labels(levels, np.full(len(network.pairs), ANYONE))
    return _with_tags(network, levels, ends.nodes[doubtful], ends.agents[doubtful], compiled)


def _levels(network: Network, allowed: Ints, bounded: bool, compiled: bool) -> Ints | Walk:
    """The labels without their tags. `allowed` is the highest level of each end.

    The levels are `bounded` if every pair is a start and an end, as it is without lower quotas.
    """
    size, index, starts = network.size, network.heads.dtype, network.starts
    count = len(network.pairs)
    # A path gains between -span and span. Lower quotas can leave a pair without a start, and
    # yet a cycle may pass through it, so it starts too low to reach an end or meet a true path.
    span = 2 * count + 2
    levels = np.full(size, _HARMLESS if bounded else -4 * span, index)
    levels[:count] = -3 * span
    levels[starts.nodes] = starts.gains
    ceilings = np.full(size, _NO_CEILING, np.int8)
    ceilings[network.ends.nodes] = allowed
    parents = np.full(size, size, index)
    arcs = network.indptr, network.heads, network.gains
    queue = np.empty(size + 1, index), np.zeros(size, np.bool_)

    def raise_from(seeds: Ints) -> int:
        depths, following, preceding = np.full((3, 0 if bounded else size + 1), _OUTSIDE, index)
        state = ceilings, levels, parents, depths, following, preceding
        return runner(_raise_labels, compiled)(*arcs, seeds, *state, *queue)

    last = raise_from(starts.nodes)
    if last == NONE and not bounded:
        # These come second, since a true path would overwrite all that they had raised.
        last = raise_from(np.flatnonzero(levels[:count] == -3 * span))
    if last != NONE:
        return _walk_to(last, parents)
    if not bounded:
        _close_gap(levels[:count], -span)
    return levels


def _walk_to(node: int, parents: Ints) -> Walk:
    """Follow the causes back to a start. If they run in a cycle instead, its gain is positive."""
    places: dict[int, int] = {}
    causes = parents.data
    while node != len(parents) and node not in places:
        places[node] = len(places)
        node = causes[node]
    nodes = [*places, node][places[node] :] if node in places else list(places)
    return Walk(np.array(nodes[::-1]))


def _close_gap(levels: Ints, lowest_true: int) -> None:
    """Lift the pairs that no path reaches as far as is safe, so that people can read them."""
    unreached = levels < lowest_true
    if unreached.any():
        levels[unreached] += levels[~unreached].min(initial=0) - 3 - levels[unreached].max()


def _raise_labels(
    indptr: Ints,
    heads: Ints,
    gains: Ints,
    seeds: Ints,
    ceilings: Ints,
    levels: Ints,
    parents: Ints,
    depths: Ints,
    following: Ints,
    preceding: Ints,
    queue: Ints,
    queued: Ints,
) -> int:
    """Bellman-Ford. Returns a node that passed its ceiling or closed a cycle, or else NONE.

    Bounded levels have five possible values, so the time is linear, and `depths` is empty.
    Otherwise Tarjan's subtree disassembly finds cycles: the best paths form a tree, kept as a ring
    in preorder. When a label rises, the nodes below it leave the tree and are not scanned until the
    rise reaches them. If the cause of the rise is among them, it closes a cycle.
    """
    root, has_tree = len(levels), len(depths) > 0
    front = back = 0
    for seed in seeds:
        queue[back], queued[seed] = seed, True
        back += 1
    if has_tree:
        depths[root], last = 0, root
        for seed in seeds:
            depths[seed], following[last], preceding[seed] = 1, seed, last
            last = seed
        following[last], preceding[root] = root, last

    while front != back:
        tail = queue[unsigned(front)]
        if front + _LOOK_AHEAD < back:
            prefetch(indptr, queue[unsigned(front + _LOOK_AHEAD)])
            soon = indptr[unsigned(queue[unsigned(front + _LOOK_AHEAD // 2)])]
            prefetch(heads, soon)
            prefetch(gains, soon)
        front = front + 1 if front < root else 0
        queued[unsigned(tail)] = False
        if has_tree and depths[unsigned(tail)] == _OUTSIDE:
            continue
        level = levels[unsigned(tail)]
        for arc in range(indptr[unsigned(tail)], indptr[unsigned(tail + 1)]):
            head, offer = heads[unsigned(arc)], level + gains[unsigned(arc)]
            if offer <= levels[unsigned(head)]:
                continue
            levels[unsigned(head)], parents[unsigned(head)] = offer, tail
            if offer > ceilings[unsigned(head)] != _NO_CEILING:
                return int(head)
            if has_tree:
                depth = depths[unsigned(head)]
                if depth != _OUTSIDE:
                    below = following[unsigned(head)]
                    while depths[unsigned(below)] > depth:
                        if below == tail:
                            return int(head)
                        depths[unsigned(below)] = _OUTSIDE
                        below = following[unsigned(below)]
                    before = preceding[unsigned(head)]
                    following[unsigned(before)], preceding[unsigned(below)] = below, before
                after = following[unsigned(tail)]
                following[unsigned(tail)] = preceding[unsigned(after)] = head
                following[unsigned(head)], preceding[unsigned(head)] = after, tail
                depths[unsigned(head)] = depths[unsigned(tail)] + 1
            if not queued[unsigned(head)]:
                queue[unsigned(back)], queued[unsigned(head)] = head, True
                back = back + 1 if back < root else 0
    return NONE


def _with_tags(
    network: Network, levels: Ints, ends: Ints, owners: Ints, compiled: bool
) -> Labels | Walk:
    """Paths of gain 1 reach `ends`. All of them must have started with the owner of their end."""
    starts, index = network.starts, network.heads.dtype
    best = levels[starts.nodes] == starts.gains
    # Node x has the slots 2x and 2x + 1, for two different agents whose paths give it its level.
    origins = np.full(2 * network.size, NONE, index)
    causes, queue = np.empty((2, len(origins)), index)
    seeds = 2 * starts.nodes[best]
    origins[seeds], causes[seeds], queue[: len(seeds)] = starts.agents[best], len(causes), seeds
    runner(_spread_origins, compiled)(
        network.indptr, network.heads, network.gains, levels, len(seeds), origins, causes, queue
    )
    by_node = origins.reshape(-1, 2)
    strangers = (by_node[ends] != NONE) & (by_node[ends] != owners[:, None])
    for row, column in np.argwhere(strangers)[:1].tolist():
        return Walk(_walk_to(2 * int(ends[row]) + column, causes).nodes // 2)
    first, second = by_node[: len(network.pairs)].T
    return Labels(levels, np.where((first != NONE) & (second == NONE), first, ANYONE))


def _spread_origins(
    indptr: Ints,
    heads: Ints,
    gains: Ints,
    levels: Ints,
    seed_count: int,
    origins: Ints,
    causes: Ints,
    queue: Ints,
) -> None:
    """Breadth first along the arcs of best paths. Each node is scanned at most twice."""
    front, back = 0, seed_count
    while front < back:
        slot = queue[front]
        front += 1
        tail, origin = slot // 2, origins[slot]
        level = levels[tail]
        for arc in range(indptr[tail], indptr[tail + 1]):
            head = heads[unsigned(arc)]
            if level + gains[unsigned(arc)] != levels[unsigned(head)]:
                continue
            target = 2 * head + (origins[2 * head] != NONE)
            if origins[target] == NONE and origins[2 * head] != origin:
                origins[target], causes[target], queue[back] = origin, slot, target
                back += 1
