"""Lower the margin by changing a few prices at a time.

Any prices bound the margin of a seating: add up the regrets of its options, and the value of all
seats. With the best prices the bound is the margin. For given prices the best seating is a cheapest
one, so the search for a small margin is a search over prices alone.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from certify.finding.one_sided.cheapest import cheapest
from certify.finding.one_sided.market import HUGE, Market, Seated
from certify.model.arrays import Flags, Ints

# The forecast looks this far down each list.
_PLACES_WATCHED = 12


@dataclass(frozen=True, eq=False)
class Priced:
    prices: Ints
    seated: Seated
    # The share of each voter and item in the bound on the margin.
    shares: Ints
    bound: int


def priced(market: Market, prices: Ints) -> Priced:
    regrets = market.regrets(prices[market.items])
    seated = cheapest(market, market.whole, regrets)
    shares = market.whole.required(prices) * prices
    shares[: market.voters] = regrets[seated.chosen]
    return Priced(prices, seated, shares, int(shares.sum()))


def prices_of(market: Market, chosen: Flags) -> Ints:
    """Prices under which the bound for this seating is its margin: the dual of its best rival."""
    held = market.ranks[chosen][market.owners]
    return cheapest(market, market.whole, np.sign(market.ranks - held)).prices


def descend(market: Market, best: Priced) -> Iterator[Priced]:
    """Ever smaller bounds, until no change of a single price gives one.

    The most promising changes are tried together, in batches that grow while they succeed.
    """
    batch, failed = 1, np.zeros((2, len(best.prices)), np.bool_)
    moved = False
    while True:
        gains = np.where(failed, 0, [_forecast(market, best, step) for step in (1, -1)])
        order = np.argsort(-gains, axis=None, kind="stable")[: np.count_nonzero(gains > 0)]
        while len(order):
            falls, items = np.divmod(order[:batch], len(best.prices))
            prices = best.prices.copy()
            prices[items] += 1 - 2 * falls
            if (trial := priced(market, prices)).bound < best.bound:
                if best.bound - trial.bound >= gains[falls, items].sum() // 3:
                    batch = 2 * len(items)
                best, moved = trial, True
                yield best
                break
            if len(items) == 1:
                failed[falls, items], order = True, order[1:]
            batch = max(len(items) // 2, 1)
        else:
            if not moved:
                return
            failed[:], moved = False, False


def _forecast(market: Market, now: Priced, step: int) -> Ints:
    """For each item, how much the bound can fall at most if its price alone changes by `step`.

    The tolls of the other items stay as they are, which is optimistic by weak duality.
    """
    whole, tolls, nodes = market.whole, now.seated.prices, len(now.prices)
    offers, charged = now.prices[market.items], tolls[market.items]
    before = market.smallest(market.regrets(offers) + charged)
    places = np.arange(len(offers)) - market.starts[market.owners]
    # For each option, what its voter pays if that one's price changes: there, and elsewhere.
    there, elsewhere = before.copy(), before.copy()
    for place in range(min(places.max(initial=0) + 1, _PLACES_WATCHED)):
        market.deadline.check()
        changed = places == place
        totals = market.regrets(offers + step * changed) + charged
        there[changed] = totals[changed]
        elsewhere[changed] = market.smallest(np.where(changed, HUGE, totals))[changed]

    def value(prices: Ints) -> Ints:
        values: Ints = whole.required(prices) * prices
        return values

    gains = np.full(nodes, HUGE)
    for shift in range(-2, 3):
        saved = np.zeros(nodes, np.int64)
        np.add.at(saved, market.items, before - np.minimum(there + shift, elsewhere))
        gains = np.minimum(gains, saved + value(tolls + shift) - value(tolls))
    gains -= value(now.prices + step) - value(now.prices)
    gains[: market.voters] = gains[market.nobody] = 0
    return gains
