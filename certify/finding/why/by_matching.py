"""The rival of the most worth among roommates: a heaviest matching."""

from __future__ import annotations

import numpy as np

from certify.finding.why.worth import Worth
from certify.model.arrays import Ints
from certify.model.matching import Matching, pairs_of_mates
from combinatorial.kernel import worth_compiling
from combinatorial.weighted import Graph, heaviest_matching

# About how often the search reads an entry.
_PASSES = 50


def best_pairs(matching: Matching, worth: Worth) -> Ints:
    instance, owners = matching.instance, worth.owners
    now = np.full(len(instance), len(instance))
    now[owners[worth.held]] = instance.ranks[worth.held]

    def over_single(agents: Ints, ranks: Ints) -> Ints:
        votes: Ints = np.sign(now[agents] - ranks) + (now[agents] < len(instance))
        return votes

    votes = over_single(owners, instance.ranks)
    votes += over_single(instance.neighbours, instance.back_ranks)
    graph = Graph(instance.indptr, instance.neighbours, votes * worth.vote + worth.extra)
    mates, _ = heaviest_matching(graph, worth_compiling(_PASSES * len(owners)))
    return pairs_of_mates(mates)
