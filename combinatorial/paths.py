"""Read alternating paths out of a forest, through blossoms of any depth, without recursion."""

from __future__ import annotations

import numpy as np

from combinatorial.kernel import Ints, inlined, runner
from combinatorial.profile import SINGLE
from combinatorial.search import NONE, Forest


def augmenting_path(forest: Forest, meeting: tuple[int, int], compiled: bool) -> Ints:
    """The path through the edge `meeting`, from one exposed node to the other."""
    x, y = meeting
    return np.concatenate(
        [path_to_root(forest, x, compiled)[::-1], path_to_root(forest, y, compiled)]
    )


def path_to_root(forest: Forest, node: int, compiled: bool) -> Ints:
    """The even alternating path from an outer or exposed node to its root. O(length)."""
    path = np.empty(len(forest.mates), np.int32)
    # Each pending piece stands for at least one node of the path.
    pending = np.empty(3 * len(path), np.int32)
    trees = forest.mates, forest.grandparents, forest.bridges_near, forest.bridges_far
    length = runner(_trace_path, compiled)(node, *trees, pending, path)
    return path[:length]


def _trace_path(
    node: int, mates: Ints, grandparents: Ints, near: Ints, far: Ints, pending: Ints, path: Ints
) -> int:
    """Write the path and return its length.

    A piece (v, stop, upwards) is the path from v up to `stop`, or that path reversed. It is v,
    then a middle part that ends where the matching edge of v is used up, then the rest:

    - v was outer from the start: its mate; then onwards from its grandparent.
    - v was inner: the path from the near end of its bridge up to its mate, reversed; then onwards
      from the far end of the bridge.
    """
    length = 0
    top = _push(pending, 0, node, NONE, True)
    while top:
        top -= 3
        v, stop, upwards = pending[top], pending[top + 1], pending[top + 2] != 0
        mate = mates[v]
        if v == stop or mate == SINGLE:
            path[length] = v
            length += 1
            continue
        middle, rest = (mate, grandparents[v]) if near[v] == NONE else (near[v], far[v])
        first, first_stop, last, last_stop = (v, v, rest, stop) if upwards else (rest, stop, v, v)
        top = _push(pending, top, last, last_stop, upwards)
        top = _push(pending, top, middle, mate, not upwards)
        top = _push(pending, top, first, first_stop, upwards)
    return length


@inlined
def _push(pending: Ints, top: int, node: int, stop: int, upwards: bool) -> int:
    pending[top], pending[top + 1], pending[top + 2] = node, stop, upwards
    return top + 3
