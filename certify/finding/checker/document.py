"""Parse a certificate of non-existence, strictly and completely, before anything is checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from certify.errors import InputError, counted, quote
from certify.limits import MAX_DIGITS
from certify.names import Names

FORMAT = "nonexistence-certificate"
VERSION = 1
NO_POPULAR, NO_STABLE = "no-popular-matching", "no-stable-matching"

_COMMON_KEYS = ("format", "version", "verdict", "comment")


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
class CrowdProof:
    crowd: list[int]
    first_choices: list[list[int]]

    def describe(self) -> str:
        return (
            f"{counted(len(self.crowd), 'voter')} outnumber the seats that a popular matching "
            "could give them (by the theorem of Abraham, Irving, Kavitha and Mehlhorn)"
        )


@dataclass(frozen=True)
class PartitionProof:
    cycles: list[list[int]]

    def describe(self) -> str:
        odd = sum(len(cycle) % 2 for cycle in self.cycles)
        return f"a stable partition has {counted(odd, 'odd cycle')} (by Tan's theorem)"


@dataclass(frozen=True)
class Claim:
    verdict: str
    # Its agents mean nothing unless `unknown_agent` is None.
    proof: RivalsProof | CrowdProof | PartitionProof
    unknown_agent: str | None
    ignored_keys: tuple[str, ...]


def parse_claim(document: object, names: Names) -> Claim:
    """Raises `InputError` for what is no such certificate of any instance."""
    if not isinstance(document, Mapping) or document.get("format") != FORMAT:
        raise _malformed(f'it must be a JSON object whose "format" is "{FORMAT}"')
    if type(document.get("version")) is not int or document["version"] != VERSION:
        raise _malformed(f'this release reads only "version" {VERSION}')
    verdict, parser = document.get("verdict"), _Parser(document, names)
    proof: RivalsProof | CrowdProof | PartitionProof
    if verdict == NO_STABLE:
        cycles = parser.required("partition")
        proof = PartitionProof([parser.agents(cycle, "a cycle") for cycle in cycles])
    elif verdict != NO_POPULAR:
        raise _malformed(f'"verdict" must be "{NO_POPULAR}" or "{NO_STABLE}"')
    elif "crowd" in document and "rivals" not in document:
        crowd = parser.agents(parser.required("crowd"), '"crowd"')
        proof = CrowdProof(crowd, parser.pairs(parser.required("first_choices")))
    else:
        proof = parser.rivals_proof()
    ignored = tuple(str(key) for key in document if key not in parser.keys_read)
    return Claim(str(verdict), proof, parser.unknown_agent, ignored)


class _Parser:
    def __init__(self, document: Mapping[Any, Any], names: Names) -> None:
        self._document, self._index = document, names.by_label
        self.keys_read = set(_COMMON_KEYS)
        self.unknown_agent: str | None = None

    def required(self, key: str) -> list[Any]:
        self.keys_read.add(key)
        return _sequence(self._document.get(key), f'"{key}"')

    def rivals_proof(self) -> RivalsProof:
        rivals = [self.pairs(rival) for rival in self.required("rivals")]
        agents = cases = None
        if "agents" in self._document:
            agents = self.agents(self.required("agents"), '"agents"')
        if "cases" in self._document:
            cases = [self._step(step, len(rivals)) for step in self.required("cases")]
        return RivalsProof(agents, rivals, cases)

    def agents(self, value: object, what: str, length: int | None = None) -> list[int]:
        return [self._agent(name) for name in _sequence(value, what, length)]

    def pairs(self, value: object) -> list[list[int]]:
        return [self.agents(pair, "a pair", 2) for pair in _sequence(value, "a matching")]

    def _agent(self, name: object) -> int:
        label = name if isinstance(name, str) else str(_integer(name, "a name that is not text"))
        if label not in self._index and self.unknown_agent is None:
            self.unknown_agent = quote(label)
        return self._index.get(label, -1)

    def _step(self, step: object, rivals: int) -> SplitStep | BoundStep:
        if isinstance(step, Mapping) and set(step) == {"split"}:
            return SplitStep(*self.agents(step["split"], '"split"', 2))
        if not isinstance(step, Mapping) or not set(step) <= {"weights", "alpha", "odd_sets"}:
            raise _malformed('a case holds either "split", or "weights", "alpha" and "odd_sets"')
        weights = _sequence(step.get("weights"), '"weights"', rivals)
        given = step.get("alpha", {})
        if not isinstance(given, Mapping):
            raise _malformed('"alpha" must map agents to integers')
        alpha = {self._agent(name): _integer(given[name], "alpha") for name in given}
        odd_sets = [self._odd_set(z) for z in _sequence(step.get("odd_sets", []), '"odd_sets"')]
        return BoundStep([_integer(weight, "a weight") for weight in weights], alpha, odd_sets)

    def _odd_set(self, value: object) -> tuple[list[int], int]:
        if not isinstance(value, Mapping) or set(value) != {"agents", "y"}:
            raise _malformed('an odd set has the keys "agents" and "y"')
        return self.agents(value["agents"], "an odd set"), _integer(value["y"], "y")


def _sequence(value: object, what: str, length: int | None = None) -> list[Any]:
    if not isinstance(value, list | tuple) or length not in (None, len(value)):
        size = "" if length is None else f" of {length}"
        raise _malformed(f"{what} must be a list{size}; got {quote(value)}")
    return list(value)


def _integer(value: object, what: str) -> int:
    if type(value) is not int or abs(value) >= 10**MAX_DIGITS:
        raise _malformed(
            f"{what} must be an integer of at most {MAX_DIGITS} digits; got {quote(value)}"
        )
    return value


def _malformed(cause: str) -> InputError:
    return InputError(f"malformed certificate of non-existence: {cause}")
