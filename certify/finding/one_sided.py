"""A largest popular matching of a one-sided market, or the voters for whom there is no room.

The method is that of Abraham, Irving, Kavitha and Mehlhorn, with the seats of an item taken as
tied items. Match as many voters as possible to a first choice, and call an item spare if some such
matching leaves it a free seat. A matching is popular exactly when it holds that many first choices
and gives every voter a first choice or a best spare item; a voter who lists no spare item may be
single instead. The time is O(nm) at worst.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from certify.finding.deadline import Deadline
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching


@dataclass(frozen=True, eq=False)
class HallSet:
    """Voters who outnumber the seats that a popular matching could give them."""

    voters: list[int]
    # A largest matching of voters to first choices. It shows which items are spare.
    first_choices: Matching


def allocate(instance: Instance, deadline: Deadline) -> Matching | HallSet:
    lists = _ties_with_seats(instance)
    seating = _Seating(instance, [ties[0] if ties else [] for ties in lists], deadline)
    contested = seating.fill()
    first_choices = seating.matching()
    spare = seating.spare_items()
    may_be_single = set()
    for voter, ties in enumerate(lists):
        best_spare = next(filter(None, ([i for i in tie if i in spare] for tie in ties)), [])
        if not best_spare:
            may_be_single.add(voter)
        # A voter whom every such matching seats cannot leave without the loss of a first choice.
        if voter in contested:
            seating.wishes[voter] = seating.wishes[voter] + best_spare
        elif seating.mates[voter] in spare:
            seating.wishes[voter] = best_spare
    seating.fill()
    for voter in range(instance.voters):
        if seating.mates[voter] == SINGLE and voter not in may_be_single:
            reached: set[int] = set()
            if not seating.seat(voter, reached, may_be_single):
                voters = [voter, *(holder for item in reached for holder in seating.holders[item])]
                return HallSet(sorted(voters), first_choices)
    return seating.matching()


def _ties_with_seats(instance: Instance) -> list[list[list[int]]]:
    """Each voter's ties, best first, without the items that have no seat."""
    items, ranks = instance.neighbours.tolist(), instance.ranks.tolist()
    seats = instance.capacities.tolist()
    lists = []
    for start, end in pairwise(instance.indptr[: instance.voters + 1].tolist()):
        ties: dict[int, list[int]] = {}
        for arc in range(start, end):
            if seats[items[arc]]:
                ties.setdefault(ranks[arc], []).append(items[arc])
        lists.append(list(ties.values()))
    return lists


class _Seating:
    """A matching that grows along alternating paths. No item ever loses load."""

    def __init__(self, instance: Instance, wishes: list[list[int]], deadline: Deadline) -> None:
        self.instance, self.wishes, self.deadline = instance, wishes, deadline
        self.seats: list[int] = instance.capacities.tolist()
        self.mates = [SINGLE] * len(instance)
        # Dicts serve as sets that keep their order.
        self.holders: list[dict[int, None]] = [{} for _ in self.seats]

    def matching(self) -> Matching:
        mates: Ints = np.array(self.mates, np.int64)
        return Matching.from_mates(self.instance, mates)

    def fill(self) -> set[int]:
        """Seat as many as possible. Returns the voters whom some such matching leaves single."""
        # What a failed search reached leads to no free seat, now or later.
        dead_ends: set[int] = set()
        unseated = []
        for voter in range(len(self.wishes)):
            if self.mates[voter] == SINGLE and not self.seat(voter, dead_ends, set()):
                unseated.append(voter)
        return {*unseated, *(holder for item in dead_ends for holder in self.holders[item])}

    def seat(self, voter: int, dead_ends: set[int], evictable: set[int]) -> bool:
        """Search for a free or evictable seat. Failing that, add the items met to `dead_ends`."""
        self.deadline.check()
        wanted_by: dict[int, int] = {}
        queue = [voter]
        for mover in queue:
            items = [i for i in self.wishes[mover] if i not in wanted_by and i not in dead_ends]
            wanted_by |= dict.fromkeys(items, mover)
            for item in items:
                if self._make_room(item, evictable):
                    self._shift(item, wanted_by)
                    return True
            queue += [holder for item in items for holder in self.holders[item]]
        dead_ends.update(wanted_by)
        return False

    def spare_items(self) -> set[int]:
        suitors: list[list[int]] = [[] for _ in self.seats]
        for voter, items in enumerate(self.wishes):
            for item in items:
                suitors[item].append(voter)
        items = list(range(len(self.wishes), len(self.seats)))
        queue = [item for item in items if len(self.holders[item]) < self.seats[item]]
        spare = set(queue)
        for item in queue:
            vacated = {self.mates[voter] for voter in suitors[item]} - spare
            spare |= vacated
            queue += vacated
        return spare

    def _make_room(self, item: int, evictable: set[int]) -> bool:
        if len(self.holders[item]) < self.seats[item]:
            return True
        for holder in self.holders[item] if evictable else ():
            if holder in evictable:
                del self.holders[item][holder]
                self.mates[holder] = SINGLE
                return True
        return False

    def _shift(self, item: int, wanted_by: dict[int, int]) -> None:
        while item != SINGLE:
            mover = wanted_by[item]
            self.holders[item][mover] = None
            item, self.mates[mover] = self.mates[mover], item
            if item != SINGLE:
                del self.holders[item][mover]
