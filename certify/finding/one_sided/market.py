"""A one-sided market as the options of its voters."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from certify.finding.deadline import Deadline
from certify.finding.network import Network
from certify.model.arrays import Flags, Ints, offsets, row_blocks
from certify.model.instance import Instance
from certify.model.matching import Matching

# Beyond any cost, and beyond any rank.
HUGE = 2**60
_NO_RANK = 2**31 - 1


def has_one_seat_voters(instance: Instance) -> bool:
    return instance.one_sided and not instance.has_several_seats


@dataclass(frozen=True, eq=False)
class Face:
    """The seatings that use only these options, and give an item `least` to `most` voters."""

    usable: Flags
    least: Ints
    most: Ints

    def required(self, prices: Ints) -> Ints:
        """An item with a price above 0 must be full."""
        return np.where(prices > 0, self.most, self.least)

    def allowed(self, prices: Ints) -> Ints:
        """An item with a price below 0 must have no more voters than it needs."""
        return np.where(prices < 0, self.least, self.most)

    def at(self, prices: Ints, tight: Flags) -> Face:
        return Face(tight, self.required(prices), self.allowed(prices))


@dataclass(frozen=True, eq=False)
class Seated:
    """A seating, a face of seatings that are as good, and the prices that single them out."""

    chosen: Flags
    face: Face
    prices: Ints


class Market:
    """An option is an entry of a list, or being single, which is the last option of its voter.

    Being single counts as a seat at one more item, `nobody`, that is never full. A seating flags
    one option of each voter. The lower quotas must be possible to meet, so that each has one.
    """

    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        self.instance, self.deadline = instance, deadline
        self.voters, self.nobody = instance.voters, len(instance)
        seats, voters = instance.capacities, np.arange(self.voters, dtype=np.int32)
        bounds = instance.indptr[: self.voters + 1]
        # Per option: whose it is, which item it names, and its rank.
        self._counts = np.diff(bounds) + 1
        self.owners: Ints = voters.repeat(self._counts)
        self.items: Ints = np.insert(instance.neighbours, bounds[1:], self.nobody)
        self.ranks: Ints = np.insert(instance.ranks, bounds[1:], np.diff(bounds))
        if not seats.all() or instance.lower_quotas[voters].any():
            has_seats = np.append(seats > 0, True)
            possible = np.where(
                self.items == self.nobody,
                instance.lower_quotas[self.owners] == 0,
                has_seats[self.owners] & has_seats[self.items],
            )
            self.owners, self.items, self.ranks = (
                array[possible] for array in (self.owners, self.items, self.ranks)
            )
            self._counts = np.bincount(self.owners, minlength=self.voters)
        # Per voter its first option; and runs of voters whose options fit into the cache.
        bounds = offsets(self._counts)
        self.starts, self._blocks = bounds[:-1], list(row_blocks(bounds))
        self.is_single: Flags = self.items == self.nobody
        # Per node of the network: the voters, the items, and `nobody`.
        self.is_voter: Flags = np.arange(self.nobody + 1) < self.voters
        self.whole = Face(
            np.ones(len(self.items), np.bool_),
            np.where(self.is_voter, 1, np.append(instance.lower_quotas, 0)),
            np.where(self.is_voter, 1, np.append(seats, self.voters + 1)),
        )
        self.network = Network(self.nobody + 1, self.owners, self.items, deadline)

    def smallest(self, values: Ints) -> Ints:
        """For each option, the smallest value among the options of its voter."""
        return _smallest(values, self.starts, self._counts)

    def regrets(self, prices: Ints) -> Ints:
        """For each option, the most that its holder could gain: a vote for another, less its price.

        There is a price for each option. Only the lowest, and those of one more, can matter.
        """
        regrets = np.empty_like(prices)
        for _, options, counts in self._blocks:
            ranks, starts = self.ranks[options], offsets(counts)[:-1]
            lowest = _smallest(prices[options], starts, counts)
            above = prices[options] - lowest
            cheap, dear = (
                _smallest(np.where(above == k, ranks, _NO_RANK), starts, counts) for k in (0, 1)
            )
            regrets[options] = (ranks > cheap) - lowest - ((ranks < cheap) & (ranks <= dear))
        return regrets

    def seat_voters(self, usable: Flags, chosen: Flags, limits: Ints) -> Flags:
        """Returns the voters who cannot all be seated, and the items that they compete for."""
        return self.network.grow(usable, chosen, limits, self.is_voter)

    def fill_seats(self, usable: Flags, chosen: Flags, limits: Ints) -> Flags:
        """Returns the items that cannot all be filled, and the voters whom they compete for."""
        return self.network.grow(usable, chosen, limits, ~self.is_voter)

    def pairs(self, chosen: Flags) -> Ints:
        (taken,) = (chosen & ~self.is_single).nonzero()
        return np.column_stack([self.owners[taken], self.items[taken]])

    def matching(self, chosen: Flags) -> Matching:
        return Matching.from_index_pairs(self.instance, self.pairs(chosen))


def _smallest(values: Ints, starts: Ints, counts: Ints) -> Ints:
    return np.minimum.reduceat(values, starts).repeat(counts) if len(starts) else values
