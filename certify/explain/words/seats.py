"""The proofs for a market with quotas, seat by seat: labels on the pairs, and cases."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product
from operator import mul

import numpy as np

from certify.certificates.popularity import ANYONE, SeatDual, SeatLabels
from certify.checker.popularity.labels import rows_of_seats
from certify.checker.popularity.seats import Offers, Seats
from certify.checker.report import Findings
from certify.explain.words.labels import number
from certify.explain.words.ledger import Edge, Pair, pair
from certify.explain.words.story import Story
from certify.model.matching import SINGLE

# A level, and an agent or ANYONE.
Label = tuple[int, int]

_MOST_SEATS, _MOST_CASES, _MOST_VALUES = 2, 8, 6


@dataclass(frozen=True)
class PairLine:
    """Rule 1 for the pair a-b. A limit is None where a lower quota waives it."""

    a: int
    b: int
    label: Label
    least: Label | None
    most: Label | None


@dataclass(frozen=True)
class Offer:
    """A seat, and how its owner would vote on giving it to the other end of an edge."""

    owner: int
    # SINGLE for a free seat.
    holder: int
    label: Label
    vote: int


@dataclass(frozen=True)
class StepLine:
    """Rule 2 for one seat at each end of an edge."""

    first: Offer
    second: Offer

    @property
    def reached(self) -> Label:
        level, tag = self.first.label
        return level + self.first.vote + self.second.vote, tag


@dataclass(frozen=True)
class EdgeSteps:
    ends: Pair
    # Those that come nearest to breaking the rule, and the number of the others.
    steps: list[StepLine]
    more: int


class LabelProof:
    def __init__(self, story: Story, labels: SeatLabels) -> None:
        self._story = story
        self._in_a = set(labels.side_a.tolist())
        near = np.isin(labels.pairs, story.focus.agents).any(axis=1)
        rows = np.column_stack([labels.pairs, labels.levels, labels.tags])[near].tolist()
        self._labels = {pair(u, v): (level, tag) for u, v, level, tag in rows}

    @property
    def side_a(self) -> list[int]:
        return [agent for agent in self._story.focus.agents if agent in self._in_a]

    def text(self, label: Label) -> str:
        level, tag = label
        return f"({number(level)}, {'*' if tag == ANYONE else self._story.labels.short(tag)})"

    def pairs(self) -> list[PairLine]:
        return [self._pair_line(edge) for edge in self._story.edges if edge.matched]

    def edges(self) -> list[EdgeSteps]:
        return [self._edge_steps(edge) for edge in self._story.edges if not edge.matched]

    def _sides(self, edge: Edge) -> Pair:
        return edge.ends if edge.u in self._in_a else (edge.v, edge.u)

    def _pair_line(self, edge: Edge) -> PairLine:
        instance, loads = self._story.instance, self._story.ledger.loads
        a, b = self._sides(edge)
        may_shrink = {v: loads[v] > instance.lower_quotas[v] for v in (a, b)}
        least = (-int(b < instance.voters), b) if may_shrink[b] else None
        most = (1 + int(a < instance.voters), a) if may_shrink[a] else None
        return PairLine(a, b, self._labels[edge.ends], least, most)

    def _edge_steps(self, edge: Edge) -> EdgeSteps:
        a, b = self._sides(edge)
        starts = sorted(
            self._offers(a, b), key=lambda s: (-s.label[0] - s.vote, s.label[1] != ANYONE)
        )
        ends = sorted(self._offers(b, a), key=lambda t: (t.label[0] - t.vote, t.label[1] == ANYONE))
        steps = [StepLine(s, t) for s, t in product(starts[:_MOST_SEATS], ends[:_MOST_SEATS])]
        return EdgeSteps((a, b), steps, len(starts) * len(ends) - len(steps))

    def _offers(self, owner: int, newcomer: int) -> Iterator[Offer]:
        instance, ledger = self._story.instance, self._story.ledger
        votes = int(owner < instance.voters)
        arcs = slice(*instance.indptr[owner : owner + 2])
        ranks = dict(
            zip(instance.neighbours[arcs].tolist(), instance.ranks[arcs].tolist(), strict=True)
        )
        for holder in ledger.partners(owner):
            gain = ranks[holder] - ranks[newcomer] if votes else 0
            yield Offer(owner, holder, self._labels[pair(owner, holder)], (gain > 0) - (gain < 0))
        if ledger.loads[owner] < instance.capacities[owner]:
            yield Offer(owner, SINGLE, (int(owner not in self._in_a), owner), votes)


@dataclass(frozen=True)
class Case:
    # Each agent that the case is split on, and whether it may grow; otherwise it may shrink.
    splits: tuple[tuple[int, bool], ...]
    # The first few seats whose value is not 0, as (owner, holder, value), and how many follow.
    values: list[tuple[int, int, int]]
    more: int
    # What the filled seats, the free seats, the edges and the emptied seats add to the bound.
    terms: tuple[int, int, int, int]


def first_cases(story: Story) -> tuple[list[Case], int]:
    """The first few cases of the certificate, and the number of all."""
    steps = story.result.certificate.cases or ()
    seats = Seats(story.matching)

    def cases() -> Iterator[Case]:
        waiting: list[tuple[tuple[int, bool], ...]] = [()]
        for step in steps:
            splits = waiting.pop()
            if isinstance(step, SeatDual):
                yield _case(seats, splits, step)
            else:
                waiting += [(*splits, (step, False)), (*splits, (step, True))]

    return list(islice(cases(), _MOST_CASES)), (len(steps) + 1) // 2


def _case(seats: Seats, splits: tuple[tuple[int, bool], ...], dual: SeatDual) -> Case:
    free, spare = seats.free.copy(), seats.spare.copy()
    for agent, grows in splits:
        (spare if grows else free)[agent] = 0
    alpha = np.append(dual.alpha.ravel(), 0)[rows_of_seats(seats, dual.pairs, Findings())]
    gamma = np.zeros(len(free), np.int64)
    np.maximum.at(gamma, seats.owners, -seats.weights[seats.owners] - alpha)
    terms = (
        int(alpha.sum()),
        sum(map(mul, free.tolist(), dual.beta.tolist())),
        sum(int(z.sum()) for *_, z in Offers(seats, alpha, dual.beta, free > 0).uncovered_edges()),
        int(spare @ gamma),
    )
    (priced,) = ((dual.beta != 0) & (free > 0)).nonzero()
    values = np.concatenate(
        [
            np.column_stack([seats.owners, seats.partners, alpha])[alpha != 0],
            np.column_stack([priced, np.full(len(priced), SINGLE), dual.beta[priced]]),
        ]
    )
    shown = [(owner, holder, value) for owner, holder, value in values[:_MOST_VALUES].tolist()]
    return Case(splits, shown, len(values) - len(shown), terms)
