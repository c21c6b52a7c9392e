"""Find a popular matching, or prove that none exists. See docs/find.md."""

from certify.certificates.nonexistence import NoneCertificate
from certify.checker.nonexistence import NoneReport
from certify.finding.confirmation import check_none
from certify.finding.goals import find
from certify.finding.result import Finding

__all__ = ["Finding", "NoneCertificate", "NoneReport", "check_none", "find"]
