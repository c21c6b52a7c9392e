"""Can the lower quotas be met at all, or by a stable matching?"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from certify.certificates.nonexistence import MissedQuotaProof, ShortfallProof
from certify.checker.nonexistence.rules import BrokenRuleError, holdings, ranks_of
from certify.errors import counted
from certify.model.instance import Instance


def check_shortfall(instance: Instance, proof: ShortfallProof) -> None:
    needed, available = need_and_supply(instance, proof.agents)
    if available >= needed:
        raise BrokenRuleError(
            "enough", f"these agents need {counted(needed, 'partner')} and can have {available:,}"
        )


def need_and_supply(instance: Instance, agents: Iterable[int]) -> tuple[int, int]:
    """The sum of the agents' lower quotas, and the most partners that they can have together.

    Anyone can be a partner to each of them once, and to no more of them than it has seats.
    """
    group, seats = set(agents), instance.capacities.tolist()
    neighbours_in_group: Counter[int] = Counter()
    for owner, ranks in ranks_of(instance, range(instance.voters)).items():
        for entry in ranks:
            # An edge between voters is met from both its ends, and one to an item only once.
            if entry != owner and entry in group:
                neighbours_in_group[owner] += 1
            if entry >= instance.voters and owner in group:
                neighbours_in_group[entry] += 1
    needed = sum(int(instance.lower_quotas[agent]) for agent in group)
    return needed, sum(min(seats[agent], count) for agent, count in neighbours_in_group.items())


def check_missed_quota(instance: Instance, proof: MissedQuotaProof) -> None:
    """With two sides and strict lists, all stable matchings give an agent as many partners.

    That is the rural hospitals theorem. A market with a lower quota always has two sides.
    """
    if instance.one_sided or instance.has_ties:
        raise BrokenRuleError(
            "wrong-kind", "a stable matching proves nothing with ties or in a one-sided market"
        )
    quoted, seats = instance.names.quoted, instance.capacities.tolist()
    ranks = ranks_of(instance, range(len(instance)))
    held = holdings(instance, ranks, proof.pairs, '"stable"')
    # An agent would take anyone whom it ranks before this.
    worst = {
        u: own[u] if len(held[u]) < seats[u] else max((own[v] for v in held[u]), default=0)
        for u, own in ranks.items()
    }
    for u, own in ranks.items():
        for v, rank in own.items():
            if rank < worst[u] and v not in held[u] and ranks[v][u] < worst[v]:
                raise BrokenRuleError("blocked", f"{quoted(u)} and {quoted(v)} block the matching")
    if all(len(held[u]) >= least for u, least in enumerate(instance.lower_quotas.tolist())):
        raise BrokenRuleError("quotas-met", "the stable matching meets every lower quota")
