"""The exact checker of "none exists". It uses no engine and no solver: only loops and integers."""

from __future__ import annotations

from certify.certificates.nonexistence import HallSetProof, PartitionProof
from certify.checker.nonexistence.cases import check_cases
from certify.checker.nonexistence.document import Claim
from certify.checker.nonexistence.hall_set import check_hall_set
from certify.checker.nonexistence.partition import check_partition
from certify.checker.nonexistence.rules import BrokenRuleError, NoneReport
from certify.checker.report import Findings
from certify.model.instance import Instance

__all__ = ["NoneReport", "check_claim"]


def check_claim(instance: Instance, claim: Claim) -> NoneReport:
    """Reports the first rule that is broken, as later steps build on earlier ones."""
    findings, proof = Findings(), claim.proof
    try:
        if claim.unknown_agent is not None:
            raise BrokenRuleError(
                "unknown-agent",
                f"the certificate names {claim.unknown_agent}, who is not in the instance",
            )
        if isinstance(proof, PartitionProof):
            check_partition(instance, proof)
        elif isinstance(proof, HallSetProof):
            check_hall_set(instance, proof)
        else:
            check_cases(instance, proof)
    except BrokenRuleError as broken:
        findings.add(*broken.args)
    return NoneReport(claim.verdict, proof.describe(), tuple(findings.shown), claim.ignored_keys)
