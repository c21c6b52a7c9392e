"""Choose the method for each goal, and let no answer out before its proof has been checked."""

from __future__ import annotations

import logging
from dataclasses import replace
from itertools import islice, product
from typing import Any

import numpy as np

from certify.certificates.nonexistence import NoneCertificate
from certify.errors import InputError, NoAnswerError, quote
from certify.finding.confirmation import check_none
from certify.finding.deadline import Deadline, LimitError
from certify.finding.head_start import head_start
from certify.finding.irving import stable_partition
from certify.finding.one_sided import HallSet, allocate
from certify.finding.parts import part_labels, parts_among, touched
from certify.finding.proofs import by_hall_set, by_partition
from certify.finding.result import Finding
from certify.formats.objects.conversion import as_instance
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching
from certify.verification import verify
from certify.verification.result import Result

GOALS = ("any", "stable", "largest", "all", "least-unpopular")
MOST_LISTED = 10_000

_SEARCH = "the exact search"
_CASES = "the exact search closed every other case with an integer bound"

_log = logging.getLogger("certify")


def find(instance: Any, goal: str = "any", time_limit: float | None = None) -> Finding:
    """Find a popular matching, or prove that none exists.

    `goal` is "any", "stable", "largest", "all" or "least-unpopular". After `time_limit` seconds,
    or beyond a stated size, the status is "unknown". Raises `InputError` for bad input.

    >>> find({"a": ["b", "c"], "b": ["a"], "c": ["a"]}).pairs
    [('a', 'b')]
    >>> find({"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}).status
    'none'
    """
    if goal not in GOALS:
        raise InputError(f"unknown goal {quote(goal)}; choose from {', '.join(GOALS)}")
    deadline = Deadline(time_limit)
    return find_before(as_instance(instance), goal, deadline)


def find_before(instance: Instance, goal: str, deadline: Deadline) -> Finding:
    try:
        return _Finder(instance, goal, deadline).answer()
    except NoAnswerError as error:
        return Finding("unknown", goal, (str(error),))


class _Finder:
    def __init__(self, instance: Instance, goal: str, deadline: Deadline) -> None:
        self.instance, self.goal, self.deadline = instance, goal, deadline

    def answer(self) -> Finding:
        if self.instance.has_quotas:
            raise LimitError("no method here covers capacities of voters, or lower quotas")
        if self.goal == "stable":
            return self._stable()
        self.deadline.check()
        finding = self._one_sided() if self.instance.one_sided else self._everyone_votes()
        if self.goal == "all" and finding.status == "found":
            return self._all(finding)
        if self.goal == "least-unpopular" and finding.status == "none":
            try:
                return self._least_unpopular(finding)
            except LimitError as error:
                cause = f"no matching is popular, but the smallest margin is open: {error}"
                raise LimitError(cause) from None
        return finding

    def _stable(self) -> Finding:
        if self.instance.one_sided:
            raise InputError(
                "a one-sided market has no stable matchings to find: items do not rank"
            )
        if self.instance.has_ties:
            raise InputError(
                "stable matchings are found only for strict lists: with ties, a weakly stable "
                "matching need not be popular; look for a popular one instead"
            )
        self.deadline.check()
        partition = stable_partition(self.instance)
        if partition.in_odd_cycle.any():
            return self._none(by_partition(self.instance, partition))
        finding = self._found(partition.successors, "Found by Irving's algorithm.")
        _require(finding.results[0].stable, "the matching that was found is not stable")
        return finding

    def _everyone_votes(self) -> Finding:
        largest = self.goal == "largest"
        _log.info("looking for stable matchings")
        start = head_start(self.instance, largest)
        mates, methods = start.mates, start.methods
        why_largest = "a dual witness shows that every larger matching loses to this one"
        if start.labels is not None:
            for part in parts_among(self.instance, start.labels, start.unsolved | start.improvable):
                from certify.finding.exact.questions import popular_mates

                known = None if start.unsolved[part.agents[0]] else part.lowered(mates)
                answer = popular_mates(self.instance, part, known, largest, self.deadline)
                if isinstance(answer, NoneCertificate):
                    return self._none(answer)
                mates[part.agents] = part.lifted(answer)
                methods = [*methods, _SEARCH] if answer is not known else methods
                why_largest = "integer bounds rule out a larger one"
        if (mates == SINGLE).sum() < 2:
            why_largest = "it leaves at most one agent single"
        *others, last = dict.fromkeys(methods or [_SEARCH])
        how = f"{', '.join(others)} and {last}, part by part" if others else last
        reasons = [f"Found by {how}."]
        return self._found(mates, *reasons, *[f"Largest: {why_largest}."] * largest)

    def _one_sided(self) -> Finding:
        _log.info("seating the voters")
        answer = allocate(self.instance, self.deadline)
        if isinstance(answer, HallSet):
            from certify.finding.exact.questions import rivals_if_cheap

            labels = part_labels(self.instance)
            part = next(parts_among(self.instance, labels, touched(labels, answer.voters)))
            rivals = rivals_if_cheap(self.instance, part, self.deadline)
            return self._none(rivals or by_hall_set(self.instance, answer))
        reasons = ["Found by the method of Abraham, Irving, Kavitha and Mehlhorn."]
        if self.goal == "largest":
            reasons.append("Largest: by their theorem; no separate proof of that was checked.")
        return self._found(answer.mates, *reasons)

    def _all(self, one: Finding) -> Finding:
        from certify.finding.exact.questions import all_popular

        everyone = np.ones(len(self.instance), np.bool_)
        parts = list(parts_among(self.instance, part_labels(self.instance), everyone))
        choices, total = [], 1
        for part in parts:
            found = islice(all_popular(part.instance, self.deadline), MOST_LISTED // total + 1)
            choices.append([part.lifted(mates) for mates in found])
            total *= len(choices[-1])
            _require(total > 0, "the search finds no popular matching where there is one")
            if total > MOST_LISTED:
                raise LimitError(f"there are more than {MOST_LISTED:,} popular matchings to list")
        results = []
        for choice in product(*choices):
            mates = np.full(len(self.instance), SINGLE)
            for part, chosen in zip(parts, choice, strict=True):
                mates[part.agents] = chosen
            results.append(self._verified(mates))
        results.sort(key=lambda result: result.matching.index_pairs.tolist())
        known = one.results[0].matching.mates
        listed = any(np.array_equal(result.matching.mates, known) for result in results)
        _require(listed, "the list lacks a popular matching")
        reasons = (f"Complete: {_CASES}.",)
        return Finding("found", self.goal, reasons, tuple(results), results[0].certificate)

    def _least_unpopular(self, none: Finding) -> Finding:
        from certify.finding.exact.questions import least_unpopular

        start = head_start(self.instance, largest=False)
        mates, total = start.mates, 0
        for part in parts_among(self.instance, part_labels(self.instance), start.unsolved):
            best, margin = least_unpopular(part.instance, self.deadline)
            mates[part.agents] = part.lifted(best)
            total += margin
        result = self._verified(mates, total)
        why = "no matching is popular" if total == 1 else _CASES
        return replace(none, reasons=(*none.reasons, f"Least unpopular: {why}."), results=(result,))

    def _found(self, mates: Ints, *reasons: str) -> Finding:
        result = self._verified(mates)
        return Finding("found", self.goal, reasons, (result,), result.certificate)

    def _verified(self, mates: Ints, margin: int = 0) -> Result:
        self.deadline.check()
        result = verify(self.instance, Matching.from_mates(self.instance, mates), margin=margin > 0)
        agrees = result.popular if margin == 0 else result.margin == margin
        _require(agrees, f"the matching that was found does not have the margin {margin}")
        return result

    def _none(self, certificate: NoneCertificate) -> Finding:
        _log.info("checking the proof")
        report = check_none(self.instance, certificate)
        for violation in report.violations:
            _require(False, f"our own certificate fails: {violation}")
        return Finding("none", self.goal, (f"Proof: {report.argument}.",), (), certificate)


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise NoAnswerError(f"{fault}; this is a bug in certify")
