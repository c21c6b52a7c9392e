"""Small inputs that trip other tools, through the command."""

import json

import pytest

from tests.command import certify

PATH = "p: q / q: p r / r: q s / s: r"
MARKET = "s1: t1 t2 / s2: t1 / s3: t3 / t1: s1 s2 / t2: s1 / t3: s3"


@pytest.fixture
def verify(saved):
    def run(instance, matching, *flags):
        return certify("verify", saved(instance), saved(matching, "matching.txt"), *flags)

    return run


def test_short_lists_are_fine(verify):
    outcome = verify(PATH, "p q / r s")
    assert (outcome.code, outcome.err) == (0, "")
    assert "Read native text: 4 agents, 3 edges, 0 entries dropped; 2 pairs." in outcome.out


def test_an_empty_file_is_the_empty_matching(verify):
    outcome = verify("x: y / y: x", b"", "--json")
    assert outcome.code == 1
    assert json.loads(outcome.out)["certificate"]["rival"] == [["x", "y"]]


def test_an_entry_that_is_not_returned_gives_one_warning(verify):
    outcome = verify("a: x / b: y / x: b a / y: b", "a x / b y")
    assert outcome.code == 0
    assert outcome.err == "warning: dropped 1 entry that is not returned: 'x' lists 'b'\n"


@pytest.mark.parametrize("instance", ["a: x / b: x / x:", "a: x / b: x"])
def test_items_without_lists_need_the_flag(verify, instance):
    outcome = verify(instance, "a x")
    assert outcome.code == 2
    assert "use --one-sided" in outcome.err
    assert verify(instance, "a x", "--one-sided").code == 0


def test_a_cycle_of_three_is_no_matching(verify):
    outcome = verify("d: e f / e: f d / f: d e", "{d: e, e: f, f: d}")
    assert outcome.code == 2
    assert "this is no matching" in outcome.err
    assert all(f"'{name}'" in outcome.err for name in "def")


def test_both_directions_and_none_change_nothing(verify):
    assert verify(PATH, "{p: None, q: r, r: q, s: None}") == verify(PATH, "q r")


def test_the_same_id_on_both_sides_is_a_pair(verify):
    outcome = verify("2 2 / 1 1 2 / 2 2 1 / 1 1 2 / 2 2 1", "1 1 / 2 2")
    assert outcome.code == 0
    assert "2 pairs" in outcome.out


@pytest.mark.parametrize("matching", ["1 2 / 3 4", "1 2"])
def test_a_matching_counted_from_1_names_the_shift(verify, matching):
    instance = "0: 1 / 1: 0 3 / 2: 3 / 3: 2 1"
    outcome = verify(instance, matching)
    assert outcome.code == 2
    assert "counts from 0, and the matching fits if it counts from 1" in outcome.err
    assert verify(instance, matching, "--matching-from", "1").code == (len(matching) == 3)


@pytest.mark.parametrize(
    ("instance", "matching"),
    [
        (PATH, "p q / r s"),
        (PATH, b""),
        ('{"a": ["b"], "b": ["a"]}', '[["a", "b"]]'),
        ("4 / 2 3 / 1 / 1 4 / 3", "1 2 / 3 4"),
    ],
)
def test_files_in_the_wrong_order_are_told_so(verify, instance, matching):
    outcome = verify(matching, instance)
    assert outcome.code == 2
    assert "wrong order" in outcome.err


@pytest.mark.parametrize("matching", ["s1 t2 / s2 t1 / s3 t3", "s1 t1 / s3 t3"])
def test_popular_matchings_of_two_sizes(verify, matching):
    assert verify(MARKET, matching).code == 0


def test_the_matching_may_come_from_standard_input(saved):
    assert certify("verify", saved(PATH), "-", stdin=b"p q\nr s\n").code == 0
    assert "only one file" in certify("verify", "-", "-").err
