"""One case under examination. Each engine runs at most once on it, and only if it is asked."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import combinatorial
from certify.crosscheck.cases.case import Case
from certify.crosscheck.cases.randomness import SeededRandom
from certify.crosscheck.comparing.structures import VoteGraph
from certify.model.matching import Matching
from certify.verification import engines
from certify.verification.engines import Answer

if TYPE_CHECKING:
    import lp


class Trial:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.matching: Matching = case.matching
        self.instance = self.matching.instance
        # Whether engine 1 applies.
        self.strict = engines.combinatorial_applies(self.instance)
        # What the comparisons met on their way, as keys of the totals.
        self.met: set[str] = set()

    def rng(self, purpose: str) -> SeededRandom:
        """Draws that depend on the case alone, so that a failure repeats outside its campaign."""
        return SeededRandom(purpose, self.case.lists, self.case.pairs)

    @cached_property
    def answers(self) -> dict[str, Answer]:
        """The word of every engine that applies, by its name in `certify verify`."""
        first = {"combinatorial": engines.ask_combinatorial(self.matching)} if self.strict else {}
        return first | {
            "matching": engines.ask_matching(self.matching),
            "lp": engines.answer_of_solution(self.matching, self.solution),
        }

    @property
    def popular(self) -> bool:
        return self.answers["lp"].popular

    @cached_property
    def market(self) -> lp.Market:
        return engines.market_of(self.matching)

    @cached_property
    def solution(self) -> lp.Solution:
        """Engine 3 by cutting planes."""
        with engines.lp_package():
            import lp

            return lp.solve_cutting(self.market)

    @property
    def profile(self) -> combinatorial.Profile:
        return engines.profile_of(self.matching)

    @cached_property
    def anatomy(self) -> combinatorial.Anatomy:
        return combinatorial.dissect(self.profile)

    @cached_property
    def graph(self) -> VoteGraph:
        return VoteGraph(self.case)
