import math
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

import certify
from certify import InputError, Instance, check_none, find
from certify.finding import goals, head_start
from certify.finding.exact import questions as exact
from certify.finding.exact import search, separation
from certify.finding.irving import Partition
from certify.generate import generate
from tests.brute_force import lead
from tests.certify.finding.cases import (
    KINDS,
    NO_STABLE,
    PATH,
    SAME_LISTS,
    TRIANGLE,
    Case,
    as_set,
    named,
    random_case,
    side_by_side,
)


def assert_agrees_with_brute_force(case):
    popular = case.popular
    one, largest, listed, least = (
        find(case.instance, goal) for goal in ("any", "largest", "all", "least-unpopular")
    )
    status = "found" if popular else "none"
    assert [one.status, largest.status, listed.status, least.status] == [status] * 4, case
    assert Counter(as_set(result.matching) for result in listed.results) == Counter(popular), case
    assert least.margin == case.margins[as_set(least.pairs)] == min(case.margins.values()), case
    if popular:
        assert {as_set(one.pairs), as_set(largest.pairs)} <= popular, case
        assert len(largest.pairs) == max(map(len, popular)), case
        assert certify.check(case.instance, one.pairs, one.certificate).valid
        report = certify.check(case.instance, largest.pairs, largest.certificate)
        larger = [list(map(tuple, m)) for m in case.margins if len(m) > len(largest.pairs)]
        dominant = all(lead(case.lists, rival, largest.pairs) < 0 for rival in larger)
        assert (report.valid, report.claims) == (True, (("dominant", True),) * dominant), case
        assert report.claims == largest.results[0].report.claims
    else:
        rivals = one.certificate.to_dict()["rivals"]
        for pairs in case.margins:
            pairs = list(map(tuple, pairs))
            assert any(lead(case.lists, rival, pairs) > 0 for rival in rivals), case
    return status


@pytest.mark.parametrize("kind", KINDS)
def test_every_goal_agrees_with_brute_force(kind):
    seen = Counter(assert_agrees_with_brute_force(random_case(kind, seed)) for seed in range(40))
    assert seen["found"] >= 10
    assert seen["none"] == 0 if kind == "two-sided" else seen["none"] >= 2


def test_instances_that_irving_does_not_settle_agree_with_brute_force():
    seen = Counter()
    for seed in range(900):
        agents = 6 + seed % 3
        instance, _ = generate("random", agents, degree=4, seed=seed)
        start = head_start.head_start(instance, largest=True)
        kind = "improvable" if start.improvable.any() else start.unsolved.any() and agents
        if kind and seen[kind] < 15:
            case = named(instance)
            status = assert_agrees_with_brute_force(case)
            if kind == "improvable" and len(find(instance, "largest").pairs) > len(
                find(instance).pairs
            ):
                status = "larger than stable"
            seen.update([kind, status if kind != "improvable" or status != "found" else "stable"])
    assert min(seen["found"], seen["none"], seen["stable"], seen["larger than stable"]) >= 2


@pytest.mark.parametrize("kind", KINDS)
def test_answers_add_up_over_the_parts_of_an_instance(kind):
    for first in range(0, 24, 4):
        cases = [random_case(kind, seed) for seed in range(first, first + 4)]
        instance = side_by_side(cases).instance
        margin = sum(min(case.margins.values()) for case in cases)
        assert find(instance, "least-unpopular").margin == margin
        largest = find(instance, "largest")
        assert largest.status == ("none" if margin else "found")
        if not margin:
            assert len(largest.pairs) == sum(max(map(len, case.popular)) for case in cases)
        if (count := math.prod(len(case.popular) for case in cases)) <= 30:
            assert len(find(instance, "all").results) == count


def test_parts_that_need_different_methods():
    # Only the search finds a popular matching of the first, and a largest one of the second.
    cases = [named(generate("random", 8, degree=4, seed=seed)[0]) for seed in (26, 58)]
    cases += [Case(PATH), Case(NO_STABLE)]
    instance = side_by_side(cases).instance
    assert find(instance).reasons == (
        "Found by Irving's algorithm, Irving's algorithm on the doubled instance "
        "and the exact search, part by part.",
    )
    most = sum(max(map(len, case.popular)) for case in cases)
    assert len(find(instance).pairs) < len(find(instance, "largest").pairs) == most


def test_the_proof_for_many_parts_names_only_the_one_at_fault():
    instance = side_by_side([Case(PATH)] * 50 + [Case(TRIANGLE)]).instance
    certificate = find(instance).certificate
    assert certificate.to_dict()["agents"] == ["50a", "50b", "50c"]
    assert check_none(instance, certificate).valid


@pytest.mark.parametrize(
    ("lists", "pairs"), [({}, []), ({"a": []}, []), ({"a": ["b"], "b": ["a"]}, [("a", "b")])]
)
@pytest.mark.parametrize("goal", goals.GOALS)
def test_the_smallest_instances(lists, pairs, goal):
    assert find(lists, goal).pairs == pairs


@pytest.mark.parametrize("seats", [1, 2])
def test_the_smallest_margin_where_voters_have_the_same_lists(seats):
    for rows in (
        ["xyz"] * 5,
        ["xyz", "xzy", "xyz", "xzy", "xyz"],
        ["xy", "xyz", "xy", "xyz", "xyz"],
    ):
        lists = {f"v{voter}": list(row) for voter, row in enumerate(rows)}
        case = Case(lists, {"x": seats, "y": 1, "z": 2})
        assert find(case.instance, "least-unpopular").margin == min(case.margins.values())


def test_a_market_without_lists_or_seats():
    for lists in ({"a": []}, {"a": ["x"]}):
        market = Instance(lists, one_sided=True, capacities={"x": 0})
        assert [result.matching.pairs for result in find(market, "all").results] == [[]]


def test_no_stable_matching_is_not_no_popular_matching():
    finding = find(NO_STABLE, "stable")
    assert (finding.status, finding.pairs, bool(finding)) == ("none", None, False)
    assert check_none(NO_STABLE, finding.certificate).verdict == "no-stable-matching"
    assert find(NO_STABLE)


@pytest.mark.parametrize(
    ("instance", "arguments", "reason"),
    [
        (Instance(SAME_LISTS, one_sided=True), ["stable"], "items do not rank"),
        ({"a": [["b", "c"]], "b": ["a"], "c": ["a"]}, ["stable"], "need not be popular"),
        (PATH, ["biggest"], "unknown goal 'biggest'"),
        (PATH, ["any", -1], "time limit must be 0 or more"),
        (PATH, ["any", math.nan], "time limit must be 0 or more"),
        (PATH, ["any", "1"], "time limit must be 0 or more"),
    ],
)
def test_refusals(instance, arguments, reason):
    with pytest.raises(InputError, match=reason):
        find(instance, *arguments)


@pytest.mark.parametrize("goal", goals.GOALS)
def test_no_time_gives_no_guess(goal):
    finding = find(PATH, goal, time_limit=0)
    assert (finding.status, finding.pairs, finding.certificate) == ("unknown", None, None)
    assert finding.reasons == ("the time limit of 0 s was reached",)


def test_the_time_limit_ends_a_search_that_would_take_hours():
    instance, _ = generate("random", 301, degree=300, seed=1)
    assert find(instance, time_limit=0.3).reasons == ("the time limit of 0.3 s was reached",)


def test_stated_sizes_end_in_unknown(monkeypatch):
    monkeypatch.setattr(separation, "MOST_AGENTS_TIMES_EDGES", 8)
    assert "beyond its limit of 8" in find(TRIANGLE).reasons[0]
    monkeypatch.undo()
    many = side_by_side([Case(PATH)] * 14).instance
    assert find(many, "all").reasons == ("there are more than 10,000 popular matchings to list",)


def test_a_large_market_is_refuted_by_its_crowd():
    items = {"x": 100, "y": 100, "z": 100}
    market = Instance({v: list(items) for v in range(201)}, one_sided=True, capacities=items)
    assert len(find(market).certificate.to_dict()["crowd"]) == 201


def test_the_crowd_stands_in_when_rivals_take_too_many_cases(monkeypatch):
    monkeypatch.setattr(exact, "_MOST_CASES_FOR_RIVALS", 1)
    finding = find(Instance(SAME_LISTS, one_sided=True))
    assert finding.certificate.to_dict()["crowd"] == ["a", "b", "c"]


def test_same_input_same_bytes():
    script = (
        "import certify; from certify.generate import generate;"
        "print(certify.find(generate('random', 21, degree=20)[0]).certificate.to_json(), end='')"
    )
    other = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    instance, _ = generate("random", 21, degree=20)
    assert {find(instance).certificate.to_json() for _ in range(3)} == {other}


def test_solvers_load_only_when_they_are_needed():
    script = (
        "import sys, certify; print('certify.finding' in sys.modules);"
        f"certify.find({PATH}, 'largest');"
        "print({'highspy', 'rustworkx', 'numba'} & set(sys.modules))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert printed == "False\nset()\n"


class TestFaultsGiveNoAnswer:
    @staticmethod
    def irving_says(monkeypatch, successors, signs):
        partition = Partition(np.array(successors), np.zeros(4, bool), np.array(signs))
        monkeypatch.setattr(head_start, "stable_partition", lambda *_, **__: partition)

    def test_an_unpopular_matching(self, monkeypatch):
        self.irving_says(monkeypatch, [1, 0, -1, -1], [0] * 4)
        assert "does not have the margin 0" in find(PATH).reasons[0]

    @pytest.mark.parametrize("signs", [[0, 0, 0, 0], [0, 1, 1, 0]])
    def test_a_popular_matching_that_is_not_largest(self, monkeypatch, signs):
        self.irving_says(monkeypatch, [-1, 2, 1, -1], signs)
        assert "proof that the matching is largest fails" in find(PATH, "largest").reasons[0]

    def test_a_bound_that_does_not_hold(self, monkeypatch):
        bound = search.Bound([], [], np.full(3, -1))
        monkeypatch.setattr(search, "prove_empty", lambda *_: bound)
        assert "our own certificate fails: step" in find(TRIANGLE).reasons[0]

    def test_multipliers_that_prove_nothing(self, monkeypatch):
        monkeypatch.setattr(search, "prove_empty", lambda *_: None)
        assert "prove nothing in exact arithmetic" in find(TRIANGLE).reasons[0]


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        ([PATH], "a popular matching of 1 pair"),
        ([PATH, "largest"], "a largest popular matching of 2 pairs"),
        ([PATH, "all"], "exactly 2 popular matchings"),
        ([NO_STABLE, "stable"], "no matching is stable"),
        ([TRIANGLE, "least-unpopular"], "no matching is popular; margin 1 with 1 pair"),
        ([PATH, "any", 0], "unknown, as the time limit of 0 s was reached"),
    ],
)
def test_repr(arguments, shown):
    assert repr(find(*arguments)) == f"<Finding: {shown}>"
