"""Hypothesis strategies for testing code about popular matchings. They draw plain data.

They shrink towards few agents, few edges and names in alphabetical order.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from hypothesis import assume
from hypothesis import strategies as st

from certify.crosscheck.cases import families
from certify.crosscheck.cases.case import Case, Entry
from certify.crosscheck.cases.for_finders import finder_case
from certify.crosscheck.cases.randomness import RandomSource
from certify.crosscheck.cases.seating import Kind, seated
from certify.crosscheck.external.engine_process import plain
from certify.crosscheck.external.finders import GOALS, Question
from certify.errors import InputError, quote
from certify.formats.objects.conversion import as_instance
from certify.verification import verify

__all__ = [
    "Case",
    "arbitrary_cases",
    "assert_found",
    "capacity_cases",
    "finder_cases",
    "instances",
    "matchings",
    "near_misses",
    "one_sided_cases",
    "popular_matchings",
    "tied_cases",
]

# Beyond this a case takes more draws than Hypothesis allows.
_MOST_AGENTS = 100


def instances(
    min_agents: int = 1, max_agents: int = 12, *, ties: bool = False
) -> st.SearchStrategy[dict[str, list[Entry]]]:
    """Preference lists in which every entry is returned."""
    build = partial(families.arbitrary, ties=ties)
    return _cases(build, min_agents, max_agents, 1).map(lambda case: case.lists)


def matchings(instance: Any) -> st.SearchStrategy[list[tuple[Hashable, Hashable]]]:
    """Any matching of `instance`, a dict of lists or an `Instance`, as a list of pairs.

    A draw that misses a lower quota is discarded, so this suits only quotas that are easy to meet.
    """
    market = as_instance(instance)
    names, bounds = market.names.values, market.indptr.tolist()

    @st.composite
    def matchings(draw: st.DrawFn) -> list[tuple[Hashable, Hashable]]:
        free, pairs = market.capacities.tolist(), []
        for voter in range(market.voters):
            choices = market.neighbours[bounds[voter] : bounds[voter + 1]].tolist()
            possible = [other for other in choices if other > voter and free[other]]
            while free[voter] and (other := draw(st.sampled_from([None, *possible]))) is not None:
                possible.remove(other)
                free[voter], free[other] = free[voter] - 1, free[other] - 1
                pairs.append((names[voter], names[other]))
        assume((market.capacities - market.lower_quotas >= free).all())
        return pairs

    return matchings()


def arbitrary_cases(min_agents: int = 1, max_agents: int = 12) -> st.SearchStrategy[Case]:
    """Strict lists with random votes, and a matching that leaves few agents single."""
    return _cases(families.arbitrary, min_agents, max_agents, 1)


def popular_matchings(min_agents: int = 2, max_agents: int = 16) -> st.SearchStrategy[Case]:
    """Strict lists and a popular matching. `case.witness` is the certificate it was built on."""
    return _cases(families.planted, min_agents, max_agents, 1)


def near_misses(min_agents: int = 3, max_agents: int = 16) -> st.SearchStrategy[Case]:
    """Strict lists and a matching that is not popular, but would be if one vote were turned."""
    # A turned vote breaks the planted witness, but about one case in five has another.
    return _cases(families.near_miss, min_agents, max_agents, 3).filter(_is_beaten)


def tied_cases(min_agents: int = 2, max_agents: int = 16) -> st.SearchStrategy[Case]:
    """Lists that may have ties, and a matching that is popular about half of the time."""
    return _cases(families.tied, min_agents, max_agents, 1)


def one_sided_cases(min_agents: int = 2, max_agents: int = 16) -> st.SearchStrategy[Case]:
    """Voters, items with `case.capacities`, and a matching. Agents are voters and items alike."""
    return _cases(families.one_sided, min_agents, max_agents, 2)


def capacity_cases(
    min_agents: int = 2,
    max_agents: int = 12,
    *,
    many_to_many: bool = False,
    ties: bool = False,
    lower_quotas: bool = False,
    one_sided: bool = False,
) -> st.SearchStrategy[Case]:
    """Residents and hospitals with `case.capacities`, and a matching with either verdict.

    Many hold the empty-seat trap, on which cloning the seats gives a wrong verdict.
    """
    several = (True, many_to_many) if one_sided else (many_to_many, True)
    kind = Kind(*several, ties, lower_quotas, one_sided)

    def build(rng: RandomSource, agents: int) -> Case:
        return seated(rng, agents, kind, traps=kind.several_seats_on_b and rng.one_in(3))

    return _cases(build, min_agents, max_agents, 2)


def finder_cases(*names: str, min_agents: int = 2, max_agents: int = 10) -> st.SearchStrategy[Case]:
    """Instances for a finder, as cases without pairs, from the named families of `crosscheck`.

    By default they have strict lists and one seat each.
    """
    for name in (name for name in names if name not in families.FAMILIES):
        raise InputError(
            f"unknown family {quote(name)}; choose from {', '.join(families.FAMILIES)}"
        )

    def build(rng: RandomSource, agents: int) -> Case:
        return finder_case(rng.pick(names or families.STRICT_FAMILIES), rng, agents)

    return _cases(build, min_agents, max_agents, 2)


def assert_found(case: Case, answer: object, goal: str = "any") -> None:
    """Raise `AssertionError`, with the proof in words, if a finder's answer on `case` is wrong.

    `answer` is pairs, or None for "there is none". `goal` is "any", "largest" or "stable".
    """
    if goal not in GOALS:
        raise InputError(f"unknown goal {quote(goal)}; choose from {', '.join(GOALS)}")
    # The answer takes the form that it would have after leaving a finder's own process.
    if fault := Question(case, goal).fault_of(json.loads(json.dumps(answer, default=plain))):
        better = [] if fault.better is None else [f"Better: {fault.better}"]
        raise AssertionError("\n".join([f"{fault.kind}: {fault.message}", *better, *fault.words]))


class _DrawnRandom(RandomSource):
    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def below(self, bound: int) -> int:
        return self._draw(st.integers(0, bound - 1))


def _cases(
    build: Callable[[RandomSource, int], Case], min_agents: int, max_agents: int, fewest: int
) -> st.SearchStrategy[Case]:
    if not fewest <= min_agents <= max_agents <= _MOST_AGENTS:
        raise InputError(
            f"min_agents and max_agents must be from {fewest} to {_MOST_AGENTS}, in that order; "
            f"got {min_agents} and {max_agents}"
        )

    @st.composite
    def cases(draw: st.DrawFn) -> Case:
        return build(_DrawnRandom(draw), draw(st.integers(min_agents, max_agents)))

    return cases()


def _is_beaten(case: Case) -> bool:
    return not verify(case.lists, case.pairs).popular
