"""Hints that make compiled kernels faster. Each has the same result in plain Python."""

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


def lowest_bit(number: int) -> int:
    """The place of the lowest 1 in a positive number. Compiled, it is one instruction."""
    return (number & -number).bit_length() - 1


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

    def count_zeros(typing_context: Any, number: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.cttz(args[0], cgutils.true_bit)

        return types.int64(types.int64), emit

    instruction, trailing_zeros = intrinsic(load_ahead), intrinsic(count_zeros)
    options = {"strict": False, "jit_options": {"forceinline": True}}
    overload(prefetch, **options)(
        lambda array, index: lambda array, index: instruction(array, index)
    )
    overload(lowest_bit, **options)(lambda number: lambda number: trailing_zeros(number))
    overload(unsigned, **options)(lambda index: lambda index: types.uint64(index))
