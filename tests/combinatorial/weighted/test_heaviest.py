"""The matchers on gains of any size. A cover of equal weight proves each result optimal."""

import random
from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from combinatorial.search import NONE, OUTER
from combinatorial.weighted import Graph, heaviest_assignment, heaviest_matching
from combinatorial.weighted.blossoms import Blossoms
from combinatorial.weighted.cardinality import _scan_again, maximise
from combinatorial.weighted.fractional import _raise_left_copies, _switch_chain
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


@pytest.mark.parametrize("batch", range(6))
@pytest.mark.parametrize("kind", GAINS)
def test_matchings_are_proved_heaviest(kind, batch):
    rng = random.Random(f"{kind} {batch}")
    depths = [proved_depth(*random_edges(rng, GAINS[kind])) for _ in range(20)]
    assert max(depths) >= (2 if kind == "with a bonus" else 1)
    assert kind != "small" or max(depths) <= 4


@pytest.mark.parametrize("gain", [63, 64, 65])
def test_the_middle_of_a_path_holds_twice_the_largest_gain(gain):
    assert proved_depth(3, {(0, 1): gain, (1, 2): gain}) == 0


@pytest.mark.parametrize("gains", [(4, 4), (5, 3), (9, 8)])
def test_a_stage_with_every_node_in_a_blossom(gains):
    first, second = (combinations(nodes, 2) for nodes in (range(3), range(3, 6)))
    triangles = dict.fromkeys(first, gains[0]) | dict.fromkeys(second, gains[1])
    for u, v in product(range(3), range(3, 6)):
        assert proved_depth(6, triangles | {(u, v): 2}) == 1


def test_a_blossom_is_opened_without_those_that_were_made_with_it():
    blossoms = Blossoms(6)
    blossoms.contract(np.array([0, 0, 0, 3, 3, 3]))
    blossoms.open(np.arange(6) < 3)
    assert blossoms.tops.tolist() == [0, 1, 2, 3, 3, 3]


def test_a_node_is_queued_once_however_many_neighbours_were_released():
    """The queue has room for each node once."""
    starts, cursors, queue = [0, 5], [5], [None] * 2
    tail = _scan_again(0, starts, [OUTER], cursors, queue, 0)
    assert _scan_again(0, starts, [OUTER], cursors, queue, tail) == tail == 1


def test_a_pair_of_blossoms_gets_one_edge_where_several_are_tight():
    by_gain = {2: "08 29", 3: "26 28 39 68", 4: "04 05 13 17 47 59"}
    edges = {
        (int(u, 16), int(v, 16)): gain for gain, ends in by_gain.items() for u, v in ends.split()
    }
    assert proved_depth(10, edges) >= 1


def test_a_copy_that_waits_in_the_queue_is_not_queued_again():
    """The queue has room for each node once. Here 2, 4 and 6 each raise the mate of 0."""
    edges = {(v, v + 1): 10 for v in range(0, 8, 2)} | {(1, 2): 11, (1, 4): 12, (1, 6): 13}
    graph, mates, queue = graph_of(8, both_ways(edges)), np.arange(8) ^ 1, [*range(8), *[NONE] * 8]
    copies = [10] * 8, [0] * 8, [10] * 8
    arcs = graph.starts, graph.heads, graph.gains
    assert _raise_left_copies(*arcs, mates, *copies, [NONE] * 8, queue, [True] * 8) == NONE
    assert queue[8:10] == [0, NONE]


def test_a_chain_of_raises_that_runs_into_a_cycle_is_switched_only_there():
    mates, causes = [1, 0, 3, 2, 5, 4], [3, NONE, 5, NONE, 3, NONE]
    doubled = mates.copy()
    _switch_chain(0, mates, causes, [False] * 6, doubled)
    assert doubled == [1, 0, 5, 2, 3, 4]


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


def test_the_queue_wraps_round_while_it_is_long():
    graph = graph_of(63, both_ways(dict.fromkeys(combinations(range(63), 2), 1)))
    labels, bases = maximise(graph.starts, graph.heads, np.full(63, -1, np.int32), False)
    assert (set(labels), set(bases)) == ({OUTER}, {62})


def test_a_tree_grows_into_what_an_augmentation_released():
    # The path 0-3-2-1 augments while 4 waits beside 3. The clique makes a full rescan the dearer.
    edges = dict.fromkeys([(0, 3), (2, 3), (1, 2), (3, 4), *combinations(range(5, 10), 2)], 1)
    graph, mates = graph_of(10, both_ways(edges)), np.full(10, -1, np.int32)
    mates[2], mates[3] = 3, 2
    labels, _ = maximise(graph.starts, graph.heads, mates, False)
    assert np.flatnonzero(labels[:5] == OUTER).tolist() == [0, 4]


@pytest.mark.parametrize("batch", range(5))
@pytest.mark.parametrize("kind", GAINS)
def test_assignments_are_proved_heaviest(kind, batch):
    rng = random.Random(f"{kind} {batch}")
    for _ in range(20):
        takers, items = rng.randint(0, 20), rng.randint(1, 8)
        seats = [1] * takers + [rng.choice([0, 1, 1, 2, 3, 2 * 10**9]) for _ in range(items)]
        arcs = {
            (taker, takers + item): GAINS[kind](rng)
            for taker in range(takers)
            for item in rng.sample(range(items), rng.randint(0, min(items, 3)))
        }
        if batch % 2:
            # The items come first.
            seats, last = seats[::-1], len(seats) - 1
            arcs = {(last - u, last - v): gain for (u, v), gain in arcs.items()}
        mates, cover = heaviest_assignment(graph_of(len(seats), arcs), np.array(seats), False)
        pairs, y = [(u, v) for u, v in enumerate(mates.tolist()) if v >= 0], cover.y_2x.tolist()
        assert all(load <= seats[v] for v, load in Counter(v for _, v in pairs).items())
        assert min(y) >= 0
        assert all(y[u] + y[v] >= 2 * gain for (u, v), gain in arcs.items())
        bound = sum(capacity * value for capacity, value in zip(seats, y, strict=True))
        assert bound == 2 * sum(arcs[pair] for pair in pairs)
