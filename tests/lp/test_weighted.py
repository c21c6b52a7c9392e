import pytest
from hypothesis import given, settings

import lp
from lp.changes import without_idle_changes
from lp.weighted import MAX_AGENTS, RUSTWORKX_FROM_AGENTS
from tests import brute_force
from tests.lp.markets import TRIANGLE, Case, larger_cases, ring, small_cases
from tests.lp.proofs import lead_of


@pytest.mark.parametrize("backend", ["networkx", "rustworkx"])
@settings(max_examples=300)
@given(case=small_cases)
def test_the_best_rival_wins_by_the_brute_force_margin(backend, case):
    best = lp.best_rival(case.market, backend)
    assert best.margin == brute_force.margin(case.lists, case.pairs, case.capacities)
    assert lead_of(case, best.pairs) == best.margin


@given(larger_cases)
def test_rustworkx_equals_networkx(case):
    best = lp.best_rival(case.market, "rustworkx")
    assert lead_of(case, best.pairs) == best.margin
    assert best.margin == lp.best_rival(case.market, "networkx").margin


def test_auto_changes_back_end_with_size_and_says_when_the_rival_may_vary():
    assert lp.best_rival(ring(0, RUSTWORKX_FROM_AGENTS - 1).market).reproducible
    assert not lp.best_rival(ring(0, RUSTWORKX_FROM_AGENTS).market).reproducible


def test_a_popular_matching_is_its_own_best_rival():
    assert lp.best_rival(TRIANGLE.market, "rustworkx") == lp.BestRival(0, ((0, 1), (2, 3)), True)


def test_an_item_does_not_vote_for_being_filled():
    case = Case({0: [2], 1: [2]}, [(0, 2)], {2: 2})
    assert lp.best_rival(case.market) == lp.BestRival(1, ((0, 2), (1, 2)))


def test_only_changes_that_gain_are_kept():
    given_pairs = {(0, 1): 1, (3, 4): 1}
    rival = {(1, 2): 1, (4, 5): 1}
    gains = {(0, 1): 2, (1, 2): 2, (3, 4): 2, (4, 5): 3}
    assert without_idle_changes(given_pairs, rival, gains) == {(0, 1): 1, (4, 5): 1}


def test_an_unknown_back_end_is_refused():
    with pytest.raises(ValueError, match="unknown back end 'lemon'"):
        lp.best_rival(TRIANGLE.market, "lemon")


def test_too_many_agents_are_declined():
    market = Case({v: [] for v in range(MAX_AGENTS + 1)}, []).market
    with pytest.raises(lp.TooLargeError, match=r"at most 50,000 agents.*has 50,001"):
        lp.best_rival(market)
