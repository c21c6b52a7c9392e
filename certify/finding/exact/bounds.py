"""Turn a solver's multipliers into an integer proof that a case holds nothing of what is sought.

Weigh some rivals, and give each column the weighted votes that it earns against them. A dual of the
matching polytope bounds the total of any matching in the case. If the bound is negative, every such
matching loses to the weighted rivals, and so to one of them.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from certify.finding.exact.columns import Columns
from certify.finding.exact.relaxation import Solved
from certify.model.arrays import Flags, Ints

# What the largest multiplier is rounded to. Small numbers come first, as people read them.
# With the sizes that the search accepts, no sum of such numbers comes near 2^63.
_SCALES = (1, 2, 3, 4, 6, 12, 60, 10**3, 10**4, 10**6, 10**9)


@dataclass(frozen=True)
class Sought:
    """Matchings that no rival beats by more than `lead`, with at most `singles` single voters."""

    lead: int = 0
    singles: int | None = None


@dataclass(frozen=True, eq=False)
class Bound:
    # The columns of each rival, with its weight; the agents of each odd set, with its y.
    rivals: list[tuple[Ints, int]]
    odd_sets: list[tuple[Ints, int]]
    alpha: Ints


def prove_empty(columns: Columns, allowed: Flags, sought: Sought, solved: Solved) -> Bound | None:
    """None if no rounding of the multipliers is a proof."""
    duals = [solved.of_size, *solved.of_agents.tolist(), *(dual for _, dual in solved.of_rows)]
    largest = max(map(abs, duals))
    for scale in _SCALES if 0 < largest < np.inf else ():
        if bound := _rounded(columns, allowed, sought, solved, scale / largest):
            return bound
    return None


def _rounded(
    columns: Columns, allowed: Flags, sought: Sought, solved: Solved, factor: float
) -> Bound | None:
    """Floats end in the first lines. What follows is sound whatever they were."""
    rounded = [(row, round(dual * factor)) for row, dual in solved.of_rows]
    rivals = [(row.members, value) for row, value in rounded if row.is_rival and value > 0]
    odd_sets = [(row.members, -value) for row, value in rounded if not row.is_rival and value < 0]
    per_single = 0 if sought.singles is None else max(round(solved.of_size * factor), 0)
    alpha = np.rint(-solved.of_agents * factor).astype(np.int64)

    voters = columns.instance.voters
    alpha[voters:] = np.where(columns.never_full, 0, np.maximum(alpha, 0))[voters:]
    total_weight = sum(weight for _, weight in rivals)
    alpha[:voters] -= total_weight
    mixture = np.zeros(len(columns), np.int64)
    for rival, weight in rivals:
        mixture[rival] += weight
    lack = columns.votes(mixture) - alpha[columns.tails]
    lack -= np.where(columns.is_edge, alpha[columns.heads], per_single)
    for agents, y in odd_sets:
        lack -= y * columns.spanned(agents)
    # Raising each tail by the most that one of its columns lacks makes the dual feasible.
    raised = np.zeros_like(alpha)
    np.maximum.at(raised, columns.tails[allowed], lack[allowed])
    alpha += raised

    objective = int(alpha @ columns.seats) + sum(y * (len(agents) // 2) for agents, y in odd_sets)
    least_sought = -sought.lead * total_weight - per_single * (sought.singles or 0)
    return Bound(rivals, odd_sets, alpha) if objective < least_sought else None
