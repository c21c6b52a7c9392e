"""Votes and weights, from the definition."""

from __future__ import annotations

import numpy as np

from certify.arrays import Ints, offsets, positions, row_blocks, row_of
from certify.instance import Instance
from certify.matching import SINGLE, Matching

NOT_LISTED = -1


class Votes:
    """How each agent would vote on leaving its place in `matching`: +1, 0 or -1."""

    def __init__(self, matching: Matching) -> None:
        self.instance, self.mates = matching.instance, matching.mates
        self.held = ranks_of_partners(matching)

    def loop_weights(self) -> Ints:
        """Each agent's vote on being single. Items count as single, and so get 0."""
        return np.where(self.mates == SINGLE, 0, -1)

    def ballot(self, rival: Matching) -> Ints:
        """Each agent's vote on the rival."""
        return _vote(self.held, ranks_of_partners(rival))

    def edge_weights(self, rows: slice, arcs: slice, lengths: Ints) -> Ints:
        """The weight of the edge of each arc in one of the `row_blocks`."""
        instance = self.instance
        if instance.tie_ranks is None:
            ranks = positions(instance.indptr, rows, lengths)
        else:
            ranks = instance.tie_ranks[arcs]
        # Every rank fits the type of `held`, and numbers of one narrow type compare fastest.
        narrow = self.held.dtype
        weights = _vote(self.held[rows].repeat(lengths), ranks.astype(narrow))
        if not instance.one_sided:
            theirs = self.held.take(instance.neighbours[arcs])
            weights += _vote(theirs, instance.back_ranks[arcs].astype(narrow))
        return weights

    def pair_weights(self, pairs: Ints) -> tuple[Ints, Ints]:
        """Whether each pair is an edge, and if so its weight. It costs the lists of both ends."""
        instance = self.instance
        tails, heads = pairs.ravel(), pairs[:, ::-1].ravel()
        ranks = _ranks_given(instance, tails, heads)
        listed = ranks != NOT_LISTED
        votes = _vote(self.held[tails], ranks) * listed
        return listed[::2] | listed[1::2], votes[::2] + votes[1::2]

    def is_stable(self) -> bool:
        """Weak stability. An item has no wishes, and blocks only if it has a free seat."""
        instance = self.instance
        taken = np.bincount(self.mates[self.mates != SINGLE], minlength=len(instance))
        for rows, arcs, lengths in row_blocks(instance.indptr):
            weights = self.edge_weights(rows, arcs, lengths)
            if instance.one_sided:
                items = instance.neighbours[arcs]
                weights += taken[items] < instance.capacities[items]
            if (weights == 2).any():
                return False
        return True


def ranks_of_partners(matching: Matching) -> Ints:
    """The rank that each agent gives its partner.

    Being single ranks below every entry. The type is the narrowest, to keep lookups in cache.
    """
    instance = matching.instance
    single = int((instance.indptr[1:] - instance.indptr[:-1]).max(initial=0))
    held = np.full(len(instance), single, np.min_scalar_type(single))
    (matched,) = (matching.mates != SINGLE).nonzero()
    held[matched] = _ranks_at(instance, matched, matching.arcs)
    return held


def _ranks_given(instance: Instance, tails: Ints, heads: Ints) -> Ints:
    """The rank of each head in the list of its tail, or NOT_LISTED."""
    ranks = np.full(len(tails), NOT_LISTED)
    # The lists of the tails, laid end to end, are the rows of a table.
    table = offsets(instance.indptr[tails + 1] - instance.indptr[tails])
    for rows, cells, lengths in row_blocks(table):
        arcs = instance.indptr[tails[rows]].repeat(lengths) + positions(table, rows, lengths)
        (hits,) = (instance.neighbours[arcs] == heads[rows].repeat(lengths)).nonzero()
        found = rows.start + row_of(table[rows], cells.start + hits)
        ranks[found] = _ranks_at(instance, tails[found], arcs[hits])
    return ranks


def _ranks_at(instance: Instance, owners: Ints, arcs: Ints) -> Ints:
    ranks: Ints = (
        arcs - instance.indptr[owners] if instance.tie_ranks is None else instance.tie_ranks[arcs]
    )
    return ranks


def _vote(held: Ints, offered: Ints) -> Ints:
    vote: Ints = (offered < held).view(np.int8) - (offered > held).view(np.int8)
    return vote
