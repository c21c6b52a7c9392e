"""Changes to a case whose effect on the margin is known."""

from __future__ import annotations

from dataclasses import replace

from certify.crosscheck.cases.case import Case, entries, partners, renamed, tiers
from certify.crosscheck.cases.families import many_to_many, near_miss, one_sided
from certify.crosscheck.cases.randomness import RandomSource

_AGENTS_OF_COMPANION = 6


def with_other_names(case: Case, rng: RandomSource) -> Case:
    """The agents trade names, and their lists come in another order."""
    old, new = rng.shuffled(case.agents), rng.shuffled(case.agents)
    return renamed(case, dict(zip(old, new, strict=True)))


def with_sides_reordered(case: Case, rng: RandomSource) -> Case:
    """Each list is shuffled above, between and below the partners, which changes no vote."""
    held, lists = partners(case), {}
    for voter, choices in case.lists.items():
        ties, stretch = list[list[str]](), list[list[str]]()
        for tie in tiers(choices):
            if set(tie).isdisjoint(held[voter]):
                stretch.append(tie)
            else:
                ties, stretch = [*ties, *rng.shuffled(stretch), tie], []
        lists[voter] = entries(ties + rng.shuffled(stretch))
    return replace(case, lists=lists, witness=None)


def companion(case: Case, rng: RandomSource) -> Case:
    """A small case of the same kind of market, on other names."""
    with_quotas = case.capacities or case.lower_quotas
    build = one_sided if case.one_sided else many_to_many if with_quotas else near_miss
    other = build(rng, _AGENTS_OF_COMPANION)
    return renamed(other, {name: name.upper() for name in other.agents})


def union(first: Case, second: Case) -> Case:
    return Case(
        first.lists | second.lists,
        first.pairs + second.pairs,
        (first.capacities or {}) | (second.capacities or {}) or None,
        lower_quotas=(first.lower_quotas or {}) | (second.lower_quotas or {}) or None,
    )
