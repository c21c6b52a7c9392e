"""A circulation of largest gain, with the potentials that prove it, by the primal-dual method.

The slack of an arc is potential(head) - potential(tail) - gain. No arc with room for more flow
ever has a negative slack, so the flow is optimal as soon as every node is balanced.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from combinatorial.hints import unsigned
from combinatorial.kernel import Ints, inlined, runner

_FAR = 2**62


@dataclass(frozen=True, eq=False)
class Circulation:
    # The residual graph: every arc and its mirror image, in the order of their tails.
    indptr: Ints
    heads: Ints
    gains: Ints
    mirrors: Ints
    # For each arc as it was given, its number in the residual graph.
    places: Ints
    room: Ints
    potentials: Ints

    def flows(self, arcs: Ints | slice = slice(None)) -> Ints:
        flows: Ints = self.room[self.mirrors[self.places[arcs]]]
        return flows

    @property
    def gain(self) -> int:
        return int(self.flows().astype(np.int64) @ self.gains[self.places])

    def without(self, arcs: Ints, compiled: bool) -> Circulation:
        """The best circulation that avoids these distinct arcs, found by starting from this one."""
        room, excess = self.room.copy(), np.zeros(len(self.potentials), np.int64)
        forward = self.places[arcs]
        backward = self.mirrors[forward]
        np.add.at(excess, self.heads[backward], room[backward])
        np.subtract.at(excess, self.heads[forward], room[backward])
        room[forward] = room[backward] = 0
        return replace(self, room=room, potentials=self.potentials.copy())._balanced(
            excess, compiled
        )

    def _balanced(self, excess: Ints, compiled: bool) -> Circulation:
        """Changes `room` and `potentials` in place. Every round moves some excess to a deficit."""
        size, index = len(excess), self.heads.dtype
        graph = self.indptr, self.heads, self.gains, self.mirrors, self.room, self.potentials
        keys, heights, order, current = np.empty(size, np.int64), *np.empty((3, size + 1), index)
        heap = np.empty(len(self.heads) + 1, np.int64), np.empty(len(self.heads) + 1, index)
        while surplus := np.count_nonzero(excess > 0):
            keys[:], heights[:] = _FAR, size
            count = runner(_reprice, compiled)(
                *graph, excess, int(surplus), keys, heights, current, *heap, order
            )
            order[:count], current[:] = order[:count][::-1].copy(), self.indptr
            runner(_push_excess, compiled)(*graph, excess, heights, current, order, count)
        return self


def best_circulation(
    tails: Ints, heads: Ints, gains: Ints, capacities: Ints, potentials: Ints, compiled: bool
) -> Circulation:
    """Any `potentials` will do as a start. The fewer arcs have a negative slack, the faster."""
    count, size, index = len(tails), len(potentials), heads.dtype
    flows = np.where(potentials[heads] - potentials[tails] < gains, capacities, 0)
    (full,) = flows.nonzero()
    excess = np.zeros(size, np.int64)
    np.add.at(excess, heads[full], flows[full])
    np.subtract.at(excess, tails[full], flows[full])
    both = np.concatenate([tails, heads])
    order = both.argsort(kind="stable")
    places = np.empty(2 * count, index)
    places[order] = np.arange(2 * count, dtype=index)
    return Circulation(
        indptr=np.concatenate([[0], np.bincount(both, minlength=size).cumsum()]).astype(index),
        heads=np.concatenate([heads, tails])[order],
        gains=np.concatenate([gains, -gains])[order],
        mirrors=np.roll(places, count)[order],
        places=places[:count],
        room=np.concatenate([capacities - flows, flows]).astype(index)[order],
        potentials=potentials.astype(np.int64),
    )._balanced(excess, compiled)


@inlined
def _heap_insert(keys: Ints, nodes: Ints, length: int, key: int, node: int) -> None:
    place = length
    while place > 0 and keys[(place - 1) // 2] > key:
        parent = (place - 1) // 2
        keys[place], nodes[place] = keys[parent], nodes[parent]
        place = parent
    keys[place], nodes[place] = key, node


@inlined
def _heap_drop_first(keys: Ints, nodes: Ints, new_length: int) -> None:
    key, node, place = keys[new_length], nodes[new_length], 0
    while 2 * place + 1 < new_length:
        child = 2 * place + 1
        child += child + 1 < new_length and keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[place], nodes[place] = keys[child], nodes[child]
        place = child
    keys[place], nodes[place] = key, node


def _reprice(
    indptr: Ints,
    heads: Ints,
    gains: Ints,
    mirrors: Ints,
    room: Ints,
    potentials: Ints,
    excess: Ints,
    surplus: int,
    keys: Ints,
    heights: Ints,
    queue: Ints,
    heap_keys: Ints,
    heap_nodes: Ints,
    order: Ints,
) -> int:
    """Move the potentials so that each of the `surplus` nodes has a tight path to a deficit.

    This is Dijkstra's search backwards from the deficits. A key is the slack of a path, times the
    number of nodes, plus its number of arcs, which becomes the height. Tight arcs need no heap.
    Returns how many nodes were settled; they are in `order`.
    """
    size = len(excess)
    front = back = waiting = count = 0
    for node in range(size):
        if excess[node] < 0:
            keys[node], queue[back] = 0, node
            back += 1
    while surplus > 0 and (front < back or waiting > 0):
        if front < back and (waiting == 0 or keys[queue[front]] <= heap_keys[0]):
            node = queue[front]
            front += 1
        else:
            node = heap_nodes[0]
            waiting -= 1
            _heap_drop_first(heap_keys, heap_nodes, waiting)
        if heights[node] < size:
            continue
        key, potential = keys[node], potentials[node]
        heights[node], order[count] = key % size, node
        count += 1
        surplus -= excess[node] > 0
        for arc in range(indptr[node], indptr[node + 1]):
            other = heads[unsigned(arc)]
            slack = potential - potentials[unsigned(other)] + gains[unsigned(arc)]
            offer = key + slack * size + 1
            if offer < keys[unsigned(other)] and room[unsigned(mirrors[unsigned(arc)])] > 0:
                keys[unsigned(other)] = offer
                if slack == 0:
                    queue[back] = other
                    back += 1
                else:
                    _heap_insert(heap_keys, heap_nodes, waiting, offer, other)
                    waiting += 1
    farthest = keys[order[count - 1]] // size
    for place in range(count):
        potentials[order[place]] -= farthest - keys[order[place]] // size
    return count


def _push_excess(
    indptr: Ints,
    heads: Ints,
    gains: Ints,
    mirrors: Ints,
    room: Ints,
    potentials: Ints,
    excess: Ints,
    heights: Ints,
    current: Ints,
    queue: Ints,
    count: int,
) -> None:
    """Push and relabel along tight arcs, for about as long as repricing takes.

    The queue starts with the `count` settled nodes, farthest first. That sweep gathers the excess
    along a chain into one push, and is sure to reach a deficit.
    """
    size = len(excess)
    # While a node is in the queue, its current arc is kept as a negative number.
    for place in range(count):
        current[queue[place]] = ~current[queue[place]]
    front, back, sweep, work = 0, count, count, len(heads) + size
    while front != back and (sweep > 0 or work > 0):
        node = queue[front]
        front = front + 1 if front < size else 0
        sweep -= 1
        arc, stop = ~current[node], indptr[node + 1]
        potential = potentials[node]
        while excess[node] > 0 and heights[node] < size:
            work -= 1
            if arc == stop:
                lowest = size - 1
                for out in range(indptr[node], stop):
                    head = heads[unsigned(out)]
                    if (
                        room[unsigned(out)] > 0
                        and potentials[unsigned(head)] == potential + gains[unsigned(out)]
                        and heights[unsigned(head)] < lowest
                    ):
                        lowest, arc = heights[unsigned(head)], out
                work -= stop - indptr[node]
                heights[node] = lowest + 1
                continue
            head = heads[unsigned(arc)]
            if (
                room[unsigned(arc)] > 0
                and heights[unsigned(head)] < heights[node]
                and potentials[unsigned(head)] == potential + gains[unsigned(arc)]
            ):
                amount = min(excess[node], room[arc])
                room[arc] -= amount
                room[mirrors[arc]] += amount
                excess[node] -= amount
                excess[head] += amount
                if excess[head] > 0 and current[head] >= 0:
                    current[head], queue[back] = ~current[head], head
                    back = back + 1 if back < size else 0
            if excess[node] > 0:
                arc += 1
        current[node] = arc
