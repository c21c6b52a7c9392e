import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import highspy
import pulp
import pytest
from hypothesis import given, settings

import lp
from lp import explicit
from tests import brute_force
from tests.lp.markets import TRIANGLE, Case, houses, planted, roommates, small_cases
from tests.lp.proofs import assert_proved, weights_of

WITNESS = lp.Dual(tuple(map(Fraction, (-1, -1, 1, -1))), (((0, 1, 2), Fraction(2)),))


def fractional_optimum(case):
    """Half the best matching of the bipartite double cover, by trying every one."""
    weights = weights_of(case)
    best = {frozenset(): 0}
    for u in case.lists:
        for used, total in list(best.items()):
            for v in set(brute_force.ranks_of(case.lists[u])) - used:
                gain = weights[min(u, v), max(u, v)] - weights[u, u] - weights[v, v]
                best[used | {v}] = max(best.get(used | {v}, 0), total + gain)
    return Fraction(max(best.values()), 2) - 2 * len(case.pairs)


@settings(max_examples=300)
@given(small_cases)
def test_both_optima_equal_brute_force_and_are_proved(case):
    solution = lp.solve_explicit(case.market)
    assert solution.margin == brute_force.margin(case.lists, case.pairs, case.capacities)
    assert solution.fractional_optimum == (
        solution.margin if case.capacities else fractional_optimum(case)
    )
    assert_proved(case, solution)
    evaluation = lp.evaluate_lp2(case.market, solution.dual)
    assert (evaluation.feasible, evaluation.objective) == (True, solution.margin)
    rows = {(row.agents[0], row.agents[-1]): row.right for row in evaluation.rows}
    assert rows == dict(weights_of(case))


def test_the_triangle_is_popular_but_not_fractionally():
    half = Fraction(1, 2)
    halves = ((0, 1, half), (0, 2, half), (1, 2, half))
    assert lp.solve_explicit(TRIANGLE.market) == lp.Solution(
        0, ((0, 1), (2, 3)), WITNESS, 1, halves
    )


def test_the_largest_instance_that_fits_is_solved():
    case = roommates(1, 12)
    assert lp.fits_explicit(case.market)
    assert_proved(case, lp.solve_explicit(case.market))


@pytest.mark.parametrize("call", [lp.solve_explicit, lp.build_lp1, lp.build_lp2])
def test_a_larger_instance_is_declined(call):
    market = roommates(1, 13).market
    assert not lp.fits_explicit(market)
    with pytest.raises(lp.TooLargeError, match=r"13 agents have about 2\^12.*limit is 12 agents"):
        call(market)


def test_a_large_one_sided_market_is_declined():
    market = houses(0, 400, 20).market
    assert not lp.fits_explicit(market)
    with pytest.raises(lp.TooLargeError, match="one-sided market of at most 5,000"):
        lp.solve_explicit(market)


def test_unequal_optima_give_no_answer(monkeypatch):
    build = explicit.dual_model
    monkeypatch.setattr(
        explicit,
        "dual_model",
        lambda graph, sets: build(replace(graph, loops=graph.loops * 0), sets),
    )
    with pytest.raises(lp.SolverError, match="gave 0 for LP1 and 2 for LP2"):
        lp.solve_explicit(TRIANGLE.market)


@pytest.mark.parametrize("solve", [lp.solve_explicit, lp.solve_cutting])
def test_a_solver_that_stops_early_gives_no_answer(monkeypatch, solve):
    run = highspy.Highs.run

    def run_briefly(highs):
        highs.setOptionValue("simplex_iteration_limit", 1)
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", run_briefly)
    with pytest.raises(lp.SolverError, match="no optimum of LP1: Iteration limit"):
        solve(planted(0, 1).market)


@pytest.mark.parametrize("build", [lp.build_lp1, lp.build_lp2])
@pytest.mark.parametrize(("odd_sets", "optimum"), [(None, 0), ([], 1), ([[2, 1, 0]], 0)])
def test_the_models_solve_on_their_own(build, odd_sets, optimum):
    problem = build(TRIANGLE.market, odd_sets)
    problem.solve(pulp.HiGHS(msg=False))
    assert pulp.value(problem.objective) == pytest.approx(optimum)


def test_an_item_has_a_row_for_its_seats():
    problem = lp.build_lp1(Case({0: [2], 1: [2]}, [], {2: 7}).market)
    row = next(row for row in problem.constraints() if row.name == "degree_2")
    assert {term.name: factor for term, factor in row.items()} == {
        "x_0_2": 1,
        "x_1_2": 1,
        "x_2_2": 1,
    }
    assert (row.sense, row.constant) == (pulp.LpConstraintEQ, -7)


@pytest.mark.parametrize("agents", [(0, 1), (0, 1, 1), (0, 1, 4), (-1, 0, 1)])
def test_only_odd_sets_of_agents_are_taken(agents):
    with pytest.raises(ValueError, match="not an odd set of distinct agents"):
        lp.build_lp2(TRIANGLE.market, [agents])


def test_evaluation_shows_each_broken_row_exactly():
    tiny = Fraction(1, 10**30)
    evaluation = lp.evaluate_lp2(TRIANGLE.market, replace(WITNESS, alpha=(-1, -1, 1, -1 - tiny)))
    assert [row for row in evaluation.rows if not row.holds] == [
        lp.Row("edge_2_3", (2, 3), -tiny, 0),
        lp.Row("loop_3", (3,), -1 - tiny, -1),
    ]
    assert (evaluation.feasible, evaluation.objective) == (False, -tiny)


def test_a_negative_y_is_infeasible_though_every_row_holds():
    evaluation = lp.evaluate_lp2(TRIANGLE.market, lp.Dual((2, 2, 2, 2), (((0, 1, 2), -1),)))
    assert all(row.holds for row in evaluation.rows)
    assert not evaluation.feasible


def test_a_witness_is_evaluated_past_the_explicit_limit():
    market = planted(0, 10).market
    evaluation = lp.evaluate_lp2(market, lp.solve_cutting(market).dual)
    assert (evaluation.feasible, evaluation.objective) == (True, 0)


def test_importing_the_package_loads_no_solver():
    solvers = {"networkx", "rustworkx", "pulp", "highspy"}
    code = f"import sys, lp; print(sorted({solvers} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
