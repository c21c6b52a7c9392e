"""The network in which every path or cycle is a way to change M, and its gain counts the votes.

It has a node for each pair of M, and a chain of nodes for each agent. A chain node stands for a
stretch of the agent's list that compares alike with all of its partners. Chains of side A lead to
better stretches and chains of side B to worse ones, so a seat needs only three arcs: to (on side
B, from) the nearest better stretch with gain +1, the tied one with 0, and the last one with -1.
An edge outside M is one arc of gain 0 from a chain of A to a chain of B. The size of the network
therefore follows the edges, however many seats an agent has.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.hints import unsigned
from combinatorial.kernel import Ints, inlined, runner
from combinatorial.two_sided.market import SIDE_A, Market

NONE = -1
# Below this size of a market, 32 bits hold every node, arc and label.
_NARROW_SIZE = 2**28


@dataclass(frozen=True, eq=False)
class Terminals:
    """The nodes at which a path may start (or end), with the agent whose load then changes."""

    nodes: Ints
    agents: Ints
    # That agent's vote: +1 for filling a free seat, -1 for emptying a seat, 0 if it is an item.
    gains: Ints


@dataclass(frozen=True, eq=False)
class Network:
    # Node p < len(pairs) is the pair (a, b) in row p, with a on side A.
    pairs: Ints
    # Agent v has the nodes chains[v]..chains[v + 1] - 1, the best stretch first.
    chains: Ints
    # The arcs out of node x are indptr[x]..indptr[x + 1] - 1.
    indptr: Ints
    heads: Ints
    gains: Ints
    starts: Terminals
    ends: Terminals

    @property
    def size(self) -> int:
        return len(self.indptr) - 1

    def agents_of(self, chain_nodes: Ints) -> Ints:
        return self.chains.searchsorted(chain_nodes, side="right") - 1

    def switch(self, tails: Ints, heads: Ints) -> Ints:
        """The pairs of the rival that uses these arcs, the smaller agent first, in order."""
        count = len(self.pairs)
        kept = np.ones(count, np.bool_)
        kept[tails[tails < count]] = kept[heads[heads < count]] = False
        between_chains = (tails >= count) & (heads >= count)
        a, b = self.agents_of(tails[between_chains]), self.agents_of(heads[between_chains])
        a, b = np.concatenate([self.pairs[kept], np.column_stack([a, b])[a != b]]).T
        agents = len(self.chains)
        keys = np.sort(np.minimum(a, b) * agents + np.maximum(a, b))
        return np.column_stack(np.divmod(keys, agents))


def build_network(market: Market, compiled: bool) -> Network:
    index = np.int32 if market.size < _NARROW_SIZE else np.int64
    held, agents = market.partner_entries, len(market.sides)
    count = int(market.loads.sum()) // 2
    chains, stretches = np.empty(agents + 1, index), np.empty(len(market.neighbours), index)
    lists = market.indptr, market.ranks, market.voters, held, market.loads
    runner(_cut_lists, compiled)(*lists, count, chains, stretches)
    nodes = int(chains[-1])
    edges = len(market.neighbours) // (1 if market.voters < agents else 2)
    indptr, pairs = np.zeros(nodes + 1, index), np.empty(2 * count, index)
    heads = np.empty(edges + nodes + 4 * count, index)
    gains = np.zeros(len(heads), np.int8)
    runner(_join_chains, compiled)(
        *lists,
        market.neighbours,
        market.back_ranks,
        market.sides,
        chains,
        stretches,
        np.empty(count, np.int64),
        pairs,
        indptr,
        heads,
        gains,
    )
    pairs, arcs = pairs.reshape(-1, 2), indptr[-1]
    on_a = market.sides == SIDE_A
    starts = _terminals(market, chains, on_a, pairs[:, 1])
    ends = _terminals(market, chains, ~on_a, pairs[:, 0])
    return Network(pairs, chains, indptr, heads[:arcs], gains[:arcs], starts, ends)


def _terminals(market: Market, chains: Ints, may_fill: Ints, may_empty: Ints) -> Terminals:
    """The free seats of the agents marked in `may_fill`; the seat of may_empty[p] in each pair."""
    (filling,) = (may_fill & (market.free_seats > 0) & (chains[1:] > chains[:-1])).nonzero()
    (pairs,) = (market.spare_partners[may_empty] > 0).nonzero()
    emptying, votes = may_empty[pairs], market.votes
    return Terminals(
        nodes=np.concatenate([chains[filling + 1] - 1, pairs]),
        agents=np.concatenate([filling, emptying]),
        gains=np.concatenate([votes[filling], -votes[emptying]]),
    )


def _cut_lists(
    indptr: Ints,
    ranks: Ints,
    voters: int,
    held: Ints,
    loads: Ints,
    pair_count: int,
    chains: Ints,
    stretches: Ints,
) -> None:
    """Number the chain nodes. stretches[indptr[v] + r] is v's last node of rank r or better.

    A partner that is tied with nobody needs no node. If v has no such node, the number is one
    below its chain. An item has one node.
    """
    node, place = pair_count - 1, 0
    for voter in range(voters):
        chains[voter] = node + 1
        first, stop = indptr[voter], indptr[voter + 1]
        done = 0  # the ranks below this one have their node
        for _ in range(loads[voter]):
            entry = held[place]
            place += 1
            rank = ranks[entry]
            if rank < done:
                continue
            node += rank > done
            for better in range(first + done, first + rank):
                stretches[unsigned(better)] = node
            node += (entry > first and ranks[entry - 1] == rank) or (
                entry + 1 < stop and ranks[entry + 1] == rank
            )
            stretches[first + rank] = node
            done = rank + 1
        if stop > first and ranks[stop - 1] >= done:
            node += 1
            for worse in range(first + done, first + ranks[stop - 1] + 1):
                stretches[unsigned(worse)] = node
    for item in range(voters, len(chains)):
        node += 1
        chains[item] = node


@inlined
def _stretch_voting(
    vote: int, agent: int, rank: int, indptr: Ints, chains: Ints, stretches: Ints
) -> int:
    """The agent's last node that gets `vote` against a partner of this rank, or NONE."""
    before = chains[agent] - 1
    better = stretches[indptr[agent] + rank - 1] if rank > 0 else before
    tied, last = stretches[indptr[agent] + rank], chains[agent + 1] - 1
    if vote > 0:
        return int(better) if better > before else NONE
    if vote == 0:
        return int(tied) if tied > better else NONE
    return int(last) if last > tied else NONE


def _join_chains(
    indptr: Ints,
    ranks: Ints,
    voters: int,
    held: Ints,
    loads: Ints,
    neighbours: Ints,
    back_ranks: Ints,
    sides: Ints,
    chains: Ints,
    stretches: Ints,
    pair_entries: Ints,
    pairs: Ints,
    arc_starts: Ints,
    heads: Ints,
    gains: Ints,
) -> None:
    """Write the arcs in the order of their tails."""
    # The arcs out of pairs. Those into pairs are only counted, in arc_starts of their tails.
    pair = place = arc = 0
    for a in range(voters):
        place += loads[a]
        for partner in range(place - loads[a], place if sides[a] == SIDE_A else 0):
            entry = held[partner]
            b = neighbours[entry]
            pair_entries[pair], pairs[2 * pair], pairs[2 * pair + 1] = entry, a, b
            arc_starts[pair] = arc
            pair += 1
            for vote in range(1, -2, -1):
                head = _stretch_voting(vote, a, ranks[entry], indptr, chains, stretches)
                if head != NONE:
                    heads[arc], gains[arc] = head, vote
                    arc += 1
                if b < voters:
                    tail = _stretch_voting(vote, b, back_ranks[entry], indptr, chains, stretches)
                    if tail != NONE:
                        arc_starts[tail] += 1
            if b >= voters:
                arc_starts[chains[b]] += 1

    # The arcs along chains and edges. On side B, room is left before them for the counted arcs.
    pair = 0
    for agent in range(len(sides)):
        entry, first, stop = indptr[agent], indptr[agent], indptr[agent + 1]
        if agent >= voters or sides[agent] != SIDE_A:
            for node in range(chains[agent], chains[agent + 1]):
                arc += arc_starts[node]
                arc_starts[node] = arc
                if node + 1 < chains[agent + 1]:
                    heads[arc] = node + 1
                    arc += 1
            continue
        partner, pair = pair, pair + loads[agent]
        skipped = pair_entries[partner] if partner < pair else NONE
        for node in range(chains[agent], chains[agent + 1]):
            arc_starts[node] = arc
            if node > chains[agent]:
                heads[arc] = node - 1
                arc += 1
            while entry < stop and stretches[unsigned(first + ranks[unsigned(entry)])] <= node:
                if entry == skipped:
                    partner += 1
                    skipped = pair_entries[partner] if partner < pair else NONE
                else:
                    b = neighbours[unsigned(entry)]
                    if b < voters:
                        at_b = indptr[unsigned(b)] + back_ranks[unsigned(entry)]
                        heads[unsigned(arc)] = stretches[unsigned(at_b)]
                    else:
                        heads[unsigned(arc)] = chains[unsigned(b)]
                    arc += 1
                entry += 1
    arc_starts[len(arc_starts) - 1] = arc

    # The arcs into pairs fill their room from the back.
    for pair in range(len(pair_entries)):
        b, entry = pairs[2 * pair + 1], pair_entries[pair]
        for vote in range(1, -2, -1):
            if b < voters:
                tail = _stretch_voting(vote, b, back_ranks[entry], indptr, chains, stretches)
            else:
                tail = chains[b] if vote == 0 else NONE
            if tail != NONE:
                arc_starts[tail] -= 1
                heads[arc_starts[tail]], gains[arc_starts[tail]] = pair, vote
