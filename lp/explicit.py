"""Engine 3 on small instances: LP1 and LP2 with every odd set, solved one by one."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from lp.errors import SolverError, TooLargeError
from lp.exact import Bound, Primal, exact_bound, exact_primal, proved_solution
from lp.highs import require_optimum
from lp.looped import LoopedGraph, looped_graph
from lp.market import Floats, Market
from lp.models import (
    MAX_EXPLICIT_ONE_SIDED_SIZE,
    dual_model,
    every_odd_set,
    fits_explicit,
    primal_model,
)
from lp.results import OddSet, Solution

# What rounding may add to the objective of a dual whose denominators fit none of the grids.
ROUNDING_LOSS = Fraction(1, 10**6)


def solve_explicit(market: Market) -> Solution:
    """Solve LP1 and LP2 as separate models, and LP1 without odd sets.

    The time is exponential in the number of agents; see `fits_explicit`.
    """
    odd_sets = every_odd_set(market)
    if not fits_explicit(market):
        raise TooLargeError(
            f"the explicit LP takes a one-sided market of at most {MAX_EXPLICIT_ONE_SIDED_SIZE:,} "
            f"agents and list entries together; this has {market.agents + len(market.neighbours):,}"
        )
    graph = looped_graph(market)
    whole = _solve_both(graph, odd_sets)
    # A dual without odd sets bounds the relaxation too, which then has the same optimum.
    relaxed = _solve_both(graph, []) if whole[1].dual.odd_sets else whole
    return proved_solution(graph, whole, relaxed)


def _solve_both(graph: LoopedGraph, odd_sets: Sequence[OddSet]) -> tuple[Primal, Bound]:
    modest = graph.with_modest_capacities()
    lp1, lp2 = primal_model(modest, odd_sets), dual_model(modest, odd_sets)
    if graph.agents:
        _solve(lp1.problem)
        _solve(lp2.problem)
    primal = exact_primal(graph, _values(lp1.others))
    y = {z: value for z, value in zip(odd_sets, _values(lp2.others).tolist(), strict=True) if value}
    bound = exact_bound(graph, _values(lp2.per_agent), y, primal.weight)
    if abs(bound.objective - primal.weight) > ROUNDING_LOSS:
        raise SolverError(
            f"LP1 and LP2 must have equal optima, but HiGHS gave {primal.weight} for LP1 and "
            f"{bound.objective} for LP2"
        )
    return primal, bound


def _solve(problem: Any) -> None:
    import pulp

    problem.solve(pulp.HiGHS(mip=False, msg=False, presolve="off"))
    # PuLP's own status calls a solve that hit a limit optimal, and differs between versions.
    require_optimum(problem.solverModel, problem.name)


def _values(variables: Sequence[Any]) -> Floats:
    return np.array([variable.varValue for variable in variables], dtype=np.float64)
