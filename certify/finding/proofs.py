"""The certificates that no popular, or no stable, matching exists, in their JSON form."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from certify.arrays import Ints
from certify.finding.checker.document import FORMAT, NO_POPULAR, NO_STABLE, VERSION
from certify.instance import Instance
from certify.matching import SINGLE

if TYPE_CHECKING:
    from certify.finding.irving import Partition
    from certify.finding.one_sided import Crowd
    from certify.finding.parts import Part
    from certify.finding.search import Search

_ONE_TO_A_LINE = ("rivals", "cases")


@dataclass(frozen=True, eq=False)
class NoneCertificate:
    """A claim that nothing of a kind exists. Only `check_none` says whether it holds."""

    _text: str

    def to_dict(self) -> dict[str, Any]:
        """The JSON form. Agents appear as text."""
        document: dict[str, Any] = json.loads(self._text)
        return document

    def to_json(self) -> str:
        """The text of a certificate file. Same input, same bytes."""
        return self._text

    def __repr__(self) -> str:
        return f"<NoneCertificate: {self.to_dict()['verdict']}>"


def by_rivals(instance: Instance, part: Part, search: Search) -> NoneCertificate:
    """From a search of `part` that found nothing."""
    labels = [instance.names.labels[agent] for agent in part.agents.tolist()]
    rivals, cases = rivals_and_cases(search, labels)
    scope = {"agents": labels} if len(labels) < len(instance) else {}
    return _certificate(NO_POPULAR, scope | {"rivals": rivals, "cases": cases})


def rivals_and_cases(search: Search, labels: list[str]) -> tuple[list[Any], list[Any]]:
    from certify.finding.bounds import Bound

    columns = search.columns
    bounds = [step for step in search.proof if isinstance(step, Bound)]
    rivals = {rival.tobytes(): rival for bound in bounds for rival, _ in bound.rivals}

    def written(bound: Bound) -> dict[str, Any]:
        weights = dict.fromkeys(rivals, 0)
        for rival, weight in bound.rivals:
            weights[rival.tobytes()] += weight
        alpha = zip(labels, bound.alpha.tolist(), strict=True)
        return {
            "weights": list(weights.values()),
            "alpha": {label: value for label, value in alpha if value},
            "odd_sets": [{"agents": [labels[v] for v in z], "y": y} for z, y in bound.odd_sets],
        }

    cases = [
        written(step)
        if isinstance(step, Bound)
        else {"split": [labels[step.voter], labels[columns.entries[step.slot]]]}
        for step in search.proof
    ]
    return [_pairs(columns.mates(rival), labels) for rival in rivals.values()], cases


def by_crowd(instance: Instance, crowd: Crowd) -> NoneCertificate:
    labels = list(instance.names.labels)
    keys = {
        "crowd": [labels[voter] for voter in crowd.voters],
        "first_choices": _pairs(crowd.first_choices.mates, labels),
    }
    return _certificate(NO_POPULAR, keys)


def by_partition(instance: Instance, partition: Partition) -> NoneCertificate:
    labels, successors = instance.names.labels, partition.successors.tolist()
    cycles = []
    for agent in range(len(instance)):
        cycle = []
        while successors[agent] != SINGLE:
            cycle.append(labels[agent])
            successors[agent], agent = SINGLE, successors[agent]
        if cycle:
            cycles.append(cycle)
    return _certificate(NO_STABLE, {"partition": cycles})


def _pairs(mates: Ints, labels: list[str]) -> list[list[str]]:
    return [[labels[u], labels[v]] for u, v in enumerate(mates.tolist()) if u < v]


def _certificate(verdict: str, keys: dict[str, Any]) -> NoneCertificate:
    def text(key: str, value: Any) -> str:
        if key not in _ONE_TO_A_LINE:
            return json.dumps(value)
        return "[\n" + ",\n".join(f"  {json.dumps(entry)}" for entry in value) + "\n ]"

    document = {"format": FORMAT, "version": VERSION, "verdict": verdict} | keys
    lines = [f' "{key}": {text(key, value)}' for key, value in document.items()]
    return NoneCertificate("{\n" + ",\n".join(lines) + "\n}\n")
