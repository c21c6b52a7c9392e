"""Parse a certificate of non-existence, strictly and completely, before anything is checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from certify.certificates.nonexistence import (
    FORMAT,
    NO_FEASIBLE,
    NO_POPULAR,
    NO_STABLE,
    VERSION,
    BoundStep,
    EnumerationProof,
    HallSetProof,
    MissedQuotaProof,
    PartitionProof,
    PricesProof,
    Proof,
    RivalsProof,
    ShortfallProof,
    SplitStep,
)
from certify.checker.reader import Reader
from certify.errors import quote
from certify.model.names import Names


@dataclass(frozen=True)
class Claim:
    verdict: str
    # Its agents mean nothing unless `unknown_agent` is None.
    proof: Proof
    unknown_agent: str | None
    ignored_keys: tuple[str, ...]


def parse_claim(document: object, names: Names) -> Claim:
    """Raises `InputError` for what is no such certificate of any instance."""
    reader = Reader(document, names, "certificate of non-existence")
    reader.choice("format", FORMAT)
    has_quota_proofs = reader.version(VERSION) >= 2
    verdict = reader.choice("verdict", NO_POPULAR, NO_STABLE, *[NO_FEASIBLE] * has_quota_proofs)
    proof = (has_quota_proofs and _quota_proof(reader, verdict)) or _plain_proof(reader, verdict)
    unknown = next(map(quote, reader.unknown_agents), None)
    return Claim(verdict, proof, unknown, reader.ignored_keys)


def _plain_proof(reader: Reader, verdict: str) -> Proof:
    if verdict == NO_STABLE:
        cycles = reader.array(reader.get("partition"), '"partition"')
        return PartitionProof([reader.agents(cycle, "a cycle") for cycle in cycles])
    if "crowd" in reader.document and "rivals" not in reader.document:
        return HallSetProof(_agents(reader, "crowd"), _pairs(reader, "first_choices"))
    return _rivals_proof(reader)


def _quota_proof(reader: Reader, verdict: str) -> Proof | None:
    if verdict == NO_FEASIBLE:
        return ShortfallProof(_agents(reader, "short"))
    if verdict == NO_STABLE:
        return MissedQuotaProof(_pairs(reader, "stable")) if "stable" in reader.document else None
    if "beat_all" in reader.document:
        return EnumerationProof(_scope(reader), _rivals(reader, "beat_all"))
    if "rounds" not in reader.document:
        return None
    rounds = []
    for step in reader.array(reader.get("rounds"), '"rounds"'):
        items, pairs = reader.fields(step, "a round", "items", "pairs")
        rounds.append((reader.agents(items, "a round"), reader.pairs(pairs, "a round")))
    if "crowd" not in reader.document:
        return PricesProof(rounds, None)
    return PricesProof(rounds, (_agents(reader, "crowd"), _pairs(reader, "filled")))


def _agents(reader: Reader, key: str) -> list[int]:
    return reader.agents(reader.get(key), f'"{key}"')


def _pairs(reader: Reader, key: str) -> list[list[int]]:
    return reader.pairs(reader.get(key), f'"{key}"')


def _scope(reader: Reader) -> list[int] | None:
    return _agents(reader, "agents") if "agents" in reader.document else None


def _rivals(reader: Reader, key: str) -> list[list[list[int]]]:
    return [reader.pairs(rival, "a rival") for rival in reader.array(reader.get(key), f'"{key}"')]


def _rivals_proof(reader: Reader) -> RivalsProof:
    rivals, agents, cases = _rivals(reader, "rivals"), _scope(reader), None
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
