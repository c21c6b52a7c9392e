"""A result in plain words and in the agents' names. Its length does not grow with the instance."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from certify.certificates.popularity import Dual, FractionalRival, Structure
from certify.checker.popularity.votes import Votes
from certify.errors import counted, listing
from certify.model.arrays import Ints
from certify.model.matching import Matching
from certify.verification.result import Result

_STRUCTURES = {
    "cycle": "an alternating cycle with a blocking edge",
    "path": "an alternating path between two blocking edges",
    "path-to-single": "an alternating path from a blocking edge to a single agent",
}
_MOST_SHOWN = 8


def narrate(result: Result) -> list[str]:
    """The verdict on the first line, then why."""
    narrator = _Narrator(result)
    lines = narrator.popular() if result.popular else narrator.unpopular()
    return [*lines, f"Engines: {', '.join(result.engines)}. The proof passed the exact checker."]


class _Narrator:
    def __init__(self, result: Result) -> None:
        self.result, self.certificate = result, result.certificate
        self._name = result.instance.names.spoken

    def popular(self) -> list[str]:
        lines = ["Popular: no other matching wins a vote against this one."]
        if self.certificate.dual is not None:
            lines += self._dual(self.certificate.dual)
        lines.append(f"Stable: {'yes' if self.result.stable else 'no'}.")
        if self.certificate.fractional_rival is None:
            return [*lines, "Fractionally popular: yes."]
        return lines + self._fractional(self.certificate.fractional_rival)

    def unpopular(self) -> list[str]:
        matching = self.result.matching
        rival = Matching.from_index_pairs(matching.instance, self.certificate.rival)
        ballot = Votes(matching).ballot(rival)
        gainers, losers = np.flatnonzero(ballot > 0), np.flatnonzero(ballot < 0)

        def move(agent: int) -> str:
            old, new = (self._name(side.mates[agent]) for side in (matching, rival))
            return f"{self._name(agent)} ({old} -> {new})"

        lines = [
            f"Not popular: a rival matching wins by {counted(len(gainers), 'vote')} "
            f"to {len(losers):,}.",
            f"  new pairs:     {self._some(_only_in(rival, matching), self._pair)}",
            f"  broken pairs:  {self._some(_only_in(matching, rival), self._pair)}",
            f"  vote for it:   {self._some(gainers, move)}",
            f"  vote against:  {self._some(losers, move)}",
        ]
        # The best rival need not be the one that engine 1's structure gives.
        if self.certificate.blocking_structure is not None and self.result.margin is None:
            lines.append(self._structure(self.certificate.blocking_structure))
        if self.result.stable:
            lines.append("Stable: yes, weakly.")
        if self.certificate.margin is not None:
            lines.append(
                f"Margin: {self.result.margin:,}. No rival leads by more, as a dual of objective "
                f"{self.result.report.objective} shows."
            )
        elif self.result.margin is not None:
            lines.append(f"Margin: {self.result.margin:,}. --margin proves that none is larger.")
        return lines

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
    pairs = matching.index_pairs
    missing: Ints = pairs[other.mates[pairs[:, 0]] != pairs[:, 1]]
    return missing
