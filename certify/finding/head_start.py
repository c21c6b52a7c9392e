"""What Irving's algorithm settles before any search, part by part."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from certify.certificates.popularity import DOMINANT, Claim, Dual
from certify.checker.popularity.claims import check_claim
from certify.checker.report import Findings
from certify.errors import NoAnswerError
from certify.finding.irving import Partition, stable_partition
from certify.finding.parts import part_labels, part_of, touched
from certify.model.arrays import Flags, Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching

_STABLE = "Irving's algorithm"
_DOUBLED = "Irving's algorithm on the doubled instance"


@dataclass(frozen=True, eq=False)
class HeadStart:
    """Each flag is the same for all agents of a part."""

    # A popular matching of each part that is not `unsolved`.
    mates: Ints
    unsolved: Flags
    # The parts in which a larger popular matching is sought and not ruled out.
    improvable: Flags
    # The labels of the parts; None if no flag is set, as finding them takes time.
    labels: Ints | None
    methods: list[str]
    # The checked claim that `mates` is dominant, if the doubled instance settles every part.
    dominance: Claim | None = None


def head_start(instance: Instance, largest: bool) -> HeadStart:
    nobody = np.zeros(len(instance), np.bool_)
    if instance.one_sided or instance.has_ties or instance.has_quotas:
        singles = np.full(len(instance), SINGLE)
        return HeadStart(singles, ~nobody, nobody, part_labels(instance), [])
    first = stable_partition(instance, doubled=largest)
    methods = [_DOUBLED, _STABLE] if largest else [_STABLE, _DOUBLED]
    if not first.in_odd_cycle.any():
        dominance = _dominance(instance, first, ~nobody) if largest else None
        return HeadStart(first.successors, nobody, nobody, None, methods[:1], dominance)

    second = stable_partition(instance, doubled=not largest)
    labels = part_labels(instance)
    failed = touched(labels, first.in_odd_cycle)
    unsolved = failed & touched(labels, second.in_odd_cycle)
    if largest and not failed.all():
        _dominance(instance, first, ~failed)
    mates = np.select([~failed, ~unsolved], [first.successors, second.successors], SINGLE)
    matched = mates != SINGLE
    used = [(matched & ~failed).any(), (matched & failed).any()]
    methods = [method for method, was_used in zip(methods, used, strict=True) if was_used]
    return HeadStart(mates, unsolved, failed & ~unsolved & largest, labels, methods)


def _dominance(instance: Instance, doubled: Partition, among: Flags) -> Claim:
    """The checked proof that, among these agents, every larger matching loses to this one.

    The signs are a dual witness that gives +1 to every neighbour of a single. The claim doubles
    the votes and adds 1 for each pair, so twice the sign plus 1/2 is a witness for that.
    """
    part = part_of(instance, np.flatnonzero(among))
    alone, signs = part.instance, doubled.signs[part.agents].astype(np.int64)
    mates = doubled.successors if alone is instance else part.lowered(doubled.successors)
    nothing, findings = np.zeros(0, np.int64), Findings()
    dual = Dual(4 * signs + (mates != SINGLE), np.zeros(1, np.int64), nothing, nothing, scale=2)
    check_claim(Matching.from_mates(alone, mates), claim := Claim(DOMINANT, True, dual), findings)
    if findings.count:
        raise NoAnswerError(
            "our proof that the matching is largest fails; this is a bug in certify"
        )
    return claim
