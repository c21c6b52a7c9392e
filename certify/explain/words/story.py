"""The facts that a page or a figure tells about one checked result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, groupby, pairwise

import networkx as nx
import numpy as np

import combinatorial
from certify.checker.popularity.ballots import Exchange, exchanges
from certify.checker.popularity.votes import Votes
from certify.explain.words import focus
from certify.explain.words.labels import Labels
from certify.explain.words.ledger import Edge, Ledger, Pair, pair
from certify.model.arrays import Ints, row_of
from certify.model.matching import SINGLE, Matching
from certify.verification.engines import combinatorial_applies, profile_of
from certify.verification.result import Result

_MOST_SETS_IN_EXCERPT = 4


@dataclass(frozen=True)
class OddSet:
    number: int
    members: tuple[int, ...]
    y: Fraction

    @property
    def limit(self) -> int:
        """The most pairs that fit inside."""
        return len(self.members) // 2

    def holds(self, ends: Pair) -> bool:
        return ends[0] in self.members and ends[1] in self.members


class Story:
    """`result` supplies the rival or the witness. `optimum`, if given, solves LP1 and LP2.

    Unless it is `searched`, it leaves out the search of G_M*, which would give the proof away.
    """

    def __init__(
        self, result: Result, optimum: Result | None = None, searched: bool = True
    ) -> None:
        self.result, self._searched = result, searched
        self.optimum = result if optimum is None else optimum
        self.instance, self.matching = result.instance, result.matching
        self.strict = combinatorial_applies(self.instance)
        self.dual = self.optimum.certificate.dual
        self.ledger = Ledger(self.matching, self.dual)
        self.mates = self.ledger.mates
        self.rival = self._rival_of(result)
        self.best = self._rival_of(self.optimum)
        self.focus = self._focus()
        self.labels = Labels(self.instance.names, self.focus.agents)
        self.edges = [self.ledger.edge(ends) for ends in self.focus.edges]

    @property
    def complete(self) -> bool:
        """Whether every agent and every edge is in focus."""
        return self.focus.whole and len(self.edges) == len(self.ledger)

    @cached_property
    def anatomy(self) -> combinatorial.Anatomy | None:
        if not (self.strict and self._searched) or len(self.instance) > focus.MOST_AGENTS:
            return None
        return combinatorial.dissect(profile_of(self.matching))

    @cached_property
    def ballot(self) -> Ints:
        """Each agent's vote on the rival; with several seats, the sum of its votes."""
        if not self.instance.has_several_seats:
            return Votes(self.matching).ballot(self.rival)
        ballot = np.zeros(len(self.instance), np.int64)
        for voter, votes in self.exchanges.items():
            ballot[voter] = sum(exchange.vote for exchange in votes)
        return ballot

    @cached_property
    def exchanges(self) -> dict[int, list[Exchange]]:
        """How each voter whom the rival moves compares those who come with those who leave."""
        return exchanges(self.matching, self.rival)

    @cached_property
    def tally(self) -> tuple[int, int]:
        """The votes for the rival, and those against it."""
        votes = self.ballot
        if self.instance.has_several_seats:
            votes = np.array([e.vote for own in self.exchanges.values() for e in own])
        return int((votes > 0).sum()), int((votes < 0).sum())

    @cached_property
    def new_pairs(self) -> list[Pair]:
        return _only_in(self.rival, self.matching)

    @cached_property
    def shares(self) -> dict[Pair, Fraction]:
        """Where the half-integral matching that wins differs from M; empty if there is none."""
        rival = self.result.certificate.fractional_rival
        if rival is None:
            return {}
        rows = zip(rival.pairs.tolist(), rival.x_2x.tolist(), strict=True)
        return {pair(*ends): Fraction(x_2x, 2) for ends, x_2x in rows}

    @cached_property
    def loop_shares(self) -> dict[int, Fraction]:
        """How much of each agent that half-integral matching leaves alone, if it moves them."""
        moved = [v for ends in self.shares for v in ends]
        alone = dict.fromkeys([*moved, *self.mates[moved].tolist()], Fraction(1))
        for ends, share in self.shares.items():
            for agent in ends:
                alone[agent] -= share
        return {v: share for v, share in sorted(alone.items()) if share and v != SINGLE}

    @cached_property
    def cut(self) -> OddSet | None:
        """An odd set whose row the half-integral matching breaks, as near the focus as any."""
        halves: nx.Graph[int] = nx.Graph(e for e, share in self.shares.items() if share < 1)
        cycles = [
            tuple(sorted(piece))
            for piece in nx.connected_components(halves)
            if len(piece) % 2 and all(halves.degree(v) == 2 for v in piece)
        ]
        shown = set(self.focus.agents)
        cycles.sort(key=lambda cycle: (shown.isdisjoint(cycle), cycle))
        return OddSet(0, self._drawn_first(cycles[0]), Fraction(0)) if cycles else None

    @cached_property
    def sets(self) -> list[OddSet]:
        """The dual's odd sets that have two or more members in focus."""
        if self.dual is None:
            return []
        shown = np.flatnonzero(np.isin(self.dual.set_members, self.focus.agents))
        found = np.flatnonzero(np.bincount(row_of(self.dual.set_starts, shown)) > 1).tolist()
        if not self.focus.whole:
            found = found[:_MOST_SETS_IN_EXCERPT]
        sets = [(self.dual.members(z).tolist(), self.dual.number(self.dual.y[z])) for z in found]
        return [OddSet(i, self._drawn_first(members), y) for i, (members, y) in enumerate(sets, 1)]

    def alpha(self, agent: int) -> Fraction:
        return Fraction(0) if self.dual is None else self.dual.number(self.dual.alpha[agent])

    def agents_by_alpha(self) -> list[tuple[Fraction, list[int]]]:
        agents = sorted(self.focus.agents, key=lambda agent: -self.alpha(agent))
        return [(alpha, list(group)) for alpha, group in groupby(agents, self.alpha)]

    def leaves(self, middle: int) -> list[int]:
        """The leaves of a star as agents: G_M* has merged any that are single."""
        blocking = self.ledger.pairs(self.ledger.weights == 2)
        degrees = Counter(chain.from_iterable(blocking))
        others = [sum(ends) - middle for ends in blocking if middle in ends]
        return [agent for agent in others if degrees[agent] == 1]

    def slack(self, edge: Edge) -> Fraction:
        if self.dual is None:
            raise ValueError("there is no dual")
        return self.dual.number(self.ledger.slacks[self.ledger.index(edge.ends)])

    def _drawn_first(self, agents: Iterable[int]) -> tuple[int, ...]:
        shown = set(self.focus.agents)
        return tuple(sorted(agents, key=lambda agent: (agent not in shown, agent)))

    def _rival_of(self, result: Result) -> Matching:
        if result.certificate.rival is None:
            return self.matching
        return Matching.from_index_pairs(self.instance, result.certificate.rival)

    def _focus(self) -> focus.Focus:
        proof = [*self.new_pairs, *self.shares]
        if len(self.instance) > focus.MOST_AGENTS:
            broken = _only_in(self.matching, self.rival) if self.instance.has_several_seats else []
            return focus.excerpt(self.ledger, proof, self._set_holding(proof), broken)
        needed = [*proof, *_only_in(self.best, self.matching)]
        if self.anatomy is not None:
            walked = chain(
                (step.edge for step in self.anatomy.steps),
                pairwise(self.anatomy.augmenting_path or ()),
            )
            needed += [pair(*ends) for ends in walked if max(ends) < len(self.instance)]
        return focus.everyone(self.ledger, needed)

    def _set_holding(self, proof: list[Pair]) -> list[int]:
        """The first odd set of the witness that the half-integral matching touches."""
        if self.dual is None or not self.shares:
            return []
        touched = np.flatnonzero(np.isin(self.dual.set_members, proof[-1]))
        sets = row_of(self.dual.set_starts, touched[:1]).tolist()
        return [int(v) for z in sets for v in self.dual.members(z)]


def _only_in(matching: Matching, other: Matching) -> list[Pair]:
    keys = [len(matching.instance), 1]
    pairs = matching.index_pairs
    return [(u, v) for u, v in pairs[~np.isin(pairs @ keys, other.index_pairs @ keys)].tolist()]
