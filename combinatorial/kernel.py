"""Run a loop that was written once in plain Python: as it is, or compiled by numba.

A kernel takes flat arrays and integers, allocates nothing, and calls only the `hints` and
functions of its own file that are marked `@inlined` (numba's cache watches that file alone).
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from functools import cache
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
        if compiled and _can_compile():
            if kernel not in _dispatchers:
                _dispatchers[kernel] = _dispatcher(kernel)
            return _dispatchers[kernel](*args)
        # A memoryview writes through, and yields plain integers several times faster than numpy.
        views = [arg.data if isinstance(arg, np.ndarray) else arg for arg in args]
        return kernel(*views)  # type: ignore[arg-type, call-arg]

    return run


@cache
def _can_compile() -> bool:
    try:
        import numba
    except (ImportError, OSError) as error:
        _log.warning("numba does not load, so large instances are slow: %s", error)
        return False
    # With NUMBA_DISABLE_JIT, numba would run a kernel on numpy's integers, which overflow.
    return not numba.config.DISABLE_JIT


def _dispatcher(kernel: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    from combinatorial.kernel_cache import cache_for

    teach_numba()
    while _unregistered:
        register_jitable(forceinline=True)(_unregistered.pop())
    dispatcher = numba.njit(nogil=True)(kernel)
    # This is all that `cache=True` does, with numba's own class.
    dispatcher._cache = cache_for(kernel)
    return dispatcher
