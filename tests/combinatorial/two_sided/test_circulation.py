"""Balanced flows whose potentials leave no arc with room at a negative slack are optimal."""

import random

import numpy as np

from combinatorial.two_sided.circulation import _heap_drop_first, _heap_insert, best_circulation


def require_optimal(found, tails, heads, gains, capacities):
    flows, size = found.flows(), len(found.potentials)
    slack = found.potentials[heads] - found.potentials[tails] - gains
    assert ((flows >= 0) & (flows <= capacities)).all()
    assert (np.bincount(tails, flows, size) == np.bincount(heads, flows, size)).all()
    assert (slack[flows < capacities] >= 0).all()
    assert (slack[flows > 0] <= 0).all()
    assert found.gain == flows @ gains


def test_circulations_are_optimal_from_any_start_and_without_some_arcs():
    rng, gained, lost = np.random.default_rng(0), 0, 0
    for size in [*range(2, 30)] * 3:
        tails = rng.integers(size, size=3 * size, dtype=np.int32)
        heads = (tails + rng.integers(1, size, size=len(tails), dtype=np.int32)) % size
        gains, capacities = rng.integers(-3, 4, len(tails)), rng.integers(0, 5, len(tails))
        start = rng.integers(-2, 3, size)
        found = best_circulation(tails, heads, gains, capacities, start, False)
        closed = rng.choice(len(tails), size // 2, replace=False)
        fewer = found.without(closed, False)
        require_optimal(found, tails, heads, gains, capacities)
        capacities[closed] = 0
        require_optimal(fewer, tails, heads, gains, capacities)
        gained, lost = gained + (found.gain > 0), lost + (fewer.gain < found.gain)
    assert min(gained, lost) >= 30


def test_the_heap_gives_its_nodes_in_the_order_of_their_keys():
    rng = random.Random(0)
    for count in range(1, 24):
        given, keys, nodes = rng.sample(range(100), count), [0] * count, [0] * count
        for node, key in enumerate(given):
            _heap_insert(keys, nodes, node, key, node)
        for left, key in zip(reversed(range(count)), sorted(given), strict=True):
            assert keys[0] == given[nodes[0]] == key
            _heap_drop_first(keys, nodes, left)
