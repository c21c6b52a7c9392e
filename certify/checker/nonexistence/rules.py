"""What the kinds of proof have in common."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from certify.certificates.nonexistence import CLAIMS
from certify.checker.report import Violation
from certify.errors import InputError
from certify.model.instance import Instance
from certify.model.matching import Matching

# For each voter, the rank of each agent that it lists, in the order of its list.
Ranks = dict[int, dict[int, int]]


class BrokenRuleError(Exception):
    """Its arguments are the fixed name of the rule, and the place in the agents' names."""


@dataclass(frozen=True)
class NoneReport:
    """What `check_none` returns. It is true in a condition exactly when the proof is valid."""

    # The certificate's own verdict, proved or not: "no-popular-matching", "no-stable-matching"
    # or "no-feasible-matching".
    verdict: str
    # The argument that the certificate makes, in words.
    argument: str
    violations: tuple[Violation, ...]
    # Keys of the document that mean nothing to the checker, and so are not proved.
    ignored_keys: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def claim(self) -> str:
        """The verdict in words."""
        return CLAIMS[self.verdict]

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """The object that `certify check --none --json` prints."""
        violations = [asdict(violation) for violation in self.violations]
        return {"valid": self.valid, "verdict": self.verdict, "violations": violations}


def ranks_of(instance: Instance, agents: Iterable[int]) -> Ranks:
    """The lists of the voters among `agents`. A voter ranks itself last, for being single."""
    bounds, entries, ranks = (
        array.tolist() for array in (instance.indptr, instance.neighbours, instance.ranks)
    )
    lists = {}
    for voter in agents:
        if voter < instance.voters:
            arcs = slice(bounds[voter], bounds[voter + 1])
            lists[voter] = dict(zip(entries[arcs], ranks[arcs], strict=True))
            lists[voter][voter] = len(instance)
    return lists


def partners_in(instance: Instance, pairs: list[list[int]], what: str) -> dict[int, int]:
    """The partner of each voter that has one, if the pairs are a matching."""
    try:
        mates = Matching.from_index_pairs(instance, pairs).mates.tolist()
    except InputError as error:
        raise BrokenRuleError("no-matching", f"in {what}, {error.cause}") from None
    return {agent: mates[agent] for pair in pairs for agent in pair if agent < instance.voters}


def holdings(
    instance: Instance, ranks: Ranks, pairs: list[list[int]], what: str
) -> dict[int, set[int]]:
    """Everyone's partners, if the pairs are edges of `ranks` within the capacities.

    Lower quotas are left to the caller.
    """
    quoted = instance.names.quoted
    held: dict[int, set[int]] = defaultdict(set)
    for u, v in map(sorted, pairs):
        if u == v or v not in ranks.get(u, ()):
            raise BrokenRuleError("no-matching", f"in {what}, {quoted(u)}-{quoted(v)} is no edge")
        held[u].add(v)
        held[v].add(u)
    for agent, partners in held.items():
        if len(partners) > instance.capacities[agent]:
            raise BrokenRuleError("no-matching", f"in {what}, {quoted(agent)} is over capacity")
    return held


def closed_part(instance: Instance, agents: list[int] | None) -> set[int]:
    """The agents, or everyone for None, if no edge leaves them."""
    inside, quoted = set(range(len(instance)) if agents is None else agents), instance.names.quoted
    for owner, ranks in ranks_of(instance, range(instance.voters)).items():
        for entry in ranks:
            if (owner in inside) != (entry in inside):
                raise BrokenRuleError(
                    "open-part", f'the edge {quoted(owner)}-{quoted(entry)} leaves "agents"'
                )
    return inside
