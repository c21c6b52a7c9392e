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
    def seats(self):
        return dict.fromkeys(self.lists, 1) | (self.capacities or {})

    @property
    def market(self):
        ranked = [brute_force.ranks_of(self.lists[v]) for v in range(len(self.lists))]
        seats = list(self.seats.values())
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


# Popular, but beaten by halves on the triangle 0, 1, 2.
TRIANGLE = Case({0: [2, 1], 1: [2, 0], 2: [0, 1, 3], 3: [2]}, [(0, 1), (2, 3)])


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
    return on_graph(rng, agents, edges, ties)


def on_graph(rng, agents, edges, ties):
    known = {v: [] for v in range(agents)}
    for u, v in edges:
        known[u].append(v)
        known[v].append(u)
    lists = {v: ranked_at_random(rng, known[v], ties) for v in known}
    return Case(lists, random_pairs(rng, edges, dict.fromkeys(known, 1)))


def houses(seed, voters, items, ties=0.0, seats=(0, 1, 1, 2, 3, 2**62 + 1)):
    rng = random.Random(seed)
    capacities = {item: rng.choice(seats) for item in range(voters, voters + items)}
    known = {v: [item for item in capacities if rng.random() < 0.7] for v in range(voters)}
    edges = [(v, item) for v in known for item in known[v]]
    lists = {v: ranked_at_random(rng, known[v], ties) for v in known}
    return Case(lists, random_pairs(rng, edges, dict.fromkeys(known, 1) | capacities), capacities)


def improved(case):
    """The same lists with the best rival as the matching, which is far more often popular."""
    return Case(case.lists, list(lp.best_rival(case.market, "networkx").pairs), case.capacities)


def from_weights(agents, pairs, weights, seed=0):
    """Shuffled agents whose lists give each further edge (u, v) the weight asked for."""
    rng = random.Random(seed)
    name = rng.sample(range(agents), agents)
    mate = {u: v for pair in pairs for u, v in (pair, pair[::-1])}
    by_vote = {v: {1: [], 0: [name[mate[v]]] if v in mate else [], -1: []} for v in range(agents)}
    for (u, v), weight in weights.items():
        options = [
            (1,) if end not in mate else (1, -1, 0) if weight % 2 else (1, -1) for end in (u, v)
        ]
        votes = [(a, b) for a in options[0] for b in options[1] if a + b == weight]
        if votes and mate.get(u) != v:
            a, b = rng.choice(votes)
            by_vote[u][a].append(name[v])
            by_vote[v][b].append(name[u])
    lists = {
        name[v]: [*groups[1], *([groups[0]] if groups[0] else []), *groups[-1]]
        for v, groups in by_vote.items()
    }
    return Case(
        dict(sorted(lists.items())), sorted(tuple(sorted((name[u], name[v]))) for u, v in pairs)
    )


def planted(seed, blocks, degree=6, ties=False, flips=0):
    """Popular but for `flips` edges: blocks of eight agents, each with an odd set of five."""
    rng = random.Random(seed)
    alpha = [-1, -1, -1, -1, -1, 1, 1, -1] * blocks
    pairs = [(v, v + 1) for v in range(0, 8 * blocks, 2)]
    weights = {}
    for _ in range(4 * blocks * degree):
        u, v = sorted(rng.sample(range(8 * blocks), 2))
        inside = u // 8 == v // 8 and v % 8 < 5
        cover = alpha[u] + alpha[v] + 2 * inside
        weights[u, v] = rng.choice([*range(-2, cover + 1, 1 if ties else 2), cover])
    for b in range(0, 8 * blocks, 8):
        weights |= {(b, b + 4): 0, (b + 1, b + 2): 0, (b + 3, b + 4): 0, (b + 5, b + 6): 2}
    for edge in rng.sample(list(weights), flips):
        weights[edge] = 2
    return from_weights(8 * blocks, pairs, weights, seed)


def one_blossom(shape, pairs_inside, seed=0):
    """A popular matching whose witness needs one odd set, of 2 * `pairs_inside` + 1 agents.

    Agent 0 is the base; its partner is joined by a blocking edge to a pair outside.
    """
    rng = random.Random(seed)
    size = 2 * pairs_inside + 1
    pairs = [(v, v + 1) for v in range(1, size, 2)] + [(0, size), (size + 1, size + 2)]
    weights = {(size, size + 1): 2}
    for v in range(1, size, 2):
        if shape == "cycle":
            ends = (v - 1, 0 if v == size - 2 else None)
        elif shape == "nested":
            ends = (v - 1, max(v - 2, 0))
        else:
            ends = (rng.randrange(v), rng.randrange(v))
        weights |= {(end, v + i): 0 for i, end in enumerate(ends) if end is not None}
    return from_weights(size + 3, pairs, weights, seed)


def ring(seed, agents, ties=1.0):
    """Agents know only near neighbours on a ring: many odd cycles, and many equal optima."""
    rng = random.Random(seed)
    near = [(u, (u + rng.randint(1, 6)) % agents) for u in [*range(agents)] * 3]
    return on_graph(rng, agents, sorted({tuple(sorted(edge)) for edge in near}), ties)


seeds = st.integers(0, 2**32)
tie_rates = st.sampled_from([0.0, 0.0, 0.3, 0.7])
_drawn = st.one_of(
    st.builds(roommates, seeds, st.integers(0, 8), st.sampled_from([0.4, 0.7, 1.0]), tie_rates),
    st.builds(roommates, seeds, st.integers(5, 8), st.just(0.6), tie_rates),
    st.builds(houses, seeds, st.integers(0, 5), st.integers(1, 4), tie_rates),
    st.builds(houses, seeds, st.integers(2, 5), st.integers(1, 4), tie_rates, st.just((0, 1, 1))),
)
_planted = st.builds(planted, seeds, st.just(1), st.just(3), st.booleans(), st.integers(0, 1))
small_cases = _drawn | _drawn.map(improved) | _planted
larger_cases = st.one_of(
    st.builds(planted, seeds, st.integers(2, 12), st.just(6), st.booleans(), st.integers(0, 3)),
    st.builds(ring, seeds, st.integers(13, 120), st.sampled_from([0.0, 0.5, 0.8, 1.0])),
    st.builds(houses, seeds, st.integers(10, 40), st.integers(3, 12), tie_rates),
)
