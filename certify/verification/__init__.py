"""Ask the engines, check their proof, and return a `Result`. No verdict leaves here unchecked."""

from certify.verification.verdicts import ENGINES, check, verify

__all__ = ["ENGINES", "check", "verify"]
