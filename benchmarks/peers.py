"""Other people's weighted matchers, each in a process of its own and timed on the solve alone."""

from __future__ import annotations

import resource
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

from certify import Matching
from certify.checker.popularity.votes import Votes

PEERS = ("LEMON", "rustworkx", "networkx")
# For one-sided markets, whose capacities LEMON's matching does not take.
FLOW_PEERS = {"CostScaling": "scaling", "NetworkSimplex": "simplex"}
# What a process may spend on loading its graph, on top of the limit for the solve.
_LOADING_SECONDS = 10


def build_lemon_driver(folder: Path) -> None:
    source = Path(__file__).with_name("lemon_driver.cpp")
    command = ["g++", "-O3", "-DNDEBUG", str(source), "-o", str(folder / "lemon"), "-llemon"]
    try:
        subprocess.run(command, check=True)
    except (OSError, subprocess.CalledProcessError):
        sys.exit("The benchmark needs g++ and LEMON (on Debian: apt install g++ liblemon-dev).")


def write_useful_edges(matching: Matching, edges: Path) -> int:
    """Write the edges that are positive under w(uv) - w(uu) - w(vv), and return their number.

    Under these weights the matching itself weighs 2 for each pair, and is popular exactly when no
    matching weighs more.
    """
    instance, votes = matching.instance, Votes(matching)
    loops, count = votes.loop_weights(), 0
    with edges.open("wb") as file:
        np.array([len(instance)], np.int32).tofile(file)
        for u, v, weights in votes.edges():
            gains = weights - loops[u] - loops[v]
            useful = np.column_stack([u, v, gains])[gains > 0]
            useful.astype(np.int32).tofile(file)
            count += len(useful)
    if instance.one_sided:
        instance.capacities.astype(np.int32).tofile(_capacity_file(edges))
    return count


def solve(peer: str, edges: Path, limit: float) -> dict[str, Any]:
    """The "weight" and "seconds" of one solve, or the reason why there is none in "failure".

    LEMON's driver is looked for beside the file of edges. It counts processor time, and stops
    itself when its solve has had `limit` seconds of it.
    """
    lemon = [str(edges.with_name("lemon")), str(edges), str(limit)]
    if peer in FLOW_PEERS:
        command, timeout = [*lemon, str(_capacity_file(edges)), FLOW_PEERS[peer]], None
    elif peer == "LEMON":
        command, timeout = lemon, None
    else:
        command = [sys.executable, "-m", __name__, peer, str(edges)]
        timeout = limit + _LOADING_SECONDS
    try:
        run = subprocess.run(
            command,
            capture_output=True,
            text=True,
            timeout=timeout,
            preexec_fn=_allow_deep_recursion,
        )
    except subprocess.TimeoutExpired:
        return {"failure": "time limit"}
    if run.returncode == -signal.SIGPROF:
        return {"failure": "time limit"}
    if run.returncode:
        return {"failure": "crashed"}
    weight, seconds = run.stdout.split()
    return {"weight": int(weight), "seconds": float(seconds)}


def _capacity_file(edges: Path) -> Path:
    return edges.with_suffix(".capacities")


def _allow_deep_recursion() -> None:
    _, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))


def _solve_in_python(peer: str, path: str) -> None:
    import networkx
    import rustworkx

    numbers = np.fromfile(path, np.int32)
    edges = [(u, v, weight) for u, v, weight in numbers[1:].reshape(-1, 3).tolist()]
    graph: Any = networkx.Graph() if peer == "networkx" else rustworkx.PyGraph()
    graph.add_nodes_from(range(numbers[0]))
    (graph.add_weighted_edges_from if peer == "networkx" else graph.add_edges_from)(edges)
    sys.setrecursionlimit(10**6)
    start = time.perf_counter()
    if peer == "networkx":
        pairs = networkx.max_weight_matching(graph)
    else:
        pairs = rustworkx.max_weight_matching(graph, weight_fn=int)
    seconds = time.perf_counter() - start
    print(sum(weight for u, v, weight in edges if (u, v) in pairs or (v, u) in pairs), seconds)


if __name__ == "__main__":
    _solve_in_python(*sys.argv[1:])
