"""One search of Edmonds' algorithm, with blossoms kept as union-find classes.

Nothing is contracted or copied. With union by size and path halving the search takes
O(m α(m, n)); the strictly linear bound needs the special union-find of Gabow and Tarjan.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import Ints, inlined, runner
from combinatorial.profile import SINGLE, frozen, nodes

# As numbers, these labels are the witness: alpha is -1 on outer and +1 on inner agents.
UNREACHED, OUTER, INNER = 0, -1, 1
NONE = -1
# A node's data is requested from memory this many places before its turn in the queue.
_LOOK_AHEAD = 8


@dataclass(frozen=True, eq=False)
class Forest:
    """The alternating forest as the search left it."""

    mates: Ints
    labels: Ints
    # The outer nodes in the order in which they became outer, the roots first.
    order: Ints
    # For a node that became outer when its mate was reached, the node that reached it; else NONE.
    grandparents: Ints
    # For an inner node that a blossom made outer, the edge that closed the blossom, with the end
    # on its own side first; else NONE.
    bridges_near: Ints
    bridges_far: Ints
    # For an outer node, the base of its outermost blossom (itself, if there is none); else NONE.
    bases: Ints
    # The edge that completes an augmenting path, from an outer node; None if there is no path.
    meeting: tuple[int, int] | None


def search(starts: Ints, targets: Ints, mates: Ints, roots: Ints, compiled: bool) -> Forest:
    """Grow trees from the exposed nodes `roots` until a path augments or nothing is left to scan.

    The search is breadth first, so every root is scanned before any other node.
    """
    count = len(mates)
    labels = np.zeros(count, np.int8)
    labels[roots] = OUTER
    queue = np.empty(count, np.int32)
    queue[: len(roots)] = roots
    above, near, far, links, marks, bases = nodes(6 * count, NONE).reshape(6, count)
    # Nodes are passed as unsigned numbers where none is negative, for the reason at `unsigned`.
    heads = np.asarray(targets, np.int32).view(np.uint32)
    tops = np.arange(count, dtype=np.uint32)
    graph = starts, heads, mates, starts.astype(np.int32).take(mates)
    reached, x, y = runner(_grow_forest, compiled)(
        *graph, labels, queue.view(np.uint32), len(roots), above, near, far, links, tops, marks
    )
    runner(_name_blossoms, compiled)(labels, links, tops, bases)
    return Forest(
        mates=mates,
        labels=frozen(labels),
        order=frozen(queue[:reached]),
        grandparents=frozen(above),
        bridges_near=frozen(near),
        bridges_far=frozen(far),
        bases=frozen(bases),
        meeting=None if x == NONE else (x, y),
    )


def _grow_forest(
    starts: Ints,
    targets: Ints,
    mates: Ints,
    rows_of_mates: Ints,
    labels: Ints,
    queue: Ints,
    tail: int,
    above: Ints,
    near: Ints,
    far: Ints,
    links: Ints,
    tops: Ints,
    marks: Ints,
) -> tuple[int, int, int]:
    """Returns the length of the queue and the meeting edge.

    `above` holds the grandparents. `links` is the union-find: a parent, or minus the size of the
    class at its representative, where `tops` holds the base of the blossom. `marks` is scratch for
    `_common_base`.

    A long queue tells which nodes come next. With a short one, the search is a chain of lookups
    that each wait for memory, so all that a new pair will need is requested at once.
    `rows_of_mates` serves only that.
    """
    head = 0
    while head < tail:
        x = queue[head]
        head += 1
        long_queue = head + 2 * _LOOK_AHEAD < tail
        if long_queue:
            prefetch(starts, queue[head + 2 * _LOOK_AHEAD])
            soon = queue[head + _LOOK_AHEAD]
            prefetch(targets, starts[soon])
            _request(soon, mates, above, links, tops, marks)
        for arc in range(unsigned(starts[x]), unsigned(starts[x + 1])):
            y = targets[arc]
            label = labels[y]
            if label == UNREACHED:
                mate = mates[y]
                if mate == SINGLE:
                    return tail, x, y
                if not long_queue:
                    prefetch(targets, rows_of_mates[y])
                    prefetch(starts, mate)
                    prefetch(starts, y)
                    prefetch(links, y)
                    _request(mate, mates, above, links, tops, marks)
                labels[y], labels[mate] = INNER, OUTER
                above[mate] = x
                queue[tail] = mate
                tail += 1
            elif label == OUTER and _find(links, x) != _find(links, y):
                # Every blossom lengthens the queue, so `tail` is a mark that was never used.
                base = _common_base(x, y, tail, above, links, tops, marks)
                if base == NONE:
                    return tail, x, y
                for own, other in ((x, y), (y, x)):
                    outer = tops[_find(links, own)]
                    while outer != base:
                        inner = mates[outer]
                        labels[inner], near[inner], far[inner] = OUTER, own, other
                        queue[tail] = inner
                        tail += 1
                        _join(links, tops, outer, base)
                        _join(links, tops, inner, base)
                        outer = tops[_find(links, above[outer])]
    return tail, NONE, NONE


def _name_blossoms(labels: Ints, links: Ints, tops: Ints, bases: Ints) -> None:
    for node in range(len(labels)):
        if labels[node] == OUTER:
            bases[node] = tops[_find(links, node)]


@inlined
def _request(node: int, mates: Ints, above: Ints, links: Ints, tops: Ints, marks: Ints) -> None:
    """Start to load what a blossom through an outer node will read."""
    prefetch(mates, node)
    prefetch(above, node)
    prefetch(links, node)
    prefetch(tops, node)
    prefetch(marks, node)


@inlined
def _common_base(
    x: int, y: int, mark: int, above: Ints, links: Ints, tops: Ints, marks: Ints
) -> int:
    """The base of the lowest blossom above both x and y, or NONE if their trees differ.

    The two sides climb in turns, so the cost is proportional to what the new blossom absorbs.
    """
    while x != NONE or y != NONE:
        if x != NONE:
            base: int = tops[_find(links, x)]
            if marks[base] == mark:
                return base
            marks[base] = mark
            x = above[base]
        x, y = y, x
    return NONE


@inlined
def _find(links: Ints, node: int) -> int:
    while links[node] >= 0:
        if links[links[node]] >= 0:
            links[node] = links[links[node]]
        node = links[node]
    return node


@inlined
def _join(links: Ints, tops: Ints, node: int, base: int) -> None:
    small, large = _find(links, node), _find(links, base)
    if links[small] < links[large]:
        small, large = large, small
    links[large] += links[small]
    links[small] = large
    tops[large] = base
