"""Hand a market with two sides to engine 1, and turn what comes back into a certificate."""

from __future__ import annotations

import logging
from dataclasses import replace

import numpy as np

from certify.certificates.popularity import Certificate, Dual, SeatDual, SeatLabels
from certify.errors import InputError
from certify.model.matching import Matching
from certify.verification.engines import Answer
from combinatorial import two_sided

_log = logging.getLogger("certify")


def ask_labels(matching: Matching, compiled: bool | None = None) -> Answer:
    """The verdict by the label search. A market without quotas gets a plain dual."""
    _log.info("raising labels")
    instance, market = matching.instance, _market_of(matching)
    verdict = two_sided.decide(market, compiled)
    # On two sides with one seat each, a fractional matching is a mixture of whole ones.
    fractional = None if instance.has_quotas else isinstance(verdict, two_sided.Popular)
    if isinstance(verdict, two_sided.Unpopular):
        certificate = Certificate(instance.names, popular=False, rival=verdict.rival)
        return Answer(False, certificate, None, fractional, verdict.stable)
    if instance.has_quotas:
        side_a = np.flatnonzero(market.sides == two_sided.SIDE_A)
        labels = SeatLabels(side_a, verdict.pairs, verdict.levels, verdict.tags)
        certificate = Certificate(instance.names, popular=True, labels=labels)
    else:
        nothing = np.zeros(0, np.int64)
        dual = Dual(verdict.alpha, np.zeros(1, np.int64), nothing, nothing)
        certificate = Certificate(instance.names, popular=True, dual=dual)
    return Answer(True, certificate, 0, fractional, verdict.stable)


def ask_case_split(matching: Matching, compiled: bool | None = None) -> Answer:
    """The verdict and the margin, or proved bounds on it if the bounded split leaves it open."""
    answer = ask_labels(matching, compiled)
    if answer.certificate is None or answer.certificate.rival is None:
        return answer
    _log.info("bounding the margin")
    found = two_sided.bound_margin(_market_of(matching), answer.certificate.rival, compiled)
    margin = found.low if found.low == found.high else None
    bounds = (found.low, found.high) if margin is None else None
    cases = tuple(
        step if isinstance(step, int) else SeatDual(step.pairs, step.alpha, step.beta)
        for step in found.cases
    )
    certificate = replace(
        answer.certificate, rival=found.rival, margin=margin, margin_bounds=bounds, cases=cases
    )
    return replace(answer, certificate=certificate, margin=margin, margin_bounds=bounds)


def _market_of(matching: Matching) -> two_sided.Market:
    instance = matching.instance
    if instance.sides is None:
        raise InputError("the label search needs two sides, but this instance has an odd cycle")
    return two_sided.Market(
        instance.indptr,
        instance.neighbours,
        instance.ranks,
        instance.back_ranks,
        instance.voters,
        instance.sides,
        instance.capacities,
        instance.lower_quotas,
        matching.arcs,
        matching.loads,
    )
