"""Votes and weights, from the definition, where each voter has one seat."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce

import numpy as np

from certify.certificates.popularity import Scoring
from certify.checker.popularity.derived import (
    confirmed_back_ranks,
    confirmed_owners,
    edges_once,
    ranks_at,
)
from certify.model.arrays import Ints, run_blocks
from certify.model.matching import SINGLE, Matching

_PLAIN = Scoring()


class Votes:
    """How each agent would vote on leaving its place in `matching`: +1, 0 or -1.

    The weights of edges and loops count these votes by `scoring`.
    """

    def __init__(self, matching: Matching, scoring: Scoring = _PLAIN) -> None:
        self.scoring = scoring
        self.instance, self.mates, self._arcs = matching.instance, matching.mates, matching.arcs
        self.held = ranks_of_partners(matching)
        self._lengths = np.diff(self.instance.indptr).astype(self.held.dtype)

    def loop_weights(self) -> Ints:
        """Each agent's vote on being single. Items count as single, and so get 0."""
        return np.where(self.mates == SINGLE, 0, -self.scoring.loss)

    def ballot(self, rival: Matching) -> Ints:
        """Each agent's vote on the rival."""
        return _vote(self.held, ranks_of_partners(rival))

    def reach(self, bounds: Ints) -> Ints:
        """Per agent, how far down its list a vote may be above its bound, a whole number.

        Along a list the votes are +1, then 0 at the partner and its ties, then -1. With ties the
        answer can be a little too far. With other weights, and where items have no lists to reach
        an edge from, it is the whole list.
        """
        instance, lengths = self.instance, self._lengths
        if instance.one_sided or self.scoring != _PLAIN:
            return lengths
        (matched,) = (self.mates != SINGLE).nonzero()
        ends = instance.indptr[1:].copy()
        ends[matched] = self._arcs + (bounds < 0).take(matched)
        if instance.tie_ranks is not None:
            drawing = matched[(bounds < 0).take(matched)]
            _pass_ties(ends, drawing, instance.indptr[1:], instance.tie_ranks, self.held)
        reach = (ends - instance.indptr[:-1]).astype(lengths.dtype) * (bounds < 1)
        return np.where(bounds < -1, lengths, reach)

    def edges(self, reach: Ints | None = None) -> Iterator[tuple[Ints, Ints, Ints]]:
        """In blocks, the two ends and the weight of each edge, or each in the `reach` of an end.

        An edge comes once. In a one-sided market, its first end is the voter.
        """
        instance = self.instance
        if reach is None or reach is self._lengths:
            for tails, heads, arcs in edges_once(instance):
                yield tails, heads, self._weights(tails, heads, arcs)
            return
        for tails, arcs in run_blocks(instance.indptr, reach):
            heads = instance.neighbours.take(arcs)
            back = confirmed_back_ranks(instance, tails, heads, arcs)
            places = instance.back_places.take(arcs) if instance.has_ties else back
            (once,) = ((places >= reach.take(heads)) | (tails < heads)).nonzero()
            tails, heads = tails.take(once), heads.take(once)
            yield tails, heads, self._weights(tails, heads, arcs.take(once), back.take(once))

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

    def _weights(self, tails: Ints, heads: Ints, arcs: Ints, back: Ints | None = None) -> Ints:
        votes = [_vote(self.held.take(tails), ranks_at(self.instance, tails, arcs))]
        if not self.instance.one_sided:
            back = confirmed_back_ranks(self.instance, tails, heads, arcs) if back is None else back
            votes.append(_vote(self.held.take(heads), back))
        if self.scoring != _PLAIN:
            gain, loss, bonus = self.scoring
            votes = [np.array([0, gain, -loss]).take(vote) for vote in votes]
            votes[0] += bonus
        weights: Ints = reduce(np.add, votes)
        return weights


def ranks_of_partners(matching: Matching) -> Ints:
    """The rank that each agent gives its partner.

    Being single ranks below every entry. The type is the narrowest, to keep lookups in cache.
    """
    instance = matching.instance
    single = int(np.diff(instance.indptr).max(initial=0))
    held = np.full(len(instance), single, np.min_scalar_type(single))
    matched = confirmed_owners(matching)
    held[matched] = ranks_at(instance, matched, matching.arcs)
    return held


def _pass_ties(ends: Ints, agents: Ints, stops: Ints, ranks: Ints, held: Ints) -> None:
    """Move the ends of these agents past all entries of the rank they hold, in doubling steps."""
    step = 1
    while len(agents):
        at = ends.take(agents)
        agents = agents[(at < stops.take(agents)) & (ranks.take(at, mode="clip") == held[agents])]
        ends[agents] = np.minimum(ends.take(agents) + step, stops.take(agents))
        step *= 2


def _vote(held: Ints, offered: Ints) -> Ints:
    vote: Ints = (offered < held).view(np.int8) - (offered > held).view(np.int8)
    return vote
