"""The seating of least total cost, by the Hungarian method on all items at once.

The number of rounds grows with the costs, so this is for small whole ones such as votes and ranks.
"""

from __future__ import annotations

import numpy as np

from certify.finding.one_sided.market import HUGE, Face, Market, Seated
from certify.model.arrays import Ints


def cheapest(market: Market, face: Face, costs: Ints) -> Seated:
    """One of the cheapest seatings of a face that has any, and the face of them all."""
    tolls = np.zeros(len(face.least), np.int64)
    chosen = np.zeros(len(costs), np.bool_)
    costs = np.where(face.usable, costs, np.int64(HUGE))

    def best_at_tolls() -> Face:
        market.deadline.check()
        totals = costs + tolls[market.items]
        return face.at(tolls, totals == market.smallest(totals))

    # A step of 1 leaves every chosen option among the best of its voter.
    best = best_at_tolls()
    if face.least[~market.is_voter].any():
        while (unwanted := market.fill_seats(best.usable, chosen, best.least)).any():
            tolls -= unwanted & ~market.is_voter
            best = best_at_tolls()
    while (crowded := market.seat_voters(best.usable, chosen, best.most)).any():
        tolls += crowded & ~market.is_voter
        best = best_at_tolls()
    return Seated(chosen, best, tolls)


def fullest_and_best_ranked(market: Market, face: Face) -> Seated:
    """The most voters placed, and then the smallest sum of ranks among those who are."""
    fullest = cheapest(market, face, market.is_single.astype(np.int64))
    return cheapest(market, fullest.face, np.where(market.is_single, 0, market.ranks))
