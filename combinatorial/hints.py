"""Hints that make compiled kernels faster. They change no result, and do nothing in Python."""

from __future__ import annotations

from functools import cache
from typing import Any


def unsigned(index: int) -> int:
    """An index that is known not to be negative, which spares the test for counting from the end.

    Use the result as an index or a bound of a range, not in arithmetic with signed numbers.
    """
    return index


def prefetch(array: Any, index: int) -> None:
    """Start to load array[index] into the cache. Any index is harmless."""


@cache
def teach_numba() -> None:
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.extending import intrinsic, overload

    def load_ahead(typing_context: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
            data = context.make_array(array)(context, builder, args[0]).data
            address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
            word = cgutils.int32_t
            prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
            function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], prototype)
            # For reading, into every level of the cache, as data.
            builder.call(function, [address, word(0), word(3), word(1)])

        return types.void(array, types.intp), emit

    instruction = intrinsic(load_ahead)
    options = {"strict": False, "jit_options": {"forceinline": True}}
    overload(prefetch, **options)(
        lambda array, index: lambda array, index: instruction(array, index)
    )
    overload(unsigned, **options)(lambda index: lambda index: types.uint64(index))
