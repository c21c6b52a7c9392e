"""The blossom search and its paths, on arbitrary graphs."""

import random

import networkx as nx
import numpy as np
import pytest

from combinatorial.paths import augmenting_path, path_to_root
from combinatorial.search import NONE, OUTER, _find, _join, search


@pytest.mark.parametrize("seed", range(40))
def test_repeated_searches_end_in_a_maximum_matching(seed):
    rng = random.Random(seed)
    count = rng.randint(5, 60)
    graph = nx.gnm_random_graph(count, count * rng.randint(3, 8) // 3, seed)
    starts = np.cumsum([0, *(len(graph[v]) for v in graph)])
    targets = np.array([w for v in graph for w in graph[v]], np.int32)
    mates = np.full(count, -1, np.int32)
    # One root at a time makes for long paths through many blossoms.
    for root in rng.sample(range(count), count):
        if mates[root] != -1:
            continue
        forest = search(starts, targets, mates, np.array([root]), compiled=False)
        assert sorted(forest.order) == np.flatnonzero(forest.labels == OUTER).tolist()
        assert ((forest.bases != NONE) == (forest.labels == OUTER)).all()
        for outer in forest.order.tolist():
            path = path_to_root(forest, outer, compiled=False).tolist()
            assert (path[0], path[-1]) == (outer, root)
            assert nx.is_simple_path(graph, path)
            assert mates[path[:-1:2]].tolist() == path[1::2]
        if forest.meeting is not None:
            path = augmenting_path(forest, forest.meeting, compiled=False)
            assert path[0] == root
            assert nx.is_simple_path(graph, path.tolist())
            mates[path[::2]], mates[path[1::2]] = path[1::2], path[::2]
    assert (mates != -1).sum() == 2 * len(nx.max_weight_matching(graph))


def test_the_smaller_class_goes_under_the_larger_and_takes_the_base():
    links, tops = [-1, -1, -1, -1], [0, 1, 2, 3]
    _join(links, tops, 1, 0)
    assert (links, tops[0]) == ([-2, 0, -1, -1], 0)
    _join(links, tops, 1, 2)
    assert (links, tops[0]) == ([-3, 0, 0, -1], 2)


def test_finding_halves_the_path():
    links = [-5, 0, 1, 2, 3]
    assert _find(links, 4) == 0
    assert links == [-5, 0, 0, 2, 2]
