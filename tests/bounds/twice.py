"""A stand-in for `combinatorial.kernel.runner` that runs both forms and compares them."""

import re
import sys
from collections import Counter
from pathlib import Path

import numpy as np

from combinatorial.hints import unsigned
from combinatorial.kernel import runner

ROOT = Path(__file__).parents[2]


class DifferenceError(Exception):
    pass


def run_twice(kernel, args):
    """Both runs use the caller's own arrays, so that arrays which overlap still do."""
    arrays = [arg for arg in args if isinstance(arg, np.ndarray) and arg.flags.writeable]
    before = [array.copy() for array in arrays]
    compiled = runner(kernel, True)(*args)
    after = [array.tobytes() for array in arrays]
    for array, old in zip(arrays, before, strict=True):
        array[...] = old
    interpreted = runner(kernel, False)(*args)
    if compiled != interpreted or after != [array.tobytes() for array in arrays]:
        raise DifferenceError(f"the two forms of {kernel.__name__} differ")
    return interpreted


def run_all_kernels_twice():
    """From now on, also in modules that are loaded later. Returns the growing count of calls."""
    calls = Counter()

    def stand_in(kernel, _compiled):
        def run(*args):
            calls[f"{kernel.__module__}.{kernel.__name__}"] += 1
            return run_twice(kernel, args)

        return run

    for name, module in list(sys.modules.items()):
        if name.startswith(("certify.", "combinatorial.")) and vars(module).get("runner") is runner:
            module.runner = stand_in
    return calls


def kernels_in(*folders):
    return {
        ".".join([*file.relative_to(ROOT).with_suffix("").parts, name])
        for folder in folders
        for file in (ROOT / folder).rglob("*.py")
        for name in re.findall(r"(?<!def )runner\(\s*(\w+)", file.read_text())
    }


def require_that_faults_show():
    """Without numba or without its checks, the campaign could not fail."""
    for kernel, expected in (
        (_reads_before_the_start, IndexError),
        (_returns_an_overflow, DifferenceError),
        (_stores_an_overflow, DifferenceError),
    ):
        try:
            run_twice(kernel, [np.array([2**62])])
        except expected:
            continue
        sys.exit(f"The planted fault {kernel.__name__} went unnoticed.")


def _reads_before_the_start(values):
    return values[unsigned(len(values) - 2)]


def _returns_an_overflow(values):
    return values[0] * 4


def _stores_an_overflow(values):
    values[0] = values[0] << 2 >> 3
