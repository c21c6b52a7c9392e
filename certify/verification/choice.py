"""Which engine answers which market. Each is loaded only when it is asked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

from certify.errors import NoAnswerError
from certify.model.matching import Matching
from certify.verification.engines import (
    Answer,
    ask_combinatorial,
    ask_lp,
    ask_matching,
    combinatorial_applies,
)

Engine = Literal["auto", "combinatorial", "matching", "lp", "all"]


def ask_engines(matching: Matching, engine: str, margin: bool) -> dict[str, Answer]:
    """The engines that were asked for, and then engine 1 if the proof needs it."""
    answers = {}
    if engine in ("auto", "combinatorial", "all"):
        answers["combinatorial"] = _ask_searches(matching, margin)
    if matching.instance.has_quotas and engine in ("matching", "lp", "all"):
        from certify.verification.flows import ask_flow, ask_programs

        asks = {"matching": ask_flow, "lp": ask_programs}
        answers |= {name: asks[name](matching, margin) for name in asks if engine in (name, "all")}
    else:
        solvers = {"matching": ask_matching, "lp": ask_lp}
        answers |= {name: solvers[name](matching) for name in solvers if engine in (name, "all")}
    if "combinatorial" not in answers:
        proof = answers[engine].certificate
        if proof is None or (margin and not proof.popular and proof.margin is None):
            # The rival in the proof must lead by whatever margin is reported.
            wanted = margin or answers[engine].margin is not None
            answers["combinatorial"] = _ask_searches(matching, wanted)
    return answers


def agreed(answers: Mapping[str, Answer], finding: str) -> Any:
    """The one value that all engines which compute `finding` give for it, or None."""
    values = {name: getattr(answer, finding) for name, answer in answers.items()}
    values = {name: value for name, value in values.items() if value is not None}
    if len(set(values.values())) > 1:
        said = ", ".join(f"{name} says {value}" for name, value in values.items())
        raise NoAnswerError(
            f"the engines disagree on '{finding}': {said}; this is a bug in certify"
        )
    return next(iter(values.values()), None)


def _ask_searches(matching: Matching, margin: bool) -> Answer:
    """Engine 1: a linear-time search for the verdict where there is one, and then the margin."""
    instance = matching.instance
    if combinatorial_applies(instance):
        verdict = ask_combinatorial(matching)
    elif not (instance.has_quotas or instance.one_sided):
        # This starts by raising labels, and goes on to the margin only if that fails.
        return _ask_margin(matching)
    else:
        from certify.verification.two_sided import ask_labels

        verdict = ask_labels(matching)
        # With ties or items, "not popular" always comes with its margin, unless that is NP-hard.
        margin = margin or not instance.has_quotas
    if verdict.popular or not margin:
        return verdict
    best = _ask_margin(matching)
    agreed({"the search for the verdict": verdict, "that for the margin": best}, "popular")
    if verdict.certificate and best.certificate:
        structure = verdict.certificate.blocking_structure
        best = replace(best, certificate=replace(best.certificate, blocking_structure=structure))
    return replace(best, stable=verdict.stable)


def _ask_margin(matching: Matching) -> Answer:
    if matching.instance.has_quotas:
        from certify.verification.two_sided import ask_case_split

        return ask_case_split(matching)
    from certify.verification.weighted import ask_weighted

    return ask_weighted(matching)
