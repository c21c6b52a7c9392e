"""The families. Each stresses another part of the search."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from certify.errors import InputError, quote
from certify.generate.plan import Plan
from certify.generate.seats import SeatedMarket
from certify.model.instance import Instance
from certify.model.limits import require_size
from certify.model.matching import Matching

FEWEST_AGENTS = 8
USUAL_SEATS = 10

Kind = Literal["strict", "tied", "one-sided", "hospitals"]


@dataclass(frozen=True)
class Family:
    summary: str
    # The verdict without ties; None where it is left to chance.
    popular: bool | None
    # What adds the edges, if every agent votes and has one seat.
    fill: Callable[[Plan, int], None] | None = None
    singles: int = 0
    # The market, unless ties are asked for.
    kind: Kind = "strict"


def generate(
    family: str,
    agents: int,
    degree: int = 20,
    seed: int = 0,
    ties: float = 0.0,
    seats: int | None = None,
    lower_quotas: float = 0.0,
) -> tuple[Instance, Matching]:
    """An instance of one of the `FAMILIES` on the agents 0..n-1, and its matching.

    `degree` is the mean length of a list, roughly; with hospitals or items, of an applicant's list.
    `ties` is the chance that an entry is tied with the one before it, in a way that keeps a popular
    matching popular. `seats` is the mean capacity of a hospital or item, 10 by default, and
    `lower_quotas` is the chance that one has a lower quota.
    """
    if family not in FAMILIES:
        raise InputError(f"unknown family {quote(family)}; choose from {', '.join(FAMILIES)}")
    chosen = FAMILIES[family]
    fewest = 2 if family in ("random", "stable") else FEWEST_AGENTS
    if agents < fewest:
        raise InputError(f"the family {family} needs at least {fewest} agents")
    if degree < 1 or seed < 0 or not 0 <= ties <= 1:
        raise InputError("the degree must be 1 or more, the seed 0 or more, and ties from 0 to 1")
    degree = agents - 1 if family == "complete" else min(degree, agents - 1)
    rng = np.random.default_rng(seed)
    if chosen.fill is None:
        seats = USUAL_SEATS if seats is None else seats
        if seats < 1 or not 0 <= lower_quotas <= 1:
            raise InputError("the seats must be 1 or more, and lower quotas from 0 to 1")
        market = SeatedMarket(agents, seats, one_sided=chosen.kind == "one-sided")
        return market.build(degree, ties, lower_quotas, bool(chosen.popular), rng)
    if seats is not None or lower_quotas:
        seated = ", ".join(name for name, other in FAMILIES.items() if other.fill is None)
        raise InputError(f"the family {family} has no seats or lower quotas; these do: {seated}")
    require_size(agents, agents * degree)
    plan = Plan(agents, chosen.singles, rng)
    chosen.fill(plan, degree)
    return plan.build(ties)


def _planted(plan: Plan, degree: int) -> None:
    """In each block of eight, 0 and 6 have alpha 1 and block, and 1..5 are an odd cycle."""
    block = np.arange(plan.matched // 8) * 8
    plan.alpha[: 8 * len(block)] = np.tile([1, -1, -1, -1, -1, -1, 1, -1], len(block))
    for member in range(2, 6):
        plan.odd_set[block + member] = block + 1
    for u, v in ((1, 2), (3, 4), (5, 1)):
        plan.add(block + u, block + v, 0)
    plan.add(block, plan.rng.permutation(block) + 6, 2)
    plan.add_covered(*plan.random_ends(degree))


def _nested(plan: Plan, degree: int) -> None:
    """A ladder from agent 3. Each rung is a pair, and closes a blossom around all before it."""
    plan.add(0, 2, 2)
    plan.add(3, np.array([4, 5]), 0)
    rails = np.arange(4, plan.matched - 2)
    plan.add(rails, rails + 2, 0)
    plan.add_covered(*plan.random_ends(degree), heaviest=-2)


def _long_path(plan: Plan, degree: int) -> None:
    """The path 2, 3, 4, ... from a blocking edge. Other edges lead back along it, or weigh -2."""
    plan.add(0, 2, 2)
    outer = np.arange(3, plan.matched - 1, 2)
    plan.add(outer, outer + 1, 0)
    ends = np.stack(plan.random_ends(degree))
    early, late = np.sort(ends[:, (ends[0] != ends[1]) & (ends < plan.matched).all(axis=0)], axis=0)
    plan.add(early, late, np.where((early % 2 == 0) & (late % 2 == 1), 0, -2))


def _unpopular_far(plan: Plan, degree: int) -> None:
    plan.add(plan.matched - 1, plan.matched, 0)
    _long_path(plan, degree)


def _unpopular_at_once(plan: Plan, degree: int) -> None:
    plan.add(0, plan.matched, 2)
    _planted(plan, degree)


def _huge_star(plan: Plan, degree: int) -> None:
    plan.alpha[: plan.matched] = np.tile([1, -1], plan.matched // 2)
    plan.add(0, np.arange(2, plan.matched, 2), 2)
    plan.add_covered(*plan.random_ends(degree), heaviest=0)


def _stable(plan: Plan, degree: int) -> None:
    plan.add_covered(*plan.random_ends(degree))


def _complete(plan: Plan, degree: int) -> None:
    # A single agent is next to everyone, and then only a stable matching is popular.
    (_stable if plan.agents % 2 else _planted)(plan, degree)


def _two_sided(plan: Plan, degree: int) -> None:
    """Even agents are one side and odd agents the other."""
    signs = plan.rng.integers(-1, 2, plan.matched // 2)
    plan.alpha[: plan.matched] = np.column_stack([signs, -signs]).ravel()
    u, v = plan.random_ends(2 * degree)
    across = (u ^ v) & 1 == 1
    plan.add_covered(u[across], v[across])


def _random(plan: Plan, degree: int) -> None:
    plan.keep_votes = False
    u, v = plan.random_ends(degree)
    plan.add(u[u != v], v[u != v], 2)


def _tied_partners(plan: Plan, degree: int) -> None:
    plan.tie_partners = True
    _planted(plan, degree)


def _random_two_sided(plan: Plan, degree: int) -> None:
    plan.keep_votes = False
    u, v = plan.random_ends(2 * degree)
    across = (u ^ v) & 1 == 1
    plan.add(u[across], v[across], 2)


FAMILIES = {
    "planted": Family("popular, with an odd set of five in every eight agents", True, _planted),
    "nested": Family("popular, with blossoms nested n/2 deep", True, _nested),
    "long-path": Family("popular, with one alternating path through everyone", True, _long_path),
    "huge-star": Family("popular, with one star on half of the agents", True, _huge_star),
    "complete": Family("popular, planted in complete lists", True, _complete),
    "stable": Family("stable, so that there is nothing to search", True, _stable),
    "two-sided": Family("popular but not stable, in a marriage market", True, _two_sided),
    "unpopular-far": Family("unpopular only at the end of the long path", False, _unpopular_far, 1),
    "unpopular-at-once": Family(
        "planted, with a blocking edge at a single", False, _unpopular_at_once, 1
    ),
    "random": Family("lists in uniformly random order, and an arbitrary matching", None, _random),
    "tied-partners": Family(
        "planted, with each partner tied with the entry above", True, _tied_partners, kind="tied"
    ),
    "random-two-sided": Family("random, in a marriage market", None, _random_two_sided),
    "hospitals": Family("popular but not stable, with capacities", True, kind="hospitals"),
    "random-hospitals": Family("random, with capacities", None, kind="hospitals"),
    "one-sided": Family("popular, with items that have capacities", True, kind="one-sided"),
    "random-one-sided": Family("random, with items that have capacities", None, kind="one-sided"),
}
# The families that the G_M* test takes, and whose verdict is known.
KNOWN_STRICT = [
    name
    for name, family in FAMILIES.items()
    if family.kind == "strict" and family.popular is not None
]
