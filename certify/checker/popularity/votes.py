"""Votes and weights, from the definition."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from certify.model.arrays import Ints, run_blocks
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching


class Votes:
    """How each agent would vote on leaving its place in `matching`: +1, 0 or -1."""

    def __init__(self, matching: Matching) -> None:
        self.instance, self.mates = matching.instance, matching.mates
        self.held = ranks_of_partners(matching)
        self._lengths = np.diff(self.instance.indptr).astype(self.held.dtype)

    def loop_weights(self) -> Ints:
        """Each agent's vote on being single. Items count as single, and so get 0."""
        return np.where(self.mates == SINGLE, 0, -1)

    def ballot(self, rival: Matching) -> Ints:
        """Each agent's vote on the rival."""
        return _vote(self.held, ranks_of_partners(rival))

    def reach(self, bounds: Ints) -> Ints:
        """Per agent, how far down its list a vote may be above its bound, a whole number.

        Along a strict list the votes are +1, then 0 at the partner, then -1. With ties, and where
        items have no lists to reach an edge from, the answer is the whole list.
        """
        if self.instance.has_ties or self.instance.one_sided:
            return self._lengths
        better = np.minimum(self.held, self._lengths)
        partner = self.mates != SINGLE
        worse = self._lengths - better - partner
        reach: Ints = better * (bounds < 1) + partner * (bounds < 0) + worse * (bounds < -1)
        return reach

    def edges(self, reach: Ints | None = None) -> Iterator[tuple[Ints, Ints, Ints]]:
        """In blocks, the two ends and the weight of each edge, or each in the `reach` of an end.

        An edge comes once. In a one-sided market, its first end is the voter.
        """
        instance = self.instance
        reach = self._lengths if reach is None else reach
        for tails, arcs in run_blocks(instance.indptr, reach):
            heads = instance.neighbours.take(arcs)
            if not instance.one_sided:
                out_of_reach = instance.back_ranks.take(arcs) >= reach.take(heads)
                (once,) = (out_of_reach | (tails < heads)).nonzero()
                tails, heads, arcs = tails.take(once), heads.take(once), arcs.take(once)
            yield tails, heads, self._weights(tails, heads, arcs)

    def pair_weights(self, pairs: Ints) -> tuple[Ints, Ints]:
        """Whether each pair is an edge, and if so its weight. It costs the list of one end."""
        instance = self.instance
        # Voters come before items, so the smaller end of an edge lists the other.
        tails, heads = np.minimum(*pairs.T), np.maximum(*pairs.T)
        is_edge, weights = np.zeros(len(pairs), np.bool_), np.zeros(len(pairs), np.int8)
        for rows, arcs in run_blocks(instance.indptr[tails], self._lengths[tails]):
            (hits,) = (instance.neighbours.take(arcs) == heads.take(rows)).nonzero()
            found = rows[hits]
            is_edge[found] = True
            weights[found] = self._weights(tails[found], heads[found], arcs[hits])
        return is_edge, weights

    def is_stable(self) -> bool:
        """Weak stability. An item has no wishes, and blocks only if it has a free seat."""
        instance = self.instance
        taken = np.bincount(self.mates[self.mates != SINGLE], minlength=len(instance))
        for _, heads, weights in self.edges():
            if instance.one_sided:
                weights += taken[heads] < instance.capacities[heads]
            if (weights == 2).any():
                return False
        return True

    def _weights(self, tails: Ints, heads: Ints, arcs: Ints) -> Ints:
        weights = _vote(self.held.take(tails), _ranks_at(self.instance, tails, arcs))
        if not self.instance.one_sided:
            weights += _vote(self.held.take(heads), self.instance.back_ranks.take(arcs))
        return weights


def ranks_of_partners(matching: Matching) -> Ints:
    """The rank that each agent gives its partner.

    Being single ranks below every entry. The type is the narrowest, to keep lookups in cache.
    """
    instance = matching.instance
    single = int(np.diff(instance.indptr).max(initial=0))
    held = np.full(len(instance), single, np.min_scalar_type(single))
    (matched,) = (matching.mates != SINGLE).nonzero()
    held[matched] = _ranks_at(instance, matched, matching.arcs)
    return held


def _ranks_at(instance: Instance, owners: Ints, arcs: Ints) -> Ints:
    if instance.tie_ranks is not None:
        return instance.tie_ranks.take(arcs)
    places: Ints = arcs - instance.indptr.take(owners)
    return places


def _vote(held: Ints, offered: Ints) -> Ints:
    vote: Ints = (offered < held).view(np.int8) - (offered > held).view(np.int8)
    return vote
