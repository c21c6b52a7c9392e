"""The lines of LP1 and LP2 with this instance's numbers. Each row sits beside its dual variable."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from certify.explain.words.ledger import Edge, Pair, pair
from certify.explain.words.story import OddSet, Story
from certify.model.matching import SINGLE

_MOST_TERMS = 6


@dataclass(frozen=True)
class Terms:
    """The first few variables of a sum, and how many follow."""

    shown: list[Pair]
    more: int


@dataclass(frozen=True)
class AgentLine:
    agent: int
    terms: Terms
    seats: int
    alpha: Fraction
    # The value of the loop's variable at the optimum of LP1, and the loop's weight.
    x: int
    weight: int


@dataclass(frozen=True)
class SetLine:
    odd_set: OddSet
    terms: Terms
    # The pairs of the optimum that lie inside.
    used: int


@dataclass(frozen=True)
class EdgeLine:
    edge: Edge
    x: int
    sets: list[OddSet]
    # The sum of y over all sets that hold the edge, in focus or not.
    y: Fraction
    cover: Fraction


class Programs:
    """LP1 at the best matching, which is M itself if M is popular, and LP2 at the story's dual."""

    def __init__(self, story: Story) -> None:
        self._story = story
        self._best = story.best.mates
        self.agents = [self._agent_line(agent) for agent in story.focus.agents]
        self.sets = [self._set_line(odd_set) for odd_set in story.sets]
        self.edges = [self._edge_line(edge) for edge in story.edges]

    def inside(self, odd_set: OddSet) -> Terms:
        shown = list(filter(odd_set.holds, self._story.focus.edges))[:_MOST_TERMS]
        return Terms(shown, len(self._story.ledger.among(odd_set.members)) - len(shown))

    def objective_terms(self) -> tuple[list[tuple[Fraction, int]], list[tuple[Fraction, int]]]:
        """For alpha and for y: each value with its total coefficient in the objective of LP2."""
        dual = self._story.dual
        if dual is None:
            return [], []

        def grouped(values: list[int], factors: list[int]) -> list[tuple[Fraction, int]]:
            totals: Counter[int] = Counter()
            for value, factor in zip(values, factors, strict=True):
                totals[value] += factor
            return [(dual.number(value), totals[value]) for value in sorted(totals, reverse=True)]

        return (
            grouped(dual.alpha.tolist(), self._story.instance.capacities.tolist()),
            grouped(dual.y.tolist(), (np.diff(dual.set_starts) // 2).tolist()),
        )

    def _agent_line(self, agent: int) -> AgentLine:
        story, ledger = self._story, self._story.ledger
        degree = int(np.count_nonzero((ledger.tails == agent) | (ledger.heads == agent)))
        drawn = [ends for ends in story.focus.edges if agent in ends]
        shown = drawn[: _MOST_TERMS - 1]
        seats = int(story.instance.capacities[agent])
        is_item = agent >= story.instance.voters
        taken = np.count_nonzero(self._best == agent) if is_item else self._best[agent] != SINGLE
        terms = Terms([(agent, agent), *shown], degree - len(shown))
        weight = int(ledger.loops[agent])
        return AgentLine(agent, terms, seats, story.alpha(agent), seats - int(taken), weight)

    def _set_line(self, odd_set: OddSet) -> SetLine:
        members = set(odd_set.members)
        used = {pair(v, int(self._best[v])) for v in members if self._best[v] in members}
        return SetLine(odd_set, self.inside(odd_set), len(used))

    def _edge_line(self, edge: Edge) -> EdgeLine:
        story = self._story
        cover = edge.weight + story.slack(edge)
        return EdgeLine(
            edge,
            int(self._best[edge.u] == edge.v),
            [z for z in story.sets if z.holds(edge.ends)],
            cover - story.alpha(edge.u) - story.alpha(edge.v),
            cover,
        )
