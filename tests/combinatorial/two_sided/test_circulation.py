"""Balanced flows whose potentials leave no arc with room at a negative slack are optimal."""

import random

import numpy as np

from combinatorial.two_sided import circulation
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


def test_one_round_gathers_all_the_excess_along_a_chain(monkeypatch):
    """Node 0 sends a unit to each of the others, and only the last leads back. One has no arc."""
    rounds, reprice, chain = [], circulation._reprice, np.arange(1, 101, dtype=np.int32)
    monkeypatch.setattr(circulation, "_reprice", lambda *a: rounds.append(1) or reprice(*a))
    tails, heads = np.append(0 * chain, chain), np.append(chain, (chain + 1) % 101)
    gains, capacities = np.repeat([1, 0], 100), np.repeat([1, 200], 100)
    found = best_circulation(tails, heads, gains, capacities, np.zeros(102, int), False)
    assert (found.gain, len(rounds)) == (100, 1)
    # The arcs of a node keep their order, so that every machine finds the same flow.
    assert found.places[:100].tolist() == list(range(100))


def pushed(indptr, heads, room, excess, heights, order):
    """The current arcs after one round. All arcs are tight, and arcs 0 and 1 mirror each other."""
    size, current = len(excess), indptr[:-1]
    graph = indptr, heads, [0] * len(heads), [1, 0, *range(2, len(heads))], room, [0] * size
    circulation._push_excess(*graph, excess, heights, current, [*order, None], size)
    return current


def test_the_sweep_reaches_a_deficit_even_if_a_stuck_node_uses_up_the_work():
    excess = [1, -2, 0, 1]
    pushed([0, 1, 2, 2, 22], [1, 0, *[2] * 20], [1] + [0] * 21, excess, [1, 0, 2, 3], [3, 2, 0, 1])
    assert excess == [0, -1, 0, 1]


def test_each_node_leaves_the_queue_as_often_as_it_enters():
    """0 and 1 hand a unit back and forth, so the ring of the queue wraps round."""
    indptr, heads, room = [0, 1, 2, 2, 2, 2, 50], [1, 0, *[2] * 48], [1] + [0] * 49
    current = pushed(indptr, heads, room, [1] + [0] * 5, [1] + [0] * 5, [5, 4, 3, 2, 1, 0])
    assert min(current) >= 0
