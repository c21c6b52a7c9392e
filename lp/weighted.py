"""Engine 2: a maximum weight perfect matching of the looped graph.

It counts votes for itself and shares no arithmetic with engine 3.
"""

import logging
from typing import Literal

from lp.changes import without_idle_changes
from lp.errors import TooLargeError
from lp.market import Market
from lp.results import BestRival, Pairs

Backend = Literal["auto", "networkx", "rustworkx"]
Gains = dict[tuple[int, int], int]

RUSTWORKX_FROM_AGENTS = 200
# Both matchers take at least quadratic time, which is minutes at this size.
MAX_AGENTS = 50_000

logger = logging.getLogger("lp")


def best_rival(market: Market, backend: Backend = "auto") -> BestRival:
    """Find the matching that beats the given one by the most votes.

    A perfect matching of the looped graph weighs as much as all loops together, plus the gain
    w(uv) - w(uu) - w(vv) of each edge in it, so a plain maximum weight matching finds it. That
    takes O(n^3) time with either back end. Where an item has several seats the problem is a
    minimum cost flow, which networkx solves whatever the back end.
    """
    if backend not in ("auto", "networkx", "rustworkx"):
        raise ValueError(f"unknown back end {backend!r}: choose auto, networkx or rustworkx")
    if market.agents > MAX_AGENTS:
        raise TooLargeError(
            f"the weighted matching engine takes at most {MAX_AGENTS:,} agents, because its time "
            f"is at least quadratic; this instance has {market.agents:,}"
        )
    if backend == "auto":
        backend = "rustworkx" if market.agents >= RUSTWORKX_FROM_AGENTS else "networkx"
    seats: list[int] = market.capacities.tolist()
    every_gain = _gains(market)
    gains = {edge: gain for edge, gain in every_gain.items() if gain > 0 and seats[edge[1]]}
    logger.info("finding a maximum weight matching")
    reproducible = True
    if max(seats, default=1) > 1:
        pairs = _fill_seats(gains, seats)
    elif backend == "networkx":
        pairs = _match_with_networkx(gains)
    else:
        # rustworkx breaks ties in the order of a randomly seeded hash table.
        pairs, reproducible = _match_with_rustworkx(gains, market.agents), False

    given = {(u, v): 1 for u, v in enumerate(market.mates.tolist()) if u < v}
    margin = sum(gains[pair] for pair in pairs) - sum(every_gain[pair] for pair in given)
    rival = without_idle_changes(given, dict.fromkeys(pairs, 1), every_gain)
    return BestRival(margin, tuple(rival), reproducible or margin == 0)


def _gains(market: Market) -> Gains:
    """How many votes each edge (u, v), u < v, earns over leaving both its ends single."""
    indptr, neighbours, ranks = (
        array.tolist() for array in (market.indptr, market.neighbours, market.ranks)
    )
    in_favour, against, bonus = market.scoring
    gains: Gains = {}
    for voter, mate in enumerate(market.mates[: market.voters].tolist()):
        arcs = slice(indptr[voter], indptr[voter + 1])
        rank_of = dict(zip(neighbours[arcs], ranks[arcs], strict=True))
        present = rank_of.get(mate, len(rank_of))
        vote_for_single = 0 if mate < 0 else -against
        for other, rank in rank_of.items():
            vote = in_favour * (rank < present) - against * (rank > present)
            edge = (voter, other) if voter < other else (other, voter)
            gains[edge] = gains.get(edge, bonus) + vote - vote_for_single
    return gains


def _match_with_networkx(gains: Gains) -> Pairs:
    import networkx as nx

    graph: nx.Graph[int] = nx.Graph()
    # Only built-in ints keep networkx in exact arithmetic.
    graph.add_weighted_edges_from((u, v, gain) for (u, v), gain in gains.items())
    return _in_order(nx.max_weight_matching(graph))


def _match_with_rustworkx(gains: Gains, agents: int) -> Pairs:
    import rustworkx as rx

    graph: rx.PyGraph[int, int] = rx.PyGraph()
    graph.add_nodes_from(range(agents))
    graph.add_edges_from([(u, v, gain) for (u, v), gain in gains.items()])
    return _in_order(rx.max_weight_matching(graph, weight_fn=int))


def _fill_seats(gains: Gains, seats: list[int]) -> Pairs:
    """Send one unit from each voter to a sink, through an item or, if single, directly."""
    import networkx as nx

    sink = len(seats)
    voters = sorted({voter for voter, _ in gains})
    network: nx.DiGraph[int] = nx.DiGraph()
    network.add_node(sink, demand=len(voters))
    network.add_nodes_from(voters, demand=-1)
    network.add_edges_from((voter, sink) for voter in voters)
    for (voter, item), gain in gains.items():
        network.add_edge(voter, item, weight=-gain)
        network.add_edge(item, sink, capacity=min(seats[item], len(voters)))
    _, flow = nx.network_simplex(network)
    return tuple(sorted((voter, item) for voter, item in gains if flow[voter][item]))


def _in_order(pairs: set[tuple[int, int]]) -> Pairs:
    return tuple(sorted((min(pair), max(pair)) for pair in pairs))
