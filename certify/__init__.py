"""Decide whether a matching is popular, with a proof that anyone can check."""

from certify.certificate import Certificate
from certify.checker import CheckReport, Violation
from certify.errors import InputError, InputWarning, NoAnswerError
from certify.formats import read_instance, read_matching
from certify.instance import Instance
from certify.matching import Matching
from certify.result import Result
from certify.verification import check, verify

__all__ = [
    "Certificate",
    "CheckReport",
    "InputError",
    "InputWarning",
    "Instance",
    "Matching",
    "NoAnswerError",
    "Result",
    "Violation",
    "check",
    "read_instance",
    "read_matching",
    "verify",
]
