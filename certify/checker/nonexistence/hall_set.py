"""Do these voters outnumber the seats that a popular matching could give them?

An item is spare if some largest matching of voters to first choices leaves it a free seat. By the
theorem of Abraham, Irving, Kavitha and Mehlhorn, a popular matching gives a voter who lists a spare
item a best one of those, or else a first choice; and the former if a first choice is spare, since
its first choices form such a largest matching. Items without seats count as not listed.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from certify.certificates.nonexistence import HallSetProof
from certify.checker.nonexistence.rules import BrokenRuleError, partners_in, ranks_of
from certify.errors import counted
from certify.model.instance import Instance


def check_hall_set(instance: Instance, proof: HallSetProof) -> None:
    if not instance.one_sided:
        raise BrokenRuleError("wrong-kind", "a crowd proves nothing unless the market is one-sided")
    quoted, seats = instance.names.quoted, instance.capacities.tolist()
    lists = {
        voter: {item: rank for item, rank in ranks.items() if item != voter and seats[item]}
        for voter, ranks in ranks_of(instance, range(instance.voters)).items()
    }
    firsts = {voter: _best(ranks) for voter, ranks in lists.items()}
    spare = _spare_items(instance, firsts, proof.first_choices)
    crowd, open_to_crowd = set(proof.voters), set()
    for voter in proof.voters:
        best_spare = _best({i: rank for i, rank in lists.get(voter, {}).items() if i in spare})
        if not best_spare:
            raise BrokenRuleError("may-be-single", f"{quoted(voter)} lists no spare item")
        open_to_crowd |= best_spare if best_spare <= firsts[voter] else best_spare | firsts[voter]
    room = sum(seats[item] for item in open_to_crowd)
    if room >= len(crowd):
        raise BrokenRuleError(
            "room", f"a crowd of {len(crowd):,} has {counted(room, 'seat')}, which is enough"
        )


def _best(ranks: dict[int, int]) -> set[int]:
    best = min(ranks.values(), default=0)
    return {item for item, rank in ranks.items() if rank == best}


def _spare_items(
    instance: Instance, firsts: dict[int, set[int]], pairs: list[list[int]]
) -> set[int]:
    """The items that alternating paths reach from a free seat."""
    quoted = instance.names.quoted
    held = partners_in(instance, pairs, '"first_choices"')
    suitors = defaultdict(list)
    for voter, items in firsts.items():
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
