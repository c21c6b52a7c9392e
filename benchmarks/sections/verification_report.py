"""Tables and the log-log plot for the verification benchmark."""

from __future__ import annotations

from io import BytesIO
from itertools import groupby
from typing import Any

from benchmarks.peers import PEERS
from benchmarks.tables import number, table

Row = dict[str, Any]
_OURS = {"gather": "one gather", "engine": "engine 1", "verify": "verify", "command": "command"}
# The processor time after which LEMON is stopped, below the largest size and at it.
LEMON_SECONDS = (4.0, 20.0)
PYTHON_PEER_SECONDS = 10.0
_METHOD = f"""\
Instances come from `certify generate` with seed 0 and mean degree 20, agents shuffled; `complete`
has complete lists instead. The command and the Python libraries are timed by the wall clock, and
the rest by processor time. The sizes of a family take turns in three rounds, since the speed of a
machine drifts. A figure is the median over all rounds, and the raw numbers hold every run. To keep
the benchmark short, only two families reach ten million edges.

- **one gather**: numpy looks up one number for every list entry. It is the floor for work that
  looks at every edge; engine 1 can pass it, since it skips the edges that nobody votes for.
- **engine 1**: G_M*, the search and the witness or rival, compiled.
- **verify**: all of `certify.verify` on an `Instance` and a `Matching`, the check included.
  In each round, these three run three times.
- **command**: `certify verify --certificate` on text files, from the start of the process to its
  end, with the compiled code already cached. It runs once per round.
- **LEMON** (`MaxWeightedMatching`, g++ -O3), **rustworkx** and **networkx**: the solve alone,
  on the **useful edges** only, which are those of weight 0 or 2. LEMON runs once per round if a
  first solve took under a second; all other figures of peers are single runs. Each verdict was
  compared with ours. LEMON is stopped after {LEMON_SECONDS[0]:g} s, or {LEMON_SECONDS[1]:g} s at
  the largest size, and ">" then marks a lower bound. The other two run only at the smallest size.
"""


def render(rows: list[Row]) -> str:
    start_up, *cases = rows
    families = [list(group) for _, group in groupby(cases, lambda row: row["family"])]
    largest = [family for family in families if len(family) == len(families[0])]
    numpy_seconds, command_seconds = start_up["numpy_seconds"], start_up["command_seconds"]
    return "\n".join(
        [
            "## Verification\n",
            _METHOD,
            "![Seconds against edges, by family](benchmarks.png)\n",
            "### How many times faster than LEMON's solve\n",
            table(
                ["family", "agents", "edges", "engine 1", "verify", "command"],
                (_speed_ups(row) for family in families for row in family[2:]),
            ),
            f"### From {families[0][-2]['size']:,} to {families[0][-1]['size']:,} edges\n",
            "Each figure is a factor, but for the last. The memory of `verify` is what it "
            "allocates; that of the command is its peak resident size. The smaller instance fits "
            "the processor's cache and the larger does not, so even one gather mostly grows more "
            "than tenfold. A search that is one long chain of lookups, as in `nested`, waits for "
            "memory at every step and feels it most. "
            "On a shared virtual machine, factors can differ twofold between runs.\n",
            table(
                [
                    "family",
                    *(f"{label}, time" for label in _OURS.values()),
                    "verify, memory",
                    "command, memory",
                    "command, peak",
                ],
                (_growth(*family[-2:]) for family in largest),
            ),
            "### Seconds\n",
            table(
                ["family", "agents", "edges", "useful edges", *_OURS.values(), *PEERS, "load"],
                map(_seconds, cases),
            ),
            "### Start-up\n",
            f"`certify verify` on a four-agent example takes {command_seconds:.3f} s, "
            f"{command_seconds / numpy_seconds:.2f} times the {numpy_seconds:.3f} s of "
            '`python -c "import numpy"` (medians of 21 alternating runs).\n',
        ]
    )


def _size(row: Row) -> list[str]:
    return [row["family"], f"{row['agents']:,}", f"{row['edges']:,}"]


def _speed_ups(row: Row) -> list[str]:
    lemon, ours = row["LEMON"], [row[f"{part}_seconds"] for part in ("engine", "verify", "command")]
    if "seconds" in lemon:
        return _size(row) + [number(lemon["seconds"] / time) for time in ours]
    if lemon["failure"] == "time limit" and "limit" in lemon:
        return _size(row) + [f"> {number(lemon['limit'] / time)}" for time in ours]
    return _size(row) + [_failure(lemon)] * len(ours)


def _growth(small: Row, large: Row) -> list[str]:
    keys = [f"{part}_seconds" for part in _OURS] + ["verify_bytes", "command_bytes"]
    factors = [f"{large[key] / small[key]:.1f}" for key in keys]
    return [small["family"], *factors, f"{large['command_bytes'] / 1e9:.2f} GB"]


def _seconds(row: Row) -> list[str]:
    ours = [number(row[f"{part}_seconds"]) for part in _OURS]
    theirs = [_failure(row[p]) if "failure" in row[p] else number(row[p]["seconds"]) for p in PEERS]
    return [*_size(row), f"{row['useful_edges']:,}", *ours, *theirs, str(row.get("load", ""))]


def _failure(outcome: Row) -> str:
    return {"time limit": "limit", "not tried": "–", "crashed": "crashed"}[outcome["failure"]]


def plot(rows: list[Row]) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 9), layout="constrained")
    panels = figure.subplots(3, 3, sharex=True, sharey=True).ravel()
    families = groupby(rows[1:], lambda row: row["family"])
    for panel, (family, group) in zip(panels, families, strict=True):
        cases = list(group)
        edges = [row["edges"] for row in cases]
        for (part, label), style in zip(_OURS.items(), (":", "o-", "s-", "^-"), strict=True):
            panel.loglog(edges, [row[f"{part}_seconds"] for row in cases], style, label=label)
        for peer, style in zip(PEERS, ("D--", "v--", "x--"), strict=True):
            times = [row[peer].get("seconds", float("nan")) for row in cases]
            panel.loglog(edges, times, style, label=peer)
        panel.set_title(family)
        panel.grid(alpha=0.3)
    figure.supxlabel("edges")
    figure.supylabel("seconds")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=7)
    image = BytesIO()
    figure.savefig(image, format="png", dpi=90)
    return image.getvalue()
