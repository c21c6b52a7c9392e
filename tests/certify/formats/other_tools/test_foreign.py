"""The formats of other programs: quotas, what they cannot say, and writing them."""

import pytest

from certify import InputError, InputWarning, Instance, Matching
from certify.formats.other_tools.writing import foreign_instance, foreign_matching
from tests.command import certify

pytestmark = pytest.mark.filterwarnings("error")

LISTS = {"St Jude": ["bo", "al"], "al": [["St Jude", "g"]], "bo": ["St Jude"], "g": ["al"], "z": []}
HOSPITALS = Instance(LISTS, capacities={"St Jude": 2})
MINIMUM = Instance(LISTS, capacities={"St Jude": 2, "al": 2}, lower_quotas={"g": 1})
TRIANGLE = Instance({"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]})


def described(instance, names):
    bounds, entries = instance.indptr, zip(instance.neighbours, instance.ranks, strict=True)
    entries = [(names[entry], rank) for entry, rank in entries]
    quotas = zip(names, instance.lower_quotas, instance.capacities, strict=True)
    return {quota: entries[bounds[v] : bounds[v + 1]] for v, quota in enumerate(quotas)}


@pytest.mark.parametrize(
    ("instance", "kind", "read_as"),
    [
        (HOSPITALS, "graphmatching", None),
        (MINIMUM, "graphmatching", None),
        (HOSPITALS, "algmatch", "algmatch-hr"),
        (Instance(LISTS), "algmatch", "algmatch"),
        (Instance(LISTS), "algmatch-hr", "algmatch-hr"),
        (TRIANGLE, "algmatch", "lists"),
    ],
)
def test_what_is_written_reads_back(instance_of, pairs_of, instance, kind, read_as):
    written = foreign_instance(instance, kind)
    read = instance_of(written.text, format=read_as)
    assert described(read, read.names.labels) == described(instance, written.names)
    pairs = [(0, 1), (1, 3)] if instance is MINIMUM else [(0, 1)]
    found = pairs_of(read, foreign_matching(Matching.from_index_pairs(instance, pairs), kind))
    assert set(map(frozenset, found)) == {frozenset(written.names[v] for v in p) for p in pairs}


def test_convert_says_who_was_renamed(saved):
    path = saved("h: bo al / al: h / bo: h / @capacities / h: 2")
    outcome = certify("convert", path, "--to", "algmatch")
    assert outcome.out == "2 1\n1 1\n2 1\n1 2 2 1\n"
    assert "'h' is h1, 'al' is r1, 'bo' is r2" in " ".join(outcome.err.split())
    assert "@PartitionB\nh (2) ;" in certify("convert", path, "--to", "graphmatching").out


@pytest.mark.parametrize(
    ("instance", "kind", "cause"),
    [
        (TRIANGLE, "graphmatching", "needs two sides"),
        (Instance({"a": ["x"]}, one_sided=True), "graphmatching", "do not vote"),
        (MINIMUM, "algmatch", "no lower quotas"),
        (Instance(LISTS, capacities={"al": 2, "g": 2}), "algmatch", "one side only"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(instance, kind, cause):
    with pytest.raises(InputError, match=cause):
        foreign_instance(instance, kind)


@pytest.mark.parametrize(
    "text",
    [
        "2 2 1 / 1 1 2 / 2 2 / 1 1 1 / 2 1 1 / 1 1 2 1",
        "@PartitionA a ; @End / @ClassificationA a : (0, 1) ; @End",
    ],
)
def test_limits_on_groups_are_refused_by_name(instance_of, text):
    with pytest.raises(InputError, match="a limit on a group"):
        instance_of(text)


@pytest.mark.parametrize("names", ["# ALTERNATIVE NAME 9: 9 / # ALTERNATIVE NAME 2: 2 / ", ""])
def test_preflib_numbers_may_have_gaps(instance_of, names):
    market = instance_of(f"# NUMBER ALTERNATIVES: 3 / {names}1: 2, 5, 9 / 1: 9, 2", "gap.soi")
    assert market.to_dict() == {"v1": ["2", "5", "9"], "v2": ["9", "2"]}


def test_preflib_categories_are_ties(instance_of):
    text = "# NUMBER ALTERNATIVES: 3 / # CATEGORY NAME 1: Yes / # CATEGORY NAME 3: No / "
    with pytest.warns(InputWarning, match="category 'No' count as acceptable"):
        market = instance_of(text + "1: {1, 3},{},2 / 1: {},2,{}", "bids.cat")
    assert market.to_dict() == {"v1": [["1", "3"], "2"], "v2": ["2"]}


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("[[1,0],[0,1]]", "[[0,1],[0,1]]"),
        ("[[1 0] /  [0 1]]", "array([[0., 1.], / [0., 1.]])"),
        (
            "     [,1] [,2] / [1,]  1  0 / [2,]  0  1",
            " [,1] / [1,] 0 / [2,] 0 / [,2] / [1,] 1 / [2,] 1",
        ),
    ],
)
def test_printed_lists_without_ids(instance_of, saved, left, right):
    market = instance_of(left, "l.json", other_side=saved(right, "r.txt"), format="order")
    men = {"m0": ["w1", "w0"], "m1": ["w0", "w1"]}
    assert market.to_dict() == men | {"w0": ["m0", "m1"], "w1": ["m0", "m1"]}
