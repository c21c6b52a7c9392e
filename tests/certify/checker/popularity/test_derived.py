"""The checker relies on no array that the model derived before it has confirmed it."""

import copy
import pickle

import numpy as np
import pytest

from certify import InputWarning, Instance, Matching, NoAnswerError, check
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
        (SQUARE, {"capacities": {"h": 2}}, "back_places", [0] * 8, "reverse entries"),
        (SQUARE, {}, "dropped", [[0, 3]], "dropped entries"),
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
    with pytest.raises(NoAnswerError, match=f"the stored {what} do not fit the lists and pairs"):
        check(instance, matching, proof)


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
