"""`certify.verify` beyond strict lists: ties, margins and capacities, against LEMON."""

from __future__ import annotations

import statistics
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import certify
from benchmarks import peers
from benchmarks.measuring import CERTIFY, allocated, launch, seconds
from benchmarks.planted_markets import ladder, lattice, planted
from benchmarks.sections.markets_report import LEMON_SECONDS, render
from certify.formats import write_instance, write_matching
from certify.generate import generate

__all__ = ["measure", "render"]

Row = dict[str, Any]
TIES = 0.3
AGENTS = (100_000, 1_000_000)
# Runs are repeated for about this long, up to so many times.
_REPEAT_SECONDS, _MOST_RUNS = 2.0, 9


@dataclass(frozen=True)
class Family:
    # The table of the report, and the words for the row.
    table: str
    name: str
    make: Callable[[int], certify.Matching]
    margin: bool = False
    # Whether it is measured at the larger size too, and whether the command is run there.
    large: bool = False
    command: bool = False


def _generated(family: str, **options: Any) -> Callable[[int], certify.Matching]:
    return lambda agents: generate(family, agents, **options)[1]


def _mixed_levels(**options: Any) -> Callable[[int], certify.Matching]:
    return lambda agents: planted(agents, agents // 10, 10 * agents, **options)


def _schools(family: str, seats: int | None) -> Callable[[int], certify.Matching]:
    """Twice as many pupils as agents are asked for. Without `seats`, they share ten schools."""
    return lambda agents: generate(family, 2 * agents, 10, seats=seats or agents // 5)[1]


def _families() -> list[Family]:
    tied, whole = partial(_generated, ties=TIES), {"large": True, "command": True}
    two_sides, roommates = partial(Family, "two sides"), partial(Family, "roommates")
    margin = partial(Family, "margin", margin=True)
    margin_on_sides = partial(Family, "margin on sides", margin=True)
    seats = partial(Family, "seats")
    return [
        two_sides("`two-sided`", tied("two-sided"), large=True),
        roommates("`tied-partners`", _generated("tied-partners"), **whole),
        roommates("`planted`", tied("planted")),
        roommates("`nested`", tied("nested")),
        margin("`random`", tied("random"), **whole),
        margin("`random`, strict", _generated("random")),
        margin("`unpopular-at-once`, strict", _generated("unpopular-at-once")),
        margin("triangular lattice", partial(lattice, ties=TIES, triangles=True)),
        margin_on_sides("`random-two-sided`", tied("random-two-sided"), large=True),
        margin_on_sides("`random-two-sided`, degree 5", tied("random-two-sided", degree=5)),
        margin_on_sides("square lattice", partial(lattice, ties=TIES), large=True),
        margin_on_sides("`random-one-sided`", tied("random-one-sided", degree=11), **whole),
        seats("`planted`, strict roommates", _generated("planted"), large=True),
        seats("`hospitals`", _generated("hospitals", degree=14), **whole),
        seats("`one-sided`", _generated("one-sided", degree=15)),
        seats("mixed levels", _mixed_levels()),
        seats("mixed levels, ties", _mixed_levels(ties=True)),
        seats("mixed levels, one-sided, ties", _mixed_levels(one_sided=True, ties=True)),
        seats("mixed levels, lower quotas", _mixed_levels(floors=5)),
        seats("ladder of lower quotas", partial(ladder, hub=True)),
        seats("`hospitals`, 10 schools", _schools("hospitals", None)),
        seats("`hospitals`, schools of 10 seats", _schools("hospitals", 10)),
        seats("`one-sided`, 10 schools", _schools("one-sided", None)),
        seats("`random-hospitals`, margin", _generated("random-hospitals", degree=11), margin=True),
    ]


def measure(quick: bool) -> list[Row]:
    rows = []
    with TemporaryDirectory() as scratch:
        peers.build_lemon_driver(Path(scratch))
        for large, agents in enumerate((500, 1_000) if quick else AGENTS):
            for family in _families():
                if family.large or not large:
                    print(f"{family.name}, {agents:,} agents", file=sys.stderr)
                    rows.append(_measure(family, agents, bool(large), Path(scratch)))
    return rows


def _measure(family: Family, agents: int, large: bool, scratch: Path) -> Row:
    matching = family.make(agents)
    instance, results = matching.instance, list[certify.Result]()

    def verify() -> None:
        # What an instance works out only when `verify` first asks for it is part of the time.
        for cached in ("ranks",) if instance.has_quotas else ("ranks", "sides"):
            vars(instance).pop(cached, None)
        results[:] = [certify.verify(instance, matching, margin=family.margin)]

    # The smaller size has loaded the kernels for the larger.
    first = seconds(verify, 1)
    runs = seconds(verify, max(1, min(_MOST_RUNS, int(_REPEAT_SECONDS / first[0]))))
    runs += first if large else []
    (result,) = results
    row = {
        "table": family.table,
        "family": family.name,
        "large": large,
        "agents": len(instance),
        "edges": instance.edge_count,
        "most_seats": int(instance.capacities.max()),
        "margin_bounds": result.margin_bounds,
        "seconds": statistics.median(runs),
        "runs": [round(run, 6) for run in runs],
    }
    if family.table == "seats":
        row["allocated_bytes"] = allocated(verify)
    else:
        row["LEMON"] = _ask_lemon(result, LEMON_SECONDS[large], scratch / "edges")
    if large and family.command:
        row["command_seconds"], row["command_bytes"] = _run_command(result, family.margin, scratch)
    return row


def _ask_lemon(result: certify.Result, limit: float, edges: Path) -> Row:
    """The time of its faster method, or the limit that each of them passed."""
    peers.write_useful_edges(result.matching, edges)
    one_sided, best = result.instance.one_sided, {"limit": limit}
    for peer in peers.FLOW_PEERS if one_sided else ("LEMON",):
        outcome = peers.solve(peer, edges, best.get("seconds", limit))
        if "weight" in outcome:
            if outcome["weight"] - len(result.matching) * (2 - one_sided) != result.margin:
                sys.exit(f"{peer} and certify give different margins")
            best = {"seconds": outcome["seconds"]}
        elif outcome["failure"] != "time limit":
            sys.exit(f"{peer} {outcome['failure']}")
    return best


def _run_command(result: certify.Result, margin: bool, scratch: Path) -> tuple[float, int]:
    lists, pairs, proof = (scratch / name for name in ("lists.txt", "pairs.txt", "proof.json"))
    write_instance(result.instance, lists)
    write_matching(result.matching, pairs)
    command = [CERTIFY, "verify", str(lists), str(pairs), "--certificate", str(proof)]
    return launch(command + ["--margin"] * margin, int(not result.popular))
