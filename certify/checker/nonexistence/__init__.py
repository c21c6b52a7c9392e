"""The exact checker of "none exists". It uses no engine and no solver: only loops and integers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from certify.certificates import nonexistence as proofs
from certify.checker.nonexistence.cases import check_cases
from certify.checker.nonexistence.document import Claim
from certify.checker.nonexistence.enumeration import check_enumeration
from certify.checker.nonexistence.hall_set import check_hall_set
from certify.checker.nonexistence.partition import check_partition
from certify.checker.nonexistence.prices import check_prices
from certify.checker.nonexistence.quotas import check_missed_quota, check_shortfall
from certify.checker.nonexistence.rules import BrokenRuleError, NoneReport
from certify.checker.report import Findings
from certify.model.instance import Instance

__all__ = ["NoneReport", "check_claim"]

# These arguments assume one seat for each voter and no lower quota.
_WITHOUT_QUOTAS: dict[type, Callable[[Instance, Any], None]] = {
    proofs.RivalsProof: check_cases,
    proofs.HallSetProof: check_hall_set,
    proofs.PartitionProof: check_partition,
}
_CHECKS: dict[type, Callable[[Instance, Any], None]] = _WITHOUT_QUOTAS | {
    proofs.ShortfallProof: check_shortfall,
    proofs.MissedQuotaProof: check_missed_quota,
    proofs.EnumerationProof: check_enumeration,
    proofs.PricesProof: check_prices,
}


def check_claim(instance: Instance, claim: Claim) -> NoneReport:
    """Reports the first rule that is broken, as later steps build on earlier ones."""
    findings, proof = Findings(), claim.proof
    try:
        if claim.unknown_agent is not None:
            raise BrokenRuleError(
                "unknown-agent",
                f"the certificate names {claim.unknown_agent}, who is not in the instance",
            )
        if instance.has_quotas and type(proof) in _WITHOUT_QUOTAS:
            raise BrokenRuleError(
                "wrong-kind",
                "this kind of proof holds only where every voter has one seat "
                "and there is no lower quota",
            )
        _CHECKS[type(proof)](instance, proof)
    except BrokenRuleError as broken:
        findings.add(*broken.args)
    return NoneReport(claim.verdict, proof.describe(), tuple(findings.shown), claim.ignored_keys)
