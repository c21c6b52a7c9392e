"""Results go to standard output; warnings and progress go to standard error.

Library code reports progress with `logging.getLogger("certify").info` (or "combinatorial", "lp")
and doubtful input with `InputWarning`. `reporting` shows both.
"""

from __future__ import annotations

import json
import logging
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from certify.errors import InputWarning, printable

if TYPE_CHECKING:
    from rich.status import Status
    from rich.text import Text

_LOGGERS = ("certify", "combinatorial", "lp")
_QUIET_SECONDS = 0.4


def say(text: str = "", style: str | None = None) -> None:
    """Print a result. `text` is never markup; `style` is a Rich style, used on a terminal."""
    _write(sys.stdout, text, style)


def say_json(document: object) -> None:
    _progress.clear()
    sys.stdout.write(json.dumps(document) + "\n")


def note(text: str) -> None:
    """Print a warning or an error."""
    _write(sys.stderr, text, None)


@contextmanager
def reporting() -> Iterator[None]:
    loggers = [logging.getLogger(name) for name in _LOGGERS]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.addHandler(_progress)
        logger.setLevel(logging.INFO if sys.stderr.isatty() else logging.WARNING)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            yield
    finally:
        _progress.clear()
        for logger, level in zip(loggers, levels, strict=True):
            logger.removeHandler(_progress)
            logger.setLevel(level)


@contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C end the process at once. For work that writes no file.

    Python's own handler waits until native code returns, which a solver may not do for minutes.
    """
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _write(stream: TextIO, text: str, style: str | None) -> None:
    _progress.clear()
    encoding = stream.encoding or "utf-8"
    text = "\n".join(map(printable, text.split("\n")))
    text = text.encode(encoding, "backslashreplace").decode(encoding)
    if style and stream.isatty():
        from rich.console import Console

        Console(file=stream).out(text, style=style, highlight=False)
    else:
        print(text, file=stream)


class _Progress(logging.Handler):
    """A spinner with the latest message. It appears only once the work has proved to be long."""

    def __init__(self) -> None:
        super().__init__()
        self._guard = threading.Lock()
        self._message = ""
        self._timer: threading.Timer | None = None
        self._status: Status | None = None

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            note(f"note: {record.getMessage()}")
        else:
            self._message = printable(record.getMessage())
        with self._guard:
            if self._timer is None and self._message and sys.stderr.isatty():
                self._timer = threading.Timer(_QUIET_SECONDS, self._show)
                self._timer.daemon = True
                self._timer.start()

    def __rich__(self) -> Text:
        from rich.text import Text

        return Text(self._message)

    def _show(self) -> None:
        from rich.console import Console

        with self._guard:
            if self._timer is threading.current_thread():
                console = Console(stderr=True)
                self._status = console.status(self)
                self._status.start()
                # Ctrl-C may end the process on the spot, and must not leave the cursor hidden.
                console.show_cursor(True)

    def clear(self) -> None:
        with self._guard:
            if self._timer is not None:
                self._timer.cancel()
            if self._status is not None:
                self._status.stop()
            self._timer = self._status = None


_progress = _Progress()
