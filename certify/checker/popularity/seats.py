"""The seats of a matching, and how an agent would vote on giving one of them to someone else.

An agent has a filled seat for each partner, and free seats up to its capacity.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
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

    def find(self, owners: Ints, partners: Ints) -> Ints:
        """The seat that each partner fills at each owner, or -1."""
        keys, order = self._sorted_keys
        sought = owners.astype(np.int64) * len(self.instance) + partners
        places = keys.searchsorted(sought)
        return np.where(keys.take(places) == sought, order.take(places), -1)

    @cached_property
    def _sorted_keys(self) -> tuple[Ints, Ints]:
        # The added key is above all others, so that every search lands on an entry.
        keys = np.append(self.owners * len(self.instance) + self.partners, len(self.instance) ** 2)
        order = keys.argsort()
        return keys.take(order), order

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
        outside = np.ones(len(instance.neighbours), np.bool_)
        outside[self._arcs] = False
        for tails, heads, arcs in edges_once(instance):
            at_head: tuple[Ints, Ints | None]
            at_tail = self._slots(tails, ranks_at(instance, tails, arcs))
            if instance.one_sided:
                at_head = self._first_slots.take(heads), None
            else:
                at_head = self._slots(heads, confirmed_back_ranks(instance, tails, heads, arcs))
            sums = [_most(table, *at_tail) + _most(table, *at_head) for table in tables]
            most = sums[0] if len(sums) == 1 else np.maximum(*sums)
            (short,) = ((most > 0) & outside.take(arcs)).nonzero()
            yield tails.take(short), heads.take(short), most.take(short)

    def is_stable(self) -> bool:
        """No two agents would both take each other, into a free seat or for someone worse."""
        # An item has no wishes, and blocks only with a free seat.
        values = np.zeros(len(self.owners), np.int64), self.weights - 1
        return all((most < 2).all() for _, _, most in self.shortfalls([values], self.free > 0))

    # A slot is a filled seat or, last for each agent, the place of its free seats.

    @cached_property
    def _first_slots(self) -> Ints:
        return offsets(self.loads + 1)

    @cached_property
    def _seats_before(self) -> Ints:
        """At indptr[v] + r, the seats of agents before v, and those of v of a rank before r."""
        places = self.instance.indptr.take(self.owners[: len(self.ranks)]) + self.ranks + 1
        runs = np.diff(places, prepend=0, append=len(self.instance.neighbours) + 1)
        return np.arange(len(runs), dtype=np.int32).repeat(runs)

    def _slots(self, agents: Ints, ranks: Ints) -> tuple[Ints, Ints | None]:
        """Each agent's first slot that is no better than this rank, and the first that is worse."""
        places = self.instance.indptr.take(agents) + ranks
        no_better = self._seats_before.take(places) + agents
        if not self.instance.has_ties:
            return no_better, None
        return no_better, self._seats_before[1:].take(places) + agents

    def _tables(
        self, values: Sequence[tuple[Ints, Ints]], has_free: Flags, vote: int
    ) -> list[tuple[Ints, Ints]]:
        """Per slot, the most that a seat of its owner gives as its vote less its value.

        Seats before the slot vote -1. Those from it on vote 0 in one table and +1 in the other.
        """
        largest = vote + max(int(abs(part).max(initial=0)) for pair in values for part in pair)
        # 64-bit integers if no sum over the edges can overflow, and otherwise Python's own.
        safe = np.int64 if 16 * largest * (len(self.instance.neighbours) + 1) < 2**62 else object
        owners = np.arange(len(self.instance)).repeat(self.loads + 1)
        votes = self.weights.astype(safe).take(owners) * vote
        tables = []
        for filled, free in values:
            best = np.empty(len(owners), safe)
            best[np.arange(len(filled)) + self.owners] = -filled.astype(safe)
            # Where there is no free seat, a value that no seat at the other end can make up for.
            best[self._first_slots[1:] - 1] = np.where(has_free, -free.astype(safe), -4 * largest)
            _spread_maxima_backwards(best, owners)
            against_any = best.take(self._first_slots.take(owners)) - votes
            tables.append((np.maximum(against_any, best), np.maximum(against_any, best + votes)))
        return tables


def _spread_maxima_backwards(values: Ints, groups: Ints) -> None:
    """Replace each value by the largest from there to the end of its group, by doubling."""
    step, (open_,) = 1, (groups[:-1] == groups[1:]).nonzero()
    while len(open_):
        values[open_] = np.maximum(values[open_], values[open_ + step])
        step *= 2
        open_ = open_[open_ + step < len(groups)]
        open_ = open_[groups[open_] == groups[open_ + step]]


def _most(table: tuple[Ints, Ints], no_better: Ints, worse: Ints | None) -> Ints:
    if worse is None:
        return table[1].take(no_better)
    most: Ints = np.maximum(table[0].take(no_better), table[1].take(worse))
    return most
