"""The seats of a matching, and how an agent would vote on giving one of them to someone else.

An agent has a filled seat for each partner, and free seats up to its capacity.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce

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
        self._arcs = matching.arcs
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

    def shortfalls(
        self, values: Sequence[tuple[Ints, Ints]], has_free: Flags, vote: int = 1
    ) -> Iterator[tuple[Ints, Ints, Ints]]:
        """In blocks, each edge outside the matching: its two ends, and by how much it is uncovered.

        That is the most, over a seat of each end, by which their two votes exceed the seats' two
        values; and the most over the valuations in `values`. Each of those gives the value of each
        filled seat, and per agent that of a free one. A vote counts `vote` times.
        """
        instance = self.instance
        tables = self._tables(values, has_free, vote)
        # In whole votes and rounded up, an end's part fits a byte, which clears most edges quickly.
        # A part that is cut off at the top stays too large for any other part to make up for.
        most = reduce(np.maximum, (table[1] for table in tables))
        by_slot = (-(-most // vote)).clip(-31, 63).astype(np.int8)
        by_place, by_agent = by_slot.repeat(self._spans), by_slot.take(self._first_slots[:-1])
        outside = np.ones(len(instance.neighbours), np.bool_)
        outside[self._arcs] = False
        for tails, heads, arcs in edges_once(instance):
            at_tail = arcs
            if instance.has_ties:
                at_tail = instance.indptr.take(tails) + ranks_at(instance, tails, arcs)
            if instance.one_sided:
                at_head, rough = None, by_agent.take(heads)
            else:
                at_head = instance.indptr.take(heads)
                at_head += confirmed_back_ranks(instance, tails, heads, arcs)
                rough = by_place.take(at_head)
            (unsure,) = ((rough + by_place.take(at_tail) > 0) & outside.take(arcs)).nonzero()
            tails, heads = tails.take(unsure), heads.take(unsure)
            ends = self._slots(tails, at_tail, unsure), self._slots(heads, at_head, unsure)
            most = reduce(np.maximum, (_most(t, *ends[0]) + _most(t, *ends[1]) for t in tables))
            (short,) = (most > 0).nonzero()
            yield tails.take(short), heads.take(short), most.take(short)

    def is_stable(self) -> bool:
        """No two agents would both take each other, into a free seat or for someone worse."""
        # An item has no wishes, and blocks only with a free seat.
        values = np.zeros(len(self.owners), np.int64), self.weights - 1
        return all((most < 2).all() for _, _, most in self.shortfalls([values], self.free > 0))

    # A slot is a filled seat or, last for each agent, all its free seats. The place of an offer of
    # rank r to agent v is indptr[v] + r.

    @cached_property
    def _first_slots(self) -> Ints:
        return offsets(self.loads + 1)

    @cached_property
    def _spans(self) -> Ints:
        """For how many places each slot is the first that is no better than the offer."""
        indptr, owners = self.instance.indptr, self.owners[: len(self.ranks)]
        ends = indptr[1:].repeat(self.loads + 1)
        ends[np.arange(len(owners)) + owners] = indptr.take(owners) + self.ranks + 1
        return np.diff(ends, prepend=0)

    @cached_property
    def _slot_at(self) -> Ints:
        slots = np.arange(len(self._spans) + 1, dtype=np.uint32)
        return slots.repeat(np.append(self._spans, 1))

    def _slots(self, agents: Ints, places: Ints | None, chosen: Ints) -> tuple[Ints, Ints | None]:
        """For the chosen offers, the first slot that is no better, and the first that is worse.

        The second is None where no offer can draw. Items have no places, as they have no lists.
        """
        if places is None:
            return self._first_slots.take(agents), None
        no_better = self._slot_at.take(places.take(chosen))
        if not self.instance.has_ties:
            return no_better, None
        last = self._first_slots.take(agents + 1) - 1
        return no_better, np.minimum(self._slot_at.take(places.take(chosen) + 1), last)

    def _tables(
        self, values: Sequence[tuple[Ints, Ints]], has_free: Flags, vote: int
    ) -> list[tuple[Ints, Ints]]:
        """Per slot, the most that a seat of its owner gives as its vote less its value.

        Seats before the slot vote -1. Those from it on vote 0 in one table and +1 in the other.
        """
        largest = vote + max(int(abs(part).max(initial=0)) for pair in values for part in pair)
        # 64-bit integers if no sum over edges or agents can overflow, and otherwise Python's own.
        terms = len(self.instance.neighbours) + len(self.instance) + 1
        safe = np.int64 if 16 * largest * terms < 2**62 else object
        owners = np.arange(len(self.instance)).repeat(self.loads + 1)
        votes = self.weights.astype(safe).take(owners) * vote
        best = np.empty((len(values), len(owners)), safe)
        filled_slots = np.arange(len(self.owners)) + self.owners
        for row, (filled, free) in zip(best, values, strict=True):
            row[filled_slots] = -filled.astype(safe)
            # Where there is no free seat, a value that no seat at the other end can make up for.
            row[self._first_slots[1:] - 1] = np.where(has_free, -free.astype(safe), -4 * largest)
        best = _maxima_to_the_end(best, owners, 8 * largest)
        against_any = best.take(self._first_slots.take(owners), axis=1) - votes
        return [
            *zip(np.maximum(against_any, best), np.maximum(against_any, best + votes), strict=True)
        ]


def _maxima_to_the_end(rows: Ints, groups: Ints, spread: int) -> Ints:
    """For each value, the largest from there to the end of its group. None differ by `spread`."""
    # Lowered so, no later group can reach an earlier one.
    lowering = groups.astype(rows.dtype) * spread
    maxima: Ints = np.maximum.accumulate((rows - lowering)[:, ::-1], axis=1)[:, ::-1] + lowering
    return maxima


def _most(table: tuple[Ints, Ints], no_better: Ints, worse: Ints | None) -> Ints:
    if worse is None:
        return table[1].take(no_better)
    most: Ints = np.maximum(table[0].take(no_better), table[1].take(worse))
    return most
