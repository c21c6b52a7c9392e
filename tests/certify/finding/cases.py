"""Seeded small instances of every kind, and their answers from the definition."""

import random
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from certify import Instance
from tests.brute_force import all_matchings, ranks_of

TRIANGLE = {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}
# The stable matching has one pair, and the largest popular matching two.
PATH = {"a": ["b"], "b": ["c", "a"], "c": ["b", "d"], "d": ["c"]}
# Popular, but with no stable matching.
NO_STABLE = {"a": ["b", "c", "d"], "b": ["c", "a", "d"], "c": ["a", "b", "d"], "d": ["a", "b", "c"]}
SAME_LISTS = {voter: ["x", "y", "z"] for voter in "abc"}
KINDS = ("roommates", "two-sided", "ties", "one-sided", "one-sided-ties")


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
