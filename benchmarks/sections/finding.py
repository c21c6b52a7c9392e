"""How quickly `certify.find` answers. Times include the check of the proof unless noted."""

from __future__ import annotations

import time
import timeit
import warnings
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

from certify import Instance, find, verify
from certify.finding.irving import stable_partition
from certify.generate import generate

Row = dict[str, Any]

_LADDER = (51, 71)
_MINUTE = 60.0
# All sizes of the ladder together get this long.
_LADDER_SECONDS = 120.0


def measure(quick: bool) -> list[Row]:
    rows = [_largest(10_000 if quick else 100_000), _stable(40 if quick else 1_000)]
    rows.append(_settle("small", 21, 3 if quick else 20, 10.0, time.monotonic() + _MINUTE))
    end = time.monotonic() + _LADDER_SECONDS
    for agents in (25,) if quick else _LADDER:
        rows.append(_settle("ladder", agents, 10, _MINUTE, end))
        if not _nine_in_ten(rows[-1]):
            break
    return rows


def render(rows: list[Row]) -> str:
    largest, stable, small, *ladder = rows
    reached = max((row["agents"] for row in ladder if _nine_in_ten(row)), default=None)
    open_ended = len(ladder[-1]["runs"]) - _settled(ladder[-1]) < 2
    theirs = stable["package_seconds"]
    lines = [
        "## Finding popular matchings",
        "",
        "| Task | Measured | Target |",
        "| --- | --- | --- |",
        f"| A largest popular matching, two-sided, {largest['edges']:,} edges "
        f"| {_ms(largest['find_seconds'])}, of which verifying takes "
        f"{_ms(largest['verify_seconds'])}: "
        f"{largest['find_seconds'] / largest['verify_seconds']:.1f} times | at most 10 times |",
        f"| The stable search alone, interpreted, {stable['agents']} agents with complete lists "
        f"| {_ms(stable['search_seconds'])} against {_ms(theirs)} for the `matching` package: "
        f"{theirs / stable['search_seconds']:.0f} times faster | at least 50 times |",
        f"| The same through `find`, with its proof and compiled kernels loaded "
        f"| {_ms(stable['find_seconds'])}: {theirs / stable['find_seconds']:.0f} times faster | |",
        f"| {small['seeds']} complete instances of {small['agents']} agents "
        f"| {_settled(small)} settled, the slowest in {_slowest(small):.2f} s | each within 10 s |",
        "| The largest odd size at which nine in ten are settled within a minute "
        f"| {'at least ' * open_ended}{reached or 'none of those tried'} | 51 |",
        "",
        f"The `matching` package is timed on building and solving its game, at {stable['agents']} "
        + (
            f"agents: with two more it ends in a {stable['package_failure']}."
            if stable["package_failure"]
            else "agents, the most that were tried."
        )
        + " These short times are the best of five. Complete instances have uniformly random lists,"
        f" with seeds from 0. The sizes below share {_LADDER_SECONDS:.0f} s, which may leave the"
        " last one unfinished.",
        "",
        "| Agents | Runs | Settled | With no popular matching | Median | Slowest | Most rivals |",
        "| ---: | ---: | ---: | ---: | ---: | ---: | ---: |",
        *(_ladder_line(row) for row in (small, *ladder) if row["runs"]),
    ]
    return "\n".join(lines) + "\n"


def _largest(agents: int) -> Row:
    instance, _ = generate("two-sided", agents, degree=20)
    matching = find(instance, "largest").matching
    return {
        "task": "largest",
        "edges": instance.edge_count,
        "find_seconds": _best(partial(find, instance, "largest")),
        "verify_seconds": _best(partial(verify, instance, matching)),
    }


def _stable(most_agents: int) -> Row:
    """Bisect for the largest even size that the package handles, and time a solvable instance."""
    handled, beyond, failure = 2, most_agents + 2, None
    while beyond - handled > 2:
        middle = (handled + beyond) // 4 * 2
        try:
            _solve_with_package(_solvable(middle).to_dict())
            handled = middle
        except RecursionError as error:
            beyond, failure = middle, type(error).__name__
    instance = _solvable(handled)
    lists = instance.to_dict()
    # Called from here, as above, so that the package has the same depth of stack to spend.
    package_seconds = []
    for _ in range(5):
        start = time.perf_counter()
        _solve_with_package(lists)
        package_seconds.append(time.perf_counter() - start)
    return {
        "task": "stable",
        "agents": handled,
        "package_failure": failure,
        "package_seconds": min(package_seconds),
        "search_seconds": _best(partial(stable_partition, instance, compiled=False)),
        "find_seconds": _best(partial(find, instance, "stable")),
    }


def _settle(task: str, agents: int, seeds: int, limit: float, end: float) -> Row:
    """A run that `end` cuts short is left out. Two that fail decide a size of the ladder."""
    runs: list[Row] = []
    row = {"task": task, "agents": agents, "seeds": seeds, "limit_seconds": limit, "runs": runs}
    for seed in range(seeds):
        instance, start = _complete(agents, seed), time.monotonic()
        finding = find(instance, time_limit=max(min(limit, end - start), 0))
        seconds = time.monotonic() - start
        if finding.status == "unknown" and end - start < limit:
            break
        proof = finding.certificate.to_dict() if finding.certificate else {}
        rivals = len(proof.get("rivals", ()))
        runs.append({"seed": seed, "status": finding.status, "seconds": seconds, "rivals": rivals})
        if task == "ladder" and len(runs) - _settled(row) == 2:
            break
    return row


def _complete(agents: int, seed: int) -> Instance:
    return generate("random", agents, degree=agents - 1, seed=seed)[0]


def _solvable(agents: int) -> Instance:
    instances = (_complete(agents, seed) for seed in range(1_000))
    return next(one for one in instances if not stable_partition(one).in_odd_cycle.any())


def _solve_with_package(lists: dict[Any, Any]) -> None:
    from matching.games import StableRoommates

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        StableRoommates.create_from_dictionary(lists).solve()


def _best(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=5))


def _settled(row: Row) -> int:
    in_time = [run for run in row["runs"] if run["seconds"] <= row["limit_seconds"]]
    return sum(run["status"] != "unknown" for run in in_time)


def _nine_in_ten(row: Row) -> bool:
    return bool(10 * _settled(row) >= 9 * row["seeds"])


def _slowest(row: Row) -> float:
    return float(max((run["seconds"] for run in row["runs"]), default=0))


def _ladder_line(row: Row) -> str:
    runs = row["runs"]
    cells = [
        row["agents"],
        len(runs),
        _settled(row),
        sum(run["status"] == "none" for run in runs),
        f"{median(run['seconds'] for run in runs):.2f} s",
        f"{_slowest(row):.2f} s",
        max(run["rivals"] for run in runs),
    ]
    return f"| {' | '.join(map(str, cells))} |"


def _ms(seconds: float) -> str:
    return f"{seconds * 1000:,.1f} ms"
