"""The three figures of the paper."""

import pytest

from combinatorial import Popular, Unpopular, decide, dissect, lift
from tests.cases import FIGURE_1, FIGURE_2, FIGURE_3, from_weights, profile

LETTERS = "abcdefgh"


def spelt(agents):
    return "".join(LETTERS[v] for v in agents)


def node_names(anatomy):
    names = {v: LETTERS[v] for v in range(anatomy.graph.u)} | {anatomy.u: "u"}
    names |= {node: f"b_{LETTERS[v]}" for node, v in anatomy.blocking_nodes}
    return names | {star.node: "b_S" for star in anatomy.stars}


@pytest.mark.parametrize(
    ("figure", "blocking", "stars", "edges"),
    [
        (
            FIGURE_1,
            "ac de df",
            [("d", "ef")],
            "a-b c-d e-f b-c a-b_a c-b_c d-b_d e-b_S f-b_S d-u f-u",
        ),
        (FIGURE_2, "ac bc", [("c", "ab")], "a-b c-d c-b_c a-b_S b-b_S"),
        (FIGURE_3, "ac", [], "a-b c-d e-f b-c d-e d-f a-b_a c-b_c"),
    ],
)
def test_blocking_edges_stars_and_auxiliary_graph(figure, blocking, stars, edges):
    anatomy = dissect(profile(*figure))
    names = node_names(anatomy)
    assert sorted(map(spelt, anatomy.blocking_edges)) == blocking.split()
    assert [(LETTERS[star.middle], spelt(star.leaves)) for star in anatomy.stars] == stars
    assert sorted(f"{names[x]}-{names[y]}" for x, y in anatomy.edges) == sorted(edges.split())


def test_figure_1_is_not_popular():
    verdict = decide(profile(*FIGURE_1))
    assert isinstance(verdict, Unpopular)
    assert (verdict.structure.kind, spelt(verdict.structure.agents)) == ("path", "edca")
    assert verdict.rival.tolist() == [2, -1, 0, 4, 3, -1, -1, -1]


@pytest.mark.parametrize(
    ("path", "rival"),
    [("b_c c d b_d", "ac de"), ("b_c c d u", "ac dg ef"), ("b_S e f u", "ab de fh")],
)
def test_the_three_augmenting_paths_of_figure_1_lift_to_rivals(path, rival):
    anatomy = dissect(profile(*FIGURE_1))
    nodes = {name: node for node, name in node_names(anatomy).items()}
    structure = lift(anatomy.graph, [nodes[name] for name in path.split()])
    mates = structure.switch(anatomy.graph.profile.mates)
    assert [spelt(pair) for pair in enumerate(mates) if pair[0] < pair[1]] == rival.split()


@pytest.mark.parametrize(
    ("figure", "alpha", "odd_set", "kind", "path", "whole", "half"),
    [
        (FIGURE_2, [-1, -1, 1, -1], "abc", "a", "c", [], ["ca", "ab", "bc"]),
        (FIGURE_3, [1, -1, 1, -1, -1, -1], "def", "b", "acd", ["ac"], ["de", "ef", "fd"]),
    ],
)
def test_popular_figures_give_witness_and_fractional_rival(
    figure, alpha, odd_set, kind, path, whole, half
):
    verdict = decide(profile(*figure))
    assert isinstance(verdict, Popular)
    assert verdict.stable is False
    assert (verdict.witness.alpha.dtype.kind, verdict.witness.alpha.tolist()) == ("i", alpha)
    assert list(map(spelt, verdict.witness.odd_sets)) == [odd_set]
    assert (verdict.fractional.kind, spelt(verdict.fractional.path)) == (kind, path)
    assert list(map(spelt, verdict.fractional.whole_pairs)) == whole
    assert list(map(spelt, verdict.fractional.half_pairs)) == half


def test_structure_b_through_an_edge_of_weight_minus_2_does_not_count():
    lists = {0: [5, 2, 3], 1: [2, 4], 2: [1, 0], 3: [5, 0], 4: [1], 5: [3, 0]}
    verdict = decide(profile(lists, [(0, 2), (1, 4), (3, 5)]))
    assert (verdict.stable, verdict.fractional, verdict.witness.odd_sets) == (False, None, [])


def test_an_isolated_blocking_edge_is_no_star():
    anatomy = dissect(profile(*from_weights(4, [(0, 1), (2, 3)], {(0, 2): 2})))
    assert (anatomy.stars, anatomy.blocking_nodes) == ((), ((5, 0), (6, 2)))


def test_results_cannot_be_changed():
    verdict = decide(profile(*FIGURE_2))
    with pytest.raises(ValueError, match="read-only"):
        verdict.witness.alpha[0] = 1
