"""A matching with the most pairs: the blossom search of `search`, carried on past its first path.

All trees grow at once. Two that meet are augmented and then lie dead until the queue runs empty.
Their nodes are released to the trees that are left, which keep what they have grown.
"""

from __future__ import annotations

import numpy as np

from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import Ints, inlined, runner
from combinatorial.profile import SINGLE
from combinatorial.search import INNER, NONE, OUTER, UNREACHED

# A node takes this many pairs into its tree and then queues again. If it took all that it could,
# one tree would shut the others out of a dense part, and a round would find just one path.
_PAIRS_PER_TURN = 2
_LOOK_AHEAD = 8


def maximise(starts: Ints, targets: Ints, mates: Ints, compiled: bool) -> tuple[Ints, Ints]:
    """Augment `mates` in place until it is maximum. A matched node stays matched.

    Returns the Gallai-Edmonds decomposition: each node's label, and the base of its outermost
    blossom, which is the node itself if there is none.
    """
    count = len(mates)
    runner(_pair_greedily, compiled)(starts, targets, mates)
    labels = (mates == SINGLE) * np.int8(OUTER)  # UNREACHED is 0
    roots, bases = np.arange(count, dtype=np.int32), np.arange(count, dtype=np.int32)
    above, near, far = np.full((3, count), NONE, np.int32)
    # A ring whose length is a power of two.
    queue = np.empty(1 << count.bit_length(), np.int32)
    cursors, marks = starts[:-1].copy(), np.zeros(count, np.int64)
    pending = np.empty(2 * count + 4, np.int32)
    forest = labels, roots, bases, above, near, far
    runner(_grow_and_augment, compiled)(
        starts, targets, mates, *forest, queue, cursors, marks, pending
    )
    return labels, bases


def _pair_greedily(starts: Ints, targets: Ints, mates: Ints) -> None:
    """Paths of one edge need no trees, and in a sparse graph most paths are such."""
    for x in range(len(mates)):
        if mates[x] == SINGLE:
            for arc in range(unsigned(starts[x]), unsigned(starts[x + 1])):
                y = targets[arc]
                if mates[unsigned(y)] == SINGLE:
                    mates[x], mates[unsigned(y)] = y, x
                    break


def _grow_and_augment(
    starts: Ints,
    targets: Ints,
    mates: Ints,
    labels: Ints,
    roots: Ints,
    bases: Ints,
    above: Ints,
    near: Ints,
    far: Ints,
    queue: Ints,
    cursors: Ints,
    marks: Ints,
    pending: Ints,
) -> int:
    """Returns the number of rounds.

    `above`, `near` and `far` are the grandparents and bridges of `search.Forest`, and `bases` is a
    union-find. A tree is dead once its root is matched. A node's scan goes on from its cursor.
    """
    ring, last_arc = len(queue) - 1, starts[len(mates)] - 1
    head = tail = blossoms = rounds = 0
    for x in range(len(mates)):
        if mates[x] == SINGLE and starts[x] < starts[x + 1]:
            queue[tail] = x
            tail += 1
    while head < tail:
        rounds += 1
        while head < tail:
            x = queue[head & ring]
            head += 1
            if head + 2 * _LOOK_AHEAD < tail:
                later = queue[(head + 2 * _LOOK_AHEAD) & ring]
                prefetch(cursors, later)
                prefetch(starts, later + 1)
                prefetch(roots, later)
                prefetch(bases, later)
                prefetch(targets, cursors[unsigned(queue[(head + _LOOK_AHEAD) & ring])])
                # Most scans end at their first arcs, whose heads are known by now.
                soon = cursors[unsigned(queue[(head + _LOOK_AHEAD // 2) & ring])]
                y = targets[unsigned(min(soon, last_arc))]
                prefetch(mates, y)
                prefetch(roots, y)
            root = roots[unsigned(x)]
            if mates[unsigned(root)] != SINGLE:
                continue
            arc, end, base, taken = cursors[x], starts[x + 1], _find(bases, x), 0
            while arc < end and taken < _PAIRS_PER_TURN:
                y = targets[unsigned(arc)]
                arc += 1
                label = labels[unsigned(y)]
                if label == UNREACHED:
                    mate = mates[unsigned(y)]
                    labels[unsigned(y)], labels[unsigned(mate)] = INNER, OUTER
                    roots[unsigned(y)] = roots[unsigned(mate)] = root
                    above[unsigned(mate)] = x
                    queue[tail & ring] = mate
                    tail += 1
                    taken += 1
                elif label == OUTER and roots[unsigned(y)] != root:
                    if mates[unsigned(roots[unsigned(y)])] == SINGLE:
                        _augment(x, y, mates, above, near, far, pending)
                        arc = end
                elif label == OUTER and _find(bases, y) != base:
                    blossoms += 1
                    base = _common_base(x, y, blossoms, above, bases, marks)
                    for own, other in ((x, y), (y, x)):
                        outer = _find(bases, own)
                        while outer != base:
                            inner = mates[outer]
                            labels[inner], near[inner], far[inner] = OUTER, own, other
                            bases[outer] = bases[inner] = base
                            queue[tail & ring] = inner
                            tail += 1
                            outer = _find(bases, above[outer])
            cursors[x] = arc
            if arc < end:
                queue[tail & ring] = x
                tail += 1

        released = released_arcs = kept_arcs = 0
        for x in range(len(mates)):
            if labels[x] != UNREACHED:
                if mates[unsigned(roots[x])] != SINGLE:
                    labels[x], bases[x], cursors[x] = UNREACHED, x, starts[x]
                    above[x] = near[x] = NONE
                    pending[released] = x
                    released += 1
                    released_arcs += starts[x + 1] - starts[x]
                elif labels[x] == OUTER:
                    kept_arcs += starts[x + 1] - starts[x]
        # Outer nodes beside the released ones scan again. If finding them costs more, all do.
        if kept_arcs < released_arcs:
            for x in range(len(mates)):
                tail = _scan_again(x, starts, labels, cursors, queue, tail)
        else:
            for y in pending[:released]:
                for arc in range(starts[y], starts[y + 1]):
                    tail = _scan_again(targets[arc], starts, labels, cursors, queue, tail)
    for x in range(len(mates)):
        bases[x] = _find(bases, x)
    return rounds


@inlined
def _scan_again(
    node: int, starts: Ints, labels: Ints, cursors: Ints, queue: Ints, tail: int
) -> int:
    if labels[node] == OUTER and cursors[node] != starts[node]:
        cursors[node] = starts[node]
        queue[tail & (len(queue) - 1)] = node
        tail += 1
    return tail


@inlined
def _augment(
    x: int, y: int, mates: Ints, above: Ints, near: Ints, far: Ints, pending: Ints
) -> None:
    """Match x with y, and switch the paths from both to their roots (Gabow's rematching).

    An entry (v, w) matches v with w. Its old mate is then in need, unless that was served before.
    """
    pending[0], pending[1], pending[2], pending[3] = x, y, y, x
    top = 4
    while top:
        top -= 2
        v = pending[top]
        old = mates[v]
        mates[v] = pending[top + 1]
        if old == SINGLE or mates[old] != v:
            continue
        if near[v] == NONE:
            mates[old] = above[v]
            pending[top], pending[top + 1] = above[v], old
            top += 2
        else:
            pending[top], pending[top + 1] = far[v], near[v]
            pending[top + 2], pending[top + 3] = near[v], far[v]
            top += 4


@inlined
def _common_base(x: int, y: int, mark: int, above: Ints, bases: Ints, marks: Ints) -> int:
    """The base of the lowest blossom above two nodes of one tree. They climb in turns."""
    while True:
        if x != NONE:
            base = _find(bases, x)
            if marks[base] == mark:
                return base
            marks[base] = mark
            x = above[base]
        x, y = y, x


@inlined
def _find(bases: Ints, node: int) -> int:
    parent: int = bases[unsigned(node)]
    while bases[unsigned(parent)] != parent:
        bases[unsigned(node)] = bases[unsigned(parent)]
        node, parent = parent, bases[unsigned(parent)]
    return parent
