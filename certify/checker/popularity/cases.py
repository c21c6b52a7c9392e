"""By how much can a rival lead at most? docs/certificates.md gives the argument.

Splits divide the rivals into cases: in one an agent empties no seat, in the other it takes no free
one. In each case a dual gives a value alpha to each filled seat and beta to each free one.

    pair of the matching:  its two alphas add up to 0 or more;  beta >= 0
    z(edge):               what its two votes exceed the values of two seats by, at most
    gamma(agent):          what its vote on emptying a seat exceeds that seat's alpha by, at most
    bound:                 sum of alpha + free seats * beta + z + seats that may be emptied * gamma
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul
from typing import TypeAlias

import numpy as np

from certify.certificates.popularity import SeatDual
from certify.checker.popularity.labels import rows_of_seats
from certify.checker.popularity.seats import Offers, Seats
from certify.checker.report import Findings
from certify.model.arrays import Ints

# None is all rivals. Any other case is its parent, the agent of the split, and whether that grows.
_Case: TypeAlias = "tuple[_Case, int, bool] | None"


def check_cases(seats: Seats, steps: Sequence[int | SeatDual], findings: Findings) -> int | None:
    """The largest bound of any case, or None if the steps do not cover every rival."""
    open_cases: list[_Case] = [None]
    bounds, before = [], findings.count
    for step in steps:
        if not open_cases:
            findings.add("extra-case", "a step comes after the last case")
            return None
        case = open_cases.pop()
        if isinstance(step, SeatDual):
            bounds.append(_bound(seats, case, step, findings))
        else:
            open_cases += [(case, step, False), (case, step, True)]
    if open_cases:
        findings.add("open-case", "the steps end before every case has a bound")
    return max(bounds) if findings.count == before else None


def _bound(seats: Seats, case: _Case, dual: SeatDual, findings: Findings) -> int:
    names, free, spare = seats.instance.names, seats.free.copy(), seats.spare.copy()
    while case is not None:
        case, agent, grows = case
        (spare if grows else free)[agent] = 0
    findings.add_each(
        "pair-row",
        dual.pairs[dual.alpha[:, 0] < -dual.alpha[:, 1]],
        lambda pair: f"the two alphas of the pair {names.quoted_pair(pair)} add up to less than 0",
    )
    findings.add_each(
        "negative-beta",
        (dual.beta < 0).nonzero()[0],
        lambda v: f"{names.quoted(v)} has beta = {dual.beta[v]}, which is below 0",
    )
    # The added entry is the one that a seat without a row picks.
    alpha = np.append(dual.alpha.ravel(), 0)[rows_of_seats(seats, dual.pairs, findings)]
    gamma = np.zeros(len(free), alpha.dtype)
    np.maximum.at(gamma, seats.owners, -seats.weights[seats.owners] - alpha)
    uncovered = Offers(seats, alpha, dual.beta, free > 0).uncovered_edges()
    z = sum(int(most.sum()) for *_, most in uncovered)
    return sum(alpha.tolist()) + _product(free, dual.beta) + z + _product(spare, gamma)


def _product(counts: Ints, values: Ints) -> int:
    """In Python's integers, which cannot overflow."""
    (used,) = values.nonzero()
    return sum(map(mul, counts[used].tolist(), values[used].tolist()))
