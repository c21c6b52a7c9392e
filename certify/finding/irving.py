"""Irving's algorithm, carried on past odd cycles as in Tan's stable partitions. Linear time.

It runs on the instance or on its doubled form, which is never built. There an agent goes through
its list twice: first taking the sign + (and the partner -), then taking the sign -.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from certify.model.arrays import Flags, Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE
from combinatorial.kernel import inlined, runner, worth_compiling

_NOBODY = -1
# Added to a position on the second pass through a list. No list is this long.
_SECOND_PASS = 2**30
# Values of `place` for an agent that is not on the path.
_OFF_PATH, _IN_ODD_CYCLE = -1, -2


@dataclass(frozen=True, eq=False)
class Partition:
    """Singles, pairs and odd cycles. A stable matching exists exactly if there is no odd cycle."""

    # The partner of each agent, the next agent of its odd cycle, or SINGLE.
    successors: Ints
    in_odd_cycle: Flags
    # In the doubled form, the sign that each agent took; 0 for a single.
    signs: Ints


def stable_partition(
    instance: Instance, doubled: bool = False, compiled: bool | None = None
) -> Partition:
    """For strict lists on which everyone votes. By default the size decides on `compiled`."""
    agents, degrees = len(instance), np.diff(instance.indptr)
    if compiled is None:
        compiled = worth_compiling(len(instance.neighbours) + agents)
    # The edge at an agent's first pass is at the second pass of its other end, and the reverse.
    flip = _SECOND_PASS * doubled
    last = (degrees - 1 + flip * (degrees > 0)).astype(np.int32)
    first, second, path = np.zeros((3, agents), np.int32)
    suitor, place = np.full(agents, _NOBODY, np.int32), np.full(agents, _OFF_PATH, np.int32)
    lists = (instance.indptr, instance.neighbours, instance.back_ranks, flip)
    runner(_irving, compiled)(*lists, first, second, last, suitor, path, place)

    (held,) = (suitor != _NOBODY).nonzero()
    successors, signs = np.full(agents, SINGLE, np.int32), np.zeros(agents, np.int8)
    successors[suitor[held]] = held
    signs[held] = np.where(first[held] < _SECOND_PASS, 1, -1)
    return Partition(successors, place == _IN_ODD_CYCLE, signs)


def _irving(
    indptr: Ints,
    neighbours: Ints,
    back_ranks: Ints,
    flip: int,
    first: Ints,
    second: Ints,
    last: Ints,
    suitor: Ints,
    path: Ints,
    place: Ints,
) -> None:
    """`first`, `second` and `last` are positions in each agent's list, and only move inwards.

    An entry is alive while it is at or before `last` in the lists of both its ends. Each agent
    proposes to its first live entry, and `suitor` is the agent whose proposal it holds.
    """
    lists = (indptr, neighbours, back_ranks, flip)
    for start in range(len(first)):
        agent = start
        while agent != _NOBODY:
            first[agent] = _next_alive(lists, last, agent, first[agent])
            if first[agent] > last[agent]:
                break
            agent = _propose(lists, first, last, suitor, agent)

    # Each agent on the path is followed by the suitor of its second choice, until one repeats.
    for start in range(len(first)):
        length = 0
        while length or (first[start] < last[start] and place[start] != _IN_ODD_CYCLE):
            if length == 0:
                path[0], place[start], length = start, 0, 1
            agent = path[length - 1]
            if first[agent] == last[agent]:
                place[agent] = _OFF_PATH
                length -= 1
                continue
            second[agent] = _next_alive(lists, last, agent, max(second[agent], first[agent] + 1))
            choice, _ = _entry(lists, agent, second[agent])
            follower = suitor[choice]
            if place[follower] == _OFF_PATH:
                path[length], place[follower] = follower, length
                length += 1
                continue
            # A rotation among agents who have only each other left cannot be eliminated.
            begin = place[follower]
            odd = place[choice] >= begin
            for step in range(begin, length):
                odd = odd and second[path[step]] == last[path[step]]
            for step in range(begin, length):
                member = path[step]
                place[member] = _IN_ODD_CYCLE if odd else _OFF_PATH
                if not odd:
                    first[member] = second[member]
                    _propose(lists, first, last, suitor, member)
            length = begin


Lists = tuple[Ints, Ints, Ints, int]


@inlined
def _entry(lists: Lists, agent: int, position: int) -> tuple[int, int]:
    """Whom an entry names, and the position of the same edge in that agent's list."""
    indptr, neighbours, back_ranks, flip = lists
    arc = indptr[agent] + (position & (_SECOND_PASS - 1))
    return neighbours[arc], back_ranks[arc] + (flip & ~position)


@inlined
def _next_alive(lists: Lists, last: Ints, agent: int, position: int) -> int:
    """The first live position from this one on, or one beyond `last`."""
    degree = lists[0][agent + 1] - lists[0][agent]
    while position <= last[agent]:
        if position == degree:
            position = _SECOND_PASS
        other, back = _entry(lists, agent, position)
        if back <= last[other]:
            break
        position += 1
    return position


@inlined
def _propose(lists: Lists, first: Ints, last: Ints, suitor: Ints, agent: int) -> int:
    """Returns the agent who is let go for this proposal."""
    other, back = _entry(lists, agent, first[agent])
    rejected: int = suitor[other]
    suitor[other], last[other] = agent, back
    return rejected
