"""The best rival when votes for it, votes against it and its pairs each have their own weight."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.kernel import Ints, worth_compiling
from combinatorial.profile import SINGLE
from combinatorial.weighted.assignment import heaviest_assignment
from combinatorial.weighted.gains import Market
from combinatorial.weighted.graph import Graph, OddSets
from combinatorial.weighted.matching import heaviest_matching

# About how often an entry is read. Larger weights take more stages than a margin does.
_PASSES = 20


@dataclass(frozen=True, eq=False)
class BestScore:
    score: int
    # The mates of a matching with that score.
    rival: Ints
    # A solution of LP2 with the same weights: twice alpha, and the odd sets.
    alpha_2x: Ints
    odd_sets: OddSets


def find_best_score(
    market: Market, in_favour: int, against: int, bonus: int, compiled: bool | None = None
) -> BestScore:
    """Maximise in_favour * votes for - against * votes against + bonus * extra pairs."""
    given, mutual = market.mates, market.capacities is None
    if compiled is None:
        compiled = worth_compiling(_PASSES * (len(market.neighbours) + len(given)))
    graph = _graph_of(market, in_favour, against, bonus)
    if market.capacities is None:
        best, cover = heaviest_matching(graph, compiled)
    else:
        best, cover = heaviest_assignment(graph, market.capacities, compiled)
    profit = graph.gains_of(best, compiled).sum() - graph.gains_of(given, compiled).sum()
    alpha_2x = cover.y_2x - 2 * against * (given != SINGLE)
    return BestScore(int(profit) // (1 + mutual), best, alpha_2x, cover.odd_sets)


def _graph_of(market: Market, in_favour: int, against: int, bonus: int) -> Graph:
    """The edges that are better than leaving both ends single, with what they gain over that."""
    agents, heads = len(market.mates), market.neighbours
    tails = np.arange(agents).repeat(np.diff(market.indptr))
    ranks = market.tie_ranks
    if ranks is None:
        ranks = np.arange(len(heads)) - market.indptr[tails]
    is_given = heads == market.mates[tails]
    held = np.full(agents, agents)
    held[tails[is_given]] = ranks[is_given]

    def gains_at(voters: Ints, offered: Ints) -> Ints:
        own = held[voters]
        gains: Ints = in_favour * (offered < own) + against * ((offered <= own) & (own < agents))
        return gains

    gains = gains_at(tails, ranks) + bonus
    if market.capacities is None:
        gains += gains_at(heads, market.back_ranks)
    kept = gains > 0
    starts = np.append(0, kept.cumsum())[market.indptr]
    return Graph(starts, heads[kept].astype(np.int32), gains[kept])
