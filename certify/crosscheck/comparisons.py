"""What must agree on a case. Each function raises `DisagreementError` if it does not."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

import combinatorial
from certify import standalone_checker
from certify.certificate import Certificate, Structure
from certify.checker import CheckReport, check_certificate, check_document
from certify.crosscheck import variants
from certify.crosscheck.augmenting import augmenting_paths
from certify.crosscheck.case import Case, documents
from certify.crosscheck.oracle import brute_force_margin
from certify.crosscheck.subject import Subject
from certify.engines import answer_of_solution, lp_package
from certify.matching import Matching
from certify.verification import verify

with lp_package():
    import lp


class DisagreementError(Exception):
    """`variant` is a changed case that the subject was compared with."""

    def __init__(self, message: str, variant: Case | None = None) -> None:
        super().__init__(message)
        self.variant = variant


def three_engines(subject: Subject) -> None:
    _same("is it popular", {name: answer.popular for name, answer in subject.answers.items()})


def margins(subject: Subject) -> None:
    _same("the margin", {name: subject.answers[name].margin for name in ("matching", "lp")})


def planted_verdict(subject: Subject) -> None:
    _same("is it popular", {"the construction": True, "the engines": subject.popular})


def brute_force(subject: Subject) -> None:
    counted = brute_force_margin(subject.case)
    _same("the margin", {"brute force": counted, "the engines": subject.solution.margin})


def default_certificate(subject: Subject) -> None:
    """The certificate that a user gets, in its written form."""
    name = "combinatorial" if subject.strict else "lp"
    certificate = _certificate_of(subject, name)
    if subject.strict and subject.popular and not certificate.structured:
        raise DisagreementError("the witness of combinatorial is not structured")
    _both_checkers_accept(subject, certificate, name)


def margin_certificates(subject: Subject) -> None:
    certificates = {"lp": _certificate_of(subject, "lp")}
    if not subject.popular:
        # Engine 2 is asked again, since its answer leaves out a rival that may vary between runs.
        rival = np.array(lp.best_rival(subject.market).pairs, np.int64).reshape(-1, 2)
        certificates["matching"] = Certificate(subject.instance.names, popular=False, rival=rival)
    for name, certificate in certificates.items():
        report = check_certificate(subject.matching, certificate)
        _require_valid(report, name)
        _same("the margin", {name: subject.answers[name].margin, "rival": report.rival_lead or 0})


def witness_in_lp2(subject: Subject) -> None:
    dual = _certificate_of(subject, "combinatorial").dual
    if dual is None:
        raise DisagreementError("combinatorial says popular, and gives no witness")
    odd_sets = [(tuple(dual.members(i).tolist()), dual.number(y)) for i, y in enumerate(dual.y)]
    point = lp.Dual(tuple(map(dual.number, dual.alpha)), tuple(odd_sets))
    evaluation = lp.evaluate_lp2(subject.market, point)
    if not evaluation.feasible or evaluation.objective != 0:
        broken = [row.name for row in evaluation.rows if not row.holds]
        raise DisagreementError(
            f"in the LP2 model the witness has objective {evaluation.objective} and breaks {broken}"
        )


def fractional_theorem(subject: Subject) -> None:
    anatomy, structure = subject.anatomy, subject.graph.fractional_structure()
    components = anatomy.decomposition.components_of_d
    odd_component = any(len(nodes) >= 3 and nodes[0] in anatomy.x for nodes in components)
    said = {
        "the fractional LP": subject.solution.fractional_optimum == 0,
        "the components of X ∩ D": not odd_component,
        "the search for structures a) and b)": structure is None,
        "combinatorial": subject.answers["combinatorial"].fractionally_popular,
    }
    _same("is it fractionally popular", said)
    if structure:
        subject.met.add(f"reached/structure-{structure}")


def explicit_models(subject: Subject) -> None:
    """`solve_explicit` solves LP1 and LP2 apart, and refuses to answer if their optima differ."""
    solutions = {"explicit": lp.solve_explicit(subject.market), "cutting planes": subject.solution}
    optima: dict[str, Fraction] = {name: s.fractional_optimum for name, s in solutions.items()}
    _same("the margin", {name: solution.margin for name, solution in solutions.items()})
    _same("the fractional optimum", optima)
    certificate = answer_of_solution(subject.matching, solutions["explicit"]).certificate
    if certificate is not None:
        _both_checkers_accept(subject, certificate, "the explicit models")


def back_ends(subject: Subject) -> None:
    said = {
        "networkx": lp.best_rival(subject.market, "networkx").margin,
        "rustworkx": lp.best_rival(subject.market, "rustworkx").margin,
    }
    _same("the margin", said)


def other_paths(subject: Subject) -> None:
    """Lift other augmenting paths than the engine's own, and check one of each way of lifting."""
    anatomy, ways = subject.anatomy, dict[str, combinatorial.BlockingStructure]()
    for path in augmenting_paths(anatomy, subject.dice("paths")):
        if tuple(path) != anatomy.augmenting_path:
            structure = combinatorial.lift(anatomy.graph, path)
            ways.setdefault(structure.case, structure)
    for way, structure in ways.items():
        rival = Matching.from_mates(subject.instance, structure.switch(subject.matching.mates))
        certificate = Certificate(
            subject.instance.names,
            popular=False,
            rival=rival.index_pairs,
            blocking_structure=Structure(structure.kind, structure.agents),
        )
        _both_checkers_accept(subject, certificate, f"the lifting {way}")
        subject.met.add(f"lifted-other/{way}")


def renaming(subject: Subject) -> None:
    _same_findings(subject, variants.with_other_names(subject.case, subject.dice("names")))


def reordering(subject: Subject) -> None:
    _same_findings(subject, variants.with_sides_reordered(subject.case, subject.dice("order")))


def disjoint_union(subject: Subject) -> None:
    other = variants.companion(subject.case, subject.dice("union"))
    whole = variants.union(subject.case, other)
    said = {
        "the sum over the parts": subject.solution.margin + brute_force_margin(other),
        "the union": verify(whole.instance, whole.pairs, margin=True).margin,
    }
    _same("the margin", said, whole)


def _same_findings(subject: Subject, variant: Case) -> None:
    """The variant goes through the public `verify`, so that is put to the test as well."""
    result, solution = verify(variant.instance, variant.pairs, margin=True), subject.solution
    said = {
        "the case": (solution.margin, solution.fractional_optimum == 0),
        "its variant": (result.margin, result.fractionally_popular),
    }
    _same("the margin, and is it fractionally popular", said, variant)


def _same(question: str, said: Mapping[str, object], variant: Case | None = None) -> None:
    if len(set(said.values())) > 1:
        answers = ", ".join(f"{who}: {value}" for who, value in said.items())
        raise DisagreementError(f"{question}? {answers}", variant)


def _certificate_of(subject: Subject, engine: str) -> Certificate:
    answer = subject.answers[engine]
    if answer.certificate is None or answer.certificate.popular != answer.popular:
        raise DisagreementError(f"{engine} gives no certificate for its verdict")
    return answer.certificate


def _both_checkers_accept(subject: Subject, certificate: Certificate, source: str) -> None:
    document = certificate.to_dict()
    _require_valid(check_document(subject.matching, document), source)
    try:
        standalone_checker.check(*documents(subject.case), document)
    except standalone_checker.RejectedError as fault:
        raise DisagreementError(
            f"the standalone checker rejects the certificate of {source}: {fault}"
        ) from None


def _require_valid(report: CheckReport, source: str) -> None:
    if not report.valid:
        raise DisagreementError(
            f"the checker rejects the certificate of {source}: {report.violations[0]}"
        )
