"""Grow the cuts of the fractional support into the sets that the final dual is likely to use.

Cutting off only an odd cycle lets the solver move to another cycle of the same blossom at no
cost, and a blossom can hold exponentially many. So alternating trees are grown from the
fractional agents along the edges whose dual row is tight, and each blossom becomes a cut.
This is a heuristic: every odd set gives a valid row, and no proof rests on it.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable

from lp.cutting.relaxation import TOLERANCE, Point
from lp.looped import LoopedGraph
from lp.results import OddSet


def grown_sets(
    graph: LoopedGraph, point: Point, components: Collection[Collection[int]]
) -> list[OddSet]:
    """The odd blossoms of the trees whose roots are `components`, in near-linear time."""
    forest = _Forest(graph.agents)
    for agents in (*point.y, *components):
        forest.merge(agents)
    whole = point.x > 1 - TOLERANCE
    for u, v in graph.ends(whole):
        forest.pair(u, v)
    tight: defaultdict[int, list[int]] = defaultdict(list)
    for u, v in graph.ends(point.tight & ~whole):
        tight[u].append(v)
        tight[v].append(u)
    for agents in components:
        forest.make_outer(forest.find(min(agents)), None)
    while forest.unscanned:
        u = forest.unscanned.popleft()
        for v in tight[u]:
            forest.scan(u, v)
    blossoms = (forest.members[node] for node in forest.above)
    return [tuple(sorted(agents)) for agents in blossoms if len(agents) > 1 and len(agents) % 2]


class _Forest:
    """Alternating trees over nodes, each a group of agents named by one of them."""

    def __init__(self, agents: int) -> None:
        self._leader = list(range(agents))
        self._mate: dict[int, int] = {}
        self._inner: set[int] = set()
        self._root: dict[int, int] = {}
        self.members = {agent: [agent] for agent in range(agents)}
        # For each outer node: its inner parent and an agent of the outer node above that,
        # or None at a root.
        self.above: dict[int, tuple[int, int] | None] = {}
        self.unscanned: deque[int] = deque()

    def find(self, agent: int) -> int:
        leader = self._leader
        while leader[agent] != agent:
            leader[agent] = leader[leader[agent]]
            agent = leader[agent]
        return agent

    def merge(self, agents: Iterable[int]) -> None:
        """Join the nodes of `agents` under the name of the first."""
        first, *rest = dict.fromkeys(map(self.find, agents))
        for node in rest:
            self._leader[node] = first
            short, long = sorted((self.members[first], self.members.pop(node)), key=len)
            long += short
            self.members[first] = long

    def pair(self, u: int, v: int) -> None:
        u, v = self.find(u), self.find(v)
        if u != v and u not in self._mate and v not in self._mate:
            self._mate[u], self._mate[v] = v, u

    def make_outer(self, node: int, above: tuple[int, int] | None) -> None:
        self.above[node] = above
        self._root[node] = self._root[self.find(above[1])] if above else node
        self.unscanned += self.members[node]

    def scan(self, u: int, v: int) -> None:
        """Follow an edge from the outer agent `u`."""
        near, far = self.find(u), self.find(v)
        if far in self.above:
            if near != far and self._root[near] == self._root[far]:
                self._shrink(near, far)
        elif far in self._mate and far not in self._inner and self._mate[far] not in self._root:
            self._inner.add(far)
            self.make_outer(self._mate[far], (far, u))

    def _shrink(self, near: int, far: int) -> None:
        base = self._meeting_point(near, far)
        cycle = [base]
        for node in (near, far):
            while node != base and (step := self.above.pop(node)):
                inner, parent = step
                self.unscanned += self.members[inner]
                cycle += (node, inner)
                node = self.find(parent)
        self.merge(cycle)

    def _meeting_point(self, near: int, far: int) -> int:
        # Climbing both sides in turn keeps the cost proportional to the new blossom.
        seen = set()
        climbing = deque((near, far))
        while (node := climbing.popleft()) not in seen:
            seen.add(node)
            if step := self.above[node]:
                climbing.append(self.find(step[1]))
        return node
