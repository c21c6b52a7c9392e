"""Brute force on many patterns at once. It reads their digits, and never sees a list."""

from __future__ import annotations

import numpy as np

from certify.crosscheck.cases.patterns import Shape
from certify.model.arrays import Ints
from combinatorial.hints import lowest_bit, unsigned
from combinatorial.kernel import runner

# No best rival uses an edge of this weight: its two ends lose at most 2 by staying alone.
_NO_EDGE = -3


def brute_force_margins(shape: Shape, digits: Ints) -> Ints:
    """The largest lead of any matching, for each column of `digits`."""
    agents, count = shape.agents, digits.shape[1]
    # The pairs of the matching keep the weight 0.
    weights = np.zeros((agents, agents, count), np.int8)
    for (u, v), radix, row in zip(shape.slots, shape.radices, digits, strict=True):
        # The highest digit is the weight 2, and each digit below it is 2 less.
        weights[u, v] = 2 * row + (4 - 2 * radix)
        weights[u, v] += (row == 0) * np.int8(_NO_EDGE - (4 - 2 * radix))
    leads = np.zeros((1 << agents, count), np.int8)
    runner(_best_leads, True)(agents, 2 * shape.pairs, count, weights.ravel(), leads.ravel())
    margins: Ints = leads[-1].copy()
    return margins


def _best_leads(agents: int, matched: int, count: int, weights: Ints, leads: Ints) -> None:
    """For each set of agents, the most votes that a matching within it gets from them.

    The first agent of the set stays alone, which it votes against if it has a partner now, or it
    takes another one of the set. All patterns take each step together, as vector instructions.
    """
    for group in range(1, 1 << agents):
        first, others = lowest_bit(group), group & (group - 1)
        best, rest = leads[group * count :][:count], leads[others * count :][:count]
        for pattern in range(count):
            best[unsigned(pattern)] = rest[unsigned(pattern)] - (first < matched)
        for other in range(first + 1, agents):
            if others >> other & 1:
                rest = leads[(others - (1 << other)) * count :][:count]
                weight = weights[(first * agents + other) * count :][:count]
                for pattern in range(count):
                    at = unsigned(pattern)
                    best[at] = max(best[at], np.int8(rest[at] + weight[at]))
