"""The seats of a matching, and how an agent would vote on giving one of them to someone else.

An agent has a filled seat for each partner, and free seats up to its capacity.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from certify.checker.popularity.derived import (
    confirmed_back_ranks,
    confirmed_owners,
    edges_once,
    ranks_at,
)
from certify.model.arrays import Flags, Ints, offsets
from certify.model.matching import Matching


class Seats:
    """The filled seats of a matching, by their owners, and each owner's from best to worst."""

    def __init__(self, matching: Matching) -> None:
        instance = self.instance = matching.instance
        self.arcs = matching.arcs
        owners = confirmed_owners(matching)
        partners = instance.neighbours.take(matching.arcs).astype(np.int64)
        self.ranks = ranks_at(instance, owners, matching.arcs)
        if instance.one_sided:
            by_item = partners.argsort(kind="stable")
            owners, partners = np.r_[owners, partners[by_item]], np.r_[partners, owners[by_item]]
        self.owners, self.partners = owners, partners
        self.loads = np.bincount(owners, minlength=len(instance))
        self.free = instance.capacities - self.loads
        # How many seats an agent may empty.
        self.spare = self.loads - instance.lower_quotas
        # 1 for a voter and 0 for an item.
        self.weights = (np.arange(len(instance)) < instance.voters).astype(np.int64)

    def is_stable(self) -> bool:
        """No two agents would both take each other, into a free seat or for someone worse."""
        # An item has no wishes, and blocks only with a free seat.
        offers = Offers(self, np.zeros(len(self.owners), np.int64), self.weights - 1, self.free > 0)
        return all((most < 2).all() for *_, most in offers.uncovered_edges())

    @cached_property
    def outside(self) -> Flags:
        """Per arc, whether it is outside the matching."""
        outside = np.ones(len(self.instance.neighbours), np.bool_)
        outside[self.arcs] = False
        return outside


class Offers:
    """Per agent and rank of an offer, the most by which a seat's vote exceeds the seat's value.

    `filled` has the value of each filled seat, and `free` per agent that of a free one. A vote
    counts `vote` times. The shortfall of an edge is the sum of that most at its two ends.
    """

    def __init__(
        self, seats: Seats, filled: Ints, free: Ints, has_free: Flags, vote: int = 1
    ) -> None:
        self._seats, instance = seats, seats.instance
        largest = vote + max(int(abs(values).max(initial=0)) for values in (filled, free))
        # The narrowest type for two ends, or Python's integers if a sum over all could overflow.
        terms = len(instance.neighbours) + len(instance) + 1
        safe = np.min_scalar_type(-16 * largest) if 16 * largest * terms < 2**62 else object
        # A slot is a filled seat or, last for each agent, all its free seats.
        counts, filled_slots = seats.loads + 1, np.arange(len(filled)) + seats.owners
        starts = offsets(counts)
        best = np.empty(starts[-1], safe)
        best[filled_slots] = -filled.astype(safe)
        # Where there is no free seat, a value that no seat at the other end can make up for.
        best[starts[1:] - 1] = np.where(has_free, -free.astype(safe), -4 * largest)
        best = _maxima_to_the_end(best, counts, 8 * largest)
        votes, of_all = seats.weights.astype(safe) * vote, best.take(starts[:-1])
        self._most: Ints = of_all + votes
        against = (of_all - votes).repeat(counts)

        # An offer of rank r to voter v has the place indptr[v] + r. Every seat votes at least -1
        # on it, those that are no better at least 0, and the worse ones +1.
        ranked = len(seats.ranks)
        held = instance.indptr.take(seats.owners[:ranked]) + seats.ranks
        ends = instance.indptr[1:].repeat(counts)
        ends[filled_slots[:ranked]] = held
        in_favour = np.maximum(against, best + votes.repeat(counts))
        self._by_place: Ints = in_favour.repeat(_spans(ends))
        if instance.has_ties:
            ends[filled_slots[:ranked]] = held + 1
            np.maximum(self._by_place, best.repeat(_spans(ends)), out=self._by_place)

    def uncovered_edges(self) -> Iterator[tuple[Ints, Ints, Ints, Ints]]:
        """In blocks, the edges outside the matching that fall short: ends, arcs and shortfalls."""
        for tails, heads, arcs in edges_once(self._seats.instance):
            # Looking up the head's rank is slow, and needless if its best vote would not matter.
            at_tail = self._at_tails(tails, arcs)
            (unsure,) = (at_tail + self._most.take(heads) > 0).nonzero()
            tails, heads, arcs = tails.take(unsure), heads.take(unsure), arcs.take(unsure)
            most = at_tail.take(unsure) + self._at_heads(tails, heads, arcs)
            (short,) = (most > 0).nonzero()
            short = short[self._seats.outside.take(arcs.take(short))]
            yield tails.take(short), heads.take(short), arcs.take(short), most.take(short)

    def shortfalls(self, tails: Ints, heads: Ints, arcs: Ints) -> Ints:
        most: Ints = self._at_tails(tails, arcs) + self._at_heads(tails, heads, arcs)
        return most

    def _at_tails(self, tails: Ints, arcs: Ints) -> Ints:
        instance, places = self._seats.instance, arcs
        if instance.has_ties:
            places = instance.indptr.take(tails) + ranks_at(instance, tails, arcs)
        return np.take(self._by_place, places)

    def _at_heads(self, tails: Ints, heads: Ints, arcs: Ints) -> Ints:
        instance = self._seats.instance
        if instance.one_sided:
            return np.take(self._most, heads)
        places: Ints = instance.indptr.take(heads)
        places += confirmed_back_ranks(instance, tails, heads, arcs)
        return np.take(self._by_place, places)


def _spans(ends: Ints) -> Ints:
    spans = ends.copy()
    spans[1:] -= ends[:-1]
    return spans


def _maxima_to_the_end(values: Ints, counts: Ints, spread: int) -> Ints:
    """For each value, the largest from there to the end of its group. None differ by `spread`."""
    # Lowered so, no later group can reach an earlier one.
    wide = np.promote_types(values.dtype, np.min_scalar_type(-spread * (len(counts) + 1)))
    lowering = (np.arange(len(counts)).astype(wide) * spread).repeat(counts)
    maxima: Ints = np.maximum.accumulate((values - lowering)[::-1])[::-1] + lowering
    return maxima.astype(values.dtype)
