"""The exact checker of "none exists". It uses no engine and no solver: only loops and integers."""

from __future__ import annotations

from certify.checker.report import Findings
from certify.finding.checker.cases import check_cases
from certify.finding.checker.crowd import check_crowd
from certify.finding.checker.document import Claim, CrowdProof, PartitionProof
from certify.finding.checker.partition import check_partition
from certify.finding.checker.rules import BrokenRuleError, NoneReport
from certify.instance import Instance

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
        elif isinstance(proof, CrowdProof):
            check_crowd(instance, proof)
        else:
            check_cases(instance, proof)
    except BrokenRuleError as broken:
        findings.add(*broken.args)
    return NoneReport(claim.verdict, proof.describe(), tuple(findings.shown), claim.ignored_keys)
