"""G_M*, the search and the Gallai-Edmonds sets, against their definitions."""

import random
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given, settings

from combinatorial import Popular, decide, dissect
from tests.cases import drawn, from_weights, long_lists_case, profile, strict_case


def auxiliary_by_definition(lists, pairs):
    """The edges of G_M*, with the nodes "u", ("b", v) and ("S", middle), and the blocking edges."""
    partner = {a: b for pair in pairs for a, b in (pair, pair[::-1])}

    def wants(a, b):
        return a not in partner or lists[a].index(b) < lists[a].index(partner[a])

    def node(a):
        return a if a in partner else "u"

    blockers = {a: [b for b in lists[a] if wants(a, b) and wants(b, a)] for a in lists}
    leaves_at = Counter(others[0] for others in blockers.values() if len(others) == 1)
    edges = [(node(a), node(b)) for a in lists for b in lists[a] if wants(a, b) != wants(b, a)]
    for a, others in blockers.items():
        if others:
            in_star = len(others) == 1 and leaves_at[others[0]] > 1
            edges.append((node(a), ("S", others[0]) if in_star else ("b", a)))
    return set(map(frozenset, edges + pairs)), {(a, b) for a in lists for b in blockers[a] if a < b}


def graph_of(anatomy):
    graph = nx.Graph(anatomy.edges)
    graph.add_nodes_from(anatomy.nodes)
    return graph


def matching_number(graph):
    return len(nx.max_weight_matching(graph))


@given(drawn(strict_case, most=12))
@settings(max_examples=200)
def test_auxiliary_graph_follows_the_definition(case):
    require_graph_of_the_definition(case)


@pytest.mark.parametrize("longest", [31, 32, 33, 63, 64, 65, 97, 130])
def test_votes_of_lists_that_fill_several_words_stay_apart(longest):
    for seed in range(3):
        require_graph_of_the_definition(long_lists_case(random.Random(seed), longest))


def require_graph_of_the_definition(case):
    anatomy = dissect(profile(*case))
    names = {anatomy.u: "u"} | {node: ("b", v) for node, v in anatomy.blocking_nodes}
    names |= {star.node: ("S", star.middle) for star in anatomy.stars}
    edges, blocking = auxiliary_by_definition(*case)
    assert {frozenset(names.get(end, end) for end in edge) for edge in anatomy.edges} == edges
    assert sorted(anatomy.blocking_edges) == sorted(blocking)
    singles = {"u"} if 2 * len(case[1]) < len(case[0]) else set()
    assert {names.get(node, node) for node in anatomy.nodes} == singles.union(*edges)
    graph = anatomy.graph
    arcs = {
        (x, y)
        for x in range(len(graph.mates))
        for y in graph.targets[graph.starts[x] : graph.starts[x + 1]].tolist()
    }
    assert arcs == {(y, x) for x, y in arcs if graph.mates[x] != y}
    assert (anatomy.u is not None) == bool(singles)
    assert graph.starts[-1] == len(graph.targets)


@given(drawn(strict_case, most=12))
@settings(max_examples=120)
def test_gallai_edmonds_sets_follow_the_definition(case):
    anatomy = dissect(profile(*case))
    graph, sets = graph_of(anatomy), anatomy.decomposition
    size = matching_number(graph)
    d = {v for v in graph if matching_number(graph.subgraph(set(graph) - {v}).copy()) == size}
    a = {w for v in d for w in graph[v]} - d
    assert (sets.d, sets.a, sets.c) == (d, a, set(graph) - d - a)
    components = nx.connected_components(graph.subgraph(d))
    assert sorted(map(sorted, sets.components_of_d)) == sorted(map(sorted, components))
    popular = size == len(case[1])
    assert (anatomy.augmenting_path is None) == popular
    assert isinstance(decide(profile(*case)), Popular) == popular


@given(drawn(strict_case, most=12))
@settings(max_examples=200)
def test_x_is_what_alternating_paths_reach_and_gives_the_witness(case):
    verdict, anatomy = decide(profile(*case)), dissect(profile(*case))
    if not isinstance(verdict, Popular):
        return
    graph, mates = graph_of(anatomy), anatomy.graph.mates.tolist()
    paths = [[root] for root in anatomy.graph.roots.tolist()]
    for path in paths:
        paths += [[*path, v, mates[v]] for v in graph[path[-1]] if v not in path]
    assert anatomy.x == {node for path in paths for node in path}
    sets = anatomy.decomposition
    alpha = [(v in anatomy.x) * ((v in sets.a) - (v in sets.d)) for v in range(len(case[0]))]
    assert verdict.witness.alpha.tolist() == alpha
    middle = {star.node: star.middle for star in anatomy.stars}
    odd = [z for z in sets.components_of_d if len(z) > 1 and anatomy.x.issuperset(z)]
    assert sorted(verdict.witness.odd_sets) == sorted(
        sorted(middle.get(v, v) for v in z) for z in odd
    )


@given(drawn(strict_case, most=20))
@settings(max_examples=200)
def test_each_step_of_the_search_is_a_legal_move(case):
    anatomy = dissect(profile(*case))
    graph, mates = graph_of(anatomy), anatomy.graph.mates.tolist()
    blossom_of = {root: {root} for root in anatomy.graph.roots.tolist()}
    inner, path = set(), None
    for step in anatomy.steps:
        x, y = step.edge
        assert path is None
        assert graph.has_edge(x, y)
        assert x in blossom_of
        if step.kind == "grow":
            assert y not in inner | set(blossom_of)
            assert step.nodes == (y, mates[y])
            inner.add(y)
            blossom_of[mates[y]] = {mates[y]}
        elif step.kind == "blossom":
            members = set(step.nodes)
            assert len(members) == len(step.nodes)
            assert y in blossom_of.keys() - blossom_of[x]
            assert all(blossom_of.get(v, {v}) <= members for v in (x, y, *members))
            assert [v for v in step.nodes if mates[v] not in members] == [step.nodes[0]]
            blossom_of |= dict.fromkeys(members, members)
        else:
            assert step.kind == "augment"
            path = step.nodes
            assert nx.is_simple_path(graph, path)
            assert [mates[v] for v in (path[0], *path[1::2])] == [-1, *path[2::2], -1]
    assert path == anatomy.augmenting_path
    assert anatomy.x == inner | set(blossom_of)


def test_the_empty_instance_has_an_empty_graph():
    anatomy = dissect(profile({}, []))
    assert (anatomy.nodes, anatomy.steps, anatomy.decomposition.components_of_d) == ((), (), ())


def test_leaves_come_in_order_on_every_machine():
    pairs = [(v, v + 1) for v in range(0, 600, 2)]
    blocking = {(leaf, leaf % 3 * 2): 2 for leaf in range(6, 600, 2)}
    stars = dissect(profile(*from_weights(600, pairs, blocking))).stars
    assert [star.leaves for star in stars] == [tuple(range(first, 600, 6)) for first in (6, 10, 8)]
