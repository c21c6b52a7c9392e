"""Instances for a finder: those of the families, changed so that "none" is sometimes right."""

from __future__ import annotations

from dataclasses import replace

from certify.crosscheck.cases.case import Case, Entry, agent_name, renamed
from certify.crosscheck.cases.families import FAMILIES, STRICT_FAMILIES
from certify.crosscheck.cases.randomness import RandomSource
from certify.crosscheck.cases.variants import union

# The smallest instances without a popular matching: a cycle of wishes, and three who want alike.
_TRIANGLE = Case({"A": ["B", "C"], "B": ["C", "A"], "C": ["A", "B"]}, [])
_ALIKE: dict[str, list[Entry]] = {voter: ["X", "Y"] for voter in "ABC"}
_OBSTACLES = dict.fromkeys((*STRICT_FAMILIES, "ties", "partner-ties", "nested"), _TRIANGLE) | {
    "one-sided": Case(_ALIKE, [], {"X": 1, "Y": 1}),
    "two-sided-ties": Case(_ALIKE | {"X": [[*_ALIKE]], "Y": [[*_ALIKE]]}, []),
}
_WITH_LOWER_QUOTAS = ("lower-quotas", "many-to-many-quotas", "one-sided-quotas")


def finder_case(family: str, rng: RandomSource, agents: int) -> Case:
    """A case without pairs. One in four gets an obstacle, or higher lower quotas."""
    obstacle, harder = _OBSTACLES.get(family), rng.one_in(4)
    if harder and obstacle is not None and (rest := agents - len(obstacle.agents)) >= 2:
        case = _with_obstacle(FAMILIES[family](rng, rest), obstacle, rng)
    else:
        case = FAMILIES[family](rng, agents)
    if harder and family in _WITH_LOWER_QUOTAS and case.capacities:
        raised = rng.shuffled(case.capacities)[:3]
        full = {agent: case.capacities[agent] for agent in raised if case.capacities[agent]}
        case = replace(case, lower_quotas=(case.lower_quotas or {}) | full or None)
    return replace(case, pairs=[], witness=None)


def _with_obstacle(case: Case, obstacle: Case, rng: RandomSource) -> Case:
    """One edge joins it to the rest, and may be the way out."""
    whole = union(case, obstacle)
    other = rng.pick(list(case.capacities or case.lists))
    lists = whole.lists | {"A": [*whole.lists["A"], other]}
    if other in lists:
        place = rng.below(len(lists[other]) + 1)
        lists[other] = [*lists[other][:place], "A", *lists[other][place:]]
    names = {old: agent_name(i) for i, old in enumerate(rng.shuffled(whole.agents))}
    return renamed(replace(whole, lists=lists), names)
