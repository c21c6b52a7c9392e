"""Choose the method that looks for a matching of the smallest margin."""

from __future__ import annotations

import numpy as np

from certify.finding.allocation.by_cases import search_cases
from certify.finding.allocation.by_prices import search_prices
from certify.finding.allocation.progress import Progress
from certify.finding.deadline import Deadline
from certify.finding.guesses import TieBreaker
from certify.finding.one_sided.cheapest import cheapest
from certify.finding.one_sided.market import Market, has_one_seat_voters
from certify.finding.parts import on_side
from certify.finding.quotas.proposals import has_strict_sides, propose_until_quotas_are_met
from certify.model.arrays import Ints
from certify.model.instance import Instance


def minimise_margin(
    instance: Instance, deadline: Deadline, progress: Progress, break_ties: bool
) -> None:
    """Work on `progress` until nothing more can be done, or raise `LimitError` at the deadline.

    The lower quotas must be possible to meet. With `break_ties`, go on to look for more pairs and
    better ranks at the same margin.
    """
    if has_one_seat_voters(instance):
        search_prices(instance, deadline, progress, break_ties)
    elif has_strict_sides(instance):
        outcome = propose_until_quotas_are_met(instance, on_side(instance, 0), deadline)
        progress.start_from(outcome.pairs)
        progress.largest = True
    else:
        search_cases(instance, deadline, progress, break_ties)


def any_pairs(instance: Instance) -> Ints:
    """A reasonable matching, for when the search was stopped before it had one."""
    if not has_one_seat_voters(instance):
        return TieBreaker(instance).solve(Deadline(), large=True).index_pairs
    market = Market(instance, Deadline())
    costs = np.where(market.is_single, 3, market.ranks.clip(max=2))
    return market.pairs(cheapest(market, market.whole, costs).chosen)
