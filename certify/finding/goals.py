"""Choose the method for each goal, and let no answer out before its proof has been checked."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from typing import Any

import numpy as np

from certify.certificates.nonexistence import NoneCertificate
from certify.certificates.popularity import DOMINANT, Claim
from certify.errors import InputError, NoAnswerError, quote
from certify.finding import proofs
from certify.finding.allocation.progress import Progress
from certify.finding.allocation.search import minimise_margin
from certify.finding.confirmation import check_none
from certify.finding.deadline import Deadline, LimitError, SizeError
from certify.finding.guesses import guesses
from certify.finding.head_start import head_start
from certify.finding.irving import stable_partition
from certify.finding.one_sided.market import Market, has_one_seat_voters
from certify.finding.one_sided.popular import Refuted, popular_seating
from certify.finding.parts import Part, on_side, part_labels, parts_among, touched
from certify.finding.quotas import proposals
from certify.finding.quotas.shortfall import most_pairs, shortfall
from certify.finding.quotas.table import Table
from certify.finding.result import Finding
from certify.formats.objects.conversion import as_instance
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import Matching, pairs_of_mates
from certify.verification import verify
from certify.verification.result import Result

GOALS = ("any", "stable", "largest", "all", "least-unpopular")
SIDES = ("first", "second")
MOST_LISTED = 10_000
_MOST_GUESSES = 40

_SEARCH = "the exact search"
_CASES = "the exact search closed every other case with an integer bound"
_COUNTED = "every matching was tried"
_DOMINANT = "it is dominant, which means that every larger matching loses to it"
_NO_PAIRS = np.zeros((0, 2), np.int64)

_log = logging.getLogger("certify")


def find(
    instance: Any, goal: str = "any", time_limit: float | None = None, proposing: str | None = None
) -> Finding:
    """Find a popular matching, or prove that none exists.

    `goal` is "any", "stable", "largest", "all" or "least-unpopular". After `time_limit` seconds,
    or beyond a stated size, the status is "unknown". With two sides and strict lists, `proposing`
    is the side that proposes and so is favoured: "first", the side of the first agent, or "second".
    Raises `InputError` for bad input.

    >>> find({"a": ["b", "c"], "b": ["a"], "c": ["a"]}).pairs
    [('a', 'b')]
    >>> find({"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}).status
    'none'
    """
    if goal not in GOALS:
        raise InputError(f"unknown goal {quote(goal)}; choose from {', '.join(GOALS)}")
    deadline = Deadline(time_limit)
    return find_before(as_instance(instance), goal, deadline, proposing)


def find_before(
    instance: Instance, goal: str, deadline: Deadline, proposing: str | None = None
) -> Finding:
    _require_meaning(instance, goal, proposing)
    try:
        return _Finder(instance, goal, deadline, proposing).answer()
    except NoAnswerError as error:
        return Finding("unknown", goal, (str(error),))


def _require_meaning(instance: Instance, goal: str, proposing: str | None) -> None:
    if goal == "stable" and instance.one_sided:
        raise InputError("a one-sided market has no stable matchings to find: items do not rank")
    if goal == "stable" and instance.has_ties:
        raise InputError(
            "stable matchings are found only for strict lists: with ties, a weakly stable "
            "matching need not be popular; look for a popular one instead"
        )
    if proposing is None:
        return
    if proposing not in SIDES:
        raise InputError(f"unknown side {quote(proposing)}; choose from {', '.join(SIDES)}")
    if goal == "all" or not proposals.has_strict_sides(instance):
        raise InputError(
            "a side proposes only for one matching of a market with two voting sides and no ties"
        )


class _Finder:
    def __init__(
        self, instance: Instance, goal: str, deadline: Deadline, proposing: str | None
    ) -> None:
        self.instance, self.goal, self.deadline = instance, goal, deadline
        self.proposing = proposing

    def answer(self) -> Finding:
        self.deadline.check()
        if short := shortfall(self.instance, self.deadline):
            finding = self._none(proofs.by_shortfall(self.instance, short.agents))
            return replace(finding, reasons=(f"Proof: {short}.",))
        finding = self._one()
        if self.goal == "all" and finding.status == "found":
            return self._all(finding)
        if self.goal == "least-unpopular" and finding.status == "none":
            try:
                return self._least_unpopular(finding)
            except LimitError as error:
                cause = f"no matching is popular, but the smallest margin is open: {error}"
                raise LimitError(cause) from None
        return finding

    def _one(self) -> Finding:
        instance = self.instance
        if has_one_seat_voters(instance):
            return self._by_prices()
        if (instance.has_quotas or self.proposing) and proposals.has_strict_sides(instance):
            return self._by_proposals()
        if self.goal == "stable":
            return self._stable()
        try:
            return self._by_table() if instance.has_quotas else self._everyone_votes()
        except SizeError:
            if (instance.has_quotas or instance.has_ties) and (finding := self._by_guessing()):
                return finding
            raise

    def _stable(self) -> Finding:
        partition = stable_partition(self.instance)
        if partition.in_odd_cycle.any():
            return self._none(proofs.by_partition(self.instance, partition))
        return self._found(self._of_mates(partition.successors), "Found by Irving's algorithm.")

    def _by_proposals(self) -> Finding:
        instance, side = self.instance, self.proposing or SIDES[0]
        proposers = on_side(instance, SIDES.index(side))
        how = f"Found by Gale and Shapley's algorithm%s, with the {side} side proposing."
        if self.goal != "largest":
            stable = proposals.propose(instance, proposers)
            if not stable.below_quota.any():
                return self._found(self._of_pairs(stable.pairs), how % "")
            if self.goal == "stable":
                return self._none(proofs.by_missed_quota(instance, stable.pairs))
        outcome = proposals.propose_until_quotas_are_met(instance, proposers, self.deadline)
        matching = self._of_pairs(outcome.pairs)
        if self.goal == "largest":
            proved = proposals.proves_largest(matching, proposers, outcome)
            _require(proved, "our proof that the matching is largest fails")
        why_largest = "its levels show that every larger matching loses to this one"
        return self._found(matching, how % " with levels", why_largest)

    def _by_table(self) -> Finding:
        pairs = [_NO_PAIRS]
        for part in self._parts():
            table = Table(part.instance, self.deadline)
            if (first := next(table.popular(), None)) is None:
                return self._none(proofs.by_enumeration(self.instance, part, table.rivals))
            pairs.append(part.agents[first])
        return self._found(
            self._of_pairs(np.concatenate(pairs)), "Found by counting votes.", _COUNTED
        )

    def _by_guessing(self) -> Finding | None:
        size = most_pairs(self.instance, self.deadline) if self.goal == "largest" else 0
        for result in islice(guesses(self.instance, self.deadline), _MOST_GUESSES):
            if result.popular and len(result.matching) >= size:
                why_largest = "no matching at all has more pairs"
                return self._found(result.matching, "Found by breaking the ties.", why_largest)
        return None

    def _everyone_votes(self) -> Finding:
        largest = self.goal == "largest"
        _log.info("looking for stable matchings")
        start = head_start(self.instance, largest)
        mates, methods = start.mates, start.methods
        if start.labels is not None:
            for part in parts_among(self.instance, start.labels, start.unsolved | start.improvable):
                from certify.finding.exact.questions import popular_mates

                known = None if start.unsolved[part.agents[0]] else part.lowered(mates)
                answer = popular_mates(self.instance, part, known, largest, self.deadline)
                if isinstance(answer, NoneCertificate):
                    return self._none(answer)
                mates[part.agents] = part.lifted(answer)
                methods = [*methods, _SEARCH] if answer is not known else methods
        *others, last = dict.fromkeys(methods or [_SEARCH])
        how = f"{', '.join(others)} and {last}, part by part" if others else last
        why_largest = "integer bounds rule out a larger one"
        return self._found(self._of_mates(mates), f"Found by {how}.", why_largest, start.dominance)

    def _by_prices(self) -> Finding:
        instance, market = self.instance, Market(self.instance, self.deadline)
        answer = popular_seating(market)
        if isinstance(answer, Refuted):
            rivals = None
            if answer.crowd is not None and not instance.has_quotas:
                from certify.finding.exact.questions import rivals_if_cheap

                labels = part_labels(instance)
                part = next(parts_among(instance, labels, touched(labels, answer.crowd)))
                rivals = rivals_if_cheap(instance, part, self.deadline)
            return self._none(rivals or proofs.by_prices(instance, answer))
        method, whose = "the method of Abraham, Irving, Kavitha and Mehlhorn", "their theorem"
        if instance.has_quotas:
            method, whose = "falling prices", "the method"
        why_largest = f"by {whose}; no separate proof of that was checked"
        return self._found(market.matching(answer.chosen), f"Found by {method}.", why_largest)

    def _all(self, one: Finding) -> Finding:
        choices, total = [], 1
        for part in self._parts():
            found = islice(self._all_popular(part.instance), MOST_LISTED // total + 1)
            choices.append([part.agents[pairs] for pairs in found])
            total *= len(choices[-1])
            _require(total > 0, "the search finds no popular matching where there is one")
            if total > MOST_LISTED:
                raise LimitError(f"there are more than {MOST_LISTED:,} popular matchings to list")
        results = [
            self._verified(self._of_pairs(np.concatenate([_NO_PAIRS, *choice])))
            for choice in product(*choices)
        ]
        results.sort(key=lambda result: result.matching.index_pairs.tolist())
        known = one.results[0].matching.arcs
        listed = any(np.array_equal(result.matching.arcs, known) for result in results)
        _require(listed, "the list lacks a popular matching")
        reasons = (f"Complete: {_COUNTED if self.instance.has_quotas else _CASES}.",)
        return Finding("found", self.goal, reasons, tuple(results), results[0].certificate)

    def _all_popular(self, part: Instance) -> Iterator[Ints]:
        if part.has_quotas:
            return Table(part, self.deadline).popular()
        from certify.finding.exact.questions import all_popular

        return map(pairs_of_mates, all_popular(part, self.deadline))

    def _least_unpopular(self, none: Finding) -> Finding:
        progress = Progress()
        minimise_margin(self.instance, self.deadline, progress, break_ties=False)
        margin = max(progress.floor, 1)
        result = verify(self.instance, self._of_pairs(progress.pairs), margin=True)
        if result.margin != margin:
            _require(bool(progress.gaps) or result.margin is None, _wrong_margin(margin))
            raise LimitError([*progress.gaps, "the margin could only be bounded"][0])
        why = (
            "no matching is popular" if margin == 1 else "integer bounds rule out a smaller margin"
        )
        return replace(none, reasons=(*none.reasons, f"Least unpopular: {why}."), results=(result,))

    def _parts(self) -> Iterator[Part]:
        everyone = np.ones(len(self.instance), np.bool_)
        return parts_among(self.instance, part_labels(self.instance), everyone)

    def _of_mates(self, mates: Ints) -> Matching:
        return Matching.from_mates(self.instance, mates)

    def _of_pairs(self, pairs: object) -> Matching:
        return Matching.from_index_pairs(self.instance, pairs)

    def _found(
        self, matching: Matching, how: str, why_largest: str = "", dominance: Claim | None = None
    ) -> Finding:
        """`why_largest` counts only if the matching is not proved dominant, which says more."""
        result, reasons = self._verified(matching), [how]
        if self.goal == "largest":
            result = self._with_dominance(result, dominance)
            reasons.append(f"Largest: {_DOMINANT if result.claim == DOMINANT else why_largest}.")
        _require(
            result.stable or self.goal != "stable", "the matching that was found is not stable"
        )
        return Finding("found", self.goal, tuple(reasons), (result,), result.certificate)

    def _with_dominance(self, result: Result, checked: Claim | None) -> Result:
        if checked is not None:
            certificate = replace(result.certificate, claims=(checked,))
            report = replace(result.report, claims=((DOMINANT, True),))
            return replace(result, certificate=certificate, report=report, claim=DOMINANT)
        if self.instance.has_quotas:
            return result
        asked = verify(self.instance, result.matching, claim=DOMINANT)
        return asked if asked.holds else result

    def _verified(self, matching: Matching) -> Result:
        self.deadline.check()
        result = verify(self.instance, matching)
        _require(result.popular, _wrong_margin(0))
        return result

    def _none(self, certificate: NoneCertificate) -> Finding:
        _log.info("checking the proof")
        report = check_none(self.instance, certificate)
        for violation in report.violations:
            _require(False, f"our own certificate fails: {violation}")
        return Finding("none", self.goal, (f"Proof: {report.argument}.",), (), certificate)


def _wrong_margin(margin: int) -> str:
    return f"the matching that was found does not have the margin {margin}"


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise NoAnswerError(f"{fault}; this is a bug in certify")
