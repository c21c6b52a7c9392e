"""Find a popular matching, or prove that none exists. See docs/find.md."""

from certify.certificates.nonexistence import NoneCertificate
from certify.checker.nonexistence import NoneReport
from certify.finding.allocation.allocating import allocate
from certify.finding.allocation.result import Allocation
from certify.finding.confirmation import check_none
from certify.finding.goals import find
from certify.finding.result import Finding

__all__ = [
    "Allocation",
    "Finding",
    "NoneCertificate",
    "NoneReport",
    "allocate",
    "check_none",
    "find",
]
