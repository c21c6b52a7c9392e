"""Decide, prove, and check the proof."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, get_args

from certify.certificates.popularity import FACTOR, POPULAR, Certificate
from certify.checker import CheckReport, check_certificate, check_document
from certify.checker.popularity.seats import Seats
from certify.checker.popularity.votes import Votes
from certify.errors import InputError, NoAnswerError, quote
from certify.formats.objects.conversion import as_instance, as_matching
from certify.verification.choice import Engine, agreed, ask_engines
from certify.verification.engines import Answer
from certify.verification.result import Result

ClaimName = Literal["popular", "dominant", "among-largest"]
ENGINES, CLAIMS = get_args(Engine), get_args(ClaimName)

_log = logging.getLogger("certify")


def verify(
    instance: Any,
    matching: Any,
    engine: str = "auto",
    margin: bool = False,
    *,
    claim: str = POPULAR,
    factor: bool = False,
) -> Result:
    """Decide whether `matching` is popular in `instance`, with a certificate that was checked.

    `engine` is one of "auto", "combinatorial", "matching", "lp" and "all". With `margin`, an
    unpopular matching gets its best rival, and a dual that shows no rival to do better. With
    quotas that can be too hard, and then the result has `margin_bounds` and no `margin`.

    Where every voter has one seat, `claim` may also be "dominant" or "among-largest", and the
    result says whether it `holds`. With `factor`, the result has the unpopularity factor.
    Raises `InputError` for bad input, and `NoAnswerError` rather than give an unproved verdict.

    >>> verify({"a": ["b"], "b": ["a"]}, []).rival
    [('a', 'b')]
    """
    if engine not in ENGINES:
        raise InputError(f"unknown engine {quote(engine)}; choose from {', '.join(ENGINES)}")
    if claim not in CLAIMS:
        raise InputError(f"unknown claim {quote(claim)}; choose from {', '.join(CLAIMS)}")
    claimed = as_matching(as_instance(instance), matching)
    further = [claim] * (claim != POPULAR) + [FACTOR] * bool(factor)
    if further and claimed.instance.has_quotas:
        raise InputError(
            f"{quote(further[0])} is defined only where every voter has one seat and there are "
            "no lower quotas; for this market, ask whether the matching is popular, or its margin"
        )
    answers = ask_engines(claimed, engine, margin)
    popular, largest_lead, fractionally_popular, stable = (
        agreed(answers, finding)
        for finding in ("popular", "margin", "fractionally_popular", "stable")
    )
    certificate = _best_certificate(answers)
    if further:
        from certify.verification.claims import decide_claim

        claims = tuple(decide_claim(claimed, kind, engine) for kind in further)
        certificate = replace(certificate, claims=claims)
    _log.info("checking the proof")
    report = check_certificate(claimed, certificate)
    bounds = certificate.margin_bounds
    if claimed.instance.has_quotas:
        _require(
            not bounds or largest_lead is None or bounds[0] <= largest_lead <= bounds[1],
            f"its bounds leave out the margin {largest_lead}",
        )
        # Here only engine 1 can prove a margin, and what is not proved is not reported.
        largest_lead, fractionally_popular = 0 if popular else certificate.margin, None
    _require_proof(certificate, report, popular, largest_lead, fractionally_popular)
    if stable is None:
        stable = (Seats if claimed.instance.has_quotas else Votes)(claimed).is_stable()
    return Result(
        popular=popular,
        stable=stable,
        fractionally_popular=fractionally_popular,
        margin=largest_lead,
        engines={name: answer.popular for name, answer in answers.items()},
        certificate=certificate,
        report=report,
        matching=claimed,
        rounds=answers["lp"].rounds if "lp" in answers else (),
        margin_bounds=bounds if largest_lead is None else (largest_lead, largest_lead),
        claim=claim,
    )


def check(
    instance: Any, matching: Any, certificate: Certificate | Mapping[str, Any]
) -> CheckReport:
    """Check a certificate from anywhere, in exact arithmetic and without any engine.

    A certificate that fails to prove its claims gives a report that is not `valid`, with the
    `violations`. One that is malformed raises `InputError`.
    """
    claimed = as_matching(as_instance(instance), matching)
    if isinstance(certificate, Certificate):
        return check_document(claimed, certificate.to_dict())
    return check_document(claimed, certificate)


def _best_certificate(answers: Mapping[str, Answer]) -> Certificate:
    """Engine 1's witness, or else the last of the proofs that say most about the margin."""
    offered = [answer.certificate for answer in answers.values() if answer.certificate]
    if offered[0].popular:
        return offered[0]
    best = max(reversed(offered), key=lambda c: (c.margin is not None, bool(c.margin_bounds)))
    structure = next((c.blocking_structure for c in offered if c.blocking_structure), None)
    return replace(best, blocking_structure=structure)


def _require_proof(
    certificate: Certificate,
    report: CheckReport,
    popular: bool,
    margin: int | None,
    fractionally_popular: bool | None,
) -> None:
    """The certificate must be valid, and be a proof of what is about to be reported."""
    for violation in report.violations:
        _require(False, violation.message)
    _require(certificate.popular == popular, "it is for the other verdict")
    if not popular and margin is not None:
        _require(report.rival_lead == margin, f"its rival does not lead by the margin {margin}")
    if fractionally_popular is not None:
        dual = certificate.dual
        bounds_fractions = dual is not None and len(dual.y) == 0 and report.objective == 0
        beaten = not popular or report.fractional_lead is not None
        settled = bounds_fractions if fractionally_popular else beaten
        _require(settled, "it does not settle fractional popularity")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise NoAnswerError(f"our own certificate fails: {fault}; this is a bug in certify")
