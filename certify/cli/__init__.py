"""The `certify` command. Code here parses, calls and prints, and decides nothing.

Exit codes 0 and 1 are answers, so no failure may end with them. This file is the guard for that.
What it imports at the top is built into Python, and can be neither broken nor shadowed.
"""

import atexit
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import NoReturn

__all__ = ["main"]

BAD_INPUT, NO_ANSWER, INTERRUPTED = 2, 3, 130


def main(arguments: "Sequence[str] | None" = None) -> "NoReturn":
    """Run one command, and raise SystemExit with its exit code."""
    sys.exit(_exit_code(arguments))


def run_as_process() -> "NoReturn":
    """`main`, for a process that does nothing else. Not even native code can choose its exit code.

    OpenBLAS, for one, calls C's exit(1) when memory is short. So every exit through C is turned
    into "no answer", and the real code leaves by another door, after all other exit handlers.
    """
    code = NO_ANSWER
    atexit.register(lambda: os._exit(code))
    code = _exit_code(None, guard_native_exits=True)
    sys.exit(code)


def _exit_code(arguments: "Sequence[str] | None", guard_native_exits: bool = False) -> int:
    try:
        if guard_native_exits:
            _end_native_exits_with(NO_ANSWER)
        from certify.cli import app

        return app.run(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        return INTERRUPTED
    except BaseException as error:  # Also a SystemExit from a library, and a panic in Rust.
        try:
            _report(error)
        except BaseException:
            return NO_ANSWER
        return NO_ANSWER


def _end_native_exits_with(code: int) -> None:
    try:
        import ctypes

        libc = ctypes.CDLL(None)
        libc["__cxa_atexit"](libc["_exit"], ctypes.c_void_p(code), None)
    except (ImportError, OSError, AttributeError, TypeError):
        return  # Windows, or a Python without ctypes.


def _report(error: BaseException) -> None:
    from certify.errors import printable

    if os.environ.get("CERTIFY_DEBUG"):
        sys.__excepthook__(type(error), error, error.__traceback__)
    if isinstance(error, MemoryError):
        text = "no answer: out of memory"
    else:
        fault = printable(" ".join(f"{type(error).__name__}: {error}".split()))
        text = f"no answer, unexpected failure: {fault} (CERTIFY_DEBUG=1 shows where)"
    try:
        sys.stderr.write(text + "\n")
        sys.stderr.flush()
    except OSError:
        # Python would try again as it exits, and change the exit code.
        sys.stderr = None
