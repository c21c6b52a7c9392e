"""LP1 and LP2 as explicit PuLP models, for PuLP 3.3 and 4.

Everything is named by index, because PuLP rewrites characters and agents' names could collide.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any

from lp.errors import TooLargeError
from lp.looped import LoopedGraph, looped_graph
from lp.market import Market
from lp.results import Dual, Evaluation, OddSet, Row

MAX_EXPLICIT_AGENTS = 12
MAX_EXPLICIT_ONE_SIDED_SIZE = 5_000


@dataclass(frozen=True)
class Model:
    """A PuLP problem and its variables."""

    problem: Any
    per_agent: list[Any]
    """The loops of LP1, or the alphas of LP2."""
    others: list[Any]
    """The edges of LP1 in the graph's order, or the ys of LP2 in the order of the odd sets."""


def build_lp1(market: Market, odd_sets: Iterable[Sequence[int]] | None = None) -> Any:
    """LP1 as a `pulp.LpProblem`, with a row for each of `odd_sets`; None means every odd set.

    The variables are `x_U_V` with U <= V, and the rows `degree_V` and `odd_K` for the K-th set.
    """
    return primal_model(looped_graph(market), _chosen_sets(market, odd_sets)).problem


def build_lp2(market: Market, odd_sets: Iterable[Sequence[int]] | None = None) -> Any:
    """LP2 as a `pulp.LpProblem`, with a variable for each of `odd_sets`; None means every one.

    The variables are `alpha_V` and `y_K` for the K-th set, and the rows `edge_U_V` and `loop_V`.
    """
    return dual_model(looped_graph(market), _chosen_sets(market, odd_sets)).problem


def evaluate_lp2(market: Market, dual: Dual) -> Evaluation:
    """Plug `dual` into the LP2 model and evaluate each row exactly.

    Sets with y = 0 add nothing to any row and are left out, so this works at any size.
    """
    if len(dual.alpha) != market.agents:
        raise ValueError(f"the dual has {len(dual.alpha)} alphas for {market.agents} agents")
    sets = _chosen_sets(market, [agents for agents, _ in dual.odd_sets])
    graph = looped_graph(market)
    model = dual_model(graph, sets)
    y = [value for _, value in dual.odd_sets]
    variables = zip(model.per_agent + model.others, [*dual.alpha, *y], strict=True)
    point = {variable.name: Fraction(value) for variable, value in variables}

    def value_of(expression: Any) -> Fraction:
        terms = (point[term.name] * Fraction(factor) for term, factor in expression.items())
        return sum(terms, Fraction(0))

    rows = tuple(
        Row(
            name=row.name,
            agents=tuple(int(index) for index in row.name.split("_")[1:]),
            left=value_of(row),
            right=-Fraction(row.constant),
        )
        for row in model.problem.constraints()
    )
    feasible = all(row.holds for row in rows) and all(value >= 0 for value in y)
    # PuLP 4 keeps coefficients as floats, which a huge capacity does not survive.
    costs = zip(_dual_costs(graph, sets), point.values(), strict=True)
    return Evaluation(rows, sum((cost * value for cost, value in costs), Fraction(0)), feasible)


def fits_explicit(market: Market) -> bool:
    """Whether `solve_explicit` accepts a market of this size."""
    if market.one_sided:
        return market.agents + len(market.neighbours) <= MAX_EXPLICIT_ONE_SIDED_SIZE
    return market.agents <= MAX_EXPLICIT_AGENTS


def every_odd_set(market: Market) -> list[OddSet]:
    """All odd sets of three or more agents. A one-sided market is bipartite and needs none."""
    if market.one_sided:
        return []
    agents = market.agents
    if agents > MAX_EXPLICIT_AGENTS:
        raise TooLargeError(
            f"the explicit LP writes out every odd set, and {agents:,} agents have about "
            f"2^{agents - 1} of them; its limit is {MAX_EXPLICIT_AGENTS} agents"
        )
    return [z for size in range(3, agents + 1, 2) for z in combinations(range(agents), size)]


def primal_model(graph: LoopedGraph, odd_sets: Sequence[OddSet]) -> Model:
    """LP1. An odd set that spans no edge has no row."""
    import pulp

    problem = pulp.LpProblem("LP1", pulp.LpMaximize)
    edges = graph.ends()
    x = [problem.add_variable(f"x_{u}_{v}", 0) for u, v in edges]
    loops = [problem.add_variable(f"x_{v}_{v}", 0) for v in range(graph.agents)]
    weights = graph.weights.tolist() + graph.loops.tolist()
    problem.setObjective(linear(zip(x + loops, weights, strict=True)))

    incident = [[(loop, 1)] for loop in loops]
    for (u, v), variable in zip(edges, x, strict=True):
        incident[u].append((variable, 1))
        incident[v].append((variable, 1))
    for agent, seats in enumerate(graph.capacities.tolist()):
        problem.addConstraint(linear(incident[agent]) == seats, f"degree_{agent}")
    for index, inside in enumerate(_spanned_edges(graph, odd_sets)):
        if inside:
            row = linear((x[edge], 1) for edge in inside) <= len(odd_sets[index]) // 2
            problem.addConstraint(row, f"odd_{index}")
    return Model(problem, loops, x)


def dual_model(graph: LoopedGraph, odd_sets: Sequence[OddSet]) -> Model:
    """LP2. Each alpha is free but for its loop row."""
    import pulp

    problem = pulp.LpProblem("LP2", pulp.LpMinimize)
    alpha = [problem.add_variable(f"alpha_{v}") for v in range(graph.agents)]
    y = [problem.add_variable(f"y_{index}", 0) for index in range(len(odd_sets))]
    problem.setObjective(linear(zip(alpha + y, _dual_costs(graph, odd_sets), strict=True)))

    edges = graph.ends()
    covering = [[(alpha[u], 1), (alpha[v], 1)] for u, v in edges]
    for variable, inside in zip(y, _spanned_edges(graph, odd_sets), strict=True):
        for edge in inside:
            covering[edge].append((variable, 1))
    for (u, v), terms, weight in zip(edges, covering, graph.weights.tolist(), strict=True):
        problem.addConstraint(linear(terms) >= weight, f"edge_{u}_{v}")
    for agent, weight in enumerate(graph.loops.tolist()):
        problem.addConstraint(linear([(alpha[agent], 1)]) >= weight, f"loop_{agent}")
    return Model(problem, alpha, y)


def _dual_costs(graph: LoopedGraph, odd_sets: Sequence[OddSet]) -> list[int]:
    return [*graph.capacities.tolist(), *(len(agents) // 2 for agents in odd_sets)]


def _chosen_sets(market: Market, odd_sets: Iterable[Sequence[int]] | None) -> list[OddSet]:
    if odd_sets is None:
        return every_odd_set(market)
    chosen = [tuple(sorted(int(agent) for agent in agents)) for agents in odd_sets]
    if chosen and market.one_sided:
        raise ValueError("a one-sided market has no odd sets")
    for agents in chosen:
        distinct = {agent for agent in agents if 0 <= agent < market.agents}
        if len(agents) % 2 == 0 or len(distinct) < len(agents):
            raise ValueError(f"{agents} is not an odd set of distinct agents")
    return chosen


def _spanned_edges(graph: LoopedGraph, odd_sets: Sequence[OddSet]) -> list[list[int]]:
    if graph.agents > MAX_EXPLICIT_AGENTS:
        return [graph.spanned(agents).tolist() for agents in odd_sets]
    # For many tiny sets, looking up each pair is several times faster than numpy.
    index = {edge: position for position, edge in enumerate(graph.ends())}
    return [[index[pair] for pair in combinations(z, 2) if pair in index] for z in odd_sets]


def linear(terms: Iterable[tuple[Any, int]]) -> Any:
    """The sum of PuLP variables with their factors."""
    import pulp

    # PuLP 4 builds from pairs with `from_list`; PuLP 3 does so in the constructor.
    return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(list(terms))
