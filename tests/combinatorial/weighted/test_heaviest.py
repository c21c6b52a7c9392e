"""The matchers on gains of any size. A cover of equal weight proves each result optimal."""

import random
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from combinatorial.weighted import Graph, heaviest_assignment, heaviest_matching
from combinatorial.weighted.blossoms import Blossoms
from combinatorial.weighted.cardinality import maximise
from combinatorial.weighted.graph import MAX_GAIN

GAINS = {
    "small": lambda rng: rng.randint(1, 4),
    "largest byte": lambda rng: rng.randint(55, 63),
    "beyond a byte": lambda rng: rng.randint(1, 64),
    "with a bonus": lambda rng: 10**9 + rng.randint(0, 4),
    "huge": lambda rng: MAX_GAIN - rng.randrange(MAX_GAIN // 4),
}


def graph_of(count, arcs):
    rows = sorted((u, v, gain) for (u, v), gain in arcs.items())
    tails, heads, gains = np.array(rows, np.int64).reshape(-1, 3).T
    return Graph(tails.searchsorted(np.arange(count + 1)), heads.astype(np.int32), gains.copy())


def both_ways(edges):
    return edges | {(v, u): gain for (u, v), gain in edges.items()}


def random_edges(rng, gain, most=24):
    count = rng.randint(0, most)
    pairs = list(combinations(range(count), 2))
    chosen = rng.sample(pairs, min(len(pairs), rng.randint(count, 3 * count)))
    return count, {edge: gain(rng) for edge in chosen}


def proved_depth(count, edges, compiled=False):
    """Require a matching and a cover of equal weight. Returns how deep the odd sets nest."""
    mates, cover = heaviest_matching(graph_of(count, both_ways(edges)), compiled)
    mates, y, z = mates.tolist(), cover.y_2x.tolist(), (2 * cover.odd_sets.z).tolist()
    members = cover.odd_sets.members
    sets = [set(s.tolist()) for s in np.split(members, cover.odd_sets.starts[1:])[:-1]]
    assert all(mates[v] == u for u, v in enumerate(mates) if v >= 0)
    assert min(y, default=0) >= 0
    assert all(len(s) % 2 and len(s) > 1 and value > 0 for s, value in zip(sets, z, strict=True))
    for (u, v), gain in edges.items():
        shared = sum(value for s, value in zip(sets, z, strict=True) if {u, v} <= s)
        assert y[u] + y[v] + shared >= 2 * gain
    bound = sum(y) + sum(len(s) // 2 * value for s, value in zip(sets, z, strict=True))
    assert bound == 2 * sum(edges[u, v] for u, v in enumerate(mates) if u < v)
    return max(Counter(members.tolist()).values(), default=0)


@pytest.mark.parametrize("kind", GAINS)
def test_matchings_are_proved_heaviest(kind):
    rng = random.Random(kind)
    depths = [proved_depth(*random_edges(rng, GAINS[kind])) for _ in range(120)]
    assert max(depths) >= 2
    assert kind != "small" or max(depths) <= 4


def test_inner_blossoms_are_opened_before_the_end(monkeypatch):
    partial, original = [], Blossoms.open

    def counting(blossoms, chosen):
        partial.append(not blossoms.z[chosen].any())
        original(blossoms, chosen)

    monkeypatch.setattr(Blossoms, "open", counting)
    rng = random.Random(1)
    for _ in range(150):
        proved_depth(*random_edges(rng, lambda rng: rng.randint(1, 12)))
    assert sum(partial) >= 5


def test_the_decomposition_is_gallai_and_edmonds():
    rng = random.Random(2)
    for _ in range(60):
        count, edges = random_edges(rng, lambda _: 1, most=16)
        edges = dict.fromkeys(list(edges)[: count + 2], 1)
        graph, mates = graph_of(count, both_ways(edges)), np.full(count, -1, np.int32)
        labels, _ = maximise(graph.starts, graph.heads, mates, False)
        most, *without = (
            len(nx.max_weight_matching(nx.Graph([edge for edge in edges if v not in edge])))
            for v in range(-1, count)
        )
        assert np.count_nonzero(mates >= 0) == 2 * most
        assert (labels == -1).tolist() == [size == most for size in without]


@pytest.mark.parametrize("kind", GAINS)
def test_assignments_are_proved_heaviest(kind):
    rng = random.Random(kind)
    for _ in range(100):
        takers, items = rng.randint(0, 20), rng.randint(1, 8)
        seats = [1] * takers + [rng.choice([0, 1, 1, 2, 3, 2 * 10**9]) for _ in range(items)]
        arcs = {
            (taker, takers + item): GAINS[kind](rng)
            for taker in range(takers)
            for item in rng.sample(range(items), rng.randint(0, min(items, 3)))
        }
        mates, cover = heaviest_assignment(graph_of(len(seats), arcs), np.array(seats), False)
        pairs, y = [(u, v) for u, v in enumerate(mates.tolist()) if v >= 0], cover.y_2x.tolist()
        assert all(load <= seats[v] for v, load in Counter(v for _, v in pairs).items())
        assert min(y) >= 0
        assert all(y[u] + y[v] >= 2 * gain for (u, v), gain in arcs.items())
        bound = sum(capacity * value for capacity, value in zip(seats, y, strict=True))
        assert bound == 2 * sum(arcs[pair] for pair in pairs)
