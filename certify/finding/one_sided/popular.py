"""A largest popular matching of a one-sided market, or the reason why there is none.

A matching is popular exactly when the items have prices under which every voter holds a tight
option, every item above 0 is full, and every item below 0 is at its lower quota. Start with prices
that are high enough. While some items cannot all get the voters that their prices require, lower
theirs by one. If any prices work, the last ones do; docs/nonexistence.md has the proof.

Without lower quotas there is a single round, from 1 to 0, and this is the method of Abraham,
Irving, Kavitha and Mehlhorn.
"""

from __future__ import annotations

import logging
from dataclasses import dataclass

import numpy as np

from certify.finding.one_sided.market import Face, Market, Seated
from certify.model.arrays import Flags, Ints

_log = logging.getLogger("certify")

# A longer proof is not kept.
MOST_PAIRS_IN_ROUNDS = 5_000_000


@dataclass(frozen=True, eq=False)
class Refuted:
    # The items whose price fell in each round, and their pairs then. None if that is too long.
    rounds: list[tuple[Ints, Ints]] | None
    # Voters who outnumber the seats that are tight for them; None if a price fell too low.
    crowd: Ints | None
    # Pairs that fill the seats which the first prices require, as far as possible; and the last.
    first_filled: Ints
    filled: Ints
    prices: Ints


def popular_seating(market: Market) -> Seated | Refuted:
    """The face holds popular seatings only, and without lower quotas all of them."""
    instance, whole = market.instance, market.whole
    is_item = ~market.is_voter
    is_item[market.nobody] = False
    # Prices need no gaps. Only a voter who must be placed pays more than 1, and only an item
    # with a lower quota goes below 0.
    ceiling = 1 + min(is_item.sum(), instance.lower_quotas[: market.voters].sum())
    floor = -np.count_nonzero(whole.least[is_item])
    prices = is_item * np.int32(ceiling)
    chosen = np.zeros(len(market.items), np.bool_)
    rounds: list[tuple[Ints, Ints]] = []
    first_filled, recorded = None, 0
    while True:
        _log.info("seating the voters: round %d", len(rounds) + 1)
        market.deadline.check()
        offers = prices[market.items]
        face = whole.at(prices, market.regrets(offers) == -offers)
        chosen &= face.usable
        if (overfull := market.network.loads(chosen) > face.least).any():
            chosen &= ~overfull[market.items]
        unwanted = market.fill_seats(face.usable, chosen, face.least) & is_item
        filled = market.pairs(chosen)
        first_filled = filled if first_filled is None else first_filled
        if not unwanted.any():
            crowd = _seat_the_rest(market, face, chosen)
            if not len(crowd):
                return Seated(chosen, face, prices)
            break
        if recorded <= MOST_PAIRS_IN_ROUNDS:
            rounds.append((np.flatnonzero(unwanted), filled[unwanted[filled[:, 1]]]))
            recorded += sum(map(len, rounds[-1]))
        prices = prices - unwanted
        if prices.min() < floor:
            break
    kept = rounds if recorded <= MOST_PAIRS_IN_ROUNDS else None
    return Refuted(kept, None if unwanted.any() else crowd, first_filled, filled, prices)


def _seat_the_rest(market: Market, face: Face, chosen: Flags) -> Ints:
    """Place as many as possible, and only then let anyone be single. Returns a crowd, if any."""
    market.seat_voters(face.usable & ~market.is_single, chosen, face.most)
    (stuck,) = market.seat_voters(face.usable, chosen, face.most).nonzero()
    if len(stuck):
        # What one unseated voter reaches is the shortest reason.
        alone = np.zeros_like(market.is_voter)
        alone[market.network.loads(chosen)[: market.voters].argmin()] = True
        (stuck,) = market.network.grow(face.usable, chosen, face.most, alone).nonzero()
    return stuck[stuck < market.voters]
