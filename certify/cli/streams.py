"""Standard streams that are closed, full, or a pipe that nobody reads.

A result that cannot be delivered is no answer. A note that cannot be delivered is dropped.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any

# For each stream, a way to open the null device that makes reading input and writing results fail.
_STAND_INS = (
    ("stdin", os.O_WRONLY, "r"),
    ("stdout", os.O_RDONLY, "w"),
    ("stderr", os.O_WRONLY, "w"),
)


class OutputLostError(Exception):
    """Standard output failed. It is no OSError, since Typer and Rich answer some with exit 1."""

    def __init__(self, reason: OSError) -> None:
        super().__init__(f"standard output cannot be written: {reason.strerror}")
        self.reader_left = isinstance(reason, BrokenPipeError)


@contextmanager
def guarded() -> Iterator[None]:
    _stand_in_for_closed_streams()
    out: Any = _Guarded(sys.stdout, essential=True)
    err: Any = _Guarded(sys.stderr, essential=False)
    with redirect_stdout(out), redirect_stderr(err):
        try:
            yield
        finally:
            # Only a failure leaves anything to flush, and that failure is the one to report.
            with suppress(OutputLostError):
                out.flush()


def _stand_in_for_closed_streams() -> None:
    """Without this, the next file to be opened would get the stream's number, and its output."""
    for name, access, mode in _STAND_INS:
        if getattr(sys, name) is None:
            descriptor = os.open(os.devnull, access)
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, mode, encoding="utf-8", closefd=False))


class _Guarded:
    """A text or byte stream, the same in all but what a failed write does."""

    def __init__(self, stream: Any, essential: bool) -> None:
        self._stream, self._essential = stream, essential

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def buffer(self) -> _Guarded:
        return _Guarded(self._stream.buffer, self._essential)

    def write(self, content: Any) -> int:
        self._attempt(self._stream.write, content)
        return len(content)

    def writelines(self, lines: Any) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[..., object], *content: Any) -> None:
        try:
            action(*content)
        except OSError as error:
            # Python flushes once more as it exits, and would fail again with a code of its own.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._essential:
                raise OutputLostError(error) from None
