"""One case under examination. Each engine runs at most once on it, and only if it is asked."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import combinatorial
from certify.crosscheck.cases.case import Case
from certify.crosscheck.cases.randomness import SeededRandom
from certify.crosscheck.comparing.oracle import brute_force_margin
from certify.crosscheck.comparing.structures import VoteGraph
from certify.model.matching import Matching
from certify.verification import engines, flows, two_sided, weighted
from certify.verification.engines import Answer

if TYPE_CHECKING:
    import lp

MOST_AGENTS_FOR_BRUTE_FORCE = 10
# The forms of engine 1, and then engines 2 and 3, for one seat each and for quotas.
ENGINES = {
    "combinatorial": "1: the G_M* test (strict lists)",
    "labels": "1: the label search (two sides, or one)",
    "weighted": "1: the weighted form (one seat each)",
    "case-split": "1: the case split, for the margin (quotas, not popular)",
    "matching": "2: maximum weight perfect matching",
    "flow": "2: flows (quotas)",
    "lp": "3: LP1 by cutting planes",
    "programs": "3: linear programs (quotas)",
}


class Trial:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.matching: Matching = case.matching
        self.instance = self.matching.instance
        self.quotas = self.instance.has_quotas
        # Whether the G_M* test applies.
        self.strict = not (self.quotas or self.instance.has_ties or self.instance.one_sided)
        # What the comparisons met on their way, as keys of the totals.
        self.met: set[str] = set()

    def rng(self, purpose: str) -> SeededRandom:
        """Draws that depend on the case alone, so that a failure repeats outside its campaign."""
        return SeededRandom(purpose, self.case.lists, self.case.pairs)

    @cached_property
    def answers(self) -> dict[str, Answer]:
        """The word of every engine that applies. The first is the one that users get."""
        matching, answers = self.matching, {}
        if self.strict:
            answers["combinatorial"] = engines.ask_combinatorial(matching)
        if self.instance.sides is not None:
            answers["labels"] = two_sided.ask_labels(matching)
        if not self.quotas:
            return answers | {
                "weighted": weighted.ask_weighted(matching),
                "matching": engines.ask_matching(matching),
                "lp": engines.answer_of_solution(matching, self.solution),
            }
        if not answers["labels"].popular:
            answers["case-split"] = two_sided.ask_case_split(matching)
        return answers | {
            "flow": flows.ask_flow(matching, margin=True),
            "programs": flows.ask_programs(matching, margin=True),
        }

    @property
    def popular(self) -> bool:
        return self.answers["programs" if self.quotas else "lp"].popular

    @property
    def margins(self) -> dict[str, int]:
        """From each engine that has settled it."""
        return {name: a.margin for name, a in self.answers.items() if a.margin is not None}

    @property
    def margin(self) -> int | None:
        return next(reversed(self.margins.values()), None)

    @property
    def small(self) -> bool:
        return len(self.instance) <= MOST_AGENTS_FOR_BRUTE_FORCE

    @cached_property
    def margin_by_seats(self) -> int:
        """By brute force. It is 0 exactly if a plain dual proves popularity."""
        return brute_force_margin(self.case, by_seats=True)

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
