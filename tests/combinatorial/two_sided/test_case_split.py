"""The bounds on the margin when the splits run out."""

from dataclasses import replace

import pytest

from certify import Instance, Matching, check
from certify.generate import generate
from certify.verification.two_sided import _market_of, ask_case_split, ask_labels
from combinatorial.two_sided import case_split
from tests.combinatorial.two_sided.test_climbs import first_matching


def traps(count):
    """Each trap adds 1 to the flow and nothing to the margin. Two singles give the margin 2."""
    lists, pairs = {"x": ["y"], "y": ["x"]}, []
    for i in range(count):
        r, s, g, h = (f"{name}{i}" for name in "rsgh")
        lists |= {r: [g, h], s: [g, h], g: [r, s], h: [r, s]}
        pairs += [(r, h), (s, g)]
    return Matching(Instance(lists, capacities={f"h{i}": 2 for i in range(count)}), pairs)


def proved(matching):
    answer = ask_case_split(matching, False)
    assert check(matching.instance, matching, answer.certificate).violations == ()
    return answer


@pytest.mark.parametrize(
    ("splits", "high", "steps"), [(0, 5, 1), (1, 4, 3), (2, 4, 3), (3, 3, 7), (6, 3, 7)]
)
def test_each_level_of_splits_removes_one_trap(monkeypatch, splits, high, steps):
    monkeypatch.setattr(case_split, "MAX_SPLITS", splits)
    answer = proved(traps(3))
    assert (answer.margin, answer.margin_bounds) == (None, (2, high))
    assert len(answer.certificate.cases) == steps


def test_the_split_stops_when_the_bounds_meet():
    answer = proved(traps(3))
    assert (answer.margin, answer.margin_bounds, len(answer.certificate.cases)) == (2, None, 15)


@pytest.mark.parametrize(("spare", "margin"), [(-1, None), (0, 2)])
def test_larger_markets_get_fewer_splits(monkeypatch, spare, margin):
    matching = traps(3)
    monkeypatch.setattr(case_split, "MAX_SPLITS_TIMES_SIZE", 7 * _market_of(matching).size + spare)
    assert proved(matching).margin == margin


@pytest.mark.parametrize("seed", range(6))
def test_bounds_without_any_split_hold_the_margin(monkeypatch, seed):
    _, matching = generate("random-hospitals", 50, 3, seed, 0.3 * (seed % 2), 4, 0.4 * (seed > 2))
    margin = proved(matching).margin
    monkeypatch.setattr(case_split, "MAX_SPLITS", 0)
    rough = proved(matching)
    low, high = rough.margin_bounds or (rough.margin, rough.margin)
    assert 0 < low <= margin <= high


@pytest.mark.parametrize("seed", range(12))
def test_if_rounding_finds_no_winner_the_given_one_sets_the_directions(monkeypatch, ways, seed):
    matching = first_matching(seed)
    winner = check(matching.instance, matching, ask_labels(matching, True).certificate)
    monkeypatch.setattr(case_split, "MAX_SPLITS", 0)
    monkeypatch.setattr(case_split, "_unmixed", lambda flow, _: replace(flow, bound=0))
    answer = ask_case_split(matching, True)
    report = check(matching.instance, matching, answer.certificate)
    low, _ = answer.margin_bounds or (answer.margin, None)
    assert (report.violations, ways) == ((), {True})
    assert low >= (winner.rival_lead or 0)


def test_rounding_and_splits_run_the_way_that_was_chosen(ways):
    ask_case_split(traps(2), True)
    assert ways == {True}


@pytest.mark.parametrize("idle", [0, 5])
def test_one_edge_beside_pairs_that_have_no_other(idle):
    lists = {v: [v ^ 1] for v in range(2 + 2 * idle)}
    pairs = [(v, v + 1) for v in range(2, len(lists), 2)]
    assert proved(Matching(Instance(lists), pairs)).margin == 2
