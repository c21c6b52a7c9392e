"""The time to a checked LP certificate, against networkx's bare matching."""

from __future__ import annotations

import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import certify
from benchmarks import peers
from certify.generate import generate

DEGREE = 20
TIES = 0.3
FAMILIES = ("planted", "nested", "long-path", "random")
# networkx needs minutes for each larger instance, so it is not run on those.
NETWORKX_UP_TO_AGENTS = 2_000
NETWORKX_SECONDS = 120


def measure(quick: bool) -> list[dict[str, Any]]:
    """One row of raw numbers for each size and family, with ties and without."""
    # The first call loads the libraries, as networkx's process does before its clock starts.
    certify.verify(*generate("planted", 200), engine="lp")
    return [
        _measure_one(family, agents, ties)
        for agents in ((200,) if quick else (2_000, 10_000))
        for family in (FAMILIES if agents == NETWORKX_UP_TO_AGENTS else FAMILIES[:1])
        for ties in (0.0, TIES)
    ]


def render(rows: list[dict[str, Any]]) -> str:
    """The rows as a Markdown section."""
    lines = [
        "## LP certificates",
        "",
        'The LP column times the whole of `certify.verify(engine="lp")`: cutting planes, the exact',
        "dual and the check. The networkx column times `max_weight_matching` alone, on the edges",
        f"that can gain, up to {NETWORKX_UP_TO_AGENTS:,} agents; it gives the same margin and no",
        "proof. Each figure is the wall-clock time of one run.",
        "",
        "| family | ties | agents | edges | margin | rounds | cuts | LP | networkx | ratio |",
        "| --- |" + " ---: |" * 9,
    ]
    for row in rows:
        counts = [f"{row[key]:,}" for key in ("agents", "edges", "margin", "rounds", "cuts")]
        seconds, peer = row["lp_seconds"], row["networkx"]
        against = (
            [peer["failure"], ""]
            if "failure" in peer
            else [f"{peer['seconds']:.2f} s", f"{peer['seconds'] / seconds:.1f}"]
        )
        cells = [row["family"], f"{row['ties']:g}", *counts, f"{seconds:.2f} s", *against]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def _measure_one(family: str, agents: int, ties: float) -> dict[str, Any]:
    instance, matching = generate(family, agents, DEGREE, seed=0, ties=ties)
    start = time.perf_counter()
    result = certify.verify(instance, matching, engine="lp")
    seconds = time.perf_counter() - start
    peer = _ask_networkx(matching) if agents <= NETWORKX_UP_TO_AGENTS else {"failure": "not run"}
    if "weight" in peer and peer["weight"] - (matching.mates >= 0).sum() != result.margin:
        raise RuntimeError(
            f"networkx and the LP disagree on {family}, {agents} agents, ties {ties}"
        )
    return {
        "family": family,
        "ties": ties,
        "agents": agents,
        "edges": len(instance.neighbours) // 2,
        "margin": result.margin,
        "rounds": len(result.rounds),
        "cuts": sum(len(step.cuts) for step in result.rounds),
        "lp_seconds": seconds,
        "networkx": peer,
    }


def _ask_networkx(matching: certify.Matching) -> dict[str, Any]:
    with TemporaryDirectory() as folder:
        edges = Path(folder) / "edges"
        peers.write_useful_edges(matching, edges)
        return peers.solve("networkx", edges, NETWORKX_SECONDS)
