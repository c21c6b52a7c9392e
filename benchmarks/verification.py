"""Engine 1, `certify.verify` and the command, against weighted matchers on the same instances."""

from __future__ import annotations

import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import certify
import combinatorial
from benchmarks import peers
from benchmarks.verification_report import plot, render
from certify.engines import profile_of
from certify.formats import write_instance, write_matching
from certify.generate import FAMILIES, generate

__all__ = ["measure", "plot", "render"]

Row = dict[str, Any]
DEGREE = 20
EDGES = (10**4, 10**5, 10**6, 10**7)
PEER_LIMITS = {"LEMON": 90.0, "rustworkx": 10.0, "networkx": 10.0}
CERTIFY = str(Path(sys.executable).with_name("certify"))
# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_LAUNCHER = """
import os, resource, subprocess, sys, time
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # pip gives an installed package its bytecode
start = time.perf_counter()
code = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
print(code, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def measure(quick: bool, families: Sequence[str] = ()) -> list[Row]:
    rows = [_start_up(3 if quick else 21)]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        peers.build_lemon_driver(folder)
        for family in families or [name for name in FAMILIES if FAMILIES[name].popular is not None]:
            hopeless: set[str] = set()
            for edges in (10**3, 3 * 10**3) if quick else EDGES:
                print(f"{family}, {edges:,} edges", file=sys.stderr)
                agents = (
                    math.isqrt(2 * edges) // 2 * 2 if family == "complete" else 2 * edges // DEGREE
                )
                _, matching = generate(family, agents, DEGREE)
                row: Row = {"family": family, "size": edges} | _ours(matching)
                row |= _command(matching, row["popular"], folder, 1 if quick else 3)
                row |= _peers(matching, row["popular"], folder, hopeless)
                rows.append(row | {"load": round(os.getloadavg()[0], 1)})
    return rows


def _ours(matching: certify.Matching) -> Row:
    instance = matching.instance
    profile = profile_of(instance, matching)
    per_agent = np.ones(len(instance), np.int32)
    row = {
        "agents": len(instance),
        "edges": instance.edge_count,
        "gather_seconds": _median_seconds(lambda: per_agent[instance.neighbours]),
        "engine_seconds": _median_seconds(lambda: combinatorial.decide(profile, compiled=True)),
        "verify_seconds": _median_seconds(lambda: certify.verify(instance, matching)),
    }
    tracemalloc.start()
    row["popular"] = certify.verify(instance, matching).popular
    row["verify_bytes"] = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return row


def _command(matching: certify.Matching, popular: bool, folder: Path, runs: int) -> Row:
    lists, pairs, proof = (folder / name for name in ("lists.txt", "pairs.txt", "proof.json"))
    write_instance(matching.instance, lists)
    write_matching(matching, pairs)
    command = [CERTIFY, "verify", str(lists), str(pairs), "--certificate", str(proof)]
    seconds, peaks = zip(*(_launch(command, int(not popular)) for _ in range(runs)), strict=True)
    return {
        "file_bytes": lists.stat().st_size,
        "command_seconds": statistics.median(seconds),
        "command_bytes": max(peaks),
    }


def _peers(matching: certify.Matching, popular: bool, folder: Path, hopeless: set[str]) -> Row:
    """`hopeless` collects the peers that would pass their limit on ten times as many edges."""
    row: Row = {"useful_edges": peers.write_useful_edges(matching, folder)}
    for peer, limit in PEER_LIMITS.items():
        row[peer] = (
            {"failure": "not tried"} if peer in hopeless else peers.solve(peer, folder, limit)
        )
        if "weight" in row[peer] and (row[peer]["weight"] == 2 * len(matching)) != popular:
            sys.exit(f"{peer} and certify give different verdicts")
        if 10 * row[peer].get("seconds", limit) > limit:
            hopeless.add(peer)
    return row


def _start_up(runs: int) -> Row:
    examples = Path(__file__).parent.parent / "examples"
    figure = [str(examples / name) for name in ("figure2.txt", "figure2.matching.txt")]
    commands = [sys.executable, "-c", "import numpy"], [CERTIFY, "verify", *figure]
    times = [[_launch(command, 0)[0] for command in commands] for _ in range(runs + 1)][1:]
    numpy_seconds, verify_seconds = map(statistics.median, zip(*times, strict=True))
    return {"family": None, "numpy_seconds": numpy_seconds, "command_seconds": verify_seconds}


def _launch(command: list[str], expected_code: int) -> tuple[float, int]:
    """Wall-clock seconds and peak resident bytes."""
    launcher = [sys.executable, "-c", _LAUNCHER, *command]
    code, seconds, kilobytes = subprocess.check_output(launcher, text=True).split()
    if int(code) != expected_code:
        sys.exit(f"{' '.join(command)} ended with {code}, not {expected_code}")
    return float(seconds), 1024 * int(kilobytes)


def _median_seconds(work: Callable[[], object]) -> float:
    """Of five runs, after one that loads whatever has to be loaded."""
    times = []
    for _ in range(6):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])
