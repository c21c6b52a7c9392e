"""The popularity test for two sides: ties, capacities, lower quotas, and items that do not vote."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.kernel import Ints, worth_compiling
from combinatorial.two_sided.labels import Walk, search_labels
from combinatorial.two_sided.market import Market, is_stable
from combinatorial.two_sided.network import build_network


@dataclass(frozen=True, eq=False)
class Popular:
    stable: bool
    # The pairs (a, b) of M, with a on side A, and the label (level, tag) of each.
    pairs: Ints
    levels: Ints
    tags: Ints
    # Per agent, a dual of objective 0 if every voter has one seat and there is no lower quota.
    alpha: Ints


@dataclass(frozen=True, eq=False)
class Unpopular:
    stable: bool
    # All pairs of a matching that wins.
    rival: Ints


def decide(market: Market, compiled: bool | None = None) -> Popular | Unpopular:
    """The verdict and its proof. Without lower quotas, the time is linear in the edges.

    `compiled` forces the kernels to be compiled or interpreted; by default the size decides.
    """
    if compiled is None:
        compiled = worth_compiling(3 * market.size)
    network = build_network(market, compiled)
    found, stable = search_labels(market, network, compiled), is_stable(market, compiled)
    if isinstance(found, Walk):
        return Unpopular(stable, network.switch(found.nodes[:-1], found.nodes[1:]))
    levels = found.levels[: len(network.pairs)].astype(np.int64)
    alpha = np.zeros(len(market.sides), np.int64)
    alpha[network.pairs[:, 0]], alpha[network.pairs[:, 1]] = -levels, levels
    # The node of an item gives it a price even if it has no seat.
    alpha[market.voters :] = found.levels[network.chains[market.voters : -1]].clip(min=0)
    return Popular(stable, network.pairs, levels, found.tags, alpha)
