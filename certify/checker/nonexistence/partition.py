"""Is this a stable partition with an odd cycle? Then, by Tan's theorem, no matching is stable.

Each agent of a cycle likes the next one at least as much as the one before, and no two agents both
prefer each other to the one before them. A pair is a cycle of two; whoever is in none is single.
"""

from __future__ import annotations

from certify.certificates.nonexistence import PartitionProof
from certify.checker.nonexistence.rules import BrokenRuleError, ranks_of
from certify.model.instance import Instance


def check_partition(instance: Instance, proof: PartitionProof) -> None:
    if instance.one_sided or instance.has_ties:
        raise BrokenRuleError(
            "wrong-kind", "a partition proves nothing with ties or in a one-sided market"
        )
    quoted, ranks = instance.names.quoted, ranks_of(instance, range(len(instance)))
    before: dict[int, int] = {}
    for cycle in proof.cycles:
        for place, agent in enumerate(cycle):
            earlier, later = cycle[place - 1], cycle[(place + 1) % len(cycle)]
            if agent in before or agent == later:
                raise BrokenRuleError(
                    "repeated-member", f"{quoted(agent)} follows itself or recurs"
                )
            if earlier not in ranks[agent] or later not in ranks[agent]:
                raise BrokenRuleError(
                    "no-edge", f"{quoted(agent)} does not list both its neighbours"
                )
            if ranks[agent][later] > ranks[agent][earlier]:
                raise BrokenRuleError(
                    "backwards", f"{quoted(agent)} prefers {quoted(earlier)} to {quoted(later)}"
                )
            before[agent] = earlier
    held = {agent: own[before.get(agent, agent)] for agent, own in ranks.items()}
    for u, own in ranks.items():
        for v, rank in own.items():
            if rank >= held[u]:
                break
            if ranks[v][u] < held[v]:
                raise BrokenRuleError("blocked", f"{quoted(u)} and {quoted(v)} block the partition")
    if all(len(cycle) % 2 == 0 for cycle in proof.cycles):
        raise BrokenRuleError("no-odd-cycle", "the partition has no odd cycle")
