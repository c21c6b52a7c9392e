"""The flow of largest gain in the network: an upper bound on the margin, and its dual.

The flow may let one voter both fill a free seat and empty another, which the vote does not allow.
Such a voter is called mixed. A best flow without mixed voters is a rival that leads by its gain.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from combinatorial.kernel import Ints
from combinatorial.two_sided.circulation import Circulation, best_circulation
from combinatorial.two_sided.market import SIDE_A, Market
from combinatorial.two_sided.network import Network


@dataclass(frozen=True, eq=False)
class SeatPrices:
    """A dual of one case: a price for both seats of each pair of M, and for each free seat."""

    pairs: Ints
    alpha: Ints
    beta: Ints


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A best flow in one case of the split.

    The arcs come in this order: one per agent for filling seats, one per agent for emptying seats,
    those of the network, and the rest. Paths start and end at the last node.
    """

    market: Market
    network: Network
    circulation: Circulation
    bound: int

    @property
    def filled(self) -> Ints:
        return self.circulation.flows(slice(len(self.market.sides)))

    @property
    def emptied(self) -> Ints:
        agents = len(self.market.sides)
        return self.circulation.flows(slice(agents, 2 * agents))

    @property
    def mixing(self) -> Ints:
        """Per voter, how many seats it both fills and empties."""
        return np.minimum(self.filled, self.emptied)[: self.market.voters]

    def restricted(self, agents: Ints, grow: Ints, compiled: bool) -> Relaxation:
        """The case in which each of `agents` only grows if `grow` says so, else only shrinks."""
        circulation = self.circulation.without(agents + grow * len(self.market.sides), compiled)
        return replace(self, circulation=circulation, bound=circulation.gain)

    def rival(self) -> Ints:
        network, count = self.network, len(self.network.pairs)
        first = 2 * len(self.market.sides)
        flows = self.circulation.flows(slice(first, first + len(network.heads) + count))
        (arcs,), (pairs,) = (
            flows[: len(network.heads)].nonzero(),
            flows[len(network.heads) :].nonzero(),
        )
        tails = network.indptr.searchsorted(arcs, side="right") - 1
        return network.switch(np.append(tails, pairs), np.append(network.heads[arcs], pairs))

    def prices(self) -> SeatPrices:
        market, network, count = self.market, self.network, len(self.network.pairs)
        potentials = self.circulation.potentials - self.circulation.potentials[-1]
        entering, leaving = potentials[:count], potentials[network.size : network.size + count]
        alpha = np.column_stack([-np.minimum(entering, leaving), entering])
        at_last = potentials[network.chains[1:] - 1]
        beta = market.votes + np.where(market.sides == SIDE_A, -at_last, at_last)
        # An agent that fills no seat in a best flow either has no use for one, or may take none.
        beta = np.where(self.filled > 0, beta, 0)
        priced = alpha.any(axis=1)
        return SeatPrices(network.pairs[priced], alpha[priced], beta)


def relax(market: Market, network: Network, compiled: bool) -> Relaxation:
    """The best flow of the case without restrictions."""
    size, count, index = network.size, len(network.pairs), network.heads.dtype
    # A pair can be given up only once, so flow leaves it by a second node. Each agent has a node
    # that collects the seats it empties.
    pairs, agents = np.arange(count), np.arange(len(market.sides))
    exits, emptying = size + pairs, size + count + agents
    terminal = size + count + len(agents)
    unlimited = len(network.heads) + count + 1
    on_a, (a, b) = market.sides == SIDE_A, network.pairs.T

    def outer(nodes: Ints, gains: Ints, capacities: Ints, starts: Ints) -> tuple[Ints, ...]:
        ends = np.where(starts, terminal, nodes), np.where(starts, nodes, terminal)
        return *ends, gains, np.minimum(capacities, unlimited)

    tails = np.arange(size, dtype=index).repeat(np.diff(network.indptr))
    of_side_a = np.append(np.zeros(count, np.bool_), on_a.repeat(np.diff(network.chains)))
    is_edge = of_side_a[tails] & ~of_side_a[network.heads]
    tails[: network.indptr[count]] += size
    has_chain = np.diff(network.chains) > 0
    last = np.where(has_chain, network.chains[1:] - 1, terminal)
    nothing, one = np.zeros(count, np.int8), np.ones(count, index)
    groups = [
        outer(last, market.votes, market.free_seats * has_chain, on_a),
        outer(emptying, -market.votes, market.spare_partners, ~on_a),
        (tails, network.heads, network.gains, np.where(is_edge, 1, unlimited)),
        (pairs, exits, nothing, one),
        (emptying[b], pairs, nothing, one * unlimited),
        (exits, emptying[a], nothing, one * unlimited),
    ]
    kinds: list[Any] = [index, index, np.int8, index]
    tails, heads, gains, capacities = (
        np.concatenate(column, dtype=kind)
        for column, kind in zip(zip(*groups, strict=True), kinds, strict=True)
    )
    # With these, the flow starts by giving up every pair and offering every free seat.
    potentials = np.zeros(terminal + 1, index)
    potentials[pairs], potentials[exits] = 1, -1
    circulation = best_circulation(tails, heads, gains, capacities, potentials, compiled)
    return Relaxation(market, network, circulation, circulation.gain)
