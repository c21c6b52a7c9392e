"""From an augmenting path of G_M* to a blocking structure of G, and to the rival that it gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from combinatorial.auxiliary import AuxiliaryGraph
from combinatorial.kernel import Ints
from combinatorial.profile import SINGLE, frozen

CYCLE, PATH, PATH_TO_SINGLE = "cycle", "path", "path-to-single"

# The cases of the proof, and the kind of structure that each gives. The matched agents of the path
# are v1 .. vk. "First" and "last" are the blocking edges at v1 and vk; where such an edge comes
# back to the path, it either closes a cycle or cuts the path short.
LIFTING_CASES = {
    "blocking-edge-at-single": PATH_TO_SINGLE,
    "ends-block": CYCLE,
    "single-whole-path": PATH_TO_SINGLE,
    "single-last-closes": CYCLE,
    "single-last-cuts": PATH_TO_SINGLE,
    "whole-path": PATH,
    "first-closes": CYCLE,
    "last-closes": CYCLE,
    "first-cuts": PATH,
    "last-cuts": PATH,
    "both-cut": PATH,
    "cuts-cross": PATH,
}


@dataclass(frozen=True, eq=False)
class BlockingStructure:
    """An alternating cycle or path of G_M that starts with a blocking edge.

    The agents a0 a1 a2 ... take the new pairs a0-a1, a2-a3, ... and give up a1-a2, a3-a4, ...
    A cycle also gives up the pair of its two ends. A path ends in a second blocking edge, and a
    path to a single ends at that single.
    """

    agents: Ints
    case: str

    @property
    def kind(self) -> str:
        return LIFTING_CASES[self.case]

    def switch(self, mates: Ints) -> Ints:
        """The mates of the rival matching, which wins the vote."""
        rival = mates.copy()
        left_behind = mates[self.agents]
        rival[left_behind[left_behind != SINGLE]] = SINGLE
        rival[self.agents[::2]], rival[self.agents[1::2]] = self.agents[1::2], self.agents[::2]
        return frozen(rival)


def blocking_edge_at_single(graph: AuxiliaryGraph) -> BlockingStructure | None:
    """Such an edge is a blocking structure by itself, and the other cases assume there is none."""
    (singles,) = ((graph.profile.mates == SINGLE) & (graph.blocking_degrees > 0)).nonzero()
    if not len(singles):
        return None
    single = int(singles[0])
    return _structure("blocking-edge-at-single", graph.blockers(single)[:1], [single])


def lift(graph: AuxiliaryGraph, path: Sequence[int] | Ints) -> BlockingStructure:
    """The blocking structure for any augmenting path of G_M*. O(n)."""
    if structure := blocking_edge_at_single(graph):
        return structure
    nodes = np.asarray(path[::-1] if path[-1] == graph.u else path)
    v = nodes[1:-1]
    at_last = graph.blockers(v[-1])
    if v[0] in at_last:
        return _cycle("ends-block", v)
    if nodes[0] == graph.u:
        choices = graph.profile.choices(v[0])
        single = choices[graph.profile.mates[choices] == SINGLE][0]
        return _lift_from_single(single, v, at_last[0])
    # If each end had just one blocking edge, to the same agent, they would share a star node.
    first, last = next((a, b) for a in graph.blockers(v[0]) for b in at_last if a != b)
    return _lift_between_blocking_edges(first, v, last)


def _lift_from_single(single: int, v: Ints, last: int) -> BlockingStructure:
    """The path is single - v[0] ... v[-1], and v[-1] - last blocks."""
    place = _place(v, last)
    if place is None:
        return _structure("single-whole-path", [last], v[::-1], [single])
    if place % 2 == 0:
        return _cycle("single-last-closes", v[place:])
    return _structure("single-last-cuts", v[-1:], v[place::-1], [single])


def _lift_between_blocking_edges(first: int, v: Ints, last: int) -> BlockingStructure:
    """The edges first - v[0] and v[-1] - last block, and are disjoint."""
    start, end = _place(v, first), _place(v, last)
    if start is not None and start % 2 == 1:
        return _cycle("first-closes", v[: start + 1])
    if end is not None and end % 2 == 0:
        return _cycle("last-closes", v[end:])
    if end is None:
        if start is None:
            return _structure("whole-path", [first], v, [last])
        return _structure("first-cuts", v[:1], v[start:], [last])
    if start is not None and start < end:
        return _structure("both-cut", v[:1], v[start : end + 1], v[-1:])
    return _structure("last-cuts" if start is None else "cuts-cross", [first], v[: end + 1], v[-1:])


def _place(path: Ints, agent: int) -> int | None:
    (places,) = (path == agent).nonzero()
    return int(places[0]) if len(places) else None


def _cycle(case: str, path: Ints) -> BlockingStructure:
    """`path` starts and ends with a matching edge, and the edge between its ends blocks."""
    return _structure(case, path[-1:], path[:-1])


def _structure(case: str, *pieces: Sequence[int] | Ints) -> BlockingStructure:
    return BlockingStructure(frozen(np.concatenate(pieces)), case)
