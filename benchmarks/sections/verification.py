"""Engine 1, `certify.verify` and the command, against weighted matchers on the same instances."""

from __future__ import annotations

import math
import os
import statistics
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

import certify
import combinatorial
from benchmarks import peers
from benchmarks.measuring import CERTIFY, allocated, launch, seconds
from benchmarks.sections.verification_report import LEMON_SECONDS, PYTHON_PEER_SECONDS, plot, render
from certify.formats import write_instance, write_matching
from certify.generate import generate
from certify.generate.families import KNOWN_STRICT
from certify.verification.engines import profile_of

__all__ = ["measure", "plot", "render"]

Row = dict[str, Any]
DEGREE = 20
EDGES = (10**4, 10**5, 10**6, 10**7)
# Only these reach the largest size: the usual case, and the one that suffers most from it.
LARGEST_FOR = ("planted", "nested")
ROUNDS = 3
LEMON_REPEATED_BELOW = 1.0


def measure(quick: bool) -> list[Row]:
    rows = [_start_up(3 if quick else 21)]
    sizes = (10**3, 2 * 10**3, 3 * 10**3, 4 * 10**3) if quick else EDGES
    with tempfile.TemporaryDirectory() as scratch:
        peers.build_lemon_driver(Path(scratch))
        for family in KNOWN_STRICT:
            print(family, file=sys.stderr)
            reached = sizes if family in LARGEST_FOR else sizes[:-1]
            cases = [_Case(family, size, Path(scratch)) for size in reached]
            for case in cases:
                case.try_peers(LEMON_SECONDS[case.row["size"] == sizes[-1]], case is cases[0])
            # A machine's speed drifts. Taking turns spreads that over all that is compared.
            for _ in range(1 if quick else ROUNDS):
                for case in cases:
                    case.time_once_more()
            rows += [case.summary() for case in cases]
    return rows


class _Case:
    """One instance, its files, and the times taken on it so far."""

    def __init__(self, family: str, size: int, scratch: Path) -> None:
        agents = math.isqrt(2 * size) // 2 * 2 if family == "complete" else 2 * size // DEGREE
        self.instance, self.matching = generate(family, agents, DEGREE)
        self.popular = certify.verify(self.instance, self.matching).popular
        self.edges = scratch / f"{size}.edges"
        lists, pairs, proof = (scratch / f"{size}.{end}" for end in ("txt", "pairs.txt", "json"))
        write_instance(self.instance, lists)
        write_matching(self.matching, pairs)
        self.command = [CERTIFY, "verify", str(lists), str(pairs), "--certificate", str(proof)]
        if size < EDGES[-1]:
            launch(self.command, int(not self.popular))  # compiles what is not cached yet
        self.runs: defaultdict[str, list[float]] = defaultdict(list)
        self.row: Row = {
            "family": family,
            "size": size,
            "agents": len(self.instance),
            "edges": self.instance.edge_count,
            "useful_edges": peers.write_useful_edges(self.matching, self.edges),
            "popular": self.popular,
            "file_bytes": lists.stat().st_size,
            "verify_bytes": allocated(lambda: certify.verify(self.instance, self.matching)),
            "command_bytes": 0,
        }

    def try_peers(self, lemon_limit: float, python_too: bool) -> None:
        self.row["LEMON"] = self._solve("LEMON", lemon_limit) | {"limit": lemon_limit}
        for peer in peers.PEERS[1:]:
            skipped = {"failure": "not tried"}
            self.row[peer] = self._solve(peer, PYTHON_PEER_SECONDS) if python_too else skipped

    def time_once_more(self) -> None:
        instance, profile = self.instance, profile_of(self.matching)
        per_agent = np.ones(len(instance), np.int32)
        self.runs["gather"] += seconds(lambda: per_agent[instance.neighbours])
        self.runs["engine"] += seconds(lambda: combinatorial.decide(profile, compiled=True))
        self.runs["verify"] += seconds(lambda: certify.verify(instance, self.matching))
        wall, peak = launch(self.command, int(not self.popular))
        self.runs["command"].append(wall)
        self.row["command_bytes"] = max(self.row["command_bytes"], peak)
        if self.row["LEMON"].get("seconds", math.inf) < LEMON_REPEATED_BELOW:
            self.runs["LEMON"].append(self._solve("LEMON", LEMON_SECONDS[-1])["seconds"])

    def summary(self) -> Row:
        medians = {part: statistics.median(times) for part, times in self.runs.items()}
        if "LEMON" in medians:
            self.row["LEMON"]["seconds"] = medians.pop("LEMON")
        ours = {f"{part}_seconds": median for part, median in medians.items()}
        runs = {part: [round(time, 6) for time in times] for part, times in self.runs.items()}
        return self.row | ours | {"runs": runs, "load": round(os.getloadavg()[0], 1)}

    def _solve(self, peer: str, limit: float) -> Row:
        outcome = peers.solve(peer, self.edges, limit)
        if "weight" in outcome and (outcome["weight"] == 2 * len(self.matching)) != self.popular:
            sys.exit(f"{peer} and certify give different verdicts")
        return outcome


def _start_up(runs: int) -> Row:
    examples = Path(__file__).parents[2] / "examples"
    figure = [str(examples / name) for name in ("figure2.txt", "figure2.matching.txt")]
    commands = [sys.executable, "-c", "import numpy"], [CERTIFY, "verify", *figure]
    times = [[launch(command, 0)[0] for command in commands] for _ in range(runs + 1)][1:]
    numpy_seconds, verify_seconds = map(statistics.median, zip(*times, strict=True))
    return {"family": None, "numpy_seconds": numpy_seconds, "command_seconds": verify_seconds}
