import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import InputError, InputWarning, Instance, Matching, verify
from certify.model import limits
from tests import brute_force
from tests.cases import FIGURE_2, drawn, random_case

SEATS = Instance({"a": ["x", "y"], "b": ["x"], "c": ["x"]}, one_sided=True, capacities={"x": 2})


@given(drawn(random_case, ties=True), st.randoms(use_true_random=True))
@pytest.mark.filterwarnings("ignore::certify.InputWarning")
def test_unreturned_entries_go_and_the_rest_know_their_reverse_rank(case, rng):
    lists = {v: [entry for entry in row if rng.random() < 0.8] for v, row in case[0].items()}
    given_ranks = {v: brute_force.ranks_of(row) for v, row in lists.items()}
    instance = Instance(lists)
    kept = {v: brute_force.ranks_of(row) for v, row in instance.to_dict().items()}
    arcs = [(v, w) for v in lists for w in given_ranks[v]]
    assert instance.dropped.tolist() == [[v, w] for v, w in arcs if v not in given_ranks[w]]
    assert instance.back_ranks.tolist() == [kept[w][v] for v, w in arcs if v in given_ranks[w]]
    for v, ranks in kept.items():
        levels = sorted({given_ranks[v][w] for w in ranks})
        assert ranks == {w: levels.index(given_ranks[v][w]) for w in ranks}
    assert instance.has_ties == any(len(set(r.values())) < len(r) for r in kept.values())


def test_an_unreturned_entry_is_dropped_with_one_warning():
    with pytest.warns(InputWarning, match="dropped 1 entry that is not returned: 'x' lists 'a'"):
        instance = Instance({"a": [], "b": ["x"], "x": ["a", "b"]})
    assert instance.to_dict() == {"a": [], "b": ["x"], "x": ["b"]}


@pytest.mark.parametrize(
    ("lists", "options", "cause"),
    [
        ({"anna": ["bob"], "bob": ["ana"]}, {}, "unknown agent 'ana' .* did you mean 'anna'"),
        ({"a": ["x"], "b": ["x"]}, {}, "unknown agent 'x' .* --one-sided"),
        ({"a": ["b", "b"], "b": ["a"]}, {}, "'a' lists 'b' twice"),
        ({"a": ["a"]}, {}, "'a' lists itself"),
        ({"a": "b", "b": ["a"]}, {}, "must be a list of names"),
        ({"a": {"b"}, "b": ["a"]}, {}, "must be a list of names"),
        ({"a": [[["b"]]], "b": ["a"]}, {}, "neither a name nor a tie"),
        ({None: []}, {}, "None cannot name an agent"),
        ([["a", "b"]], {}, "maps each agent to its list"),
        ({"a": ["b"], "b": ["a"]}, {"one_sided": True}, "the items have no lists"),
        (
            {"a": ["b", "h"], "b": ["a", "h"], "h": ["a", "b"]},
            {"capacities": {"h": 2}},
            "'h' has capacity 2, .* odd cycle, each listing the next: 'a', 'b', 'h'",
        ),
        ({"a": ["h"], "h": ["a"]}, {"lower_quotas": {"h": 2}}, "above its capacity 1"),
        ({"a": ["h"], "h": ["a"]}, {"capacities": [1, 2]}, "must map names to numbers"),
        ({"a": ["x"]}, {"one_sided": True, "capacities": {"x": 1.5}}, "must be a whole number"),
        ({"a": []}, {"capacities": {"x": 1}}, "unknown agent 'x' has a capacity"),
    ],
)
def test_bad_lists(lists, options, cause):
    with pytest.raises(InputError, match=cause):
        Instance(lists, **options)


@pytest.mark.parametrize(
    ("indptr", "neighbours", "options", "cause"),
    [
        ([0, 1, 3], [1, 0], {}, "end at the length"),
        ([], [], {}, "start at 0"),
        ([0, 2, 1, 2], [1, 0], {}, "must not decrease"),
        ([0, 1, 2], [1, 2**32], {}, "unknown agent 4294967296"),
        ([0, 1, 2], [1, -1], {}, "unknown agent -1"),
        ([0, 1, 2], [1.0, 0.0], {}, "flat array of integers"),
        ([0, 1, 2], [[1], [0, 0]], {}, "flat array of integers"),
        ([0, 1, 2], [1, 0], {"names": ["a", "a"]}, "'a' is defined twice"),
        ([0, 1, 2], [1, 0], {"names": ["a"]}, "names must have 2 entries"),
        ([0, 1, 2], [1, 0], {"voters": 1}, "only voters list"),
        ([0, 2, 3, 4], [1, 2, 0, 0], {"ranks": [1, 0, 0, 0]}, "ranks must not decrease"),
    ],
)
def test_bad_arrays(indptr, neighbours, options, cause):
    with pytest.raises(InputError, match=cause):
        Instance.from_arrays(indptr, neighbours, **options)


def test_sizes_beyond_the_limits_are_refused_before_anything_is_allocated():
    assert limits.MAX_ENTRIES > 2 * 100_000_000
    zero = np.zeros(1, np.int8)
    with pytest.raises(InputError, match="list entries are beyond the limit"):
        Instance.from_arrays([0, 10**12], np.broadcast_to(zero, 10**12))
    with pytest.raises(InputError, match="agents are beyond the limit"):
        Instance.from_arrays(np.broadcast_to(zero, 10**12), [])


def test_arrays_are_copied_and_frozen():
    neighbours, mates = np.array([1, 0], np.int32), np.array([1, 0], np.int32)
    instance = Instance.from_arrays([0, 1, 2], neighbours)
    matching = Matching.from_mates(instance, mates)
    neighbours[:] = mates[:] = 9
    assert verify(instance, matching).popular
    with pytest.raises(ValueError, match="read-only"):
        instance.neighbours[0] = 9


@pytest.mark.parametrize(
    ("pairs", "cause", "item"),
    [
        ([("a", "b"), ("c", "e")], "unknown agent 'e'", 1),
        ([("a", "b"), ("c", "a")], "'a' is in two pairs, with 'b' and with 'c'", 1),
        ([("a", None), ("a", "b")], "'a' is given twice, single and with 'b'", 1),
        ([("b", "c"), ("a", "d")], "'a' and 'd' are not mutually acceptable", 1),
        ([("a", "a")], "'a' is paired with itself", 0),
        (["ab"], "'ab' is not a pair", 0),
        (None, "a matching is a list of pairs", None),
    ],
)
def test_bad_pairs(pairs, cause, item):
    with pytest.raises(InputError, match=cause) as refusal:
        Matching(Instance(FIGURE_2[0]), pairs)
    assert refusal.value.item == item


@pytest.mark.parametrize(
    ("mates", "cause"),
    [
        ([1, 2, 0, -1], "'a' has 'b', which has 'c'"),
        ([1, -1, -1, -1], "'a' has 'b', which is single"),
        ([3, -1, -1, 0], "not mutually acceptable"),
        ([0, -1, -1, -1], "paired with itself"),
        ([1, 0, -2, -1], "unknown agent -2"),
        ([1, 0], "mates must have 4 entries"),
    ],
)
def test_bad_mates(mates, cause):
    with pytest.raises(InputError, match=cause):
        Matching.from_mates(Instance(FIGURE_2[0]), mates)


def test_items_take_as_many_voters_as_they_have_seats():
    assert Matching(SEATS, [("x", "a"), ("b", "x")]).pairs == [("a", "x"), ("b", "x")]
    assert len(Matching.from_mates(SEATS, [3, 3, -1, 0, -1])) == 2
    with pytest.raises(InputError, match="'x' has capacity 2 but is in 3 pairs"):
        Matching(SEATS, [("a", "x"), ("b", "x"), ("c", "x")])
    for pair in (("x", "y"), ("b", "y"), ("a", "b")):
        with pytest.raises(InputError, match="cannot be a pair"):
            Matching(SEATS, [pair])


def test_names_with_the_same_text_stay_apart_in_certificates():
    result = verify({1: ["1"], "1": [1]}, [])
    assert result.rival == [(1, "1")]
    assert result.certificate.to_dict()["rival"] == [["1", "'1'"]]


HOSPITALS = {"r": ["g", "h"], "s": ["g", "h"], "t": ["h"], "g": ["r", "s"], "h": ["r", "s", "t"]}


def test_a_name_may_be_in_as_many_pairs_as_it_has_seats():
    instance = Instance(HOSPITALS, capacities={"h": 2.0, "r": 2})
    given = [("h", "r"), ("r", "h"), ("g", "r"), ("t", "h"), ("s", None), ("h", None)]
    matching = Matching(instance, given)
    assert matching.pairs == [("r", "g"), ("r", "h"), ("t", "h")]
    assert matching.loads.tolist() == [2, 0, 1, 1, 2]
    assert instance.sides.tolist() == [0, 0, 0, 1, 1]
    assert Matching.from_mates(instance, [4, 4, -1, -1, -1]).pairs == [("r", "h"), ("s", "h")]
    with pytest.raises(InputError, match="use `pairs`"):
        _ = matching.mates


@pytest.mark.parametrize(
    ("pairs", "cause", "row"),
    [
        ("rh sh th", "'h' has capacity 2 but is in 3 pairs, with 'r', 's', 't'", 2),
        ("rh rg th", "'r' has capacity 1 but is in 2 pairs, with 'g', 'h'", 1),
        ("rg", "'h' has the lower quota 1 but is in 0 pairs$", None),
        ("rh tg", "'t' and 'g' are not mutually acceptable", 1),
        ("hh", "'h' is paired with itself", 0),
    ],
)
def test_a_matching_that_breaks_a_quota_names_the_agent(pairs, cause, row):
    instance = Instance(HOSPITALS, capacities={"h": 2}, lower_quotas={"h": 1})
    with pytest.raises(InputError, match=cause) as refusal:
        Matching(instance, [tuple(pair) for pair in pairs.split()])
    assert refusal.value.item == row


def test_the_odd_cycle_is_a_cycle():
    ring = {v: [(v - 1) % 7, (v + 1) % 7] for v in range(7)}
    lists = {"tail": [0]} | ring | {0: [6, 1, "tail"]}
    with pytest.raises(InputError, match=r"next: '0', '6', '5', '4', '3', '2', '1'$"):
        Instance(lists, lower_quotas={"tail": 1})


def test_nan_pads_a_list():
    lists = {"a": ["x", float("nan")], "b": [float("nan")]}
    assert Instance(lists, one_sided=True).to_dict() == {"a": ["x"], "b": []}
