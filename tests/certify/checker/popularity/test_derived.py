"""The checker relies on no array that the model derived before it has confirmed it."""

import copy
import pickle
from itertools import permutations

import numpy as np
import pytest

from certify import InputWarning, Instance, Matching, NoAnswerError, check
from certify.checker.popularity.derived import (
    confirm_dropped,
    confirmed_owners,
    edges_once,
    places_in,
)
from certify.model import arrays
from certify.model.limits import MAX_AGENTS
from tests.certify.checker.popularity.both import popular

SQUARE = {"a": ["g", "h"], "b": ["h", "g"], "g": ["a", "b"], "h": ["b", "a"]}
TIED = SQUARE | {"a": [["g", "h"]]}
ITEMS = {"a": ["g", "h"], "b": ["h", "g"]}
PAIRS = [("a", "g"), ("b", "h")]
# With the lower label, it matters how h ranks a.
ROWS = [["a", "g", 0, None], ["b", "h", -1, None]]
LABELS = popular(version=2, side_a=["a", "b"], labels=ROWS)
# With a negative alpha, the checker reads every list of side A to its end.
DUAL = popular(alpha={"a": "-1/2", "b": "-1/2", "g": "1/2", "h": "1/2"})


@pytest.mark.parametrize(
    "copied", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
@pytest.mark.parametrize("capacities", [{}, {"h": 2}])
def test_copies_cannot_be_changed(copied, capacities):
    instance = Instance(TIED, capacities=capacities)
    assert instance.sides is not None
    matching = copied(Matching(instance, PAIRS))
    held = [*vars(matching).values(), *vars(matching.instance).values()]
    stored = [array for array in held if isinstance(array, np.ndarray)]
    assert len(stored) >= 10
    assert not any(array.flags.writeable for array in stored)


@pytest.mark.parametrize(
    ("lists", "options", "name", "values", "what"),
    [
        (SQUARE, {}, "mates", [3, 2, 1, 0], "arcs"),
        (SQUARE, {}, "mates", [-1, -1, -1, -1], "arcs"),
        (SQUARE, {}, "arcs", [0, 1, 4, 6], "arcs"),
        (SQUARE, {}, "arcs", [0, 2, 4, 8], "arcs"),
        (SQUARE, {}, "arcs", [-8, 2, 4, 6], "arcs"),
        (SQUARE, {}, "arcs", [0, 2, 4], "arcs"),
        (SQUARE, {"capacities": {"h": 2}}, "arcs", [0, 2, 4, 7], "arcs"),
        (SQUARE, {"capacities": {"h": 2}}, "arcs", [2, 0, 4, 6], "arcs"),
        (SQUARE, {}, "back_places", [1, 1, 0, 1, 0, 1, 0, 1], "reverse entries"),
        (TIED, {}, "back_places", [0, 0, 0, 1, 0, 1, 0, 1], "reverse entries"),
        (TIED, {}, "back_places", [3, 1, 0, 1, 0, 1, 0, 1], "reverse entries"),
        (TIED, {}, "back_places", [0, -2, 0, 1, 0, 1, 0, 1], "reverse entries"),
        (TIED, {}, "back_places", [0, 2, 0, 1, 0, 1, 0, 1], "reverse entries"),
        (SQUARE, {"capacities": {"h": 2}}, "back_places", [0] * 8, "reverse entries"),
        (SQUARE, {}, "dropped", [[0, 3]], "dropped entries"),
        (SQUARE, {}, "dropped", [[1, 3]], "dropped entries"),
        (SQUARE | {"c": [], "d": []}, {}, "dropped", [[4, 5], [5, 4]], "dropped entries"),
        (SQUARE, {}, "dropped", [[0, 1], [1, 0]], "dropped entries"),
        (ITEMS, {"one_sided": True}, "capacities", [1, 1, 0, 1], "quotas"),
        (SQUARE, {"capacities": {"h": 2}}, "lower_quotas", [0, 0, 0, 2], "quotas"),
    ],
)
def test_a_wrong_array_gives_no_answer(lists, options, name, values, what):
    instance = Instance(lists, **options)
    matching, proof = Matching(instance, PAIRS), LABELS if instance.has_quotas else DUAL
    assert check(instance, matching, proof).valid
    setattr(matching if name in ("mates", "arcs") else instance, name, np.array(values))
    with pytest.raises(
        NoAnswerError,
    ) as refusal:
        check(instance, matching, proof)
    assert str(refusal.value) == (
        f"the stored {what} do not fit the lists and pairs: either an array was changed after it "
        "was made, or this is a bug in certify"
    )


@pytest.mark.parametrize(
    ("pairs", "arcs"),
    [
        # h names one of its two partners twice, or names them in the wrong order.
        (["ah", "bh"], [1, 2, 6, 6]),
        (["ah", "bh"], [1, 2, 7, 6]),
        # The arc of a names h, but is the first one of b.
        (["ah", "bg"], [2, 3, 5, 7]),
    ],
)
def test_arcs_that_name_true_partners_can_still_be_wrong(pairs, arcs):
    matching = Matching(Instance(SQUARE, capacities={"h": 2}), map(tuple, pairs))
    matching.arcs = np.array(arcs)
    with pytest.raises(NoAnswerError, match="the stored arcs"):
        confirmed_owners(matching)


@pytest.mark.parametrize("pairs", [[], [[0, 1]], [[0, 2], [0, 3], [1, 2], [1, 3]]], ids=len)
def test_places_are_found_for_the_pairs_and_for_nothing_else(pairs):
    ends = np.array(pairs, np.int64).ravel()
    for agent, partner in permutations(range(6), 2):
        (place,) = places_in(ends.reshape(-1, 2), np.array([agent]), np.array([partner]))
        fitting = [i for i in range(len(ends)) if (ends[i], ends[i ^ 1]) == (agent, partner)]
        assert [place] == (fitting or [-1])


def test_a_block_without_a_new_edge_does_not_end_the_edges(monkeypatch):
    monkeypatch.setattr(arrays, "BLOCK_ARCS", 1)
    instance = Instance({v: [v ^ 1] for v in range(6)})
    assert [tail for tails, _, _ in edges_once(instance) for tail in tails] == [0, 2, 4]


def test_mates_that_are_not_mutual_give_no_answer():
    instance = Instance(SQUARE)
    matching = Matching(instance, PAIRS)
    matching.mates, matching.arcs = np.array([2, 3, 1, 0]), np.array([0, 2, 5, 7])
    with pytest.raises(NoAnswerError, match="the stored mates"):
        check(instance, matching, DUAL)


def test_entries_that_were_rightly_dropped_do_no_harm():
    with pytest.warns(InputWarning):
        instance = Instance(SQUARE | {"a": ["g", "h", "b"], "h": ["g", "b", "a"]})
    assert check(instance, PAIRS, DUAL).valid


def test_keys_stay_exact_among_very_many_agents(monkeypatch):
    last = 2**21
    assert places_in(np.array([[0, 1]]), np.array([last]), np.array([0])).tolist() == [-1]
    instance, last = Instance(SQUARE), MAX_AGENTS - 1
    monkeypatch.setattr(Instance, "__len__", lambda _: MAX_AGENTS)
    # As floats, the second of these could not be told from the return of the first.
    instance.dropped = np.array([[0, last], [last, 1]])
    assert confirm_dropped(instance) is None
