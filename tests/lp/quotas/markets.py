"""Small markets with quotas, and their margins by brute force from the definition of a vote."""

import random
from dataclasses import dataclass
from functools import cache
from itertools import permutations

import numpy as np

from lp.quotas import QuotaMarket


@dataclass
class Sample:
    """`ranks[v]` maps each neighbour to its rank, and is None for an item."""

    ranks: list
    capacities: list
    lower_quotas: list
    sides: list

    @property
    def edges(self):
        arcs = [(u, v) for u, ranks in enumerate(self.ranks) for v in ranks or ()]
        return sorted({(min(arc), max(arc)) for arc in arcs})

    def market(self, pairs):
        rows = [sorted((ranks or {}).items(), key=lambda entry: entry[1]) for ranks in self.ranks]
        arcs = [(u, v, rank) for u, row in enumerate(rows) for v, rank in row]
        held = [k for k, (u, v, _) in enumerate(arcs) if (min(u, v), max(u, v)) in pairs]
        return QuotaMarket(
            indptr=np.cumsum([0, *map(len, rows)]),
            neighbours=np.array([v for _, v, _ in arcs], np.int64),
            ranks=np.array([rank for *_, rank in arcs], np.int64),
            held=np.array(held, np.int64),
            voters=sum(ranks is not None for ranks in self.ranks),
            capacities=np.array(self.capacities, np.int64),
            lower_quotas=np.array(self.lower_quotas, np.int64),
            sides=np.array(self.sides, np.int8),
        )

    def matchings(self):
        found = [(frozenset(), (0,) * len(self.ranks))]
        for u, v in self.edges:
            found += [
                (pairs | {(u, v)}, tuple(n + (w in (u, v)) for w, n in enumerate(loads)))
                for pairs, loads in found
                if loads[u] < self.capacities[u] and loads[v] < self.capacities[v]
            ]
        return [p for p, loads in found if all(map(int.__ge__, loads, self.lower_quotas))]

    def lead(self, rival, given):
        def only(agent, pairs):
            return tuple(sorted(self.ranks[agent][sum(e) - agent] for e in pairs if agent in e))

        come, leave = set(rival) - set(given), set(given) - set(rival)
        return sum(vote(only(v, come), only(v, leave)) for v, r in enumerate(self.ranks) if r)


@cache
def vote(come, leave):
    """Pad with nobody, and pair the two in the way that is worst for those who leave."""
    size = max(len(come), len(leave))
    come, leave = ((*ranks, *[10**9] * (size - len(ranks))) for ranks in (come, leave))
    return max(
        sum((new < old) - (new > old) for new, old in zip(order, leave, strict=True))
        for order in permutations(come)
    )


def random_sample(seed):
    draw = random.Random(seed)
    left, right = draw.randint(1, 5), draw.randint(1, 4)
    one_sided, ties = draw.random() < 0.2, draw.choice([0, 0, 0.4])
    sides = [0] * left + [1] * right
    if not one_sided:
        draw.shuffle(sides)
    agents = range(len(sides))
    edges = [(u, v) for u in agents for v in agents if sides[u] < sides[v]]
    edges = draw.sample(edges, min(len(edges), draw.randint(3, 10)))
    ranks = []
    for agent in agents:
        rank, row = 0, {}
        for edge in draw.sample(edges, len(edges)):
            if agent in edge:
                row[sum(edge) - agent] = rank
                rank += draw.random() >= ties
        ranks.append(None if one_sided and sides[agent] else row)
    most = draw.choice([1, 3]), 4
    capacities = [draw.randint(draw.random() > 0.05, most[side]) for side in sides]
    bounded = draw.choice([0, 0, 0.3])
    lower = [draw.randint(0, seats) if draw.random() < bounded else 0 for seats in capacities]
    return Sample(ranks, capacities, lower, sides)


def traps(copies):
    """Copies of a popular matching in which a hospital with a free seat would like to do both."""
    ranks, pairs = [], set()
    for r in range(0, 4 * copies, 4):
        s, g, h = r + 1, r + 2, r + 3
        ranks += [{g: 0, h: 1}, {g: 0, h: 1}, {r: 0, s: 1}, {r: 0, s: 1}]
        pairs |= {(r, h), (s, g)}
    return Sample(ranks, [1, 1, 1, 2] * copies, [0] * 4 * copies, [0, 0, 1, 1] * copies), pairs


def crowded_sample(seed):
    """Lists that nearly agree and a seat or two to spare, where doing both tempts an agent."""
    draw = random.Random(seed)
    left, right = draw.choice([(2, 2), (3, 2), (3, 3), (4, 2), (4, 3), (5, 2)])
    agents, sides = range(left + right), [0] * left + [1] * right
    edges = [(u, v) for u in range(left) for v in agents[left:]]
    edges = draw.sample(edges, min(len(edges), 10))
    ranks = []
    for agent in agents:
        listed = [sum(edge) - agent for edge in edges if agent in edge]
        scores = {other: round(3 * other + draw.gauss(0, 2)) for other in listed}
        ranks.append({other: sorted({*scores.values()}).index(s) for other, s in scores.items()})
    capacities = [draw.choice([1, 1, 1, 2]) for _ in range(left)]
    capacities += [1, *(draw.randint(2, 4) for _ in range(right - 1))]
    return Sample(ranks, capacities, [int(draw.random() < 0.1) for _ in agents], sides)
