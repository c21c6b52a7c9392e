"""The two rules that are commonly used to seat voters. Neither looks at votes."""

from __future__ import annotations

import numpy as np

from certify.finding.one_sided.cheapest import cheapest
from certify.finding.one_sided.market import Market
from certify.model.arrays import Flags

# Each rank costs a pass over all lists, so later ones are left to chance.
MOST_RANKS = 20


def serial_dictatorship(market: Market) -> Flags:
    """In their order, the voters take the best seat that is left. Not for lower quotas."""
    chosen = np.zeros(len(market.items), np.bool_)
    room, items = market.whole.most.tolist(), market.items.data
    for option in market.starts.tolist():
        while not room[items[option]]:
            option += 1
        room[items[option]] -= 1
        chosen[option] = True
    return chosen


def rank_maximal(market: Market) -> Flags:
    """The most first choices, among those the most second choices, and so on."""
    ranks = np.where(market.is_single, -1, market.ranks)
    seated = cheapest(market, market.whole, 1 * (ranks != 0))
    for rank in range(1, min(ranks.max(initial=0) + 1, MOST_RANKS)):
        seated = cheapest(market, seated.face, 1 * (ranks != rank))
    return seated.chosen
