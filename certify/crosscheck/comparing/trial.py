"""One case under examination. Each engine runs at most once on it, and only if it is asked."""

from __future__ import annotations

from functools import cached_property

import combinatorial
from certify.certificates.popularity import AMONG_LARGEST, DOMINANT, FACTOR, Claim
from certify.crosscheck.cases.case import Case
from certify.crosscheck.cases.randomness import SeededRandom
from certify.crosscheck.comparing.bundle import Bundle, Optimum
from certify.crosscheck.comparing.oracle import Votes, brute_force_margin, count_votes
from certify.crosscheck.comparing.structures import VoteGraph
from certify.model.matching import Matching
from certify.verification import engines, flows, two_sided, weighted
from certify.verification.claims import decide_claim
from certify.verification.engines import Answer

with engines.lp_package():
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
    """With `fast`, each engine runs in its cheapest form, and only engine 1 gives a proof."""

    def __init__(self, case: Case, fast: bool = False, claims: bool = False) -> None:
        self.case, self.fast = case, fast
        self._compiled = True if fast else None
        # The bundle in which engine 3 meets this case, and its place there.
        self.bundled: tuple[Bundle, int] | None = None
        self.matching: Matching = case.matching
        self.instance = self.matching.instance
        self.quotas = self.instance.has_quotas
        # The claims beyond "popular" are defined only without quotas.
        self.compares_claims = claims and not self.quotas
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
        matching, compiled, answers = self.matching, self._compiled, {}
        if self.strict:
            answers["combinatorial"] = engines.answer_of_verdict(matching, self.verdict)
        if self.instance.sides is not None:
            answers["labels"] = two_sided.ask_labels(matching, compiled)
        if not self.quotas:
            if not (self.fast and self.strict):
                answers["weighted"] = weighted.ask_weighted(matching, compiled)
            return answers | self._answers_of_solvers()
        if not answers["labels"].popular:
            answers["case-split"] = two_sided.ask_case_split(matching, compiled)
        return answers | {
            "flow": flows.ask_flow(matching, margin=True),
            "programs": flows.ask_programs(matching, margin=True),
        }

    def _answers_of_solvers(self) -> dict[str, Answer]:
        if not self.fast:
            return {
                "matching": engines.ask_matching(self.matching),
                "lp": engines.answer_of_solution(self.matching, self.solution),
            }
        margins = {
            "matching": lp.best_rival(self.market, "rustworkx").margin,
            "lp": self.optimum.margin,
        }
        return {name: Answer(margin == 0, None, margin) for name, margin in margins.items()}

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
        """Engine 3 by cutting planes, on this case alone."""
        return lp.solve_cutting(self.market)

    @cached_property
    def optimum(self) -> Optimum:
        if self.bundled is not None:
            bundle, place = self.bundled
            return bundle.optima[place]
        solution = self.solution
        return Optimum(solution.margin, solution.fractional_optimum, len(solution.rounds) > 1)

    @cached_property
    def claims(self) -> tuple[Claim, ...]:
        """With the proofs of engine 1. Raises NoAnswerError unless all three engines agree."""
        kinds = (DOMINANT, AMONG_LARGEST, FACTOR)
        return tuple(decide_claim(self.matching, kind, "all") for kind in kinds)

    @cached_property
    def verdict(self) -> combinatorial.Popular | combinatorial.Unpopular:
        return combinatorial.decide(self.profile, self._compiled)

    @cached_property
    def votes(self) -> Votes:
        return count_votes(self.case)

    @property
    def profile(self) -> combinatorial.Profile:
        return engines.profile_of(self.matching)

    @cached_property
    def anatomy(self) -> combinatorial.Anatomy:
        return combinatorial.dissect(self.profile)

    @cached_property
    def graph(self) -> VoteGraph:
        return VoteGraph(self.case)
