import logging
import random
from collections import Counter
from itertools import combinations

import pytest
from hypothesis import given, settings

import lp
from lp import highs
from lp.cutting import rounds as cutting
from lp.cutting.separation import is_violated, padberg_rao
from tests import brute_force
from tests.lp.markets import (
    TRIANGLE,
    houses,
    larger_cases,
    one_blossom,
    planted,
    ring,
    seeds,
    small_cases,
)
from tests.lp.proofs import assert_proved


def methods_of(solution):
    return Counter(cut.method for step in solution.rounds for cut in step.cuts)


@settings(max_examples=300)
@given(small_cases)
def test_the_optima_equal_the_explicit_ones(case):
    solution, explicit = lp.solve_cutting(case.market), lp.solve_explicit(case.market)
    assert solution.margin == brute_force.margin(case.lists, case.pairs, case.capacities)
    assert solution.margin == explicit.margin
    assert solution.fractional_optimum == explicit.fractional_optimum
    assert_proved(case, solution)


@settings(max_examples=150)
@given(larger_cases)
def test_larger_answers_are_proved_and_reproducible(case):
    solution = lp.solve_cutting(case.market)
    assert solution.margin == lp.best_rival(case.market, "rustworkx").margin
    assert_proved(case, solution)
    assert lp.solve_cutting(case.market) == solution
    bounds = [step.bound for step in solution.rounds]
    assert bounds == sorted(bounds, reverse=True)
    assert (bounds[0], bounds[-1]) == (solution.fractional_optimum, solution.margin)


def test_the_rounds_of_the_triangle(caplog):
    with caplog.at_level(logging.INFO, "lp"):
        rounds = lp.solve_cutting(TRIANGLE.market).rounds
    assert rounds == (lp.Round(1, (lp.Cut((0, 1, 2), "support"),)), lp.Round(0, ()))
    assert "cutting planes: round 1, margin at most 1" in caplog.messages


@pytest.mark.parametrize("shape", ["cycle", "nested", "ears"])
def test_a_large_blossom_takes_few_rounds(shape):
    case = one_blossom(shape, 300)
    solution = lp.solve_cutting(case.market)
    assert_proved(case, solution)
    assert [len(agents) for agents, _ in solution.dual.odd_sets] == [601]
    assert len(solution.rounds) <= 5


@pytest.mark.parametrize("case", [planted(0, 20, ties=True), ring(0, 100, 0.5), houses(0, 40, 9)])
def test_the_path_for_large_instances_gives_the_same_optima(monkeypatch, case):
    expected = lp.solve_cutting(case.market)
    monkeypatch.setattr(highs, "LARGE_FROM_COLUMNS", 1)
    solution = lp.solve_cutting(case.market)
    assert_proved(case, solution)
    assert solution.fractional_optimum == expected.fractional_optimum
    assert lp.solve_cutting(case.market) == solution


def test_exact_separation_finishes_without_the_heuristics(monkeypatch):
    monkeypatch.setattr(cutting, "grown_sets", lambda *_: [])
    monkeypatch.setattr(cutting, "PATIENCE", 10**9)
    methods = Counter()
    for seed in range(60):
        case = ring(seed, 80, 0.8)
        solution = lp.solve_cutting(case.market)
        assert_proved(case, solution)
        methods += methods_of(solution)
    assert methods["padberg-rao"] > 0


def test_rounding_ends_a_stall(caplog):
    with caplog.at_level(logging.INFO, "lp"):
        for seed in range(6):
            case = ring(seed, 300)
            solution = lp.solve_cutting(case.market)
            assert_proved(case, solution)
            assert len(solution.rounds) <= 3 * cutting.PATIENCE
    assert "rounding to a matching" in caplog.messages


def test_a_vertex_that_cannot_be_cut_gives_no_answer(monkeypatch):
    monkeypatch.setattr(cutting, "is_violated", lambda *_: False)
    monkeypatch.setattr(cutting, "padberg_rao", lambda _: [])
    with pytest.raises(lp.SolverError, match="breaks no further odd-set row"):
        lp.solve_cutting(TRIANGLE.market)


def support_of(values):
    support = {agent: {} for edge in values for agent in edge}
    for (u, v), value in values.items():
        support[u][v] = support[v][u] = value
    return support


def test_padberg_rao_finds_two_triangles_in_an_even_component():
    heavy = dict.fromkeys([(0, 1), (0, 2), (3, 4), (3, 5)], 0.4)
    support = support_of(heavy | {(1, 2): 0.6, (4, 5): 0.6, (0, 3): 0.2})
    assert not is_violated(support, set(support))
    assert set(padberg_rao(support)) & {(0, 1, 2), (3, 4, 5)}


@settings(max_examples=200)
@given(seeds)
def test_padberg_rao_finds_a_cut_exactly_when_there_is_one(seed):
    rng, free, twelfths = random.Random(seed), [12] * 8, Counter()
    for _ in range(40):
        u, v = sorted(rng.sample(range(8), 2))
        amount = min(free[u], free[v], rng.randint(1, 6))
        twelfths[u, v] += amount
        free[u] -= amount
        free[v] -= amount
    violated = {
        agents
        for size in (3, 5, 7)
        for agents in combinations(range(8), size)
        if sum(twelfths[edge] for edge in combinations(agents, 2)) > 12 * (size // 2)
    }
    found = set(padberg_rao(support_of({e: x / 12 for e, x in twelfths.items() if x})))
    assert found <= violated
    assert bool(found) == bool(violated)
