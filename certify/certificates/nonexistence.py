"""The proofs that no popular, stable or feasible matching exists, and their JSON form."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from certify.errors import counted

FORMAT = "nonexistence-certificate"
# Version 2 adds the proofs for markets with quotas, and is written only for those.
VERSION = 2
NO_POPULAR, NO_STABLE = "no-popular-matching", "no-stable-matching"
NO_FEASIBLE = "no-feasible-matching"
CLAIMS = {
    NO_POPULAR: "no matching is popular",
    NO_STABLE: "no matching is stable",
    NO_FEASIBLE: "no matching meets the lower quotas",
}
_ONE_TO_A_LINE = ("rivals", "cases", "beat_all", "rounds")


@dataclass(frozen=True, eq=False)
class NoneCertificate:
    """A claim that nothing of a kind exists. Only `check_none` says whether it holds."""

    _text: str

    @cached_property
    def verdict(self) -> str:
        return str(self.to_dict()["verdict"])

    def to_dict(self) -> dict[str, Any]:
        """The JSON form. Agents appear as text."""
        document: dict[str, Any] = json.loads(self._text)
        return document

    def to_json(self) -> str:
        """The text of a certificate file. Same input, same bytes."""
        return self._text

    def __repr__(self) -> str:
        return f"<NoneCertificate: {self.verdict}>"


def written(verdict: str, keys: dict[str, Any], version: int = 1) -> NoneCertificate:
    def text(key: str, value: Any) -> str:
        if key not in _ONE_TO_A_LINE:
            return json.dumps(value)
        return "[\n" + ",\n".join(f"  {json.dumps(entry)}" for entry in value) + "\n ]"

    document = {"format": FORMAT, "version": version, "verdict": verdict} | keys
    lines = [f' "{key}": {text(key, value)}' for key, value in document.items()]
    return NoneCertificate("{\n" + ",\n".join(lines) + "\n}\n")


@dataclass(frozen=True)
class SplitStep:
    voter: int
    entry: int


@dataclass(frozen=True)
class BoundStep:
    weights: list[int]
    alpha: dict[int, int]
    odd_sets: list[tuple[list[int], int]]


@dataclass(frozen=True)
class RivalsProof:
    # None is everyone.
    agents: list[int] | None
    rivals: list[list[list[int]]]
    # None if the certificate leaves it to its reader to find the cases.
    cases: list[SplitStep | BoundStep] | None

    def describe(self) -> str:
        scope = "" if self.agents is None else f" among {counted(len(self.agents), 'agent')}"
        bounds = sum(isinstance(step, BoundStep) for step in self.cases or ())
        shown = f", by an integer bound for each of {counted(bounds, 'case')}" if bounds else ""
        return f"every matching loses to one of {counted(len(self.rivals), 'rival')}{scope}{shown}"


@dataclass(frozen=True)
class HallSetProof:
    """Voters with too few seats between them, as in Hall's theorem. JSON calls them "crowd"."""

    voters: list[int]
    first_choices: list[list[int]]

    def describe(self) -> str:
        return (
            f"{counted(len(self.voters), 'voter')} outnumber the seats that a popular matching "
            "could give them (by the theorem of Abraham, Irving, Kavitha and Mehlhorn)"
        )


@dataclass(frozen=True)
class PartitionProof:
    cycles: list[list[int]]

    def describe(self) -> str:
        odd = sum(len(cycle) % 2 for cycle in self.cycles)
        return f"a stable partition has {counted(odd, 'odd cycle')} (by Tan's theorem)"


@dataclass(frozen=True)
class ShortfallProof:
    """Agents whose lower quotas add up to more partners than they can have."""

    agents: list[int]

    def describe(self) -> str:
        agents = counted(len(self.agents), "agent")
        return f"the lower quotas of {agents} ask for more partners than there are to be had"


@dataclass(frozen=True)
class MissedQuotaProof:
    """A matching that is stable, and leaves someone below its lower quota."""

    pairs: list[list[int]]

    def describe(self) -> str:
        return (
            "a stable matching misses a lower quota, and so does every other "
            "(by the rural hospitals theorem)"
        )


@dataclass(frozen=True)
class EnumerationProof:
    # None is everyone.
    agents: list[int] | None
    rivals: list[list[list[int]]]

    def describe(self) -> str:
        scope = "" if self.agents is None else f" among {counted(len(self.agents), 'agent')}"
        rivals = counted(len(self.rivals), "rival")
        return f"every matching loses to one of {rivals}{scope}, by counting all the votes"


@dataclass(frozen=True)
class PricesProof:
    # The items whose price falls in each round, and pairs which show that it must.
    rounds: list[tuple[list[int], list[list[int]]]]
    # A crowd at the last prices, and pairs that fill every seat which those prices require.
    # None if the rounds end with a price that is too low.
    ending: tuple[list[int], list[list[int]]] | None

    def describe(self) -> str:
        rounds = f"after {counted(len(self.rounds), 'round')} of falling prices"
        if self.ending is None:
            return f"{rounds}, one is lower than a proof of popularity ever needs"
        voters = counted(len(self.ending[0]), "voter")
        return f"{rounds}, {voters} outnumber the seats that a popular matching could give them"


Proof = (
    RivalsProof
    | HallSetProof
    | PartitionProof
    | ShortfallProof
    | MissedQuotaProof
    | EnumerationProof
    | PricesProof
)
