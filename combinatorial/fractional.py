"""Why a popular matching loses to a half-integral one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.auxiliary import AuxiliaryGraph
from combinatorial.kernel import Ints
from combinatorial.paths import path_to_root
from combinatorial.profile import frozen
from combinatorial.search import NONE, Forest


@dataclass(frozen=True, eq=False)
class FractionalStructure:
    """An odd alternating cycle of G_M, and the alternating path that leads to it.

    Structure a): `cycle` starts at the middle of a star, and `path` is that agent alone.
    Structure b): `path` starts with a blocking edge and ends at the first agent of `cycle`.
    Taking `whole_pairs` with x = 1 and `half_pairs` with x = 1/2 in place of the pairs that they
    touch gives a fractional matching that wins by 1.
    """

    path: Ints
    cycle: Ints

    @property
    def kind(self) -> str:
        return "a" if len(self.path) == 1 else "b"

    @property
    def whole_pairs(self) -> Ints:
        return self.path[:-1].reshape(-1, 2)

    @property
    def half_pairs(self) -> Ints:
        return np.column_stack([self.cycle, np.concatenate([self.cycle[1:], self.cycle[:1]])])


def find_fractional_structure(
    graph: AuxiliaryGraph, forest: Forest, compiled: bool
) -> FractionalStructure | None:
    """The structure at the first blossom of a popular matching's search, if it had a blossom.

    The first blossom has none inside it or on its stem, so it is a plain cycle on a plain path.
    """
    absorbed = forest.bridges_near.take(forest.order) != NONE
    if not absorbed.any():
        return None
    first = forest.order[absorbed.argmax()]
    left, right = (
        path_to_root(forest, int(bridges[first]), compiled)[::-1]
        for bridges in (forest.bridges_near, forest.bridges_far)
    )
    shared = min(len(left), len(right))
    stem_length = np.count_nonzero(left[:shared] == right[:shared])
    path = left[:stem_length].copy()
    if stem_length == 1:
        path[0] = graph.middles[path[0] - graph.first_star]
    else:
        # That agent is off the stem and the cycle. As an inner node it would be a child of a root,
        # since roots are scanned first; as an outer node it would close a blocking cycle.
        path[0] = graph.blockers(path[1])[0]
    cycle = np.concatenate([path[-1:], left[stem_length:], right[stem_length:][::-1]])
    return FractionalStructure(frozen(path), frozen(cycle))
