"""Grow a matching with capacities along alternating paths, in Dinic's phases.

A phase takes time in proportion to the edges, however many seats there are.
"""

from __future__ import annotations

import numpy as np

from certify.finding.deadline import Deadline
from certify.model.arrays import Flags, Ints
from combinatorial.kernel import runner, worth_compiling

# The states of an edge.
OPEN, CHOSEN = 0, 1
# A matching is grown in about this many passes over the edges.
_USUAL_PASSES = 8


class Network:
    """A graph with two sides, whose edge e joins tails[e] and heads[e]."""

    def __init__(self, nodes: int, tails: Ints, heads: Ints, deadline: Deadline) -> None:
        self.nodes, self.deadline = nodes, deadline
        self.tails, self.heads = (ends.astype(np.int32, copy=False) for ends in (tails, heads))
        self._scratch = np.empty((4, nodes + 1), np.int32)
        self._steps = 0

    def loads(self, chosen: Flags) -> Ints:
        (edges,) = chosen.nonzero()
        return np.bincount(np.append(self.tails[edges], self.heads[edges]), minlength=self.nodes)

    def grow(self, usable: Flags, chosen: Flags, limits: Ints, sources: Flags) -> Flags:
        """Give the `sources`, which are of one side, as many more edges as the `limits` allow.

        `chosen` is changed in place, and no node loses load. Returns the nodes that alternating
        paths reach from the sources which are still below their limits.
        """
        (edges,) = (usable | chosen).nonzero()
        self._steps += _USUAL_PASSES * (len(edges) + self.nodes)
        compiled = worth_compiling(self._steps)
        # `chosen` itself holds the states. Fresh memory is a large part of the cost at size.
        state, room, starts = (
            chosen.view(np.int8),
            limits.astype(np.int32),
            np.zeros(self.nodes + 1, np.int32),
        )
        links, (depth, queue, cursor, path) = np.empty(4 * len(edges), np.int32), self._scratch
        runner(_link_edges, compiled)(self.tails, self.heads, edges, state, room, starts, links)
        phase = runner(_augment, compiled)
        while phase(starts, links, state, sources, room, depth, queue, cursor, path):
            self.deadline.check()
        reached: Flags = depth[:-1] >= 0
        return reached


def _link_edges(
    tails: Ints, heads: Ints, edges: Ints, state: Ints, room: Ints, starts: Ints, links: Ints
) -> None:
    """List the edges at each node, and take the chosen ones off its room.

    Entry k of `links` holds an edge at 2k, and its other end at 2k + 1.
    """
    for edge in edges:
        for node in (tails[edge], heads[edge]):
            starts[node] += 1
            room[node] -= state[edge]
    for node in range(len(room)):
        starts[node + 1] += starts[node]
    for place in range(len(edges) - 1, -1, -1):
        edge = edges[place]
        for node, other in ((tails[edge], heads[edge]), (heads[edge], tails[edge])):
            starts[node] -= 1
            links[2 * starts[node]], links[2 * starts[node] + 1] = edge, other


def _augment(
    starts: Ints,
    links: Ints,
    state: Ints,
    sources: Flags,
    room: Ints,
    depth: Ints,
    queue: Ints,
    cursor: Ints,
    path: Ints,
) -> bool:
    """One phase. A path leaves an even depth by an open edge, and an odd one by a chosen edge."""
    size = 0
    for node in range(len(room)):
        cursor[node], depth[node] = starts[node], -1
        if sources[node] and room[node] > 0:
            depth[node], queue[size] = 0, node
            size += 1
    roots, done, has_path = size, 0, False
    while done < size:
        node = queue[done]
        done += 1
        wanted = OPEN + (depth[node] & 1)
        for k in range(starts[node], starts[node + 1]):
            other = links[2 * k + 1]
            if state[links[2 * k]] == wanted and depth[other] < 0:
                depth[other], queue[size] = depth[node] + 1, other
                size += 1
                has_path = has_path or (wanted == OPEN and room[other] > 0)
    if not has_path:
        return False

    for place in range(roots):
        root = queue[place]
        path[0], top = root, 0
        while top >= 0 and room[root] > 0:
            node = path[top]
            if top & 1 and room[node] > 0:
                for step in range(top):
                    state[links[2 * cursor[path[step]]]] = CHOSEN - (step & 1)
                room[node] -= 1
                room[root] -= 1
                top = 0
                continue
            k, end, wanted = cursor[node], starts[node + 1], OPEN + (top & 1)
            while k < end and (state[links[2 * k]] != wanted or depth[links[2 * k + 1]] != top + 1):
                k += 1
            cursor[node] = k
            if k < end:
                top += 1
                path[top] = links[2 * k + 1]
            else:
                depth[node] = -1
                top -= 1
    return True
