"""Tables for the benchmark of ties, margins and capacities."""

from __future__ import annotations

from typing import Any

from benchmarks.tables import number, table

Row = dict[str, Any]
# The processor time after which LEMON is stopped, at the smaller size and at the larger.
LEMON_SECONDS = (5.0, 16.0)
# Per table, its title and the least factor that is wanted.
_AGAINST_LEMON = {
    "two sides": ("verdict, two sides", 20),
    "roommates": ("verdict, roommates", 3),
    "margin": ("margin, roommates", 3),
    "margin on sides": ("margin, two sides or one-sided", 5),
}
_MOST_TIMES_STRICT = 3
_METHOD = f"""\
Every time is that of `certify.verify` on an `Instance` and a `Matching`, the check included, in
processor seconds. It is the median of up to nine runs, and of one or two where a run takes over a
second. A name in `code` is a family of `certify generate`, with seed 0.

### Against LEMON

An entry is tied with the one before it with chance 0.3, unless the row says "strict". In
`tied-partners` each partner is tied with the entry above it. The lattices have random lists and
only four or six neighbours for each agent. They are the hardest that we found: LEMON has few edges
to look at, while our work for each agent stays the same.

LEMON's time is one solve, on the edges that can gain, without reading and without a proof. It uses
`MaxWeightedMatching`, and for a one-sided market the faster of `NetworkSimplex` and `CostScaling`.
Each margin that it found was compared with ours. It is stopped after {LEMON_SECONDS[0]:g} s at the
smaller size and {LEMON_SECONDS[1]:g} s at the larger, and then the factor is only a lower bound.
"""
_SEATS = f"""\
### Capacities, against strict lists

The factor compares the time for each edge with that of the strict instance of the same size class.
The target is at most {_MOST_TIMES_STRICT} for a verdict. The memory is the peak of what `verify`
allocates.

In "mixed levels" the partners of one hospital need different labels, which takes more raising.
With lower quotas the labels are unbounded and the search is not linear; in the ladder they rise
at every step of one long path. The markets with schools have half as many edges for each agent as
the others. A margin with capacities is NP-hard, and has no target.
"""


def render(rows: list[Row]) -> str:
    compared = [row for name in _AGAINST_LEMON for row in rows if row["table"] == name]
    seated = [row for row in rows if row["table"] == "seats"]
    # At each size, the first of these is the strict instance.
    strict = {row["large"]: row["seconds"] / row["edges"] for row in reversed(seated)}
    size = ["family", "agents", "edges"]
    return "\n".join(
        [
            "## Ties, margins and capacities\n",
            _METHOD,
            table(
                ["work", *size, "seconds", "LEMON", "times faster", "target"],
                map(_against_lemon, compared),
            ),
            _SEATS,
            table(
                [*size, "most seats", "margin", "seconds", "times strict", "bytes per edge"],
                (_against_strict(row, strict[row["large"]]) for row in seated),
            ),
            "### The command at the larger size\n",
            "One run of `certify verify --certificate` on text files, with `--margin` on the "
            "random families. The target for the peak resident size is 1.5 GB.\n",
            table(
                [*size, "wall-clock seconds", "peak"],
                (
                    [*_size(r), number(r["command_seconds"]), f"{r['command_bytes'] / 1e9:.2f} GB"]
                    for r in rows
                    if "command_bytes" in r
                ),
            ),
        ]
    )


def _size(row: Row) -> list[str]:
    return [row["family"], f"{row['agents']:,}", f"{row['edges']:,}"]


def _against_lemon(row: Row) -> list[str]:
    (work, target), stopped = _AGAINST_LEMON[row["table"]], "limit" in row["LEMON"]
    theirs, above = row["LEMON"]["limit" if stopped else "seconds"], "> " * stopped
    factor = theirs / row["seconds"]
    outcome = "met" if factor >= target else "open" if stopped else "**missed**"
    times = [number(row["seconds"]), above + number(theirs), above + number(factor)]
    return [work, *_size(row), *times, f"{target}: {outcome}"]


def _against_strict(row: Row, strict_per_edge: float) -> list[str]:
    low, high = row["margin_bounds"]
    factor = row["seconds"] / row["edges"] / strict_per_edge
    return [
        *_size(row),
        f"{row['most_seats']:,}",
        f"{low:,}" if low == high else f"{low:,} to {high:,}",
        number(row["seconds"]),
        f"{factor:.1f}" + ": **missed**" * (high == 0 and factor > _MOST_TIMES_STRICT),
        f"{row['allocated_bytes'] / row['edges']:.0f}",
    ]
