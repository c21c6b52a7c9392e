"""The time that a search may take."""

from __future__ import annotations

import math
import time
from numbers import Real

from certify.errors import InputError, NoAnswerError, quote


class LimitError(NoAnswerError):
    """The time is up, or the instance is beyond a stated size."""


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, Real) and seconds >= 0):
            raise InputError(f"the time limit must be 0 or more seconds; got {quote(seconds)}")
        self._seconds = math.inf if seconds is None else float(seconds)
        self._end = time.monotonic() + self._seconds

    def seconds_left(self) -> float:
        """Raises `LimitError` if there are none."""
        left = self._end - time.monotonic()
        if left <= 0:
            raise self.error()
        return left

    def check(self) -> None:
        self.seconds_left()

    def error(self) -> LimitError:
        return LimitError(f"the time limit of {self._seconds:g} s was reached")
