"""The input of engine 1."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.kernel import Ints

SINGLE = -1


@dataclass(frozen=True, eq=False)
class Profile:
    """Strict, mutual preference lists and a matching on agents 0..n-1.

    The arrays must be valid: compiled kernels check no bounds. `certify.Instance` and
    `certify.Matching` hold arrays that are.
    """

    # Agent v lists neighbours[indptr[v]:indptr[v + 1]], best first.
    indptr: Ints
    neighbours: Ints
    # For the entry w in the list of v, the place of v in the list of w.
    back_ranks: Ints
    # The partner of each agent, or SINGLE.
    mates: Ints

    def choices(self, agent: int) -> Ints:
        return self.neighbours[self.indptr[agent] : self.indptr[agent + 1]]


def frozen(array: Ints) -> Ints:
    array.flags.writeable = False
    return array


def nodes(count: int, value: int) -> Ints:
    """An array with room for one node number per entry."""
    return np.full(count, value, np.int32)
