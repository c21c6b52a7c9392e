"""Engine 3 at any size: LP1 by cutting planes."""

import logging

from lp.errors import SolverError
from lp.exact import Bound, Primal, exact_bound, exact_primal, proved_solution
from lp.growth import grown_sets
from lp.looped import LoopedGraph, looped_graph
from lp.market import Market
from lp.relaxation import Point, Relaxation
from lp.results import Cut, Round, Solution
from lp.separation import TOLERANCE, fractional_components, is_violated, padberg_rao

logger = logging.getLogger("lp")


def solve_cutting(market: Market) -> Solution:
    """Solve LP1 without odd sets, then add those that the optimum breaks until it is a matching."""
    graph = looped_graph(market)
    relaxation = Relaxation(graph)
    point = relaxation.solve()
    relaxed = _made_exact(graph, point)
    rounds = []
    while point.value > TOLERANCE and (components := fractional_components(graph, point.x)):
        cuts = [Cut(tuple(sorted(c)), "support") for c in components if is_violated(c, set(c))]
        cuts = cuts or [Cut(z, "padberg-rao") for c in components for z in padberg_rao(c)]
        known = {*relaxation.odd_sets, *(c.agents for c in cuts)}
        cuts += [Cut(z, "grown") for z in grown_sets(graph, point, components) if z not in known]
        if not cuts:
            raise SolverError("HiGHS gave a fractional vertex that breaks no odd-set row")
        rounds.append(Round(round(point.value, 6), tuple(cuts)))
        relaxation.add([cut.agents for cut in cuts])
        point = relaxation.solve()
    rounds.append(Round(round(point.value, 6), ()))
    return proved_solution(graph, _made_exact(graph, point, True), relaxed, tuple(rounds))


def _made_exact(graph: LoopedGraph, point: Point, last: bool = False) -> tuple[Primal, Bound]:
    primal = exact_primal(
        graph, graph.given * 1.0 if last and point.value <= TOLERANCE else point.x
    )
    return primal, exact_bound(graph, point.alpha, point.y, primal.weight)
