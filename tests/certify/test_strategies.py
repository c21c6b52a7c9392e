from contextlib import suppress
from itertools import takewhile

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample

import certify
from certify import strategies
from certify.crosscheck.comparing.comparisons import other_paths
from certify.crosscheck.comparing.examination import compare
from certify.crosscheck.comparing.reach import STRUCTURES, reached
from certify.crosscheck.comparing.trial import Trial
from combinatorial import LIFTING_CASES
from tests import brute_force

pytestmark = pytest.mark.filterwarnings("error::certify.InputWarning")
few = settings(max_examples=40)


def structures_in(trial):
    assert compare("fractional", trial) is None
    return {key.partition("/")[2] for key in (*trial.met, *reached(trial))}


def liftings_in(trial):
    other_paths(trial)
    return {key.partition("/")[2] for key in trial.met}


def missed_by(strategy, found_in, wanted):
    """Draw until all that is wanted was found, and return what was not."""
    missing = set(wanted)

    def completes(case):
        missing.difference_update(found_in(Trial(case)))
        return not missing

    with suppress(NoSuchExample):
        find(strategy, completes, settings=settings(max_examples=2000, phases=[Phase.generate]))
    return missing


@few
@given(st.data(), st.booleans())
def test_matchings_belong_to_their_instance(data, ties):
    lists = data.draw(strategies.instances(max_agents=7, ties=ties))
    pairs = data.draw(strategies.matchings(lists))
    assert ties or not certify.Instance(lists).has_ties
    assert certify.verify(lists, pairs, margin=True).margin == brute_force.margin(lists, pairs)


@few
@given(st.data(), strategies.one_sided_cases(max_agents=7))
def test_one_sided_margins_are_those_of_brute_force(data, case):
    for pairs in (case.pairs, data.draw(strategies.matchings(case.instance))):
        margin = certify.verify(case.instance, pairs, "all", margin=True).margin
        assert margin == brute_force.margin(case.lists, pairs, case.capacities)


@few
@given(st.data(), st.booleans(), st.booleans(), st.booleans())
def test_margins_with_capacities_are_those_of_brute_force(data, many_to_many, ties, one_sided):
    kind = {"many_to_many": many_to_many, "ties": ties, "one_sided": one_sided}
    case = data.draw(strategies.capacity_cases(max_agents=6, **kind))
    for pairs in (case.pairs, data.draw(strategies.matchings(case.instance))):
        margin = certify.verify(case.instance, pairs, margin=True).margin
        assert margin == brute_force.margin_with_quotas(case.lists, pairs, case.capacities)


@few
@given(strategies.finder_cases("random", "one-sided", "lower-quotas", max_agents=7))
def test_a_right_finder_passes(case):
    strategies.assert_found(case, certify.find(case.instance, "largest").pairs, "largest")


def test_a_finder_of_stable_matchings_is_shown_a_larger_one():
    @given(strategies.finder_cases("two-sided"))
    def claim(case):
        strategies.assert_found(case, iter(certify.find(case.lists, "stable").pairs), "largest")

    with pytest.raises(AssertionError, match=r"has 1 pair, but a popular one has 2\nBetter: "):
        claim()


@few
@given(strategies.tied_cases(max_agents=7))
def test_margins_with_ties_are_those_of_brute_force(case):
    margin = certify.verify(case.lists, case.pairs, "all", margin=True).margin
    assert margin == brute_force.margin(case.lists, case.pairs)


@few
@given(strategies.popular_matchings(min_agents=3, max_agents=30))
def test_the_planted_witness_proves_popularity(case):
    assert 3 <= len(case.lists) <= 30
    assert certify.check(case.lists, case.pairs, case.witness).valid


@few
@given(strategies.near_misses(max_agents=8))
def test_near_misses_are_beaten(case):
    assert brute_force.margin(case.lists, case.pairs) > 0


@settings(max_examples=3)
@given(strategies.popular_matchings(100, 100), strategies.tied_cases(100, 100))
def test_the_largest_size_can_be_drawn(popular, tied):
    assert len(popular.lists) == len(tied.lists) == 100


def test_matchings_reach_every_matching():
    lists = {"a": ["b", "c", "d"], "b": ["a", "c"], "c": ["d", "b", "a"], "d": ["a", "c"]}
    seen = set()
    given(strategies.matchings(lists))(lambda pairs: seen.add(frozenset(pairs)))()
    assert seen == set(map(frozenset, brute_force.all_matchings(lists)))


def test_popular_matchings_reach_every_structure():
    wanted = {*takewhile("margin-above-1".__ne__, STRUCTURES), "cuts"}
    assert missed_by(strategies.popular_matchings(), structures_in, wanted) == set()


def test_every_way_of_lifting_is_reached():
    # These ways want several blocking edges along one path, which one turned vote seldom gives.
    crowded = {"cuts-cross", "both-cut"}
    wanted = LIFTING_CASES.keys() - crowded
    assert missed_by(strategies.near_misses(), liftings_in, wanted) == set()
    assert missed_by(strategies.arbitrary_cases(), liftings_in, crowded) == set()


@pytest.mark.parametrize(
    ("strategy", "name"),
    [
        (strategies.tied_cases(), "tie-with-partner"),
        (strategies.one_sided_cases(), "several-seats"),
        (strategies.capacity_cases(), "no-plain-dual"),
        (strategies.capacity_cases(many_to_many=True), "many-to-many"),
        (strategies.capacity_cases(ties=True), "tie-with-partner"),
        (strategies.capacity_cases(one_sided=True, lower_quotas=True), "at-lower-quota"),
    ],
)
def test_the_other_markets_reach_what_sets_them_apart(strategy, name):
    assert missed_by(strategy, structures_in, {name, "margin-above-1"}) == set()


def test_an_odd_set_shrinks_to_the_smallest_one():
    case = find(strategies.popular_matchings(), lambda case: case.witness["odd_sets"])
    assert sorted(map(len, case.lists.values())) == [1, 2, 2, 3]


def test_a_near_miss_shrinks_to_three_agents():
    assert sorted(map(len, find(strategies.near_misses(), bool).lists.values())) == [1, 1, 2]


@pytest.mark.parametrize("sizes", [(5, 4), (2, 9), (3, 101)])
def test_impossible_sizes_are_refused(sizes):
    with pytest.raises(certify.InputError, match="must be from 3 to 100"):
        strategies.near_misses(*sizes)
