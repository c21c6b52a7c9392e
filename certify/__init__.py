"""Decide whether a matching is popular, with a proof that anyone can check."""

from typing import TYPE_CHECKING

from certify.certificates.popularity import Certificate
from certify.checker import CheckReport, Violation
from certify.errors import InputError, InputWarning, NoAnswerError
from certify.formats import read_instance, read_matching
from certify.model.instance import Instance
from certify.model.matching import Matching
from certify.verification import check, verify
from certify.verification.result import Result

if TYPE_CHECKING:
    from certify.finding import Finding, check_none, find
else:

    def __getattr__(name: str) -> object:
        # Loaded on first use, so that verifying does not pay for finding.
        if name not in ("Finding", "check_none", "find"):
            raise AttributeError(f"module 'certify' has no attribute '{name}'")
        from certify import finding

        return getattr(finding, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Certificate",
    "CheckReport",
    "Finding",
    "InputError",
    "InputWarning",
    "Instance",
    "Matching",
    "NoAnswerError",
    "Result",
    "Violation",
    "check",
    "check_none",
    "find",
    "read_instance",
    "read_matching",
    "verify",
]
