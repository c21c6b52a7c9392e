"""From votes to gains.

The gain of an edge is w(uv) - w(uu) - w(vv): what its ends get over being single. A matched voter
adds 2, 1 or 0, as it likes the edge more than its partner, as much, or less. A single voter adds
1, and an item nothing. The lead of any matching is then its weight minus that of the given one.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.hints import unsigned
from combinatorial.kernel import Ints, inlined, runner
from combinatorial.profile import SINGLE
from combinatorial.weighted.graph import Graph

# In place of the rank of a partner.
_ALONE = -1


@dataclass(frozen=True, eq=False)
class Market:
    """Preference lists, with ties or without, and a matching on agents 0..n-1.

    The arrays must be valid. `certify.Instance` and `certify.Matching` hold arrays that are.
    """

    # Agent v lists neighbours[indptr[v]:indptr[v + 1]], best first.
    indptr: Ints
    neighbours: Ints
    # Per entry, its rank; None if no list has a tie.
    tie_ranks: Ints | None
    # For the entry w in the list of v, the rank of v in the list of w. Empty if one-sided.
    back_ranks: Ints
    # The partner of each voter, or SINGLE. Items have SINGLE.
    mates: Ints
    # The seats of each agent in a one-sided market, whose items have no lists; otherwise None.
    capacities: Ints | None = None
    # The side of each agent, 0 or 1, where everyone votes and there are two sides; otherwise None.
    sides: Ints | None = None


def graph_of(market: Market, compiled: bool) -> tuple[Graph, int]:
    """The edges of positive gain, and the largest weight w(uv), or 0 if none is positive.

    A voter's partner comes first in its row, so that the searches tend to keep the given pairs.
    With two sides, only side 0 has rows.
    """
    agents, entries = len(market.mates), len(market.neighbours)
    ranks = market.back_ranks[:0] if market.tie_ranks is None else market.tie_ranks
    lists = market.indptr, market.neighbours, ranks
    # Every entry looks up the rank that another agent holds, and bytes stay in cache.
    longest = int(np.diff(market.indptr).max(initial=0))
    held = np.full(agents, _ALONE, np.int8 if longest < 128 else np.int32)
    runner(_rank_partners, compiled)(*lists, market.mates, held)
    # The kernel writes one arc ahead.
    starts, heads = np.zeros(agents + 1, np.int64), np.empty(entries + 1, np.int32)
    gains = np.empty(entries + 1, np.int8)
    sides = np.zeros(agents, np.int8) if market.sides is None else market.sides
    heaviest = runner(_keep_gainful_edges, compiled)(
        *lists, market.back_ranks, market.mates, sides, held, starts, heads, gains
    )
    return Graph(starts, heads[: starts[-1]], gains[: starts[-1]]), heaviest


def _rank_partners(indptr: Ints, neighbours: Ints, ranks: Ints, mates: Ints, held: Ints) -> None:
    for agent in range(len(mates)):
        if mates[agent] != SINGLE:
            arc = indptr[agent]
            while neighbours[unsigned(arc)] != mates[agent]:
                arc += 1
            held[agent] = ranks[arc] if len(ranks) else arc - indptr[agent]


def _keep_gainful_edges(
    indptr: Ints,
    neighbours: Ints,
    ranks: Ints,
    back_ranks: Ints,
    mates: Ints,
    sides: Ints,
    held: Ints,
    starts: Ints,
    heads: Ints,
    gains: Ints,
) -> int:
    tied, mutual = len(ranks) > 0, len(back_ranks) > 0
    size = heaviest = 0
    for agent in range(len(mates)):
        if sides[agent]:
            starts[agent + 1] = size
            continue
        first, mate, own = indptr[agent], mates[agent], held[agent]
        heads[size], gains[size] = mate, 1 + mutual
        size += mate != SINGLE
        for place in range(indptr[agent + 1] - first):
            arc = unsigned(first + place)
            other = neighbours[arc]
            weight, gain = _vote(ranks[arc] if tied else place, own), int(own != _ALONE)
            if mutual:
                theirs = held[unsigned(other)]
                weight += _vote(back_ranks[arc], theirs)
                gain += theirs != _ALONE
            gain += weight
            heaviest = max(heaviest, weight)
            heads[unsigned(size)], gains[unsigned(size)] = other, gain
            size += (gain > 0) & (other != mate)
        starts[agent + 1] = size
    return heaviest


@inlined
def _vote(offered: int, held: int) -> int:
    """Votes are as hard to predict as coin flips, so this does not branch."""
    return int(offered < held) - int(offered > held) + 2 * int(held == _ALONE)
