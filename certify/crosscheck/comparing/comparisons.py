"""What must agree on a case. Each function raises `DisagreementError` if it does not."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import numpy as np

import combinatorial
from certify import standalone_checker
from certify.certificates.popularity import ANYONE, Certificate, Structure
from certify.checker import CheckReport, check_document
from certify.crosscheck.cases import variants
from certify.crosscheck.cases.case import Case, documents
from certify.crosscheck.comparing.augmenting_paths import augmenting_paths
from certify.crosscheck.comparing.oracle import brute_force_margin
from certify.crosscheck.comparing.trial import Trial
from certify.model.matching import Matching
from certify.verification import two_sided, verify
from certify.verification.engines import answer_of_solution, lp_package
from certify.verification.result import Result

with lp_package():
    import lp


class DisagreementError(Exception):
    """`variant` is a changed case that the trial was compared with."""

    def __init__(self, message: str, variant: Case | None = None) -> None:
        super().__init__(message)
        self.variant = variant


def three_engines(trial: Trial) -> None:
    require_same("is it popular", {name: answer.popular for name, answer in trial.answers.items()})


def margins(trial: Trial) -> None:
    """Bounds, which an engine gives where it cannot settle the margin, must have room for it."""
    require_same("the margin", trial.margins)
    bounds = {name: a.margin_bounds for name, a in trial.answers.items() if a.margin_bounds}
    bounds |= {name: (margin, margin) for name, margin in trial.margins.items()}
    if any(low > high for (low, _), (_, high) in permutations(bounds.values(), 2)):
        raise DisagreementError(f"the bounds on the margin exclude each other: {bounds}")


def planted_verdict(trial: Trial) -> None:
    require_same("is it popular", {"the construction": True, "the engines": trial.popular})


def brute_force(trial: Trial) -> None:
    """On a case this small, every engine that works out margins must settle it."""
    searches = ("combinatorial", "labels")
    said = {name: a.margin for name, a in trial.answers.items() if name not in searches}
    require_same("the margin", {"brute force": brute_force_margin(trial.case), **said})


def default_certificate(trial: Trial) -> None:
    """The certificate that a user gets, in its written form."""
    name = next(iter(trial.answers))
    certificate = certificate_of(trial, name)
    if trial.strict and trial.popular and not certificate.structured:
        raise DisagreementError("the witness of combinatorial is not structured")
    both_checkers_accept(trial, certificate, name)


def tags_where_needed(trial: Trial) -> None:
    """Labels without tags are a plain dual, so they cannot exist where brute force finds none."""
    labels = certificate_of(trial, "labels").labels
    if trial.margin_by_seats > 0 and (labels is None or (labels.tags == ANYONE).all()):
        raise DisagreementError("labels needs no tag, but brute force finds no plain dual")


def margin_certificates(trial: Trial) -> None:
    """Every certificate but the default one. Each rival must lead by its engine's margin."""
    answers = dict(list(trial.answers.items())[1:])
    if trial.quotas and trial.popular:
        answers["case-split"] = two_sided.ask_case_split(trial.matching)
    elif not trial.quotas and not trial.popular:
        # Engine 2 is asked again, since its answer leaves out a rival that may vary between runs.
        rival = np.array(lp.best_rival(trial.market).pairs, np.int64).reshape(-1, 2)
        proof = Certificate(trial.instance.names, popular=False, rival=rival)
        answers["matching"] = replace(answers["matching"], certificate=proof)
    for name, answer in answers.items():
        if answer.certificate is None:
            if name in ("matching", "flow", "programs"):
                continue
            raise DisagreementError(f"{name} gives no certificate for its verdict")
        report = both_checkers_accept(trial, answer.certificate, name)
        require_same("is it popular", {name: report.claims_popular, "the engines": trial.popular})
        if answer.margin is not None:
            require_same("the margin", {name: answer.margin, "rival": report.rival_lead or 0})


def witness_in_lp2(trial: Trial) -> None:
    dual = certificate_of(trial, "combinatorial").dual
    if dual is None:
        raise DisagreementError("combinatorial says popular, and gives no witness")
    odd_sets = [(tuple(dual.members(i).tolist()), dual.number(y)) for i, y in enumerate(dual.y)]
    point = lp.Dual(tuple(map(dual.number, dual.alpha)), tuple(odd_sets))
    evaluation = lp.evaluate_lp2(trial.market, point)
    if not evaluation.feasible or evaluation.objective != 0:
        broken = [row.name for row in evaluation.rows if not row.holds]
        raise DisagreementError(
            f"in the LP2 model the witness has objective {evaluation.objective} and breaks {broken}"
        )


def fractional_theorem(trial: Trial) -> None:
    anatomy, structure = trial.anatomy, trial.graph.fractional_structure()
    components = anatomy.decomposition.components_of_d
    odd_component = any(len(nodes) >= 3 and nodes[0] in anatomy.x for nodes in components)
    said = {
        "the fractional LP": trial.optimum.fractional == 0,
        "the components of X ∩ D": not odd_component,
        "the search for structures a) and b)": structure is None,
        "combinatorial": trial.answers["combinatorial"].fractionally_popular,
    }
    require_same("is it fractionally popular", said)
    if structure:
        trial.met.add(f"reached/structure-{structure}")


def explicit_models(trial: Trial) -> None:
    """`solve_explicit` solves LP1 and LP2 apart, and refuses to answer if their optima differ."""
    solutions = {"explicit": lp.solve_explicit(trial.market), "cutting planes": trial.solution}
    optima: dict[str, Fraction] = {name: s.fractional_optimum for name, s in solutions.items()}
    require_same("the margin", {name: solution.margin for name, solution in solutions.items()})
    require_same("the fractional optimum", optima)
    certificate = answer_of_solution(trial.matching, solutions["explicit"]).certificate
    if certificate is not None:
        both_checkers_accept(trial, certificate, "the explicit models")


def back_ends(trial: Trial) -> None:
    said = {
        "networkx": lp.best_rival(trial.market, "networkx").margin,
        "rustworkx": lp.best_rival(trial.market, "rustworkx").margin,
    }
    require_same("the margin", said)


def other_paths(trial: Trial) -> None:
    """Lift other augmenting paths than the engine's own, and check one of each way of lifting."""
    anatomy, ways = trial.anatomy, dict[str, combinatorial.BlockingStructure]()
    for path in augmenting_paths(anatomy, trial.rng("paths")):
        if tuple(path) != anatomy.augmenting_path:
            structure = combinatorial.lift(anatomy.graph, path)
            ways.setdefault(structure.case, structure)
    for way, structure in ways.items():
        rival = Matching.from_mates(trial.instance, structure.switch(trial.matching.mates))
        certificate = Certificate(
            trial.instance.names,
            popular=False,
            rival=rival.index_pairs,
            blocking_structure=Structure(structure.kind, structure.agents),
        )
        both_checkers_accept(trial, certificate, f"the lifting {way}")
        trial.met.add(f"lifted-other/{way}")


def renaming(trial: Trial) -> None:
    _same_findings(trial, variants.with_other_names(trial.case, trial.rng("names")))


def reordering(trial: Trial) -> None:
    _same_findings(trial, variants.with_sides_reordered(trial.case, trial.rng("order")))


def disjoint_union(trial: Trial) -> None:
    other = variants.companion(trial.case, trial.rng("union"))
    whole = variants.union(trial.case, other)
    result = verify(whole.instance, whole.pairs, margin=True)
    parts = (trial.margin or 0) + brute_force_margin(other)
    require_same(
        "the margin", {"the sum over the parts": parts, "the union": _nearest(result, parts)}, whole
    )


def _same_findings(trial: Trial, variant: Case) -> None:
    """The variant goes through the public `verify`, so that is put to the test as well."""
    result = verify(variant.instance, variant.pairs, margin=True)
    fractional = None if trial.quotas else trial.optimum.fractional == 0
    said = {
        "the case": (trial.margin, fractional),
        "its variant": (_nearest(result, trial.margin or 0), result.fractionally_popular),
    }
    require_same("the margin, and is it fractionally popular", said, variant)


def _nearest(result: Result, expected: int) -> int | None:
    """The result's margin, or else the value within its bounds that is nearest to `expected`."""
    if result.margin is not None or result.margin_bounds is None:
        return result.margin
    low, high = result.margin_bounds
    return min(max(expected, low), high)


def require_same(question: str, said: Mapping[str, object], variant: Case | None = None) -> None:
    if len(set(said.values())) > 1:
        answers = ", ".join(f"{who}: {value}" for who, value in said.items())
        raise DisagreementError(f"{question}? {answers}", variant)


def certificate_of(trial: Trial, engine: str) -> Certificate:
    answer = trial.answers[engine]
    if answer.certificate is None or answer.certificate.popular != answer.popular:
        raise DisagreementError(f"{engine} gives no certificate for its verdict")
    return answer.certificate


def both_checkers_accept(trial: Trial, certificate: Certificate, source: str) -> CheckReport:
    document = certificate.to_dict()
    report = check_document(trial.matching, document)
    if not report.valid:
        raise DisagreementError(
            f"the checker rejects the certificate of {source}: {report.violations[0]}"
        )
    try:
        standalone_checker.check(*documents(trial.case), document)
    except standalone_checker.RejectedError as fault:
        raise DisagreementError(
            f"the standalone checker rejects the certificate of {source}: {fault}"
        ) from None
    return report
