"""Write what a search found as a certificate that no popular, or no stable, matching exists."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from certify.certificates.nonexistence import (
    NO_FEASIBLE,
    NO_POPULAR,
    NO_STABLE,
    NoneCertificate,
    written,
)
from certify.finding.deadline import SizeError
from certify.finding.one_sided.popular import MOST_PAIRS_IN_ROUNDS, Refuted
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE

if TYPE_CHECKING:
    from certify.finding.exact.search import Search
    from certify.finding.irving import Partition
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


def by_enumeration(instance: Instance, part: Part, rivals: list[Ints]) -> NoneCertificate:
    scope = {"agents": _named(instance, part.agents)} if len(part.agents) < len(instance) else {}
    named = [_named(instance, part.agents[pairs]) for pairs in rivals]
    return written(NO_POPULAR, scope | {"beat_all": named}, version=2)


def by_prices(instance: Instance, refuted: Refuted) -> NoneCertificate:
    keys = {} if refuted.crowd is None else {"crowd": _named(instance, refuted.crowd)}
    if not instance.has_quotas:
        return written(NO_POPULAR, keys | {"first_choices": _named(instance, refuted.first_filled)})
    if refuted.rounds is None:
        raise SizeError(
            f"no popular matching was found, but a proof that there is none would hold more "
            f"than {MOST_PAIRS_IN_ROUNDS:,} pairs"
        )
    rounds = [
        {"items": _named(instance, items), "pairs": _named(instance, pairs)}
        for items, pairs in refuted.rounds
    ]
    if keys:
        keys["filled"] = _named(instance, refuted.filled)
    return written(NO_POPULAR, {"rounds": rounds} | keys, version=2)


def by_shortfall(instance: Instance, agents: Ints) -> NoneCertificate:
    return written(NO_FEASIBLE, {"short": _named(instance, agents)}, version=2)


def by_missed_quota(instance: Instance, stable: Ints) -> NoneCertificate:
    return written(NO_STABLE, {"stable": _named(instance, stable)}, version=2)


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


def _named(instance: Instance, agents: Ints) -> Any:
    """Lists of labels, in the shape of the array."""
    labels = instance.names.labels
    if agents.ndim == 1:
        return [labels[agent] for agent in agents.tolist()]
    return [[labels[u], labels[v]] for u, v in agents.tolist()]
