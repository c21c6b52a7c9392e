"""Make a failing case smaller for as long as it fails in the same way.

Hypothesis can shrink only what it has drawn itself. This works on the case, so it serves for
enumerated patterns and seeded families alike.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from certify.crosscheck.cases.case import Case, agent_name, arcs, renamed, restricted, tiers

T = TypeVar("T")

# Only an engine that is slow, or runs into its time limit, gets here.
_MOST_SECONDS = 60


def shrink(case: Case, fails: Callable[[Case], bool]) -> Case:
    """A case that fails, and does not once one agent, pair, edge, tie, seat or quota is gone."""
    deadline = time.monotonic() + _MOST_SECONDS
    while True:
        for smaller in _smaller_cases(case):
            if time.monotonic() > deadline:
                return case
            if fails(smaller):
                case = smaller
                break
        else:
            tidy = renamed(case, {old: agent_name(i) for i, old in enumerate(case.agents)})
            return tidy if fails(tidy) else case


def _smaller_cases(case: Case) -> Iterator[Case]:
    """The boldest cuts first."""
    matched = {agent for pair in case.pairs for agent in pair}
    groups = [*case.pairs, *((agent,) for agent in case.agents if agent not in matched)]
    for block in _blocks(groups):
        yield from _without_agents(case, {agent for group in block for agent in group})
    edges = list(dict.fromkeys(map(frozenset, arcs(case))))
    pairs = set(map(frozenset, case.pairs))
    for cut in _blocks([edge for edge in edges if edge not in pairs]):
        yield _without_edges(case, set(cut))
    for agent in (agent for agent in case.agents if agent in matched):
        yield from _without_agents(case, {agent})
    for pair in case.pairs:
        yield _without_edges(case, {frozenset(pair)})
    for voter, choices in case.lists.items():
        strict = [other for tie in tiers(choices) for other in tie]
        if len(strict) > len(choices):
            yield replace(case, lists=case.lists | {voter: [*strict]}, witness=None)
    seats, lower = case.capacities or {}, case.lower_quotas or {}
    for agent in lower:
        fewer = {v: n for v, n in (lower | {agent: lower[agent] - 1}).items() if n}
        yield replace(case, lower_quotas=fewer or None, witness=None)
    for agent in seats:
        if seats[agent] > max(sum(agent in pair for pair in case.pairs), lower.get(agent, 0), 1):
            yield replace(case, capacities=seats | {agent: seats[agent] - 1}, witness=None)


def _blocks(items: Sequence[T]) -> Iterator[Sequence[T]]:
    """Halves, then quarters, and so on down to single items."""
    size = len(items)
    while size:
        size = (size + 1) // 2
        yield from (items[start : start + size] for start in range(0, len(items), size))
        size *= size > 1


def _without_agents(case: Case, gone: set[str]) -> Iterator[Case]:
    """Nothing if that would leave no voter, or a one-sided market without items."""
    smaller = renamed(case, {agent: agent for agent in case.agents if agent not in gone})
    if smaller.lists and smaller.one_sided == case.one_sided:
        yield smaller


def _without_edges(case: Case, gone: set[frozenset[str]]) -> Case:
    return restricted(case, lambda u, v: frozenset((u, v)) not in gone)
