"""From floating point to proofs. The solver only proposes; integer arithmetic decides here."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from lp.changes import Edge, without_idle_changes
from lp.errors import ProofError
from lp.looped import LoopedGraph
from lp.market import Floats, Ints
from lp.results import Dual, OddSet, Round, Solution

# Denominators to try, prettiest first. The last is finer than the solver's own accuracy.
SCALES = (1, 2, 4, 12, 5040, 5040 * 2**20)


@dataclass(frozen=True, eq=False)
class Primal:
    """A half-integral matching, known to respect every capacity."""

    x_2x: Ints
    weight: Fraction
    """Its w_M-weight, loops included."""

    @property
    def integral(self) -> bool:
        """Whether it is a matching."""
        return not (self.x_2x & 1).any()


@dataclass(frozen=True)
class Bound:
    """A dual that is known to be feasible, so that no matching outweighs `objective`."""

    dual: Dual
    objective: Fraction


def exact_primal(graph: LoopedGraph, x: Floats) -> Primal:
    """Round `x` to halves and weigh it, or raise if that is no fractional matching."""
    x_2x = _scaled(x, 2, largest=2)
    if (x_2x < 0).any() or ((graph.load(x_2x) + 1) // 2 > graph.capacities).any():
        raise ProofError("the LP solver's solution does not round to a matching")
    return Primal(x_2x, Fraction(int(graph.gains @ x_2x), 2) + int(graph.loops.sum()))


def exact_bound(
    graph: LoopedGraph, alpha: Floats, y: Mapping[OddSet, float], aim: Fraction
) -> Bound:
    """Round and repair a dual on finer and finer grids, until its objective is down to `aim`.

    If no grid gets there, the best of them is returned.
    """
    values = np.array(list(y.values()), dtype=np.float64)
    # An optimal alpha or y is at most the largest gain, unless it costs nothing.
    largest = 2 * max(4, int(graph.gains.max(initial=0)), -int(graph.loops.min(initial=0)))
    attempts = []
    for scale in (s for s in SCALES if s * largest * (len(y) + 4) < 2**62):
        rounded = dict(zip(y, _scaled(values, scale, largest).tolist(), strict=True))
        sets = {agents: value for agents, value in rounded.items() if value > 0}
        repaired = _repair(graph, _scaled(alpha, scale, largest), sets, scale)
        attempts.append((_objective(graph, repaired, sets) / scale, scale, repaired, sets))
        if attempts[-1][0] <= aim:
            break
    objective, scale, repaired, sets = min(attempts, key=lambda attempt: attempt[:2])
    numerators = repaired.tolist()
    fractions = {value: Fraction(value, scale) for value in {*numerators, *sets.values()}}
    dual = Dual(
        tuple(fractions[value] for value in numerators),
        tuple((agents, fractions[sets[agents]]) for agents in sorted(sets)),
    )
    return Bound(dual, objective)


def proved_solution(
    graph: LoopedGraph,
    whole: tuple[Primal, Bound],
    relaxed: tuple[Primal, Bound],
    rounds: tuple[Round, ...] = (),
) -> Solution:
    """Join the primal and dual of LP1 and of its relaxation, if they prove both optima."""
    (rival, bound), (fractional, relaxed_bound) = whole, relaxed
    if relaxed_bound.dual.odd_sets or relaxed_bound.objective != fractional.weight:
        raise ProofError(
            "the LP solver's dual could not be made exact: the fractional optimum is only known "
            f"to lie between {fractional.weight} and {relaxed_bound.objective}"
        )
    if not rival.integral:
        raise ProofError("the LP solver's solution does not round to a matching")
    if relaxed_bound.objective == rival.weight:
        bound, fractional = relaxed_bound, rival
    if not rival.weight <= bound.objective < rival.weight + 1:
        raise ProofError(
            "the LP solver's dual could not be made exact: the margin is only known to lie "
            f"between {rival.weight} and {bound.objective}"
        )
    rival_2x = _edges_of(graph, rival)
    fractional_2x = rival_2x if fractional is rival else _edges_of(graph, fractional)
    shares = {1: Fraction(1, 2), 2: Fraction(1)}
    return Solution(
        margin=int(rival.weight) - int(graph.weights @ graph.given),
        rival=tuple(rival_2x),
        dual=bound.dual,
        fractional_optimum=fractional.weight,
        fractional_rival=tuple((u, v, shares[x]) for (u, v), x in fractional_2x.items()),
        rounds=rounds,
    )


def _scaled(values: Floats, scale: int, largest: int) -> Ints:
    if not np.isfinite(values).all():
        raise ProofError("the LP solver returned a value that is not a number")
    modest = np.maximum(np.minimum(values, largest), -largest)
    scaled: Ints = np.rint(modest * scale).astype(np.int64)
    return scaled


def _repair(graph: LoopedGraph, alpha: Ints, y: Mapping[OddSet, int], scale: int) -> Ints:
    """Raise `alpha` until every row of LP2 holds. All values are in units of 1/`scale`."""
    alpha = np.maximum(alpha, graph.loops * scale)
    needed = graph.weights * scale
    for agents, value in y.items():
        needed[graph.spanned(agents)] -= value
    for edge in np.flatnonzero(alpha[graph.tails] + alpha[graph.heads] < needed).tolist():
        u, v = graph.tails[edge], graph.heads[edge]
        cheaper = u if graph.capacities[u] <= graph.capacities[v] else v
        alpha[cheaper] += max(0, needed[edge] - alpha[u] - alpha[v])
    return alpha


def _objective(graph: LoopedGraph, alpha: Ints, y: Mapping[OddSet, int]) -> Fraction:
    # Built-in ints, because a capacity may be as large as 64 bits allow.
    terms = zip(alpha.tolist(), graph.capacities.tolist(), strict=True)
    return Fraction(
        sum(value * seats for value, seats in terms)
        + sum(value * (len(agents) // 2) for agents, value in y.items())
    )


def _edges_of(graph: LoopedGraph, primal: Primal) -> dict[Edge, int]:
    def where(values: Ints, present: Ints) -> dict[Edge, int]:
        return dict(zip(graph.ends(present > 0), values[present > 0].tolist(), strict=True))

    given_2x, x_2x = 2 * graph.given, primal.x_2x
    return without_idle_changes(
        where(given_2x, given_2x), where(x_2x, x_2x), where(graph.gains, given_2x + x_2x)
    )
