import random
from collections import Counter
from dataclasses import replace
from threading import Event
from unittest.mock import DEFAULT, Mock

import highspy
import pytest

from benchmarks.sections.allocation import cohort
from certify import InputError, Instance, NoAnswerError, allocate, check, find, verify
from certify.finding.allocation import allocating, by_prices
from certify.finding.allocation.lottery import drawn
from certify.finding.allocation.progress import Progress
from certify.finding.deadline import Deadline
from certify.finding.one_sided.customary import rank_maximal, serial_dictatorship
from certify.finding.one_sided.market import Market
from certify.generate import generate
from tests.brute_force import ranks_of
from tests.certify.finding.cases import (
    KINDS,
    PATH,
    QUOTA_KINDS,
    TRIANGLE,
    as_set,
    quota_case,
    random_case,
)


def agrees_with_brute_force(case, seed):
    if not case.margins:
        with pytest.raises(InputError, match="the lower quotas cannot be met"):
            allocate(case.instance)
        return
    allocation, smallest = allocate(case.instance, seed), min(case.margins.values())
    assert case.margins[as_set(allocation.pairs)] == allocation.margin == smallest, case
    assert allocation.optimal, case
    assert not allocation.cut_short
    assert allocation.popular == allocation.largest == (smallest == 0), case
    most = max(len(pairs) for pairs, margin in case.margins.items() if margin == smallest)
    assert len(allocation.pairs) == most, case


@pytest.mark.parametrize("kind", KINDS + QUOTA_KINDS)
def test_the_margin_is_smallest_and_then_the_most_are_placed(kind):
    for seed in range(12):
        agrees_with_brute_force((random_case if kind in KINDS else quota_case)(kind, seed), seed)


def shuffled(case, rng):
    """The same market with its rows, and the entries of each tie, in another order."""

    def mixed(entries):
        return rng.sample(entries, len(entries))

    rows = mixed(list(case.lists.items()))
    lists = {v: [mixed(e) if isinstance(e, list) else e for e in row] for v, row in rows}
    capacities = case.capacities and dict(mixed(list(case.capacities.items())))
    return replace(case, lists=lists, capacities=capacities)


@pytest.mark.parametrize("kind", KINDS + QUOTA_KINDS)
def test_the_order_of_rows_and_of_tied_entries_does_not_matter(kind):
    rng = random.Random(kind)
    for seed in range(6):
        case = (random_case if kind in KINDS else quota_case)(kind, seed)
        if case.margins:
            one, other = (allocate(shuffled(case, rng).instance, seed) for _ in range(2))
            assert as_set(one.pairs) == as_set(other.pairs), case


def test_a_cohort_in_reverse_gets_the_same_places():
    instance = cohort(60, 1, skew=1.5, seats=4)
    lists, seats = instance.to_dict(), {f"p{k}": 4 for k in range(15)}
    backwards = Instance(dict(reversed(lists.items())), one_sided=True, capacities=seats)
    one, other = allocate(instance), allocate(backwards)
    assert one.margin == one.margin_floor > 1
    assert as_set(one.pairs) == as_set(other.pairs)
    assert find(instance, "least-unpopular").margin == one.margin


def test_the_lottery_gives_equals_the_same_chance():
    market = Instance({name: ["x"] for name in "abc"}, one_sided=True)
    winners = Counter(allocate(market, seed).pairs[0][0] for seed in range(150))
    assert all(35 <= winners[name] <= 65 for name in "abc")


def test_applicants_propose_wherever_they_stand_in_the_file():
    lists = {"g": ["s", "r"], "h": ["r", "s", "t"], "r": ["g", "h"], "s": ["h", "g"], "t": ["h"]}
    for seed in range(8):
        pairs = allocate(Instance(lists, capacities={"h": 2}), seed).pairs
        assert as_set(pairs) == as_set(["rg", "sh", "th"])


@pytest.mark.parametrize("kind", ["one-sided", "one-sided-ties"])
def test_the_ranks_are_best_among_the_fullest_of_the_smallest_margin(kind):
    for seed in range(25):
        case = random_case(kind, seed)

        def score(pairs, case=case):
            places = map(sorted, pairs)
            ranks = sum(ranks_of(case.lists[voter])[item] for item, voter in places)
            return case.margins[pairs], -len(pairs), ranks

        assert score(as_set(allocate(case.instance).pairs)) == min(map(score, case.margins)), case


def smallest_margin_by_one_integer_program(instance):
    """The matching x and its dual alpha together, for strict lists."""
    highs, lists = highspy.Highs(), instance.to_dict()
    highs.setOptionValue("output_flag", False)
    x = {(v, item): highs.addBinary() for v, row in lists.items() for item in row}
    seats = dict(zip(instance.names.values, instance.capacities.tolist(), strict=True))
    alpha = {v: highs.addIntegral(lb=-1 if v in lists else 0, ub=2) for v in seats}
    for v, row in lists.items():
        highs.addConstr(alpha[v] + sum(x[v, item] for item in row) >= 0)
        for place, item in enumerate(row):
            vote = 1 - x[v, item] - 2 * sum(x[v, better] for better in row[:place])
            highs.addConstr(alpha[v] + alpha[item] >= vote)
    for v, most in seats.items():
        highs.addConstr(sum(x[edge] for edge in x if v in edge) <= most)
    highs.minimize(sum(most * alpha[v] for v, most in seats.items()))
    return round(highs.getObjectiveValue())


def test_the_smallest_margin_agrees_with_another_integer_program(monkeypatch):
    # Without the descent, branch and bound has to find the prices too.
    monkeypatch.setattr(by_prices, "descend", lambda *_: ())
    margins = []
    for seed in range(2):
        instance = cohort(20, seed, skew=3.0, seats=2)
        margins.append(find(instance, "least-unpopular").margin)
        assert margins[-1] == smallest_margin_by_one_integer_program(instance)
    assert max(margins) > 1


def test_no_customary_rule_has_a_smaller_margin_even_without_any_search(monkeypatch):
    monkeypatch.setattr(by_prices, "descend", Mock(side_effect=KeyboardInterrupt))
    for seed in range(5):
        instance = cohort(80, seed, skew=1.5, seats=4)
        market = Market(drawn(instance, 0).instance, Deadline())
        ours = allocate(instance).margin
        for rule in (rank_maximal, serial_dictatorship):
            assert ours <= verify(market.instance, market.matching(rule(market))).margin


@pytest.mark.parametrize("kind", KINDS + QUOTA_KINDS)
def test_there_is_an_allocation_even_without_time(kind):
    for seed in range(4):
        case = (random_case if kind in KINDS else quota_case)(kind, seed)
        if case.margins:
            allocation = allocate(case.instance, time_limit=0)
            assert allocation.margin == case.margins[as_set(allocation.pairs)]
            assert allocation.margin_floor <= min(case.margins.values())


@pytest.mark.parametrize("how", ["ctrl-c", "stop"])
@pytest.mark.parametrize(
    "instance", [cohort(120, 2, skew=1.5, seats=4), generate("random", 21, degree=20, seed=1)[0]]
)
def test_an_interruption_inside_highs_keeps_the_best_so_far(monkeypatch, instance, how):
    stop = Event()

    def interrupt(_):
        if how == "ctrl-c":
            raise KeyboardInterrupt
        stop.set()

    monkeypatch.setattr(highspy.Highs, "run", interrupt)
    allocation = allocate(instance, stop=stop)
    assert (allocation.cut_short, allocation.optimal) == (True, False)
    assert check(instance, allocation.pairs, allocation.certificate).valid
    assert allocation.margin < allocate(instance, time_limit=0).margin + (not instance.one_sided)


def test_one_ctrl_c_during_the_proof_loses_nothing(monkeypatch):
    verifier = Mock(wraps=verify, side_effect=[KeyboardInterrupt, DEFAULT])
    monkeypatch.setattr(allocating, "verify", verifier)
    assert allocate(TRIANGLE).optimal


def test_a_false_lower_bound_gives_no_answer(monkeypatch):
    monkeypatch.setattr(Progress, "floor", 2)
    with pytest.raises(NoAnswerError, match="below its own lower bound"):
        allocate(TRIANGLE)


@pytest.mark.parametrize("seed", ["1", 1.5, True, None])
def test_a_seed_is_a_whole_number(seed):
    with pytest.raises(InputError, match="the seed must be a whole number"):
        allocate(TRIANGLE, seed)


def test_repr():
    assert repr(allocate(PATH, 7)) == "<Allocation: 2 pairs, popular, seed 7>"
    assert repr(allocate(TRIANGLE)) == "<Allocation: 1 pair, margin 1 (the smallest), seed 0>"
