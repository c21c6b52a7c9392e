"""Clocks and scales that all sections share."""

from __future__ import annotations

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

CERTIFY = str(Path(sys.executable).with_name("certify"))
# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_LAUNCHER = """
import os, resource, subprocess, sys, time
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # pip gives an installed package its bytecode
start = time.perf_counter()
code = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
print(code, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def launch(command: list[str], expected_code: int) -> tuple[float, int]:
    """Wall-clock seconds and peak resident bytes."""
    launcher = [sys.executable, "-c", _LAUNCHER, *command]
    code, seconds, kilobytes = subprocess.check_output(launcher, text=True).split()
    if int(code) != expected_code:
        sys.exit(f"{' '.join(command)} ended with {code}, not {expected_code}")
    return float(seconds), 1024 * int(kilobytes)


def seconds(work: Callable[[], object], runs: int = 3) -> list[float]:
    """The processor time of each run. The caller warms up whatever has to be loaded."""
    times = []
    for _ in range(runs):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return times


def allocated(work: Callable[[], object]) -> int:
    """The peak, in bytes, of what one run allocates."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
