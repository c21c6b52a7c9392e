"""Check a certificate that no popular, or no stable, matching exists."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from certify.certificates.nonexistence import NoneCertificate, RivalsProof
from certify.checker.nonexistence import NoneReport, check_claim
from certify.checker.nonexistence.document import Claim, parse_claim
from certify.checker.report import Violation
from certify.errors import listing
from certify.finding.deadline import Deadline
from certify.finding.parts import part_of
from certify.finding.proofs import rivals_and_cases
from certify.formats.objects.conversion import as_instance
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching


def check_none(instance: Any, certificate: NoneCertificate | Mapping[str, Any]) -> NoneReport:
    """Check a proof from anywhere that none exists, in integer arithmetic.

    One that fails gives a report that is not `valid`; one that is malformed raises `InputError`.
    If it gives rivals without cases, the search proposes cases, and those are checked.
    """
    instance = as_instance(instance)
    document = certificate.to_dict() if isinstance(certificate, NoneCertificate) else certificate
    claim = parse_claim(document, instance.names)
    report = check_claim(instance, claim)
    only_lacks_cases = [violation.rule for violation in report.violations] == ["open-case"]
    if only_lacks_cases and isinstance(claim.proof, RivalsProof) and claim.proof.cases is None:
        return _check_with_new_cases(instance, document, claim, claim.proof)
    return report


def _check_with_new_cases(
    instance: Instance, document: Mapping[str, Any], claim: Claim, proof: RivalsProof
) -> NoneReport:
    from certify.finding.exact.bounds import Sought
    from certify.finding.exact.search import Search

    agents = np.arange(len(instance)) if proof.agents is None else np.unique(proof.agents)
    part = part_of(instance, agents.astype(np.int64))
    rivals = [
        Matching.from_index_pairs(part.instance, part.agents.searchsorted(pairs)).mates
        for pairs in proof.rivals
    ]
    unbeaten = np.full(len(agents), SINGLE)
    if rivals and part.instance.edge_count:
        search = Search(part.instance, Deadline(), rivals)
        found = next(search.matchings(Sought()), None)
        if found is None:
            labels = [instance.names.labels[agent] for agent in part.agents.tolist()]
            used, cases = rivals_and_cases(search, labels)
            completed = parse_claim({**document, "rivals": used, "cases": cases}, instance.names)
            return check_claim(instance, completed)
        unbeaten = found
    quoted = instance.names.quoted
    pairs = part.agents[Matching.from_mates(part.instance, unbeaten).index_pairs].tolist()
    shown = listing([f"{quoted(u)}-{quoted(v)}" for u, v in pairs]) or "without pairs"
    violation = Violation("unbeaten", f"the matching {shown} loses to none of the rivals")
    return NoneReport(claim.verdict, proof.describe(), (violation,), claim.ignored_keys)
