"""The smallest margin in a one-sided market whose voters take one seat."""

from __future__ import annotations

import logging
import math
from typing import TYPE_CHECKING

import numpy as np

from certify.finding.allocation.by_cases import settle_by_table
from certify.finding.allocation.progress import Progress
from certify.finding.deadline import Deadline, SizeError
from certify.finding.one_sided.cheapest import fullest_and_best_ranked
from certify.finding.one_sided.customary import rank_maximal, serial_dictatorship
from certify.finding.one_sided.descent import Priced, descend, priced, prices_of
from certify.finding.one_sided.market import Market, Seated
from certify.finding.one_sided.popular import popular_seating
from certify.finding.parts import Part, part_labels, parts_among
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.verification import verify

if TYPE_CHECKING:
    from certify.finding.one_sided.program import PriceProgram

# How long to look for other prices of the same margin that place more people, or rank better.
_MOST_CASES_FOR_TIES = 400
# With lower quotas no range of prices is known to be enough, and this one is searched.
_LOWEST_PRICE = -2

_log = logging.getLogger("certify")


def search_prices(
    instance: Instance, deadline: Deadline, progress: Progress, break_ties: bool
) -> None:
    """Start from the best of three seatings, descend, and then branch and bound part by part."""
    market = Market(instance, deadline)
    answer = popular_seating(market)
    if isinstance(answer, Seated):
        progress.largest = True
        progress.start_from(market.pairs(answer.chosen))
        progress.start_from(_best_pairs(market, answer))
        return
    progress.rule_out_below(1)
    # The last prices of a long fall are no better a start than none.
    best = priced(market, answer.prices.clip(_LOWEST_PRICE, 2))
    labels = part_labels(instance)
    try:
        # The proof at the end may need loops compiled. Let that happen while there is time.
        verify(instance, market.matching(best.seated.chosen), margin=True)
        for rule in [rank_maximal, *[serial_dictatorship] * (not instance.lower_quotas.any())]:
            _log.info("margin %d so far", best.bound)
            other = priced(market, prices_of(market, rule(market)))
            if (better := _bounds(labels, other) < _bounds(labels, best)).any():
                best = priced(market, np.where(np.append(better, False), other.prices, best.prices))
        for best in descend(market, best):  # noqa: B020
            _log.info("margin %d so far", best.bound)
    finally:
        progress.start_from(market.pairs(best.seated.chosen))
        progress.start_from(_best_pairs(Market(instance, deadline.overtime()), best.seated))

    searches = []
    for part in parts_among(instance, labels, _bounds(labels, best) > 0):
        searches.append(
            _PartSearch(part, np.append(best.prices[part.agents], 0), deadline, progress)
        )
        searches[-1].lower_the_margin(may_be_popular=part.instance is not instance)
    for search in searches if break_ties else ():
        search.break_ties()


def _bounds(labels: Ints, at: Priced) -> Ints:
    """For each agent, the bound on the margin of its part."""
    bounds = np.zeros(len(labels), np.int64)
    np.add.at(bounds, labels, at.shares[:-1])
    return bounds[labels]


def _best_pairs(market: Market, seated: Seated) -> Ints:
    return market.pairs(fullest_and_best_ranked(market, seated.face).chosen)


class _PartSearch:
    def __init__(self, part: Part, prices: Ints, deadline: Deadline, progress: Progress) -> None:
        self.part, self.progress = part, progress
        self.market = Market(part.instance, deadline)
        self.best = priced(self.market, prices)
        self.has_lower_quotas = part.instance.lower_quotas.any()
        self.is_settled = False

    def lower_the_margin(self, may_be_popular: bool) -> None:
        part, market, progress = self.part, self.market, self.progress
        if may_be_popular and isinstance(answer := popular_seating(market), Seated):
            progress.improve(part, _best_pairs(market, answer))
            self.is_settled = True
            return
        progress.rule_out_below(1, part)
        if self.has_lower_quotas and settle_by_table(part, market.deadline, progress):
            self.is_settled = True
            return
        if self.best.bound == 1:
            return
        try:
            program = self._program()
        except SizeError as error:
            progress.gaps.append(str(error))
            self.is_settled = True
            return
        try:
            for prices in program.better_prices(self.best.bound, self._margin_at):
                self._keep(priced(market, prices))
        finally:
            if not self.has_lower_quotas:
                progress.rule_out_below(max(program.margin_floor, 1), part)
        if self.has_lower_quotas:
            progress.gaps.append("with lower quotas, only small markets are searched in full")
        else:
            progress.rule_out_below(self.best.bound, part)

    def break_ties(self) -> None:
        """Other prices may give the same margin with more voters placed, or with better ranks."""
        if self.is_settled:
            return
        market, margin = self.market, self.best.bound
        # Being single costs more than all the ranks together.
        ranks = market.ranks.astype(np.int64)
        costs = np.where(
            market.is_single, 1 + np.maximum.reduceat(ranks, market.starts).sum(), ranks
        )

        def cost_at(prices: Ints) -> float:
            trial = priced(market, prices)
            if trial.bound > margin:
                return math.inf
            return int(costs[fullest_and_best_ranked(market, trial.seated.face).chosen].sum())

        try:
            program = self._program()
        except SizeError:
            return
        _log.info("margin %d; looking for more places and better ranks", margin)
        program.keep_margin_and_minimise(margin, costs)
        start = cost_at(self.best.prices)
        for prices in program.better_prices(start, cost_at, _MOST_CASES_FOR_TIES):
            self._keep(priced(market, prices))

    def _program(self) -> PriceProgram:
        from certify.finding.one_sided.program import PriceProgram

        return PriceProgram(self.market, _LOWEST_PRICE if self.has_lower_quotas else 0, 2)

    def _margin_at(self, prices: Ints) -> int:
        return priced(self.market, prices).bound

    def _keep(self, better: Priced) -> None:
        self.best = better
        self.progress.improve(self.part, self.market.pairs(better.seated.chosen))
        self.progress.improve(self.part, _best_pairs(self.market, better.seated))
