"""Write what a search found as a certificate that no popular, or no stable, matching exists."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from certify.certificates.nonexistence import NO_POPULAR, NO_STABLE, NoneCertificate, written
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE

if TYPE_CHECKING:
    from certify.finding.exact.search import Search
    from certify.finding.irving import Partition
    from certify.finding.one_sided import HallSet
    from certify.finding.parts import Part


def by_rivals(instance: Instance, part: Part, search: Search) -> NoneCertificate:
    """From a search of `part` that found nothing."""
    labels = [instance.names.labels[agent] for agent in part.agents.tolist()]
    rivals, cases = rivals_and_cases(search, labels)
    scope = {"agents": labels} if len(labels) < len(instance) else {}
    return written(NO_POPULAR, scope | {"rivals": rivals, "cases": cases})


def rivals_and_cases(search: Search, labels: list[str]) -> tuple[list[Any], list[Any]]:
    from certify.finding.exact.bounds import Bound

    columns = search.columns
    bounds = [step for step in search.proof if isinstance(step, Bound)]
    rivals = {rival.tobytes(): rival for bound in bounds for rival, _ in bound.rivals}

    def step_of(bound: Bound) -> dict[str, Any]:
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
        step_of(step)
        if isinstance(step, Bound)
        else {"split": [labels[step.voter], labels[columns.entries[step.slot]]]}
        for step in search.proof
    ]
    return [_pairs(columns.mates(rival), labels) for rival in rivals.values()], cases


def by_hall_set(instance: Instance, hall_set: HallSet) -> NoneCertificate:
    labels = list(instance.names.labels)
    keys = {
        "crowd": [labels[voter] for voter in hall_set.voters],
        "first_choices": _pairs(hall_set.first_choices.mates, labels),
    }
    return written(NO_POPULAR, keys)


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
    return written(NO_STABLE, {"partition": cycles})


def _pairs(mates: Ints, labels: list[str]) -> list[list[str]]:
    return [[labels[u], labels[v]] for u, v in enumerate(mates.tolist()) if u < v]
