"""Decide whether a matching is popular, with a proof that anyone can check."""

from certify.errors import InputError, InputWarning, NoAnswerError
from certify.instance import Instance
from certify.matching import Matching

__all__ = ["InputError", "InputWarning", "Instance", "Matching", "NoAnswerError"]
