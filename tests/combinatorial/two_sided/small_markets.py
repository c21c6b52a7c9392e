"""Seeded small markets, with the lead of every matching over every other from the definition."""

import random
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import permutations

from certify import Instance, Matching
from tests.brute_force import ranks_of

NOBODY = 99


@cache
def vote(lost, gained):
    """The two remainders, as ranks, paired in the way that is least favourable to the claim."""
    size = max(len(lost), len(gained))
    lost, gained = (ranks + (NOBODY,) * (size - len(ranks)) for ranks in (lost, gained))
    return max(
        sum((new < old) - (old < new) for old, new in zip(lost, order, strict=True))
        for order in permutations(gained)
    )


@dataclass
class SmallMarket:
    lists: dict
    one_sided: bool
    capacities: dict
    lower_quotas: dict

    def matchings(self):
        """Every set of edges that meets all quotas."""
        found = [()]
        for a, choices in self.lists.items():
            for b in ranks_of(choices) if a.startswith("a") else ():
                found += [
                    (*pairs, (a, b))
                    for pairs in found
                    if all(sum(v in pair for pair in pairs) < self.capacities[v] for v in (a, b))
                ]
        return [
            frozenset(pairs)
            for pairs in found
            if not Counter(self.lower_quotas) - Counter(v for pair in pairs for v in pair)
        ]

    def lead(self, rival, claim):
        changes = {voter: ([], []) for voter in self.lists}
        for pair in rival ^ claim:
            for voter, partner in (pair, pair[::-1]):
                if voter in changes:
                    changes[voter][pair in rival].append(ranks_of(self.lists[voter])[partner])
        return sum(vote(tuple(lost), tuple(gained)) for lost, gained in changes.values())

    def is_stable(self, claim):
        def wants(agent, other):
            partners = [v for pair in claim if agent in pair for v in pair if v != agent]
            ranks = ranks_of(self.lists.get(agent, []))
            return len(partners) < self.capacities[agent] or (
                agent in self.lists and any(ranks[other] < ranks[v] for v in partners)
            )

        return not any(
            wants(a, b) and wants(b, a)
            for a, choices in self.lists.items()
            for b in ranks_of(choices)
            if (a, b) not in claim and (b, a) not in claim
        )

    def matching(self, claim):
        quotas = {"capacities": self.capacities, "lower_quotas": self.lower_quotas}
        return Matching(Instance(self.lists, one_sided=self.one_sided, **quotas), claim)


def small_market(seed):
    rng = random.Random(seed)
    one_sided, ties = rng.random() < 0.25, rng.choice([0, 0, 0.4])
    side_a = [f"a{i}" for i in range(rng.randint(1, 5))]
    side_b = [f"b{i}" for i in range(rng.randint(1, 4))]
    edges = [(a, b) for a in side_a for b in side_b if rng.random() < 0.8]
    edges = rng.sample(edges, min(len(edges), 9)) or [("a0", "b0")]
    voters = side_a if one_sided else side_a + side_b
    lists = {}
    for voter in rng.sample(voters, len(voters)):
        groups = []
        for edge in rng.sample(edges, len(edges)):
            if voter in edge:
                if not groups or rng.random() >= ties:
                    groups.append([])
                groups[-1].append(edge[edge[0] == voter])
        lists[voter] = groups
    capacities, lower_quotas, quota_rate = {}, {}, rng.choice([0, 0, 0.4])
    for side in (side_a, side_b):
        seats = rng.choice([[1], [1, 1, 2], [0, 1, 2, 2, 3, 4]])
        for agent in side:
            degree = sum(agent in edge for edge in edges)
            if agent in lists or degree:
                capacities[agent] = rng.choice(seats)
                if rng.random() < quota_rate:
                    lower_quotas[agent] = rng.randint(0, min(capacities[agent], degree))
    return SmallMarket(lists, one_sided, capacities, lower_quotas)


@cache
def cases(seed):
    """(market, claim, margin) for the least unpopular matchings of a market, and some others."""
    market = small_market(seed)
    matchings = market.matchings()
    others = random.Random(seed).sample(matchings, min(len(matchings), 30))
    rivals = others + matchings
    popular = [(0, m) for m in matchings if all(market.lead(n, m) <= 0 for n in rivals)]
    margins = [(max(market.lead(n, m) for n in matchings), m) for m in others]
    unpopular = sorted((row for row in margins if row[0]), key=lambda row: row[0])
    chosen = popular[:4] + unpopular[:4] + unpopular[4:][-2:]
    return [(market, claim, margin) for margin, claim in chosen]
