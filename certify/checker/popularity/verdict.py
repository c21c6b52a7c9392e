"""What a certificate must show for its verdict, and that all else in it is true as well."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from certify.certificates.popularity import Certificate
from certify.checker.popularity.cases import check_cases
from certify.checker.popularity.claims import check_claim
from certify.checker.popularity.derived import confirm_dropped
from certify.checker.popularity.document import parse_document
from certify.checker.popularity.dual import check_dual
from certify.checker.popularity.labels import check_labels
from certify.checker.popularity.required import check_required
from certify.checker.popularity.rivals import check_fractional_rival, check_rival, check_structure
from certify.checker.popularity.seats import Seats
from certify.checker.popularity.votes import Votes
from certify.checker.report import CheckReport, Findings
from certify.errors import quote
from certify.model.matching import Matching


def check_document(
    matching: Matching, document: object, required: Iterable[str] = ()
) -> CheckReport:
    """Check a certificate in its JSON form. Raises `InputError` if it is malformed."""
    parsed = parse_document(document, matching.instance.names)
    if parsed.unknown_agents:
        findings = Findings()
        findings.add_each(
            "unknown-agent",
            parsed.unknown_agents,
            lambda name: f"the certificate names {quote(name)}, who is not in the instance",
        )
        report = CheckReport(parsed.certificate.popular, tuple(findings.shown), findings.count)
    else:
        report = check_certificate(matching, parsed.certificate, required)
    return replace(report, ignored_keys=parsed.ignored_keys)


def check_certificate(
    matching: Matching, certificate: Certificate, required: Iterable[str] = ()
) -> CheckReport:
    """Near-linear in the size of instance and certificate, unless odd sets cross or cases split."""
    findings = Findings()
    check_required(certificate, required, findings)
    confirm_dropped(matching.instance)
    objective, fractional_lead = _check_looped_graph(matching, certificate, findings)
    lead = bound = None
    if certificate.rival is not None:
        lead = check_rival(matching, certificate.rival, findings)
    if certificate.labels is not None:
        check_labels(Seats(matching), certificate.labels, findings)
    if certificate.cases is not None:
        bound = check_cases(Seats(matching), certificate.cases, findings)
    claims = certificate.claims or ()
    for claim in claims:
        check_claim(matching, claim, findings)
    _check_presence(certificate, findings)
    _check_bounds(certificate, objective, bound, lead, findings)
    return CheckReport(
        certificate.popular,
        tuple(findings.shown),
        findings.count,
        objective,
        lead,
        fractional_lead,
        case_bound=bound,
        claims=tuple((claim.kind, claim.value) for claim in claims),
    )


def _check_looped_graph(
    matching: Matching, certificate: Certificate, findings: Findings
) -> tuple[Fraction | None, Fraction | None]:
    """The parts that speak of weights: the dual's objective and the fractional rival's lead."""
    instance, dual = matching.instance, certificate.dual
    structure, fractional = certificate.blocking_structure, certificate.fractional_rival
    if instance.has_quotas and (structure or fractional):
        findings.add("wrong-kind", "with quotas, only a whole rival shows that a matching loses")
        return None, None
    if dual and instance.has_quotas and (instance.capacities[: instance.voters] != 1).any():
        findings.add("wrong-kind", "a plain dual proves nothing unless each voter has one seat")
        return None, None
    if not (dual or structure or fractional):
        return None, None
    votes = Votes(matching)
    objective = check_dual(votes, dual, certificate.structured, findings) if dual else None
    if structure:
        check_structure(votes, structure, findings)
    return objective, check_fractional_rival(votes, fractional, findings) if fractional else None


def _check_presence(certificate: Certificate, findings: Findings) -> None:
    margin, bounds = certificate.margin, certificate.margin_bounds
    claims_bound = certificate.popular or margin is not None or bounds is not None
    has_other_bound = certificate.labels is not None or certificate.cases is not None
    if certificate.dual is None and (
        certificate.structured or (claims_bound and not has_other_bound)
    ):
        findings.add("missing-dual", "the certificate's claims need a dual, and it has none")
    if not certificate.popular and certificate.rival is None:
        findings.add("missing-rival", "the verdict not-popular needs a rival, and there is none")


def _check_bounds(
    certificate: Certificate,
    objective: Fraction | None,
    bound: int | None,
    lead: int | None,
    findings: Findings,
) -> None:
    """A dual, or the cases, bound every rival's lead from above, and leads are integers."""
    margin, (low, high) = certificate.margin, certificate.margin_bounds or (0, None)
    if certificate.popular and (margin or low):
        findings.add("margin-verdict", f"a popular matching has margin 0, not {margin or low}")
    claimed = [most for most in (margin, high) if most is not None]
    most = 0 if certificate.popular else min(claimed, default=None)
    if objective is not None and most is not None and objective >= most + 1:
        findings.add("objective", f"the objective is {objective}, which is not below {most + 1}")
    if bound is not None and most is not None and bound > most:
        findings.add("case-bound", f"a case has the bound {bound}, which is above {most}")
    if lead is None:
        return
    if margin is not None and lead != margin:
        findings.add("margin-rival", f"the rival's lead is {lead}, not the margin {margin}")
    if low and lead < low:
        findings.add("margin-rival", f"the rival's lead is {lead}, below the lower bound {low}")
    # Only the margin 0 of a popular matching is shown by a rival that draws.
    if lead <= 0 and not (certificate.popular and margin is not None):
        findings.add("rival-loses", f"the rival does not win: its lead is {lead}")
