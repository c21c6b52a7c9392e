"""An instance and a matching as plain data, which any implementation can read."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from string import ascii_lowercase
from typing import Any

from certify.model.instance import Instance
from certify.model.matching import Matching

Entry = str | list[str]
Pair = tuple[str, str]


@dataclass(frozen=True)
class Case:
    """Preference lists and a matching of them.

    >>> len(Case({"a": ["b"], "b": ["a"]}, [("a", "b")]).matching)
    1
    """

    # Each voter's choices, best first, with a tie as an inner list. Every entry is returned.
    lists: dict[str, list[Entry]]
    pairs: list[Pair]
    # The seats of every item of a one-sided market, and of the voters that may have several.
    capacities: dict[str, int] | None = None
    # The certificate of popularity that the case was built around, if it was.
    witness: dict[str, Any] | None = field(default=None, repr=False, compare=False)
    # The fewest partners of those agents that must have some.
    lower_quotas: dict[str, int] | None = None

    @property
    def agents(self) -> list[str]:
        return list(self.lists | (self.capacities or {}))

    @property
    def one_sided(self) -> bool:
        """Whether `capacities` is about items, which have no lists."""
        seats = self.capacities
        return seats is not None and not (seats and seats.keys() <= self.lists.keys())

    def quotas(self, agent: str) -> tuple[int, int]:
        """The fewest and the most partners that the agent may have."""
        return (self.lower_quotas or {}).get(agent, 0), (self.capacities or {}).get(agent, 1)

    @property
    def instance(self) -> Instance:
        return Instance(
            self.lists,
            one_sided=self.one_sided,
            capacities=self.capacities,
            lower_quotas=self.lower_quotas,
        )

    @property
    def matching(self) -> Matching:
        return Matching(self.instance, self.pairs)


def agent_name(number: int) -> str:
    """a to z, then a1 to z1, and so on."""
    lap, letter = divmod(number, len(ascii_lowercase))
    return f"{ascii_lowercase[letter]}{lap or ''}"


def tiers(choices: list[Entry]) -> list[list[str]]:
    """A list in which every entry is a tie, if only of one."""
    return [[entry] if isinstance(entry, str) else entry for entry in choices]


def entries(ties: list[list[str]]) -> list[Entry]:
    """The inverse of `tiers`. Empty ties vanish."""
    return [tie if len(tie) > 1 else tie[0] for tie in ties if tie]


def partners(case: Case) -> dict[str, list[str]]:
    held: dict[str, list[str]] = {agent: [] for agent in case.agents}
    for u, v in case.pairs:
        held[u].append(v)
        held[v].append(u)
    return held


def arcs(case: Case) -> Iterator[Pair]:
    """Every (owner, entry) of the lists."""
    return ((u, v) for u, choices in case.lists.items() for tie in tiers(choices) for v in tie)


def renamed(case: Case, names: Mapping[str, str]) -> Case:
    """The case on the agents in `names`, in that order and under their new names."""
    kept = restricted(case, lambda u, v: u in names and v in names)

    def carried(counts: dict[str, int] | None) -> dict[str, int] | None:
        return {new: counts[old] for old, new in names.items() if counts and old in counts} or None

    return Case(
        {
            new: entries([[names[v] for v in tie] for tie in tiers(kept.lists[old])])
            for old, new in names.items()
            if old in case.lists
        },
        [(names[u], names[v]) for u, v in kept.pairs],
        carried(case.capacities),
        lower_quotas=carried(kept.lower_quotas),
    )


def restricted(case: Case, keep: Callable[[str, str], bool]) -> Case:
    """The case on the edges that `keep` accepts, which must not depend on the order of the ends.

    An agent's lower quota falls by one for each pair that it loses, so the matching stays valid.
    """
    lists = {
        u: entries([[v for v in tie if keep(u, v)] for tie in tiers(choices)])
        for u, choices in case.lists.items()
    }
    lost = [end for pair in case.pairs if not keep(*pair) for end in pair]
    lower = {v: least - lost.count(v) for v, least in (case.lower_quotas or {}).items()}
    return replace(
        case,
        lists=lists,
        pairs=[pair for pair in case.pairs if keep(*pair)],
        witness=None,
        lower_quotas={v: least for v, least in lower.items() if least > 0} or None,
    )


def documents(case: Case) -> tuple[dict[str, Any], list[list[str]]]:
    """The instance and the matching in their JSON forms."""
    instance: dict[str, Any] = case.lists
    seats = case.capacities or {}
    if case.lower_quotas or not seats.keys().isdisjoint(case.lists):
        instance = {"format": "popularity-instance", "version": 2}
        instance |= {"one_sided": True} if case.one_sided else {}
        instance |= {"lists": case.lists, "capacities": seats}
        instance |= {"lower_quotas": case.lower_quotas} if case.lower_quotas else {}
    elif case.one_sided:
        instance = {"one_sided": True, "lists": case.lists, "capacities": seats}
    return instance, [list(pair) for pair in case.pairs]
