"""The margin of a matching: the weight of a heaviest matching, less its own."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from combinatorial.kernel import Ints, worth_compiling
from combinatorial.profile import SINGLE
from combinatorial.weighted.assignment import heaviest_assignment
from combinatorial.weighted.changes import without_idle_changes
from combinatorial.weighted.fractional import HalfIntegral, cover_or_beat, cover_two_sides
from combinatorial.weighted.gains import Market, graph_of
from combinatorial.weighted.graph import Cover, Graph, OddSets
from combinatorial.weighted.matching import heaviest_matching

# About how often an entry is read, where the G_M* test reads it once.
_PASSES = 6


@dataclass(frozen=True, eq=False)
class Margin:
    margin: int
    # The mates of a matching that leads by `margin`; the given ones if that is 0.
    rival: Ints
    # A solution of LP2 whose objective is `margin`: twice alpha, and the odd sets.
    alpha_2x: Ints
    odd_sets: OddSets
    # What beats a popular matching that is not fractionally popular. Otherwise None, and the dual
    # of a popular matching then has no odd sets.
    fractional_rival: HalfIntegral | None
    # Whether no edge has the weight 2. None in a one-sided market.
    stable: bool | None


def find_margin(market: Market, compiled: bool | None = None) -> Margin:
    """The margin, with a rival that reaches it and a dual that bounds it.

    `compiled` forces the kernels to be compiled or interpreted; by default the size decides.
    """
    if compiled is None:
        compiled = worth_compiling(_PASSES * (len(market.neighbours) + len(market.mates)))
    (graph, heaviest), given = graph_of(market, compiled), market.mates.copy()
    mutual = market.capacities is None
    stable = heaviest < 2 if mutual else None
    if heaviest == 0:
        return Margin(0, given, np.zeros(len(given), np.int64), OddSets(), None, stable)
    if market.sides is not None:
        if (cover := cover_two_sides(graph, given, compiled)) is not None:
            return Margin(0, given, cover.y_2x - 2 * (given != SINGLE), OddSets(), None, stable)
        graph, _ = graph_of(replace(market, sides=None), compiled)
    best, cover, fractional = _solve(graph, given, market, compiled)
    rival, margin = given, 0
    if best is not given:
        profits = graph.gains_of(best, compiled) - graph.gains_of(given, compiled)
        margin = int(profits.sum()) // (2 if mutual else 1)
        rival = without_idle_changes(given, best, profits, mutual, compiled)
    return Margin(
        margin=margin,
        rival=rival,
        alpha_2x=cover.y_2x - 2 * (given != SINGLE),
        odd_sets=cover.odd_sets,
        fractional_rival=None if margin else fractional,
        stable=stable,
    )


def _solve(
    graph: Graph, given: Ints, market: Market, compiled: bool
) -> tuple[Ints, Cover, HalfIntegral | None]:
    if market.capacities is not None:
        return *heaviest_assignment(graph, market.capacities, compiled), None
    if market.sides is not None:
        best, cover = heaviest_matching(graph, compiled)
        # Halves may be rounded up on one side and down on the other. Either way round covers the
        # edges, and the two average to the optimum, so each is optimal.
        return best, Cover((cover.y_2x + market.sides) & ~1), None
    outcome = cover_or_beat(graph, given, compiled)
    if isinstance(outcome, Cover):
        return given, outcome, None
    return *heaviest_matching(graph, compiled), outcome
