"""Every edge of an instance with its votes, and its row of LP2 at a given dual."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from certify.certificates.popularity import Dual
from certify.checker.popularity.odd_sets import shared_y
from certify.model.arrays import Ints
from certify.model.matching import SINGLE, Matching

Pair = tuple[int, int]


def pair(u: int, v: int) -> Pair:
    return (u, v) if u < v else (v, u)


@dataclass(frozen=True)
class Edge:
    u: int
    v: int
    # What u and v think of trading their places in M for this edge. An item always says 0,
    # and an agent with several seats offers its worst one.
    votes: tuple[int, int]
    matched: bool

    @property
    def ends(self) -> Pair:
        return self.u, self.v

    @property
    def weight(self) -> int:
        return sum(self.votes)


@dataclass(frozen=True)
class WeightClass:
    """All edges of one weight. Without a dual, `least_cover` is None."""

    weight: int
    count: int
    tight: int
    least_cover: Fraction | None


class Ledger:
    """Arrays with one entry per edge, in order of (tail, head), where tail < head."""

    def __init__(self, matching: Matching, dual: Dual | None) -> None:
        instance = matching.instance
        self.agents, self.dual, self.loads = len(instance), dual, matching.loads
        owners = np.arange(self.agents).repeat(np.diff(instance.indptr))
        (arcs,) = (owners < instance.neighbours).nonzero()
        arcs = arcs[(owners[arcs] * self.agents + instance.neighbours[arcs]).argsort()]
        self.tails, self.heads = owners[arcs], instance.neighbours[arcs]
        self._keys = self.tails * self.agents + self.heads
        self.matched = np.isin(arcs, matching.arcs, kind="table")
        self._pairs = matching.index_pairs
        holders, voting = owners[matching.arcs], np.arange(self.agents) < instance.voters
        # The partner of each voter with one seat. Everyone else has SINGLE.
        self.mates = np.full(self.agents, SINGLE)
        self.mates[holders] = instance.neighbours[matching.arcs]
        self.mates[instance.capacities > 1] = SINGLE
        # The rank of each voter's worst seat. A free one is worse than any entry.
        worst = np.where(self.loads < instance.capacities, self.agents, -1)
        np.maximum.at(worst, holders, instance.ranks[matching.arcs])
        self._tail_votes = np.sign(worst[self.tails] - instance.ranks[arcs]) * ~self.matched
        self.weights: Ints = self._tail_votes.copy()
        if not instance.one_sided:
            self.weights += np.sign(worst[self.heads] - instance.back_ranks[arcs]) * ~self.matched
        self.loops = np.where(voting & (self.loads > 0), -1, 0)

    def __len__(self) -> int:
        return len(self.tails)

    def index(self, ends: Pair) -> int:
        """The place of an edge, which must exist."""
        return int(self._keys.searchsorted(ends[0] * self.agents + ends[1]))

    def edge(self, ends: Pair) -> Edge:
        index = self.index(ends)
        vote = int(self._tail_votes[index])
        return Edge(*ends, (vote, int(self.weights[index]) - vote), bool(self.matched[index]))

    def partners(self, agent: int) -> list[int]:
        return [u + v - agent for u, v in self._pairs[(self._pairs == agent).any(axis=1)].tolist()]

    def pairs(self, chosen: Ints | np.typing.NDArray[np.bool_]) -> list[Pair]:
        return list(zip(self.tails[chosen].tolist(), self.heads[chosen].tolist(), strict=True))

    def among(self, agents: tuple[int, ...] | list[int]) -> Ints:
        """The edges with both ends among `agents`."""
        inside = np.zeros(self.agents, np.bool_)
        inside[list(agents)] = True
        return np.flatnonzero(inside[self.tails] & inside[self.heads])

    @cached_property
    def slacks(self) -> Ints:
        """By how much each edge's row of LP2 holds, in units of 1 / `dual.scale`."""
        dual = self.dual
        if dual is None:
            raise ValueError("there is no dual")
        largest = max(dual.scale, *(int(abs(a).max(initial=0)) for a in (dual.alpha, dual.y)))
        exact = np.int64 if largest * (len(dual.set_members) + 4) < 2**62 else object
        alpha, y = dual.alpha.astype(exact), dual.y.astype(exact)
        shared = shared_y(replace(dual, y=y))
        covers = alpha[self.tails] + alpha[self.heads] + shared(self.tails, self.heads)
        slacks: Ints = covers - self.weights.astype(exact) * dual.scale
        return slacks

    def weight_classes(self) -> list[WeightClass]:
        classes = []
        for weight in range(2, -3, -1):
            chosen = self.weights == weight
            if count := int(chosen.sum()):
                tight, least = 0, None
                if self.dual is not None:
                    slacks = self.slacks[chosen]
                    tight, least = int((slacks == 0).sum()), weight + self.dual.number(slacks.min())
                classes.append(WeightClass(weight, count, tight, least))
        return classes
