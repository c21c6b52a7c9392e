"""Seeded small instances of every kind, and their answers from the definition."""

import random
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from certify import Instance
from tests.brute_force import all_matchings, all_matchings_with_quotas, lead_with_quotas, ranks_of

TRIANGLE = {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}
# The stable matching has one pair, and the largest popular matching two.
PATH = {"a": ["b"], "b": ["c", "a"], "c": ["b", "d"], "d": ["c"]}
# Popular, but with no stable matching.
NO_STABLE = {"a": ["b", "c", "d"], "b": ["c", "a", "d"], "c": ["a", "b", "d"], "d": ["a", "b", "c"]}
SAME_LISTS = {voter: ["x", "y", "z"] for voter in "abc"}
KINDS = ("roommates", "two-sided", "ties", "one-sided", "one-sided-ties")
QUOTA_KINDS = (
    *("hospitals", "hospitals-lower", "many", "many-lower", "hospitals-ties", "many-lower-ties"),
    *("one-sided-lower", "one-sided-lower-ties", "one-sided-many", "one-sided-many-lower-ties"),
)


@dataclass(frozen=True)
class Case:
    lists: dict
    capacities: dict | None = None

    @cached_property
    def instance(self):
        one_sided = self.capacities is not None
        return Instance(self.lists, one_sided=one_sided, capacities=self.capacities)

    @cached_property
    def margins(self):
        """The margin of every matching, by counting the votes of every two."""
        matchings = [as_set(pairs) for pairs in all_matchings(self.lists, self.capacities)]
        held = np.array([self._held_ranks(pairs) for pairs in matchings])
        leads = np.sign(held[:, None] - held[None, :]).sum(axis=2)
        return dict(zip(matchings, leads.max(axis=1).tolist(), strict=True))

    @property
    def popular(self):
        return {pairs for pairs, margin in self.margins.items() if margin == 0}

    def _held_ranks(self, pairs):
        partner = {a: b for pair in pairs for a, b in (tuple(pair), tuple(pair)[::-1])}
        return [ranks_of(row).get(partner.get(v), len(row)) for v, row in self.lists.items()]


@dataclass(frozen=True)
class QuotaCase:
    lists: dict
    capacities: dict
    lower_quotas: dict
    one_sided: bool = False

    @cached_property
    def instance(self):
        quotas = {"capacities": self.capacities, "lower_quotas": self.lower_quotas}
        return Instance(self.lists, one_sided=self.one_sided, **quotas)

    @cached_property
    def margins(self):
        """Empty if no matching meets the quotas. A voter's vote depends on its own pairs alone."""
        matchings = list(all_matchings_with_quotas(self.lists, self.capacities, self.lower_quotas))
        leads = np.zeros((len(matchings), len(matchings)), int)
        for voter, row in self.lists.items():
            own = [tuple(pair for pair in pairs if voter in pair) for pairs in matchings]
            kinds = list(dict.fromkeys(own))
            votes = [[lead_with_quotas({voter: row}, new, old) for new in kinds] for old in kinds]
            which = [kinds.index(pairs) for pairs in own]
            leads += np.array(votes, int)[np.ix_(which, which)] if kinds else 0
        return dict(zip(map(as_set, matchings), leads.max(axis=1, initial=0).tolist(), strict=True))

    popular = Case.popular


def quota_case(kind, seed):
    """`kind` is one of QUOTA_KINDS. Lists largely agree, or nearly every case would be easy."""
    rng = random.Random(f"{kind} {seed}")
    left = [f"r{number}" for number in range(rng.randint(2, 5))]
    right = [f"h{number}" for number in range(rng.randint(2, 4))]
    edges = [(u, v) for u in left for v in right]
    edges = rng.sample(edges, min(len(edges), rng.randint(5, 11)))
    one_sided, noise = "one-sided" in kind, rng.choice([1.5, 3, 20])
    if crowded := seed % 2:
        left, right, noise = ["r0", "r1", "r2", "r3"][: rng.randint(3, 4)], ["h0", "h1", "h2"], 1.5
        edges = [(u, v) for u in left for v in right][: rng.randint(10, 11)]
    lists = {}
    for agent in left if one_sided else left + right:
        row = [v if u == agent else u for u, v in edges if agent in (u, v)]
        row.sort(key=lambda other: int(other[1]) + noise * rng.random())
        chance = (0.8 if agent in right else 0.1) if crowded else 0.35
        lists[agent] = _tied(rng, row, chance * ("ties" in kind))
    agents = left + [v for v in right if not one_sided or any(v in edge for edge in edges)]
    seats = {v: rng.choice([0, 1, 1, 1, 1, 2, 2, 2, 3]) for v in agents}
    if crowded:
        seats = dict.fromkeys(agents, 1) | {
            rng.choice(left): 2,
            rng.choice(right): 1 + seed % 3 // 2,
        }
    if "many" not in kind:
        seats |= {u: min(seats[u], 1) for u in left}
    least = {v: rng.randint(0, seats[v]) for v in agents if "lower" in kind and rng.random() < 0.4}
    return QuotaCase(lists, seats, least, one_sided)


def as_set(pairs):
    return frozenset(map(frozenset, pairs))


def named(instance):
    """A generated instance with strict lists, with text for names."""
    return Case({f"p{v}": [f"p{w}" for w in row] for v, row in instance.to_dict().items()})


def random_case(kind, seed, most=7):
    rng = random.Random(f"{kind} {seed}")
    ties = 0.3 if kind.endswith("ties") else 0
    if kind.startswith("one-sided"):
        return _market(rng, ties, most)
    agents = [f"p{number}" for number in range(rng.randint(most - 3, most))]
    density = rng.choice([0.4, 0.6, 0.8, 1])
    lists = {agent: [] for agent in agents}
    for (i, u), (j, v) in combinations(enumerate(agents), 2):
        if rng.random() < density and (kind != "two-sided" or (i + j) % 2):
            lists[u].append(v)
            lists[v].append(u)
    return Case({u: _tied(rng, rng.sample(row, len(row)), ties) for u, row in lists.items()})


def _market(rng, ties, most):
    """Voters largely agree, or there would nearly always be a popular matching."""
    items = [f"i{number}" for number in range(rng.randint(2, most - 3))]
    lists = {}
    for voter in range(rng.randint(3, most - 2)):
        row = sorted(items, key=lambda item: items.index(item) + 2 * rng.random())
        lists[f"v{voter}"] = _tied(rng, [item for item in row if rng.random() < 0.85], ties / 2)
    return Case(lists, {item: rng.choice([0, 1, 1, 1, 1, 1, 2, 9]) for item in items})


def _tied(rng, row, chance):
    ties = []
    for entry in row:
        if ties and rng.random() < chance:
            ties[-1].append(entry)
        else:
            ties.append([entry])
    return [tie if len(tie) > 1 else tie[0] for tie in ties]


def side_by_side(cases):
    """One instance of disjoint copies, in which agent p of copy 2 is called 2p."""

    def renamed(prefix, entry):
        return [prefix + name for name in entry] if isinstance(entry, list) else prefix + entry

    lists, capacities = {}, {}
    for prefix, case in zip(map(str, range(len(cases))), cases, strict=True):
        for owner, row in case.lists.items():
            lists[prefix + owner] = [renamed(prefix, entry) for entry in row]
        capacities |= {prefix + item: seats for item, seats in (case.capacities or {}).items()}
    return Case(lists, capacities or None)
