"""The exact checker. It uses no engine, and rebuilds every weight from instance and matching."""

from certify.checker.claims import check_certificate, check_document
from certify.checker.report import CheckReport, Violation

__all__ = ["CheckReport", "Violation", "check_certificate", "check_document"]
