"""What must agree on the claims beyond "popular": dominant, among-largest and the factor."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from math import inf

from certify.certificates.popularity import AMONG_LARGEST, DOMINANT, FACTOR, Claim
from certify.crosscheck.comparing.comparisons import (
    DisagreementError,
    both_checkers_accept,
    certificate_of,
    require_same,
)
from certify.crosscheck.comparing.oracle import brute_force_claims
from certify.crosscheck.comparing.trial import Trial
from certify.errors import NoAnswerError
from certify.verification import verify

ANSWERS = {
    "dominant-yes": "dominant",
    "dominant-no": "not dominant",
    "dominant-no-but-popular": "not dominant, but popular",
    "among-largest-yes": "among-largest",
    "among-largest-yes-not-popular": "among-largest, but not popular",
    "among-largest-no": "not among-largest",
    "factor-0": "factor 0",
    "factor-finite": "a factor above 0 and finite",
    "factor-fraction": "a factor that is no whole number",
    "factor-infinite": "an infinite factor",
}


def claims_of_engines(trial: Trial) -> None:
    """Engine 1's proofs of all three claims are added to the certificate that a user gets."""
    try:
        claims = trial.claims
    except NoAnswerError as error:
        raise DisagreementError(str(error)) from None
    certificate = replace(certificate_of(trial, next(iter(trial.answers))), claims=claims)
    report = both_checkers_accept(trial, certificate, "the claims")
    require_same("the claims", {"the engines": _values(claims), "the checker": report.claims})
    trial.met.update(f"claims/{name}" for name, found in _answers(trial).items() if found)


def claims_by_brute_force(trial: Trial) -> None:
    truth = brute_force_claims(trial.case)
    for claim in trial.claims:
        require_same(claim.kind, {"brute force": truth[claim.kind], "the engines": claim.value})


def claim_certificates(trial: Trial) -> None:
    """Engine 3's own proofs, through the public `verify`."""
    expected = dict(_values(trial.claims))
    for kind in (DOMINANT, AMONG_LARGEST):
        result = verify(trial.instance, trial.matching, "lp", claim=kind, factor=kind == DOMINANT)
        both_checkers_accept(trial, result.certificate, f"lp for {kind}")
        require_same(kind, {"verify": result.holds, "the engines": expected[kind]})
        if kind == DOMINANT:
            require_same(FACTOR, {"verify": result.factor, "the engines": expected[FACTOR]})


def _values(claims: tuple[Claim, ...]) -> tuple[tuple[str, bool | Fraction | float], ...]:
    return tuple((claim.kind, claim.value) for claim in claims)


def _answers(trial: Trial) -> dict[str, bool]:
    values = dict(_values(trial.claims))
    dominant, among_largest, factor = bool(values[DOMINANT]), values[AMONG_LARGEST], values[FACTOR]
    return {
        "dominant-yes": dominant,
        "dominant-no": not dominant,
        "dominant-no-but-popular": not dominant and trial.popular,
        "among-largest-yes": bool(among_largest),
        "among-largest-yes-not-popular": bool(among_largest) and not trial.popular,
        "among-largest-no": not among_largest,
        "factor-0": factor == 0,
        "factor-finite": 0 < factor < inf,
        "factor-fraction": factor < inf and factor != int(factor),
        "factor-infinite": factor == inf,
    }
