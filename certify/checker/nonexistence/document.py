"""Parse a certificate of non-existence, strictly and completely, before anything is checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from certify.certificates.nonexistence import (
    FORMAT,
    NO_POPULAR,
    NO_STABLE,
    VERSION,
    BoundStep,
    HallSetProof,
    PartitionProof,
    RivalsProof,
    SplitStep,
)
from certify.checker.reader import Reader
from certify.errors import quote
from certify.model.names import Names


@dataclass(frozen=True)
class Claim:
    verdict: str
    # Its agents mean nothing unless `unknown_agent` is None.
    proof: RivalsProof | HallSetProof | PartitionProof
    unknown_agent: str | None
    ignored_keys: tuple[str, ...]


def parse_claim(document: object, names: Names) -> Claim:
    """Raises `InputError` for what is no such certificate of any instance."""
    reader = Reader(document, names, "certificate of non-existence")
    reader.choice("format", FORMAT)
    reader.version(VERSION)
    verdict = reader.choice("verdict", NO_POPULAR, NO_STABLE)
    proof: RivalsProof | HallSetProof | PartitionProof
    if verdict == NO_STABLE:
        cycles = reader.array(reader.get("partition"), '"partition"')
        proof = PartitionProof([reader.agents(cycle, "a cycle") for cycle in cycles])
    elif "crowd" in reader.document and "rivals" not in reader.document:
        voters = reader.agents(reader.get("crowd"), '"crowd"')
        proof = HallSetProof(voters, reader.pairs(reader.get("first_choices"), '"first_choices"'))
    else:
        proof = _rivals_proof(reader)
    unknown = next(map(quote, reader.unknown_agents), None)
    return Claim(verdict, proof, unknown, reader.ignored_keys)


def _rivals_proof(reader: Reader) -> RivalsProof:
    rivals = [reader.pairs(n, "a rival") for n in reader.array(reader.get("rivals"), '"rivals"')]
    agents = cases = None
    if "agents" in reader.document:
        agents = reader.agents(reader.get("agents"), '"agents"')
    if "cases" in reader.document:
        steps = reader.array(reader.get("cases"), '"cases"')
        cases = [_step(reader, step, len(rivals)) for step in steps]
    return RivalsProof(agents, rivals, cases)


def _step(reader: Reader, step: object, rivals: int) -> SplitStep | BoundStep:
    if isinstance(step, Mapping) and set(step) == {"split"}:
        return SplitStep(*reader.agents(reader.row(step["split"], '"split"', 2), '"split"'))
    if not isinstance(step, Mapping) or not set(step) <= {"weights", "alpha", "odd_sets"}:
        raise reader.malformed('a case holds either "split", or "weights", "alpha" and "odd_sets"')
    weights = reader.row(step.get("weights"), '"weights"', rivals)
    return BoundStep(
        [reader.integer(weight, '"weights"') for weight in weights],
        reader.alpha(step.get("alpha", {}), reader.integer),
        reader.odd_sets(step.get("odd_sets", []), reader.integer),
    )
