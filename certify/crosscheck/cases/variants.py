"""Changes to a case whose effect on the margin is known."""

from __future__ import annotations

from certify.crosscheck.cases.case import Case, entries, partners, renamed, tiers
from certify.crosscheck.cases.families import near_miss, one_sided
from certify.crosscheck.cases.randomness import RandomSource

_AGENTS_OF_COMPANION = 6


def with_other_names(case: Case, rng: RandomSource) -> Case:
    """The agents trade names, and their lists come in another order."""
    old, new = rng.shuffled(case.agents), rng.shuffled(case.agents)
    return renamed(case, dict(zip(old, new, strict=True)))


def with_sides_reordered(case: Case, rng: RandomSource) -> Case:
    """Each list is shuffled above the partner and below it, which changes no vote."""
    held, lists = partners(case), {}
    for voter, choices in case.lists.items():
        ties = tiers(choices)
        place = next((i for i, tie in enumerate(ties) if held.get(voter) in tie), len(ties))
        better, worse = rng.shuffled(ties[:place]), rng.shuffled(ties[place + 1 :])
        lists[voter] = entries(better + ties[place : place + 1] + worse)
    return Case(lists, case.pairs, case.capacities)


def companion(case: Case, rng: RandomSource) -> Case:
    """A small case of the same kind of market, on other names."""
    other = (near_miss if case.capacities is None else one_sided)(rng, _AGENTS_OF_COMPANION)
    return renamed(other, {name: name.upper() for name in other.agents})


def union(first: Case, second: Case) -> Case:
    seats = (first.capacities or {}) | (second.capacities or {})
    return Case(first.lists | second.lists, first.pairs + second.pairs, seats or None)
