"""An instance and a matching as plain data, which any implementation can read."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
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
    # The seats of every item of a one-sided market; None where everyone votes.
    capacities: dict[str, int] | None = None
    # The certificate of popularity that the case was built around, if it was.
    witness: dict[str, Any] | None = field(default=None, repr=False, compare=False)

    @property
    def agents(self) -> list[str]:
        return [*self.lists, *(self.capacities or ())]

    @property
    def instance(self) -> Instance:
        one_sided = self.capacities is not None
        return Instance(self.lists, one_sided=one_sided, capacities=self.capacities)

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


def partners(case: Case) -> dict[str, str]:
    """The partner of each matched voter."""
    return {u: v for pair in case.pairs for u, v in (pair, pair[::-1]) if u in case.lists}


def arcs(case: Case) -> Iterator[Pair]:
    """Every (owner, entry) of the lists."""
    return ((u, v) for u, choices in case.lists.items() for tie in tiers(choices) for v in tie)


def renamed(case: Case, names: Mapping[str, str]) -> Case:
    """The case on the agents in `names`, in that order and under their new names."""
    kept = restricted(case, lambda u, v: u in names and v in names)
    seats = case.capacities
    return Case(
        {
            new: entries([[names[v] for v in tie] for tie in tiers(kept.lists[old])])
            for old, new in names.items()
            if old in case.lists
        },
        [(names[u], names[v]) for u, v in kept.pairs],
        None if seats is None else {new: seats[old] for old, new in names.items() if old in seats},
    )


def restricted(case: Case, keep: Callable[[str, str], bool]) -> Case:
    """The case on the edges that `keep` accepts, which must not depend on the order of the ends."""
    lists = {
        u: entries([[v for v in tie if keep(u, v)] for tie in tiers(choices)])
        for u, choices in case.lists.items()
    }
    return Case(lists, [pair for pair in case.pairs if keep(*pair)], case.capacities)


def documents(case: Case) -> tuple[dict[str, Any], list[list[str]]]:
    """The instance and the matching in their JSON forms."""
    instance: dict[str, Any] = case.lists
    if case.capacities is not None:
        instance = {"one_sided": True, "lists": case.lists, "capacities": case.capacities}
    return instance, [list(pair) for pair in case.pairs]
