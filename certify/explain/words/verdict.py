"""A result in plain words and in the agents' names. Its length does not grow with the instance."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from certify.certificates.popularity import (
    ANYONE,
    Claim,
    Dual,
    FractionalRival,
    SeatLabels,
    Structure,
)
from certify.checker.popularity.ballots import exchanges
from certify.checker.popularity.derived import confirmed_owners, ranks_at
from certify.checker.popularity.votes import Votes
from certify.errors import counted, listing
from certify.explain.words.claims import headline
from certify.model.arrays import Ints, row_of
from certify.model.matching import SINGLE, Matching
from certify.verification.result import Result

_STRUCTURES = {
    "cycle": "an alternating cycle with a blocking edge",
    "path": "an alternating path between two blocking edges",
    "path-to-single": "an alternating path from a blocking edge to a single agent",
}
_VOTES = {1: "is better than", 0: "is as good as", -1: "is worse than"}
_MOST_SHOWN, _MOST_COMPARED = 8, 3


def narrate(result: Result) -> list[str]:
    """The verdict on the first line, then why."""
    narrator = _Narrator(result)
    lines = narrator.popular() if result.popular else narrator.unpopular()
    for claim in result.certificate.claims or ():
        said = narrator.claim(claim)
        lines = said + lines if claim.kind == result.claim else lines + said
    return [*lines, f"Engines: {', '.join(result.engines)}. The proof passed the exact checker."]


class _Narrator:
    def __init__(self, result: Result) -> None:
        self.result, self.certificate = result, result.certificate
        self._name = result.instance.names.spoken

    def popular(self) -> list[str]:
        lines = ["Popular: no other matching wins a vote against this one.", *self._places()]
        if self.certificate.dual is not None:
            lines += self._dual(self.certificate.dual)
        if self.certificate.labels is not None:
            lines += self._labels(self.certificate.labels)
        lines.append(f"Stable: {'yes' if self.result.stable else 'no'}.")
        if self.certificate.fractional_rival is not None:
            return lines + self._fractional(self.certificate.fractional_rival)
        return lines + ["Fractionally popular: yes."] * bool(self.result.fractionally_popular)

    def unpopular(self) -> list[str]:
        result = self.result
        rival = Matching.from_index_pairs(result.instance, self.certificate.rival)
        rows = self._votes_on(rival)
        lines = [
            f"Not popular: a rival matching wins by {counted((rows[:, 3] > 0).sum(), 'vote')} "
            f"to {(rows[:, 3] < 0).sum():,}.",
            *self._changes(rival, rows),
            *self._comparisons(rows),
            *self._places(),
        ]
        # The best rival need not be the one that engine 1's structure gives.
        if self.certificate.blocking_structure is not None and result.margin is None:
            lines.append(self._structure(self.certificate.blocking_structure))
        return lines + ["Stable: yes, weakly."] * result.stable + self._margin()

    def claim(self, claim: Claim) -> list[str]:
        if claim.rival is None:
            return [headline(claim.kind, claim.value, 0, 0, 0)]
        rival = Matching.from_index_pairs(self.result.instance, claim.rival)
        rows, extra_pairs = self._votes_on(rival), len(rival) - len(self.result.matching)
        votes_for, against = int((rows[:, 3] > 0).sum()), int((rows[:, 3] < 0).sum())
        first = headline(claim.kind, claim.value, votes_for, against, extra_pairs)
        return [first, *self._changes(rival, rows)]

    def _votes_on(self, rival: Matching) -> Ints:
        """A row for each vote: the voter, the partner it has, the one it would get, the vote."""
        matching = self.result.matching
        if matching.instance.has_several_seats:
            votes = exchanges(matching, rival)
            return np.array([(v, *vote) for v in votes for vote in votes[v]], np.int64)
        agents, ballot = np.arange(len(matching.mates)), Votes(matching).ballot(rival)
        rows = np.column_stack([agents, matching.mates, rival.mates, ballot])
        return rows[: matching.instance.voters]

    def _changes(self, rival: Matching, rows: Ints) -> list[str]:
        matching = self.result.matching
        return [
            f"  new pairs:     {self._some(_only_in(rival, matching), self._pair)}",
            f"  broken pairs:  {self._some(_only_in(matching, rival), self._pair)}",
            f"  vote for it:   {self._some(rows[rows[:, 3] > 0], self._move)}",
            f"  vote against:  {self._some(rows[rows[:, 3] < 0], self._move)}",
        ]

    def _move(self, row: Ints) -> str:
        agent, *partners, _ = row
        instance = self.result.instance
        nothing = "no place" if instance.one_sided else "single"
        nothing = "empty seat" if instance.capacities[agent] > 1 else nothing
        old, new = (nothing if v == SINGLE else self._name(v) for v in partners)
        return f"{self._name(agent)} ({old} -> {new})"

    def _comparisons(self, rows: Ints) -> list[str]:
        """How the first few agents with several seats set newcomers against those who leave."""
        own = rows[self.result.instance.capacities[rows[:, 0]] > 1]
        if not len(own):
            return []

        def comparison(row: Ints) -> str:
            old, new = ("an empty seat" if v == SINGLE else self._name(v) for v in row[1:3])
            return f"{new} {_VOTES[row[3]]} {old}"

        agents = np.unique(own[:, 0])
        lines = ["With several seats, each who comes is compared with one who leaves, for a vote:"]
        for agent in agents[:_MOST_COMPARED]:
            compared = self._some(own[own[:, 0] == agent], comparison, most=4)
            lines.append(f"  {self._name(agent)}:  {compared}")
        hidden = len(agents) - _MOST_COMPARED
        return lines + [f"  and likewise for {hidden:,} more"] * (hidden > 0)

    def _margin(self) -> list[str]:
        margin, bounds, report = self.result.margin, self.result.margin_bounds, self.result.report
        if margin is None and bounds is not None:
            return [
                f"Margin: from {bounds[0]:,} to {bounds[1]:,}. Both bounds are proved; "
                "the exact figure would take too many cases."
            ]
        if margin is None:
            return []
        if self.certificate.margin is None:
            return [f"Margin: {margin:,}. --margin proves that none is larger."]
        proof = f"a dual of objective {report.objective}"
        if self.certificate.cases is not None:
            cases = (len(self.certificate.cases) + 1) // 2
            proof = "a dual" + f" for each of {cases:,} cases" * (cases > 1)
        return [f"Margin: {margin:,}. No rival leads by more, as {proof} shows."]

    def _places(self) -> list[str]:
        """For a one-sided market: who has a place, and how good the places are."""
        matching, instance = self.result.matching, self.result.instance
        if not instance.one_sided:
            return []
        (unplaced,) = (matching.loads[: instance.voters] == 0).nonzero()
        people = counted(instance.voters, "person", "people")
        seats = counted(int(instance.capacities[instance.voters :].sum()), "place")
        lines = [f"Placed: {instance.voters - len(unplaced):,} of {people}, with {seats} on offer."]
        by_rank = np.bincount(ranks_at(instance, confirmed_owners(matching), matching.arcs))
        counts = [by_rank[:1], by_rank[1:2], by_rank[2:3], by_rank[3:]]
        shares = zip(("first", "second", "third", "a later"), map(np.sum, counts), strict=True)
        if got := [f"{count:,} {choice} choice" for choice, count in shares if count]:
            lines.append(f"  got:       {', '.join(got)}")
        return lines + [f"  unplaced:  {self._some(unplaced, self._name)}"] * bool(len(unplaced))

    def _labels(self, labels: SeatLabels) -> list[str]:
        def labelled(row: int) -> str:
            tag = "*" if labels.tags[row] == ANYONE else self._name(labels.tags[row])
            return f"{self._pair(labels.pairs[row])} = ({labels.levels[row]}, {tag})"

        return [
            "Proof: a label on each pair, which bounds the votes that any chain of moves can win.",
            f"  labels:  {self._some(range(len(labels.pairs)), labelled)}",
        ]

    def _dual(self, dual: Dual) -> list[str]:
        def with_alpha(agent: int) -> str:
            return f"{self._name(agent)} = {dual.number(dual.alpha[agent])}"

        def with_y(odd_set: int) -> str:
            members = self._some(dual.members(odd_set), self._name)
            return f"{{{members}}} = {dual.number(dual.y[odd_set])}"

        lines = [f"Proof: a dual witness of objective {self.result.report.objective}."]
        support = np.flatnonzero(dual.alpha)
        rest = "; others 0" if len(support) < len(dual.alpha) else ""
        alpha = self._some(support, with_alpha) + rest if len(support) else "0 for everyone"
        lines.append(f"  alpha:  {alpha}")
        if len(dual.y):
            lines.append(f"  y:      {self._some(range(len(dual.y)), with_y, most=3)}")
        return lines

    def _fractional(self, rival: FractionalRival) -> list[str]:
        lead = self.result.report.fractional_lead
        lines = [f"Fractionally popular: no. A half-integral matching wins by {lead}."]
        for x_2x, amount in ((2, "whole:"), (1, "half: ")):
            if len(pairs := rival.pairs[rival.x_2x == x_2x]):
                lines.append(f"  {amount}  {self._some(pairs, self._pair)}")
        return lines

    def _structure(self, structure: Structure) -> str:
        agents = self._some(structure.agents, self._name)
        return f"Blocking structure: {_STRUCTURES[structure.kind]}: {agents}."

    def _pair(self, pair: Ints) -> str:
        return "-".join(map(self._name, pair))

    @staticmethod
    def _some(
        items: Sequence[Any] | Ints, show: Callable[[Any], str], most: int = _MOST_SHOWN
    ) -> str:
        return listing([show(item) for item in items[:most]], len(items), most) or "none"


def _only_in(matching: Matching, other: Matching) -> Ints:
    arcs = matching.arcs[~np.isin(matching.arcs, other.arcs, kind="table")]
    owners, partners = row_of(matching.instance.indptr, arcs), matching.instance.neighbours[arcs]
    missing: Ints = np.column_stack([owners, partners])[owners < partners]
    return missing
