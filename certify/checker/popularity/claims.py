"""What a certificate must show for its verdict, and that all else in it is true as well."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from certify.certificates.popularity import Certificate
from certify.checker.popularity.document import parse_document
from certify.checker.popularity.dual import check_dual
from certify.checker.popularity.rivals import check_fractional_rival, check_rival, check_structure
from certify.checker.popularity.votes import Votes
from certify.checker.report import CheckReport, Findings
from certify.errors import quote
from certify.model.matching import Matching


def check_document(matching: Matching, document: object) -> CheckReport:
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
        report = check_certificate(matching, parsed.certificate)
    return replace(report, ignored_keys=parsed.ignored_keys)


def check_certificate(matching: Matching, certificate: Certificate) -> CheckReport:
    """Near-linear in the size of instance and certificate, unless odd sets cross."""
    votes, findings = Votes(matching), Findings()
    objective = lead = fractional_lead = None
    if certificate.dual is not None:
        objective = check_dual(votes, certificate.dual, certificate.structured, findings)
    if certificate.rival is not None:
        lead = check_rival(votes, certificate.rival, findings)
    if certificate.blocking_structure is not None:
        check_structure(votes, certificate.blocking_structure, findings)
    if certificate.fractional_rival is not None:
        fractional_lead = check_fractional_rival(votes, certificate.fractional_rival, findings)
    _check_presence(certificate, findings)
    _check_bounds(certificate, objective, lead, findings)
    return CheckReport(
        certificate.popular, tuple(findings.shown), findings.count, objective, lead, fractional_lead
    )


def _check_presence(certificate: Certificate, findings: Findings) -> None:
    claims_bound = certificate.popular or certificate.structured or certificate.margin is not None
    if claims_bound and certificate.dual is None:
        findings.add("missing-dual", "the certificate's claims need a dual, and it has none")
    if not certificate.popular and certificate.rival is None:
        findings.add("missing-rival", "the verdict not-popular needs a rival, and there is none")


def _check_bounds(
    certificate: Certificate, objective: Fraction | None, lead: int | None, findings: Findings
) -> None:
    """The dual bounds every rival's lead from above, and leads are integers."""
    margin = certificate.margin
    if certificate.popular and margin:
        findings.add("margin-verdict", f"a popular matching has margin 0, not {margin}")
    most = 0 if certificate.popular else margin
    if objective is not None and most is not None and objective >= most + 1:
        findings.add("objective", f"the objective is {objective}, which is not below {most + 1}")
    if lead is None:
        return
    if margin is not None and lead != margin:
        findings.add("margin-rival", f"the rival's lead is {lead}, not the margin {margin}")
    # Only the margin 0 of a popular matching is shown by a rival that draws.
    if lead <= 0 and not (certificate.popular and margin is not None):
        findings.add("rival-loses", f"the rival does not win: its lead is {lead}")
