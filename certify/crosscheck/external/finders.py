"""Judge what a user's finder returns. Each fault rests on a proof that has passed the checker."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from certify.crosscheck.cases.case import Case, Pair, arcs, partners, tiers
from certify.crosscheck.comparing.examination import Examined, Fault
from certify.crosscheck.external.user_engine import CrashError, TimeLimitError, UserEngine
from certify.errors import counted, quote
from certify.explain.words.verdict import narrate
from certify.finding import Finding, find
from certify.formats.other_tools.writing import Foreign
from certify.verification import verify

GOALS = ("any", "largest", "stable")
# Each kind of fault, with the words that count it.
FINDER_FAULTS = {
    "finder-no-matching": "no matching",
    "finder-broken-quota": "broken quota",
    "finder-not-popular": "not popular",
    "finder-not-stable": "not stable",
    "finder-not-largest": "not largest",
    "finder-wrong-none": 'wrong "none"',
    "finder-crash": "crash",
    "finder-time-out": "time-out",
}
FINDER_STRUCTURES = {
    "none-exists": "no matching meets the goal",
    "largest-above-stable": "a popular matching is larger than the stable ones",
}
# The kind of fault if the user's matching, once verified, refutes what `find` says.
OUR_FAULT = "find"

_SECONDS_FOR_OUR_SEARCH = 60


class Question:
    """An instance and a goal."""

    def __init__(self, case: Case, goal: str) -> None:
        self.case, self.goal, self.instance = case, goal, case.instance
        # Whether the last answer can be confirmed only by an answer of `find`.
        self.needs_find = False

    @cached_property
    def ours(self) -> Finding:
        return find(self.instance, self.goal, _SECONDS_FOR_OUR_SEARCH)

    def fault_of(self, answer: object, foreign: Foreign | None = None) -> Fault | None:
        """`answer` is what the finder returned or printed, perhaps in the names of `foreign`."""
        try:
            pairs = _understand(answer, partial(self._in_our_names, foreign))
        except ValueError:
            return Fault("finder-no-matching", f"it gave {quote(answer)}, not pairs or None")
        self.needs_find = pairs is None or self.goal == "largest"
        if pairs is None:
            said = "it says that there is none, but there is one"
            return self._refuted("finder-wrong-none", said) if self.ours else None
        fault = _invalid(self.case, pairs) or self._missed_goal(pairs)
        return fault and replace(fault, answer=pairs)

    def _in_our_names(self, foreign: Foreign | None, u: str, v: str) -> Pair:
        """Where each side is numbered from 1, two bare numbers are one agent of each side."""
        if foreign is None:
            return u, v
        if foreign.first_side and foreign.renamed and u.isdecimal() and v.isdecimal():
            first = foreign.names[foreign.first_side[0]][0]
            second = next((name[0] for name in foreign.names if name[0] != first), "")
            u, v = first + u, second + v
        ours = dict(zip(foreign.names, self.instance.names.labels, strict=True))
        return ours.get(u, u), ours.get(v, v)

    def _missed_goal(self, pairs: list[Pair]) -> Fault | None:
        if self.goal == "stable" and (pair := _blocking_pair(replace(self.case, pairs=pairs))):
            return Fault("finder-not-stable", "{} and {} would rather be together".format(*pair))
        result = verify(self.instance, pairs)
        if not result.popular:
            said, proof = "its matching is not popular", result.certificate.to_dict()
            return Fault("finder-not-popular", said, None, proof, words=tuple(narrate(result)))
        size, largest = len(pairs), len(self.ours.pairs or ())
        if self.ours.status == "none" or (self.goal == "largest" and self.ours and size > largest):
            return Fault(OUR_FAULT, "your matching beats the answer of find; a bug in certify")
        if self.goal == "largest" and size < largest:
            said = f"its matching has {counted(size, 'pair')}, but a popular one has {largest}"
            return self._refuted("finder-not-largest", said)
        return None

    def _refuted(self, kind: str, message: str) -> Fault:
        result = self.ours.results[0]
        better = [(str(u), str(v)) for u, v in result.matching.pairs]
        proof = result.certificate.to_dict()
        words = ("Our verdict on the better matching:", *narrate(result))
        return Fault(kind, message, None, proof, better=better, words=words)


def judge_finder(finder: UserEngine, question: Question) -> Fault | None:
    try:
        return question.fault_of(finder.ask(question.case), finder.foreign(question.case))
    except CrashError as error:
        return Fault("finder-crash", str(error))
    except TimeLimitError as error:
        return Fault("finder-time-out", str(error))


def examine_finder(finder: UserEngine, question: Question) -> Examined:
    fault, keys = judge_finder(finder, question), set(_reached(question))
    if fault is None:
        undecided = question.needs_find and question.ours.status == "unknown"
        keys.add("finder/undecided" if undecided else "finder/right")
    return keys, fault


def _reached(question: Question) -> Iterator[str]:
    instance = question.instance
    if question.ours.status == "none":
        yield "reached/none-exists"
    elif not instance.has_ties and not instance.one_sided:
        stable, largest = (
            question.ours
            if goal == question.goal
            else find(instance, goal, _SECONDS_FOR_OUR_SEARCH)
            for goal in ("stable", "largest")
        )
        if stable and len(largest.pairs or ()) > len(stable.pairs or ()):
            yield "reached/largest-above-stable"


def _understand(answer: Any, rename: Callable[[str, str], Pair]) -> list[Pair] | None:
    """Each pair once, or None for "there is none". Raises ValueError for anything else."""
    if isinstance(answer, str):
        answer = _parsed(answer)
    if isinstance(answer, dict) and answer.get("status") in ("found", "none"):
        answer = answer.get("matching")
    if answer is None:
        return None
    if isinstance(answer, dict):
        held = {u: v if isinstance(v, list) else [v] for u, v in answer.items()}
        answer = [[u, v] for u in held for v in held[u]]
    if not isinstance(answer, list) or any(not isinstance(p, list) or len(p) != 2 for p in answer):
        raise ValueError
    pairs: dict[frozenset[str], Pair] = {}
    for u, v in (rename(str(u), str(v)) for u, v in answer if None not in (u, v)):
        pairs.setdefault(frozenset((u, v)), (u, v))
    return list(pairs.values())


def _parsed(text: str) -> object:
    """JSON, the word "none", or a pair on each line. GraphMatching adds a rank as a third cell."""
    if text.strip().lower() == "none":
        return None
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    rows = [re.split(r"[\s,]+", line.strip()) for line in text.splitlines() if line.strip()]
    return [row[:2] if len(row) == 3 and row[2].isdecimal() else row for row in rows]


def _invalid(case: Case, pairs: list[Pair]) -> Fault | None:
    edges = set(map(frozenset, arcs(case)))
    for u, v in (pair for pair in pairs if frozenset(pair) not in edges):
        return Fault("finder-no-matching", f"{quote(u)} and {quote(v)} cannot be a pair")
    loads = Counter(agent for pair in pairs for agent in pair)
    for agent in case.agents:
        (least, most), has = case.quotas(agent), f"{agent} has {counted(loads[agent], 'partner')}"
        if loads[agent] > most and agent not in (case.capacities or ()):
            return Fault("finder-no-matching", has)
        if not least <= loads[agent] <= most:
            limit = f"capacity is {most}" if loads[agent] > most else f"lower quota is {least}"
            return Fault("finder-broken-quota", f"{has}, but its {limit}")
    return None


def _blocking_pair(case: Case) -> Pair | None:
    held = partners(case)

    def wants(u: str, v: str) -> bool:
        ranks = {other: rank for rank, tie in enumerate(tiers(case.lists[u])) for other in tie}
        return len(held[u]) < case.quotas(u)[1] or any(ranks[v] < ranks[w] for w in held[u])

    blocking = ((u, v) for u, v in arcs(case) if v not in held[u] and wants(u, v) and wants(v, u))
    return next(blocking, None)
