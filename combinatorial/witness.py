"""The dual witness of a popular matching, read off the finished search."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.auxiliary import AuxiliaryGraph
from combinatorial.kernel import Ints, runner
from combinatorial.profile import frozen, nodes
from combinatorial.search import NONE, Forest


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


def read_witness(graph: AuxiliaryGraph, forest: Forest, compiled: bool) -> Witness:
    """`forest` grew from the blocking and star nodes, and met no augmenting path.

    Its outer nodes are X ∩ D, its inner nodes X ∩ A, and its outermost blossoms the components of
    X ∩ D. The middle of a star stands in for the star's node.
    """
    # The middle of a star is inner, so it has no base of its own to lose.
    bases = forest.bases[: graph.u].copy()
    bases[graph.middles] = forest.bases[graph.first_star :]
    members = np.empty(graph.u + 1, np.int32)
    places = nodes(len(forest.bases) + 1, 0)
    starts = np.zeros(graph.u + 1, np.int64)
    count = runner(_group_by_base, compiled)(bases, places, starts, members)
    return Witness(
        alpha=forest.labels[: graph.u],
        set_starts=frozen(starts[: count + 1]),
        set_members=frozen(members[: starts[count]]),
    )


def _group_by_base(bases: Ints, places: Ints, starts: Ints, members: Ints) -> int:
    """A counting sort that leaves out groups of one. Returns the number of groups.

    places[base] first counts the group, and then is where its next member goes, or NONE. As an
    index, NONE is the spare last entry of `places` and `members`, so that no loop has to branch.
    """
    for base in bases:
        places[base] += 1
    places[NONE] = 0
    count = total = 0
    for base in range(len(places)):
        size = places[base]
        is_set = size > 1
        places[base] = total if is_set else NONE
        total += size * is_set
        count += is_set
        starts[count] = total
    for agent in range(len(bases)):
        place = places[bases[agent]]
        members[place] = agent
        places[bases[agent]] += place != NONE
    return count
