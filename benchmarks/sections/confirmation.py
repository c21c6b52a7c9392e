"""What it costs that the checker confirms the derived arrays that it reads."""

from __future__ import annotations

from functools import partial
from statistics import median
from typing import Any
from unittest.mock import patch

from benchmarks.measuring import seconds
from benchmarks.tables import number, table
from certify import verify
from certify.checker.popularity import votes
from certify.generate import generate

Row = dict[str, Any]
FAMILIES = ("planted", "nested", "stable", "two-sided")
ROUNDS = 15
# What a checker would do that trusted the arrays. These hold for strict lists alone.
_TRUSTING: dict[str, Any] = {
    "confirmed_owners": lambda matching: (matching.mates >= 0).nonzero()[0],
    "confirmed_back_ranks": lambda instance, _tails, _heads, arcs: instance.back_ranks.take(arcs),
}


def measure(quick: bool) -> list[Row]:
    rows = []
    for family in FAMILIES:
        instance, matching = generate(family, 1_000 if quick else 100_000)
        work, careful, trusting = partial(verify, instance, matching), [], []
        work()
        for _ in range(ROUNDS):
            careful += seconds(work, 1)
            with patch.multiple(votes, **_TRUSTING):
                trusting += seconds(work, 1)
        times = {"seconds": median(careful), "trusting_seconds": median(trusting)}
        rows.append({"family": family, "edges": instance.edge_count, **times})
    return rows


def render(rows: list[Row]) -> str:
    body = (
        [
            row["family"],
            f"{row['edges']:,}",
            *(number(1000 * row[key]) for key in ("seconds", "trusting_seconds")),
            f"{row['seconds'] / row['trusting_seconds'] - 1:+.0%}",
        ]
        for row in rows
    )
    return (
        "## The cost of confirming derived arrays\n\n"
        "The checker confirms each derived entry that it reads against the lists and pairs. Here "
        "`certify.verify` runs on strict lists as it is, and with those confirmations taken out. "
        f"The two take turns {ROUNDS} times; the figures are medians of processor time.\n\n"
    ) + table(["family", "edges", "ms", "ms without", "cost"], body)
