"""Do these voters outnumber the seats that a popular matching could give them?

An item is spare if some largest matching of voters to first choices leaves it a free seat. By the
theorem of Abraham, Irving, Kavitha and Mehlhorn, a popular matching gives a voter who lists a spare
item a best one of those, or else a first choice; and the former if a first choice is spare, since
its first choices form such a largest matching. Items without seats count as not listed.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from certify.certificates.nonexistence import HallSetProof
from certify.checker.nonexistence.rules import BrokenRuleError, partners_in
from certify.errors import counted
from certify.model.instance import Instance


def check_hall_set(instance: Instance, proof: HallSetProof) -> None:
    if not instance.one_sided:
        raise BrokenRuleError("wrong-kind", "a crowd proves nothing unless the market is one-sided")
    quoted, seats, lists = instance.names.quoted, instance.capacities.tolist(), _Lists(instance)
    spare = _spare_items(instance, lists, proof.first_choices)
    crowd, open_to_crowd = set(proof.voters), set()
    for voter in proof.voters:
        best_spare, firsts = lists.best(voter, spare), lists.best(voter, lists.with_seats)
        if not best_spare:
            raise BrokenRuleError("may-be-single", f"{quoted(voter)} lists no spare item")
        open_to_crowd |= best_spare if best_spare <= firsts else best_spare | firsts
    room = sum(seats[item] for item in open_to_crowd)
    if room >= len(crowd):
        raise BrokenRuleError(
            "room", f"a crowd of {len(crowd):,} has {counted(room, 'seat')}, which is enough"
        )


class _Lists:
    """Read in place, as a market may have millions of voters."""

    def __init__(self, instance: Instance) -> None:
        self._bounds, self._entries = instance.indptr.data, instance.neighbours.data
        self._ranks, seats = instance.ranks.data, instance.capacities.data
        self.with_seats = {item for item in range(instance.voters, len(instance)) if seats[item]}

    def best(self, voter: int, among: set[int]) -> set[int]:
        """Those of these items that the voter ranks first."""
        best: set[int] = set()
        for arc in range(self._bounds[voter], self._bounds[voter + 1]):
            if best and self._ranks[arc] > self._ranks[arc - 1]:
                break
            if self._entries[arc] in among:
                best.add(self._entries[arc])
        return best


def _spare_items(instance: Instance, lists: _Lists, pairs: list[list[int]]) -> set[int]:
    """The items that alternating paths reach from a free seat."""
    quoted = instance.names.quoted
    held = partners_in(instance, pairs, '"first_choices"')
    suitors = defaultdict(list)
    for voter in range(instance.voters):
        items = lists.best(voter, lists.with_seats)
        if voter in held and held[voter] not in items:
            raise BrokenRuleError(
                "not-first", f"{quoted(held[voter])} is no first choice of {quoted(voter)}"
            )
        for item in items:
            suitors[item].append(voter)
    load, items_from = Counter(held.values()), instance.voters
    queue = [i for i in range(items_from, len(instance)) if load[i] < instance.capacities[i]]
    spare = set(queue)
    for item in queue:
        for voter in suitors[item]:
            if voter not in held:
                raise BrokenRuleError(
                    "not-largest", f'"first_choices" could be extended to {quoted(voter)}'
                )
            if held[voter] not in spare:
                spare.add(held[voter])
                queue.append(held[voter])
    return spare
