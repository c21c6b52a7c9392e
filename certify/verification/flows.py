"""Engines 2 and 3 on a market with quotas: hand the matching over, and take the answer back."""

from __future__ import annotations

import logging
from typing import TYPE_CHECKING

import numpy as np

from certify.certificates.popularity import Certificate
from certify.errors import InputError
from certify.model.matching import Matching
from certify.verification.engines import Answer, lp_package

if TYPE_CHECKING:
    from lp.quotas import QuotaMarket, Verdict

_log = logging.getLogger("certify")


def ask_flow(matching: Matching, margin: bool = False) -> Answer:
    """Engine 2. It offers a rival as proof of "not popular", and no proof of "popular"."""
    _log.info("solving the minimum cost flows")
    with lp_package():
        from lp.quotas import SeatFlow, decide

        return _answer(matching, decide(SeatFlow(quota_market_of(matching)), margin), margin)


def ask_programs(matching: Matching, margin: bool = False) -> Answer:
    """Engine 3. It confirms each optimum in integers itself, and offers what engine 2 does."""
    _log.info("solving the linear programs")
    with lp_package():
        from lp.quotas import SeatSolver, decide

        return _answer(matching, decide(SeatSolver(quota_market_of(matching)), margin), margin)


def quota_market_of(matching: Matching) -> QuotaMarket:
    instance = matching.instance
    if instance.sides is None:
        raise InputError("a flow needs a market with two sides, and this one has an odd cycle")
    with lp_package():
        from lp.quotas import QuotaMarket

        return QuotaMarket(
            instance.indptr,
            instance.neighbours,
            instance.ranks,
            matching.arcs,
            instance.voters,
            instance.capacities,
            instance.lower_quotas,
            instance.sides,
        )


def _answer(matching: Matching, verdict: Verdict, margin: bool) -> Answer:
    if verdict.lead == 0:
        return Answer(True, None, 0)
    rival = np.array(verdict.rival, np.int64).reshape(-1, 2)
    certificate = Certificate(matching.instance.names, popular=False, rival=rival)
    if not margin:
        return Answer(False, certificate)
    if verdict.lead == verdict.bound:
        return Answer(False, certificate, verdict.lead)
    return Answer(False, certificate, margin_bounds=(verdict.lead, verdict.bound))
