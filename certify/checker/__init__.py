"""Every exact checker. None uses an engine or a float, and each counts the votes for itself."""

from certify.checker.popularity.verdict import check_certificate, check_document
from certify.checker.report import CheckReport, Violation

__all__ = ["CheckReport", "Violation", "check_certificate", "check_document"]
