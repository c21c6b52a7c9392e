"""The time that a search may take."""

from __future__ import annotations

import math
import time
from copy import copy
from numbers import Real
from threading import Event

from certify.errors import InputError, NoAnswerError, quote


class LimitError(NoAnswerError):
    """The time is up, or the instance is beyond a stated size."""


class SizeError(LimitError):
    """The instance is beyond a stated size, so that more time would not help."""


class Deadline:
    """Another thread can end the time early, by setting `stop`."""

    def __init__(self, seconds: float | None = None, stop: Event | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, Real) and seconds >= 0):
            raise InputError(f"the time limit must be 0 or more seconds; got {quote(seconds)}")
        self._seconds = math.inf if seconds is None else float(seconds)
        self._start, self._start_of_work = time.monotonic(), time.process_time()
        self._end = self._start + self._seconds
        self._reserved = 0.0
        # How much of the reserved time is kept back.
        self._kept = 1.0
        self._stop = stop

    def shorten(self, seconds: float) -> None:
        """Give up this much time for good, such as for writing files; but a third of it at most."""
        self._end -= min(seconds, self._seconds / 3)

    def reserve(self, seconds: float) -> None:
        """Leave time for this much work that follows; but half the limit at most."""
        self._reserved = max(self._reserved, seconds)

    def overtime(self) -> Deadline:
        """A deadline that also has half of the time that was reserved, and ignores `stop`."""
        later = copy(self)
        later._kept, later._stop = 0.5, None
        return later

    def seconds_left(self) -> float:
        """Raises `LimitError` if there are none."""
        now = time.monotonic()
        # On a busy machine the work that follows will be as much slower as the work so far.
        delay = max((now - self._start) / (time.process_time() - self._start_of_work + 0.1), 1)
        left = self._end - self._kept * min(delay * self._reserved, self._seconds / 2) - now
        if self._stop is not None and self._stop.is_set():
            raise LimitError("the search was stopped")
        if left <= 0:
            raise self.error()
        return left

    def check(self) -> None:
        self.seconds_left()

    def error(self) -> LimitError:
        return LimitError(f"the time limit of {self._seconds:g} s was reached")
