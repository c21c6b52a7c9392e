"""Decide, prove, and check the proof."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, get_args

from certify.certificates.popularity import Certificate
from certify.checker import CheckReport, check_certificate, check_document
from certify.checker.popularity.votes import Votes
from certify.errors import InputError, NoAnswerError, quote
from certify.formats.objects.conversion import as_instance, as_matching
from certify.model.matching import Matching
from certify.verification.engines import (
    Answer,
    ask_combinatorial,
    ask_lp,
    ask_matching,
    combinatorial_applies,
)
from certify.verification.result import Result

Engine = Literal["auto", "combinatorial", "matching", "lp", "all"]
ENGINES = get_args(Engine)

_log = logging.getLogger("certify")


def verify(instance: Any, matching: Any, engine: str = "auto", margin: bool = False) -> Result:
    """Decide whether `matching` is popular in `instance`, with a certificate that was checked.

    `engine` is one of "auto", "combinatorial", "matching", "lp" and "all". With `margin`, an
    unpopular matching gets its best rival, and a dual that shows no rival to do better.
    Raises `InputError` for bad input, and `NoAnswerError` rather than give an unproved verdict.

    >>> verify({"a": ["b"], "b": ["a"]}, []).rival
    [('a', 'b')]
    """
    if engine not in ENGINES:
        raise InputError(f"unknown engine {quote(engine)}; choose from {', '.join(ENGINES)}")
    claimed = as_matching(as_instance(instance), matching)
    answers = _ask_engines(claimed, engine, margin)
    popular, largest_lead, fractionally_popular, stable = (
        _agreed(answers, finding)
        for finding in ("popular", "margin", "fractionally_popular", "stable")
    )
    certificate = _best_certificate(answers)
    _log.info("checking the proof")
    report = check_certificate(claimed, certificate)
    _require_proof(certificate, report, popular, largest_lead, fractionally_popular)
    return Result(
        popular=popular,
        stable=Votes(claimed).is_stable() if stable is None else stable,
        fractionally_popular=fractionally_popular,
        margin=largest_lead,
        engines={name: answer.popular for name, answer in answers.items()},
        certificate=certificate,
        report=report,
        matching=claimed,
        rounds=answers["lp"].rounds if "lp" in answers else (),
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


def _ask_engines(matching: Matching, engine: str, margin: bool) -> dict[str, Answer]:
    """The engines that were asked for, and then any that the proof needs."""
    strict = combinatorial_applies(matching.instance)
    answers = {}
    if engine == "combinatorial" or (strict and engine in ("auto", "all")):
        answers["combinatorial"] = ask_combinatorial(matching)
    if engine in ("matching", "all"):
        answers["matching"] = ask_matching(matching)
    if engine in ("lp", "all"):
        answers["lp"] = ask_lp(matching)
        return answers
    if engine == "matching" and answers["matching"].popular and strict:
        answers["combinatorial"] = ask_combinatorial(matching)
    unproved = all(answer.certificate is None for answer in answers.values())
    if unproved or (margin and not _agreed(answers, "popular")):
        answers["lp"] = ask_lp(matching, explicit_if_small=False)
    return answers


def _agreed(answers: Mapping[str, Answer], finding: str) -> Any:
    """The one value that all engines which compute `finding` give for it, or None."""
    values = {name: getattr(answer, finding) for name, answer in answers.items()}
    values = {name: value for name, value in values.items() if value is not None}
    if len(set(values.values())) > 1:
        said = ", ".join(f"{name} says {value}" for name, value in values.items())
        raise NoAnswerError(
            f"the engines disagree on '{finding}': {said}; this is a bug in certify"
        )
    return next(iter(values.values()), None)


def _best_certificate(answers: Mapping[str, Answer]) -> Certificate:
    """Engine 1's structured witness, or else the proof that also settles the margin."""
    offered = [answer.certificate for answer in answers.values() if answer.certificate]
    first, last = offered[0], offered[-1]
    return first if first.popular else replace(last, blocking_structure=first.blocking_structure)


def _require_proof(
    certificate: Certificate,
    report: CheckReport,
    popular: bool,
    margin: int | None,
    fractionally_popular: bool,
) -> None:
    """The certificate must be valid, and be a proof of what is about to be reported."""
    dual = certificate.dual
    bounds_fractions = dual is not None and len(dual.y) == 0 and report.objective == 0
    beaten = not popular or report.fractional_lead is not None
    faults = [violation.message for violation in report.violations]
    if certificate.popular != popular:
        faults.append("it is for the other verdict")
    if not popular and margin is not None and report.rival_lead != margin:
        faults.append(f"its rival does not lead by the margin {margin}")
    if not (bounds_fractions if fractionally_popular else beaten):
        faults.append("it does not settle fractional popularity")
    if faults:
        raise NoAnswerError(f"our own certificate fails: {faults[0]}; this is a bug in certify")
