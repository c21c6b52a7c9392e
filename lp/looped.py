"""Engine 3's view of a market: the looped graph with its weights w_M."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lp.market import Floats, Ints, Market


@dataclass(frozen=True, eq=False)
class LoopedGraph:
    """Edges in increasing order of (tail, head), with tail < head, and a loop at every agent."""

    tails: Ints
    heads: Ints
    weights: Ints
    """w_M of each edge; from -2 to 2 under the plain scoring."""
    loops: Ints
    """w_M of each agent's loop: -1 for a matched voter, otherwise 0."""
    capacities: Ints
    given: Ints
    """1 on the edges of the given matching, 0 on the others."""
    one_sided: bool

    @property
    def agents(self) -> int:
        """The number of agents."""
        return len(self.loops)

    @cached_property
    def gains(self) -> Ints:
        """What each edge weighs beyond the two loops that it replaces; never negative."""
        return self.weights - self.loops[self.tails] - self.loops[self.heads]

    @cached_property
    def _first_edge(self) -> Ints:
        return np.searchsorted(self.tails, np.arange(self.agents + 1))

    def ends(self, chosen: NDArray[Any] | slice = slice(None)) -> list[tuple[int, int]]:
        """The two ends of each edge that a mask or an index array chooses."""
        return list(zip(self.tails[chosen].tolist(), self.heads[chosen].tolist(), strict=True))

    def spanned(self, agents: Sequence[int]) -> Ints:
        """The edges with both ends among `agents`, which must be in increasing order."""
        members = np.array(agents)
        starts = self._first_edge[members]
        counts = self._first_edge[members + 1] - starts
        ends = counts.cumsum()
        leaving = np.arange(ends[-1]) + (starts + counts - ends).repeat(counts)
        heads = self.heads[leaving]
        inside: Ints = leaving[members.take(members.searchsorted(heads), mode="clip") == heads]
        return inside

    def weight_of(self, x: Floats) -> float:
        """The weight of a point of LP1, loops included. It steers the search and proves nothing."""
        return float((self.gains * x).sum() + self.loops.sum())

    def load(self, x: Ints) -> Ints:
        """The sum of `x` over the edges at each agent, loops apart."""
        total = np.zeros(self.agents, np.int64)
        np.add.at(total, self.tails, x)
        np.add.at(total, self.heads, x)
        return total

    def with_modest_capacities(self) -> "LoopedGraph":
        """The same problem with capacities that floating point holds exactly.

        An item with a seat to spare in every matching keeps one, so its alpha stays 0 in every
        optimal dual, and the optimal duals are those of the true capacities.
        """
        if not self.one_sided:
            return self
        suitors = np.bincount(self.heads, minlength=self.agents)
        return replace(self, capacities=np.minimum(self.capacities, suitors + 1))


def looped_graph(market: Market) -> LoopedGraph:
    """Count the votes on every edge, in O(m log m) time."""
    agents = market.agents
    owners = np.arange(agents).repeat(np.diff(market.indptr))
    others = market.neighbours.astype(np.int64)
    is_given = others == market.mates[owners]
    # A single holds a rank worse than any on a list.
    held_rank = np.full(agents, agents)
    held_rank[owners[is_given]] = market.ranks[is_given]
    in_favour, against, bonus = market.scoring
    offered = market.ranks
    votes = in_favour * (offered < held_rank[owners]) - against * (offered > held_rank[owners])

    tails, heads = np.minimum(owners, others), np.maximum(owners, others)
    # Sorting brings the arcs of an edge together: two, or one in a one-sided market.
    order = np.argsort(tails * agents + heads)
    arcs = order.reshape(-1, 1 if market.one_sided else 2)
    first = arcs[:, 0]
    return LoopedGraph(
        tails=tails[first],
        heads=heads[first],
        weights=votes[arcs].sum(axis=1) + bonus,
        loops=-against * (market.mates >= 0).astype(np.int64),
        capacities=market.capacities.astype(np.int64),
        given=is_given[first].astype(np.int64),
        one_sided=market.one_sided,
    )
