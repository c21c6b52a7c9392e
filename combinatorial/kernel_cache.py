"""Keep compiled kernels on disk. Whatever goes wrong with that costs only a compilation."""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, NullCache

_COMPILING = "compiling for large instances; later runs reuse the result"
_NOT_KEPT = "compiling anew in every run; set NUMBA_CACHE_DIR to a folder that can keep the result"


def cache_for(kernel: Callable[..., Any]) -> Any:
    """Beside the source if that is writable, else in the user's cache folder, else nowhere."""
    try:
        return _ForgivingCache(kernel)
    except (RuntimeError, OSError):
        tell_once(_NOT_KEPT)
        return NullCache()


@cache
def tell_once(message: str) -> None:
    logging.getLogger("combinatorial").warning(message)


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, types: Any, context: Any) -> Any:
        try:
            code = super().load_overload(types, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            self._forget()
            code = None
        # Processes that save at the same moment can leave code under the entry of other types.
        if code is None or tuple(code.signature.args) != tuple(types):
            tell_once(_COMPILING)
            return None
        return code

    def save_overload(self, types: Any, code: Any) -> None:
        try:
            super().save_overload(types, code)
        except Exception:
            # numba writes the index first, so it may now point to the code of an older source.
            self._forget()
            tell_once(_NOT_KEPT)

    def _forget(self) -> None:
        with suppress(OSError):
            Path(self._cache_file._index_path).unlink()
