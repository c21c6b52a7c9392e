"""The dual witness of a popular matching, read off the finished search."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.auxiliary import AuxiliaryGraph
from combinatorial.kernel import Ints
from combinatorial.profile import frozen
from combinatorial.search import Forest


@dataclass(frozen=True, eq=False)
class Witness:
    """A solution of LP2 with objective 0: alpha in {0, +1, -1}, and y = 2 on disjoint odd sets."""

    alpha: Ints
    # Odd set i is set_members[set_starts[i]:set_starts[i + 1]], in increasing order.
    set_starts: Ints
    set_members: Ints

    @property
    def odd_sets(self) -> list[list[int]]:
        return [part.tolist() for part in np.split(self.set_members, self.set_starts[1:])[:-1]]


def read_witness(graph: AuxiliaryGraph, forest: Forest) -> Witness:
    """`forest` grew from the blocking and star nodes, and met no augmenting path.

    Its outer nodes are X ∩ D, its inner nodes X ∩ A, and its outermost blossoms the components of
    X ∩ D. The middle of a star stands in for the star's node.
    """
    count = len(forest.bases)
    sizes = np.bincount(forest.bases[forest.order], minlength=count)
    members = forest.order[sizes[forest.bases[forest.order]] > 1]
    bases = forest.bases[members].astype(np.int64)
    is_star = members >= graph.first_star
    members[is_star] = graph.middles[members[is_star] - graph.first_star]
    return Witness(
        alpha=forest.labels[: graph.u],
        set_starts=frozen(np.concatenate([[0], sizes[sizes > 1].cumsum()])),
        set_members=frozen(np.sort(bases * count + members) % count),
    )
