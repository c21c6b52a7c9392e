import networkx as nx
import numpy as np
import pytest
from matching.games import HospitalResident, StableMarriage, StableRoommates

import certify
from certify import InputError, Instance, Matching
from certify.formats.objects.conversion import as_instance, as_matching

LISTS = {"a": ["c", "b"], "b": [["a", "c"]], "c": ["a", "b"]}
SIDES = {"men": {1: [2, 1], 2: [2]}, "women": {1: [1], 2: [2, 1]}}


def test_our_own_objects_pass_through_or_are_checked_again():
    instance = Instance(LISTS)
    matching = Matching(instance, [("a", "b")])
    assert as_instance(instance) is instance
    assert as_matching(instance, matching) is matching
    reordered = Instance(dict(reversed(LISTS.items())))
    assert as_matching(reordered, matching).pairs == [("b", "a")]
    with pytest.raises(InputError, match="not mutually acceptable"):
        as_matching(Instance({"a": [], "b": []}), matching)


@pytest.mark.parametrize("name", [(0, 1), frozenset("x"), 7, 2.5, "", "None", False])
def test_any_hashable_name(name):
    instance = as_instance({name: ["b"], "b": [name]})
    for matching in ([(name, "b")], {name: "b"}, {"b": name}, {frozenset([name, "b"])}):
        assert as_matching(instance, matching).pairs == [(name, "b")]


def test_graphs_with_ranks():
    directed, undirected = nx.DiGraph(), nx.Graph()
    ranks = {"ab": (2, 5), "ac": (1, 0.5), "bc": (5, 0.75)}
    for (u, v), (forth, back) in ranks.items():
        directed.add_edges_from([(u, v, {"rank": forth}), (v, u, {"rank": back})])
        undirected.add_edge(u, v, rank={u: forth, v: back})
    assert as_instance(directed).to_dict() == as_instance(undirected).to_dict() == LISTS
    shared = nx.Graph([(0, 1, {"rank": 2}), (0, 2, {"rank": np.int64(1)})])
    assert as_instance(shared).to_dict() == {0: [2, 1], 1: [0], 2: [0]}


def test_matchings_from_networkx():
    instance = Instance({0: [1], 1: [0, 2], 2: [1, 3], 3: [2]})
    edges = nx.max_weight_matching(nx.path_graph(4))
    for matching in (edges, nx.Graph(edges), np.array(list(edges))):
        assert as_matching(instance, matching).pairs == [(0, 1), (2, 3)]


def test_results_of_the_matching_package():
    lists = {"p": ["q", "r", "s"], "q": ["p", "r", "s"], "r": ["s", "p", "q"], "s": ["r", "p", "q"]}
    result = StableRoommates.create_from_dictionary(lists).solve()
    assert as_matching(Instance(lists), result).pairs == [("p", "q"), ("r", "s")]
    assert certify.verify(lists, result).stable

    sides = ({0: [1, 0], 1: [1, 0]}, {0: [0, 1], 1: [0, 1]})
    result = StableMarriage.create_from_dictionaries(*sides).solve()
    assert as_matching(as_instance(sides), result).pairs == [("m0", "w1"), ("m1", "w0")]

    residents, seats = {"a": ["x"], "b": ["x"], "c": ["x"]}, {"x": 2}
    result = HospitalResident.create_from_dictionaries(residents, {"x": [*"cba"]}, seats).solve()
    market = Instance(residents, one_sided=True, capacities=seats)
    assert as_matching(market, result).pairs == [("b", "x"), ("c", "x")]


@pytest.mark.filterwarnings("ignore")
def test_a_result_of_the_matching_package_that_is_no_matching():
    game = StableRoommates.create_from_dictionary({k: [*"def".replace(k, "")] for k in "def"})
    d, e, f = game.players
    with pytest.raises(InputError, match="this is no matching"):
        as_matching(Instance({"d": [*"ef"], "e": [*"fd"], "f": [*"de"]}), {d: e, e: f, f: d})


def test_the_dicts_of_algmatch():
    result = {"man_sided": {"m1": "w1", "m2": "w2"}, "woman_sided": {"w1": "m1", "w2": "m2"}}
    instance = as_instance(SIDES)
    for matching in (result, [(1, 1), (2, 2)]):
        assert as_matching(instance, matching).pairs == [("m1", "w1"), ("m2", "w2")]
    roommates = Instance({1: [2], 2: [1], 3: []})
    assert as_matching(roommates, {"r1": "r2", "r2": "r1", "r3": ""}).pairs == [(1, 2)]


def test_two_sides_with_different_names_keep_them():
    assert as_instance(({1: [(2, 0)]}, {(2, 0): [1]})).to_dict() == {1: [(2, 0)], (2, 0): [1]}


@pytest.mark.parametrize(
    ("obj", "cause"),
    [
        (nx.path_graph(2), "needs the attribute 'rank'"),
        (nx.MultiGraph(), "multigraph"),
        ("instance.txt", "use certify.read_instance"),
        ({"a": {"b": 1}, "b": {"a": 1}}, "must be a list of names"),
        ({"students": {1: [1]}, "projects": {1: {}}, "lecturers": {1: {}}}, "a limit on a group"),
    ],
)
def test_unusable_instances(obj, cause):
    with pytest.raises(InputError, match=cause):
        as_instance(obj)


@pytest.mark.parametrize(
    ("lists", "obj", "cause"),
    [
        (LISTS, None, "found none"),
        (LISTS, ["ab"], "not a pair"),
        (LISTS, [("A", "b")], "unknown agent 'A'"),
        (LISTS, [(["a"], "b")], "unknown agent"),
        (LISTS, np.array([1, 0, -1]), "Matching.from_mates"),
        ({0: [1], 1: [0]}, [(1, 2)], "counts from 1"),
        (SIDES, [{1, 2}], "which side"),
    ],
)
def test_unusable_matchings(lists, obj, cause):
    with pytest.raises(InputError, match=cause):
        as_matching(as_instance(lists), obj)
