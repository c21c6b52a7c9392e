"""Engine 3 at any size: LP1 by cutting planes."""

import logging

import numpy as np

from lp.cutting.growth import grown_sets
from lp.cutting.relaxation import TOLERANCE, Point, Relaxation
from lp.cutting.rounding import rounded
from lp.cutting.separation import Support, fractional_components, is_violated, padberg_rao
from lp.errors import SolverError
from lp.exact import Bound, Primal, exact_bound, exact_primal, proved_solution
from lp.looped import LoopedGraph, looped_graph
from lp.market import Floats, Market
from lp.results import Cut, Method, OddSet, Round, Solution

# Rounding is tried when the bound has stood for this many rounds; then twice as many.
PATIENCE = 6

logger = logging.getLogger("lp")


def solve_cutting(market: Market) -> Solution:
    """Solve LP1 without odd sets, then add those that the optimum breaks.

    It ends when a matching weighs as much as the bound. Each round adds a row that is new and
    violated, and there are finitely many, but no polynomial bound on the rounds is claimed.
    """
    graph = looped_graph(market)
    if not (graph.weights > 0).any():
        # The zero dual covers every edge.
        nothing_gains = _made_exact(graph, graph.given.astype(np.float64), np.zeros(graph.agents))
        return proved_solution(graph, nothing_gains, nothing_gains, (Round(0.0, ()),))

    logger.info("solving LP1 without odd sets")
    relaxation = Relaxation(graph)
    point = relaxation.solve()
    relaxed = _made_exact(graph, point.x, point.alpha)
    if relaxed[0].integral:
        return proved_solution(graph, relaxed, relaxed, (Round(_shown(point), ()),))

    point, matching, rounds = _cut_until_attained(graph, relaxation, point)
    logger.info("making the dual exact")
    whole = _made_exact(graph, matching, point.alpha, point.y)
    return proved_solution(graph, whole, relaxed, rounds)


def _cut_until_attained(
    graph: LoopedGraph, relaxation: Relaxation, point: Point
) -> tuple[Point, Floats, tuple[Round, ...]]:
    """The last point, a matching that weighs as much, and the rounds that led there."""
    matching = graph.given.astype(np.float64)
    rounds: list[Round] = []
    patience = PATIENCE
    while not _attains(graph, matching, point):
        components = fractional_components(graph, point.x)
        bound = _shown(point)
        if not components:
            matching = point.x
            break
        if len(rounds) >= patience and rounds[-patience].bound == bound and bound.is_integer():
            logger.info("rounding to a matching")
            matching = max(matching, rounded(graph, point), key=graph.weight_of)
            patience *= 2
            if _attains(graph, matching, point):
                break
        grown = grown_sets(graph, point, components)
        cuts = _new_cuts(components, grown, set(relaxation.odd_sets))
        rounds.append(Round(bound, cuts))
        logger.info("cutting planes: round %d, margin at most %g", len(rounds), bound)
        relaxation.add([cut.agents for cut in cuts])
        point = relaxation.solve()
    return point, matching, (*rounds, Round(_shown(point), ()))


def _attains(graph: LoopedGraph, matching: Floats, point: Point) -> bool:
    return graph.weight_of(matching) >= point.value - TOLERANCE


def _new_cuts(
    components: list[Support], grown: list[OddSet], known: set[OddSet]
) -> tuple[Cut, ...]:
    """At least one violated row, by the cheapest method that finds one, and the grown sets."""
    cheap = [tuple(sorted(part)) for part in components if is_violated(part, set(part))]
    method: Method = "support" if cheap else "padberg-rao"
    violated = cheap or [agents for part in components for agents in padberg_rao(part)]
    if known.issuperset(violated):
        raise SolverError("HiGHS gave a fractional vertex that breaks no further odd-set row")
    found = dict.fromkeys(violated, method)
    for agents in grown:
        found.setdefault(agents, "grown")
    return tuple(Cut(agents, how) for agents, how in found.items() if agents not in known)


def _made_exact(
    graph: LoopedGraph, x: Floats, alpha: Floats, y: dict[OddSet, float] | None = None
) -> tuple[Primal, Bound]:
    primal = exact_primal(graph, x)
    return primal, exact_bound(graph, alpha, y or {}, primal.weight)


def _shown(point: Point) -> float:
    # Adding zero turns -0.0 into 0.0.
    return round(point.value, 6) + 0.0
