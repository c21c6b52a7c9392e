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

from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import Ints, inlined, runner
from combinatorial.two_sided.market import SIDE_A, Market

NONE = -1
# Below this size of a market, 32 bits hold every node, arc and label.
_NARROW_SIZE = 2**28
_LOOK_AHEAD = 256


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
    held, agents, entries = market.partner_entries, len(market.sides), len(market.neighbours)
    count = int(market.loads.sum()) // 2
    chains, limits = (
        np.empty(agents + 1, index),
        np.empty(count + agents + 2 * len(held) + 1, index),
    )
    marks = np.zeros(entries // 32 + 1, np.uint32)
    lists = market.indptr, market.ranks, market.voters, held, market.loads
    runner(_cut_lists, compiled)(*lists, count, chains, limits, marks)
    marked = np.bitwise_count(marks).astype(index)
    nodes = int(chains[-1])
    edges = entries // (1 if market.voters < agents else 2)
    indptr, pairs = np.zeros(nodes + 1, index), np.empty(2 * count, np.int64)
    heads = np.empty(edges + nodes + 4 * count + 1, index)
    gains = np.zeros(len(heads), np.int8)
    runner(_join_chains, compiled)(
        *lists,
        market.neighbours,
        market.back_ranks,
        market.sides,
        chains,
        limits,
        marks,
        marked.cumsum(dtype=index) - marked + (count - 1),
        np.empty(3 * count, index),
        pairs,
        indptr,
        heads,
        gains,
    )
    rows, arcs = pairs.reshape(-1, 2), indptr[-1]
    on_a = market.sides == SIDE_A
    starts = _terminals(market, chains, on_a, rows[:, 1])
    ends = _terminals(market, chains, ~on_a, rows[:, 0])
    return Network(rows, chains, indptr, heads[:arcs], gains[:arcs], starts, ends)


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


@inlined
def _mark(marks: Ints, place: int, wanted: bool) -> None:
    marks[unsigned(place >> 5)] |= int(wanted) << (place & 31)


@inlined
def _node_at(marks: Ints, bases: Ints, place: int) -> int:
    """The last node that was marked at or before `place`.

    Counting bits is faster than a table of nodes, which would not fit the processor's cache.
    """
    bits = marks[unsigned(place >> 5)] & ((2 << (place & 31)) - 1)
    bits -= (bits >> 1) & 0x55555555
    bits = (bits & 0x33333333) + ((bits >> 2) & 0x33333333)
    bits = (bits + (bits >> 4)) & 0x0F0F0F0F
    return int(bases[unsigned(place >> 5)] + ((bits * 0x01010101 >> 24) & 0xFF))


def _cut_lists(
    indptr: Ints,
    ranks: Ints,
    voters: int,
    held: Ints,
    loads: Ints,
    pair_count: int,
    chains: Ints,
    limits: Ints,
    marks: Ints,
) -> None:
    """Number the chain nodes. An item has one, and a partner that is tied with nobody needs none.

    A node of voter v whose best rank is r gets a mark at bit indptr[v] + r. Its entries end before
    its limit.
    """
    node, place = pair_count, 0
    for voter in range(voters):
        chains[voter] = node
        first, stop = indptr[voter], indptr[voter + 1]
        done = first  # the entries before this one have their node
        for _ in range(loads[voter]):
            entry = held[unsigned(place)]
            place += 1
            if entry < done:
                continue
            rank, tie, after = ranks[unsigned(entry)], entry, entry + 1
            while tie > first and ranks[unsigned(tie - 1)] == rank:
                tie -= 1
            while after < stop and ranks[unsigned(after)] == rank:
                after += 1
            # A node that is not wanted is overwritten by the next; this spares hard branches.
            _mark(marks, first + ranks[unsigned(done)], tie > done)
            limits[unsigned(node)] = tie
            node += tie > done
            _mark(marks, first + rank, after - tie > 1)
            limits[unsigned(node)] = done = after
            node += after - tie > 1
        if done < stop:
            _mark(marks, first + ranks[unsigned(done)], True)
            limits[unsigned(node)] = stop
            node += 1
    for item in range(voters, len(chains)):
        chains[item] = node
        node += 1


@inlined
def _seat_nodes(
    voter: int, rank: int, indptr: Ints, chains: Ints, marks: Ints, bases: Ints
) -> tuple[int, int, int]:
    """The voter's last nodes that are better than this rank, tied with it, and worse; or NONE."""
    place = indptr[unsigned(voter)] + rank
    tied, last = _node_at(marks, bases, place), chains[unsigned(voter + 1)] - 1
    better = tied - ((marks[unsigned(place >> 5)] >> (place & 31)) & 1)
    return (
        better if better >= chains[unsigned(voter)] else NONE,
        tied if tied > better else NONE,
        last if last > tied else NONE,
    )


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
    limits: Ints,
    marks: Ints,
    bases: Ints,
    seat_tails: Ints,
    pairs: Ints,
    arc_starts: Ints,
    heads: Ints,
    gains: Ints,
) -> None:
    """Write the arcs in the order of their tails."""
    # The arcs out of pairs. The rank of a at b waits in seat_tails for the next step.
    pair = place = arc = 0
    for a in range(voters):
        place += loads[a]
        for partner in range(place - loads[a], place if sides[a] == SIDE_A else 0):
            entry = held[partner]
            prefetch(neighbours, entry + _LOOK_AHEAD)
            prefetch(back_ranks, entry + _LOOK_AHEAD)
            pairs[2 * pair], pairs[2 * pair + 1] = a, neighbours[entry]
            seat_tails[3 * pair] = back_ranks[entry] if len(back_ranks) else 0
            arc_starts[pair] = arc
            pair += 1
            vote = 1
            for head in _seat_nodes(a, ranks[entry], indptr, chains, marks, bases):
                heads[unsigned(arc)], gains[unsigned(arc)] = head, vote * (head != NONE)
                arc += head != NONE
                vote -= 1

    # The arcs into pairs are only counted for now, in arc_starts of their tails.
    for pair in range(len(pairs) // 2):
        b, rank = pairs[2 * pair + 1], seat_tails[3 * pair]
        if b < voters:
            tails = _seat_nodes(b, rank, indptr, chains, marks, bases)
        else:
            tails = (NONE, chains[b] + 0, NONE)
        seat_tails[3 * pair], seat_tails[3 * pair + 1], seat_tails[3 * pair + 2] = tails
    for tail in seat_tails:
        arc_starts[tail] += 1  # NONE counts in the last place, which is set below

    # The arcs along chains and edges. On side B, room is left before them for the counted arcs.
    place = 0
    for agent in range(len(sides)):
        partner, place = place, place + loads[agent]
        if agent >= voters or sides[agent] != SIDE_A:
            for node in range(chains[agent], chains[agent + 1]):
                arc_starts[unsigned(node)] = arc = arc + arc_starts[unsigned(node)]
                heads[unsigned(arc)] = node + 1
                arc += node + 1 < chains[agent + 1]
            continue
        entry = indptr[agent]
        for node in range(chains[agent], chains[agent + 1]):
            arc_starts[unsigned(node)], heads[unsigned(arc)] = arc, node - 1
            arc += node > chains[agent]
            limit = limits[unsigned(node)]
            while entry < limit:
                prefetch(neighbours, entry + _LOOK_AHEAD)
                prefetch(back_ranks, entry + _LOOK_AHEAD)
                stop = min(limit, held[unsigned(partner)]) if partner < place else limit
                for edge in range(entry, stop):
                    b = neighbours[unsigned(edge)]
                    if b < voters:
                        at_b = indptr[unsigned(b)] + back_ranks[unsigned(edge)]
                        heads[unsigned(arc)] = _node_at(marks, bases, at_b)
                    else:
                        heads[unsigned(arc)] = chains[unsigned(b)]
                    arc += 1
                entry = stop + (stop < limit)
                partner += stop < limit
    arc_starts[len(arc_starts) - 1] = arc

    # The arcs into pairs fill their room from the back.
    for seat_arc, tail in enumerate(seat_tails):
        if tail != NONE:
            arc_starts[unsigned(tail)] = arc = arc_starts[unsigned(tail)] - 1
            heads[unsigned(arc)], gains[unsigned(arc)] = seat_arc // 3, 1 - seat_arc % 3
