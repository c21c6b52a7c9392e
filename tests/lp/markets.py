"""Markets for the tests, written as the lists that the brute-force oracle reads."""

import random
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from hypothesis import strategies as st

import lp
from tests import brute_force


@dataclass
class Case:
    lists: dict
    pairs: list
    capacities: dict | None = None

    @property
    def market(self):
        ranked = [brute_force.ranks_of(self.lists[v]) for v in range(len(self.lists))]
        seats = [1] * len(ranked) + list((self.capacities or {}).values())
        ranked += [{}] * (len(seats) - len(ranked))
        mates = [-1] * len(seats)
        for u, v in self.pairs:
            mates[u] = v
            if v in self.lists:
                mates[v] = u
        return lp.Market(
            indptr=frozen(np.cumsum([0, *map(len, ranked)])),
            neighbours=frozen([other for ranks in ranked for other in ranks]),
            ranks=frozen([rank for ranks in ranked for rank in ranks.values()]),
            mates=frozen(mates),
            voters=len(self.lists),
            capacities=frozen(seats, np.int64),
        )


def frozen(values, dtype=np.int32):
    array = np.array(values, dtype)
    array.flags.writeable = False
    return array


def ranked_at_random(rng, names, ties):
    groups = []
    for name in rng.sample(names, len(names)):
        if groups and rng.random() < ties:
            groups[-1].append(name)
        else:
            groups.append([name])
    return groups


def random_pairs(rng, edges, seats):
    pairs, free = [], dict(seats)
    for u, v in rng.sample(edges, len(edges)):
        if free[u] and free[v] and rng.random() < 0.9:
            pairs.append((u, v))
            free[u] -= 1
            free[v] -= 1
    return sorted(pairs)


def roommates(seed, agents, density=0.6, ties=0.0):
    rng = random.Random(seed)
    edges = [edge for edge in combinations(range(agents), 2) if rng.random() < density]
    known = {v: [] for v in range(agents)}
    for u, v in edges:
        known[u].append(v)
        known[v].append(u)
    lists = {v: ranked_at_random(rng, known[v], ties) for v in known}
    return Case(lists, random_pairs(rng, edges, dict.fromkeys(known, 1)))


def houses(seed, voters, items, ties=0.0, seats=(0, 1, 1, 2, 3, 2**62)):
    rng = random.Random(seed)
    capacities = {item: rng.choice(seats) for item in range(voters, voters + items)}
    known = {v: [item for item in capacities if rng.random() < 0.7] for v in range(voters)}
    edges = [(v, item) for v in known for item in known[v]]
    lists = {v: ranked_at_random(rng, known[v], ties) for v in known}
    return Case(lists, random_pairs(rng, edges, dict.fromkeys(known, 1) | capacities), capacities)


def improved(case):
    """The same lists with the best rival as the matching, which is far more often popular."""
    return Case(case.lists, list(lp.best_rival(case.market, "networkx").pairs), case.capacities)


seeds = st.integers(0, 2**32)
tie_rates = st.sampled_from([0.0, 0.0, 0.3, 0.7])
_drawn = st.one_of(
    st.builds(roommates, seeds, st.integers(0, 8), st.sampled_from([0.4, 0.7, 1.0]), tie_rates),
    st.builds(roommates, seeds, st.integers(5, 8), st.just(0.6), tie_rates),
    st.builds(houses, seeds, st.integers(0, 5), st.integers(1, 4), tie_rates),
    st.builds(houses, seeds, st.integers(2, 5), st.integers(1, 4), tie_rates, st.just((0, 1, 1))),
)
small_cases = _drawn | _drawn.map(improved)
