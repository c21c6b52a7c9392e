"""Engine 2: the best rival as a minimum cost flow, which networkx finds in integers.

Each held seat of side 0 sends a unit and each held seat of side 1 receives one, along the pair
that it keeps or along a new pair. A hub feeds the free seats and drains the emptied ones. This
module counts votes for itself and shares no arithmetic with engine 3.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable
from itertools import pairwise

from lp.errors import TooLargeError
from lp.quotas.market import QuotaMarket
from lp.quotas.split import Case, Optimum

# The network simplex method is written in Python, and takes minutes at this size.
MAX_EDGES = 500_000

_HUB = "hub"
_NOBODY = "nobody"

Link = tuple[Hashable, Hashable]
Port = tuple[Hashable, int]
"""The node at which an edge meets one of its agents, and the votes won by arriving there."""


class SeatFlow:
    """The network of a market. It has O(1) nodes and arcs for each agent and each edge."""

    def __init__(self, market: QuotaMarket) -> None:
        import networkx as nx

        self.edges = len(market.neighbours) // (2 if market.voters == market.agents else 1)
        if self.edges > MAX_EDGES:
            raise TooLargeError(
                f"the flow engine takes at most {MAX_EDGES:,} edges, because its time grows about "
                f"like their square; this instance has {self.edges:,}"
            )
        self._sides: list[int] = market.sides.tolist()
        # One vote outweighs all pairs together, so keeping pairs only breaks ties.
        self._vote = len(market.held) + 1
        self._network: nx.DiGraph[Hashable] = nx.DiGraph()
        self._network.add_node(_HUB)
        # For each undecided agent: the arcs that take a free seat and empty one, with their room.
        self._choices: dict[int, tuple[tuple[Link, int], tuple[Link, int]]] = {}

        lists, partners = _lists_and_partners(market)
        quotas = zip(market.lower_quotas.tolist(), market.capacities.tolist(), strict=True)
        ports = [
            self._add_agent(agent, lists[agent], partners[agent], *quota, agent < market.voters)
            for agent, quota in enumerate(quotas)
        ]
        self._pairs: dict[tuple[int, int], Link] = {}
        for u in (agent for agent, side in enumerate(self._sides) if side == 0):
            for v, (tail, near_vote) in ports[u].items():
                head, far_vote = ports[v][u]
                gain = (near_vote + far_vote) * self._vote + (v in partners[u])
                self._network.add_edge(tail, head, weight=-gain, capacity=1)
                self._pairs[min(u, v), max(u, v)] = tail, head
        self.undecided = list(self._choices)

    def solve(self, case: Case) -> Optimum:
        """The best rival in which the agents of `case` keep to their roles."""
        import networkx as nx

        for agent, ((take, free), (empty, spare)) in self._choices.items():
            self._network.edges[take]["capacity"] = free if case.get(agent, True) else 0
            self._network.edges[empty]["capacity"] = 0 if case.get(agent, False) else spare
        cost, flow = nx.network_simplex(self._network)
        return Optimum(
            votes=-cost // self._vote,
            pairs=tuple(sorted(pair for pair, (u, v) in self._pairs.items() if flow[u][v])),
            taken={agent: flow[u][v] for agent, (((u, v), _), _) in self._choices.items()},
            emptied={agent: flow[u][v] for agent, (_, ((u, v), _)) in self._choices.items()},
        )

    def _add_agent(
        self,
        agent: int,
        rank_of: dict[int, int],
        partners: set[int],
        lower_quota: int,
        capacity: int,
        votes: bool,
    ) -> dict[int, Port]:
        """Add the agent's own nodes, and return the port of each of its edges."""
        seats = Counter(rank_of[partner] for partner in partners)
        free = min(capacity, len(rank_of)) - len(partners)
        spare = len(partners) - lower_quota
        if not votes or not seats or (len(seats) == 1 and not free):
            # All its seats are alike, so a newcomer's vote is known without choosing a seat.
            self._add_seats(agent, agent, len(partners))
            if free:
                self._link(agent, _HUB, agent, 0, free)
            if spare:
                self._link(agent, agent, _HUB, -votes, spare)
            held = next(iter(seats), max(rank_of.values(), default=0) + 1)
            return {
                other: (agent, votes * ((rank < held) - (rank > held)))
                for other, rank in rank_of.items()
            }

        # A chain with a node for each rank of a newcomer. A seat enters it at the worst rank for
        # which it gives a certain vote, and can move on to better ones.
        offers = sorted({rank for other, rank in rank_of.items() if other not in partners})
        chain: list[Hashable] = [*((agent, "new", rank) for rank in offers), (agent, _NOBODY)]
        for better, worse in pairwise(chain):
            self._link(agent, worse, better, 0)
        for rank, number in seats.items():
            seat, place = (agent, "held", rank), bisect_left(offers, rank)
            self._add_seats(agent, seat, number)
            self._link(agent, seat, chain[-1], -1)
            if place < len(offers) and offers[place] == rank:
                self._link(agent, seat, chain[place], 0)
            if place > 0:
                self._link(agent, seat, chain[place - 1], 1)
        take = self._link(agent, _HUB, chain[-2], 1, free) if free else None
        empty = self._link(agent, chain[-1], _HUB, 0, spare) if spare else None
        if take and empty:
            self._choices[agent] = (take, free), (empty, spare)
        return {
            other: ((agent, "held" if other in partners else "new", rank), 0)
            for other, rank in rank_of.items()
        }

    def _add_seats(self, agent: int, node: Hashable, number: int) -> None:
        self._network.add_node(node, demand=number if self._sides[agent] else -number)

    def _link(
        self, agent: int, tail: Hashable, head: Hashable, votes: int, room: int | None = None
    ) -> Link:
        """An arc as it runs on side 0; on side 1 it is reversed."""
        link = (head, tail) if self._sides[agent] else (tail, head)
        # networkx would stand a float in for a missing capacity.
        capacity = self.edges if room is None else room
        self._network.add_edge(*link, weight=-votes * self._vote, capacity=capacity)
        return link


def _lists_and_partners(market: QuotaMarket) -> tuple[list[dict[int, int]], list[set[int]]]:
    """Each agent's ranks by neighbour, and its partners. An item ranks all its suitors 0."""
    indptr, neighbours, ranks = (
        array.tolist() for array in (market.indptr, market.neighbours, market.ranks)
    )
    held = set(market.held.tolist())
    lists: list[dict[int, int]] = [{} for _ in range(market.agents)]
    partners: list[set[int]] = [set() for _ in lists]
    for voter in range(market.voters):
        for arc in range(indptr[voter], indptr[voter + 1]):
            other = neighbours[arc]
            lists[voter][other] = ranks[arc]
            if other >= market.voters:
                lists[other][voter] = 0
            if arc in held:
                partners[voter].add(other)
                partners[other].add(voter)
    return lists, partners
