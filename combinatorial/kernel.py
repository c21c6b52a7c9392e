"""Run a loop that was written once in plain Python: as it is, or compiled by numba.

A kernel takes flat arrays and integers, allocates nothing, and calls only the `hints` and
functions of its own file that are marked `@inlined` (numba's cache watches that file alone).
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from combinatorial.hints import teach_numba

Ints = NDArray[Any]
P = ParamSpec("P")
R = TypeVar("R")

# Loading numba costs about as much as interpreting this many steps.
_STEPS_WORTH_LOADING = 400_000
# Once it is loaded, only the cost of loading one more kernel is left to recover.
_STEPS_WORTH_CALLING = 20_000

_log = logging.getLogger("combinatorial")
_unregistered: list[Callable[..., Any]] = []
_dispatchers: dict[Callable[..., Any], Any] = {}


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call."""
    _unregistered.append(function)
    return function


def worth_compiling(steps: int) -> bool:
    return steps >= (_STEPS_WORTH_CALLING if _dispatchers else _STEPS_WORTH_LOADING)


def runner(kernel: Callable[P, R], compiled: bool) -> Callable[P, R]:
    """`kernel` in compiled or in interpreted form. Both give the same results."""

    def run(*args: Any, **_: Any) -> Any:
        if compiled:
            return _run_compiled(kernel, args)
        # A memoryview writes through, and yields plain integers several times faster than numpy.
        views = [arg.data if isinstance(arg, np.ndarray) else arg for arg in args]
        return kernel(*views)  # type: ignore[arg-type, call-arg]

    return run


def _run_compiled(kernel: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    from numba.core import event

    if kernel not in _dispatchers:
        _dispatchers[kernel] = _dispatcher(kernel)

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"] is _dispatchers[kernel]:
                name = kernel.__name__.removeprefix("_").replace("_", " ")
                _log.warning("compiling '%s' for large instances; later runs reuse it", name)

        def on_end(self, ended: Any) -> None:
            """The start is all that needs announcing."""

    with event.install_listener("numba:compile", Announcer()):
        return _dispatchers[kernel](*args)


def _dispatcher(kernel: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    teach_numba()
    while _unregistered:
        register_jitable(forceinline=True)(_unregistered.pop())
    try:
        # Beside the source if that is writable, else in the user's cache folder.
        return numba.njit(cache=True, nogil=True)(kernel)
    except RuntimeError:
        _log.warning("no folder to keep compiled code in; set NUMBA_CACHE_DIR to save this wait")
        return numba.njit(nogil=True)(kernel)
