from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given

import lp
from lp import exact
from lp.cutting.relaxation import Relaxation
from lp.looped import looped_graph
from tests.lp.markets import TRIANGLE, Case, seeds, small_cases
from tests.lp.proofs import objective_of


def spoil_solver(monkeypatch, change, after_cuts):
    """Apply `change` to the first point that the solver returns, or else to all later ones."""
    solve = Relaxation.solve

    def spoiled(relaxation):
        point = solve(relaxation)
        return change(point) if bool(relaxation.odd_sets) == after_cuts else point

    monkeypatch.setattr(Relaxation, "solve", spoiled)


def test_noise_is_rounded_away(monkeypatch):
    expected = lp.solve_cutting(TRIANGLE.market)
    spoil_solver(monkeypatch, lambda point: replace(point, alpha=point.alpha - 1e-7), True)
    assert lp.solve_cutting(TRIANGLE.market) == expected


def test_rows_that_rounding_breaks_are_repaired(monkeypatch):
    # With y = 1.9 the triangle's rows fall short by 1/10, and this grid cannot hide it.
    monkeypatch.setattr(exact, "SCALES", (10,))
    spoil_solver(monkeypatch, lambda point: replace(point, y={(0, 1, 2): 1.9}), True)
    solution = lp.solve_cutting(TRIANGLE.market)
    assert solution.margin == 0
    assert solution.dual.odd_sets == (((0, 1, 2), Fraction(19, 10)),)
    assert 0 < objective_of(TRIANGLE, solution.dual) < 1


@given(small_cases, seeds)
def test_any_point_is_repaired_to_a_feasible_dual(case, seed):
    rng, market = np.random.default_rng(seed), case.market
    sets = [] if case.capacities else list(combinations(range(market.agents), 3))[::3]
    y = {agents: rng.uniform(-1, 1) for agents in sets}
    bound = exact.exact_bound(looped_graph(market), rng.uniform(-2, 2, market.agents), y, 0)
    assert objective_of(case, bound.dual) == bound.objective


@pytest.mark.parametrize(
    ("change", "after_cuts", "reason"),
    [
        (lambda p: replace(p, y={}), True, "margin is only known to lie between 0 and"),
        (lambda p: replace(p, alpha=p.alpha + 1), False, "optimum is only known to lie between 1"),
        (lambda p: replace(p, alpha=p.alpha * np.nan), True, "not a number"),
        (lambda p: replace(p, x=p.x * 2), False, "does not round to a matching"),
        (lambda p: replace(p, x=-p.x), False, "does not round to a matching"),
        (lambda p: replace(p, x=p.x * 0), False, "optimum is only known to lie between -4"),
    ],
)
def test_a_wrong_solver_gives_no_answer(monkeypatch, change, after_cuts, reason):
    spoil_solver(monkeypatch, change, after_cuts)
    with pytest.raises(lp.ProofError, match=reason):
        lp.solve_cutting(TRIANGLE.market)


def test_halves_are_not_taken_for_a_rival():
    graph = looped_graph(TRIANGLE.market)
    point = Relaxation(graph).solve()
    relaxed = exact.exact_primal(graph, point.x), exact.exact_bound(graph, point.alpha, {}, 1)
    with pytest.raises(lp.ProofError, match="does not round to a matching"):
        exact.proved_solution(graph, relaxed, relaxed)


def test_repair_spares_an_item_with_many_seats():
    case = Case({0: [1]}, [], {1: 10**15})
    bound = exact.exact_bound(looped_graph(case.market), np.zeros(2), {}, 1)
    assert bound == exact.Bound(lp.Dual((1, 0), ()), 1)
