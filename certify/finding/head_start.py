"""What Irving's algorithm settles before any search, part by part."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from certify.certificates.popularity import Certificate, Dual
from certify.checker import check_certificate
from certify.errors import NoAnswerError
from certify.finding.irving import Partition, stable_partition
from certify.finding.parts import part_labels, part_of, touched
from certify.model.arrays import Flags, Ints, row_blocks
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


def head_start(instance: Instance, largest: bool) -> HeadStart:
    nobody = np.zeros(len(instance), np.bool_)
    if instance.one_sided or instance.has_ties or instance.has_quotas:
        singles = np.full(len(instance), SINGLE)
        return HeadStart(singles, ~nobody, nobody, part_labels(instance), [])
    first = stable_partition(instance, doubled=largest)
    methods = [_DOUBLED, _STABLE] if largest else [_STABLE, _DOUBLED]
    if not first.in_odd_cycle.any():
        if largest:
            _require_largest(instance, first, ~nobody)
        return HeadStart(first.successors, nobody, nobody, None, methods[:1])

    second = stable_partition(instance, doubled=not largest)
    labels = part_labels(instance)
    failed = touched(labels, first.in_odd_cycle)
    unsolved = failed & touched(labels, second.in_odd_cycle)
    if largest:
        _require_largest(instance, first, ~failed)
    mates = np.select([~failed, ~unsolved], [first.successors, second.successors], SINGLE)
    matched = mates != SINGLE
    used = [(matched & ~failed).any(), (matched & failed).any()]
    methods = [method for method, was_used in zip(methods, used, strict=True) if was_used]
    return HeadStart(mates, unsolved, failed & ~unsolved & largest, labels, methods)


def _require_largest(instance: Instance, doubled: Partition, among: Flags) -> None:
    """The signs must be a dual witness that gives +1 to every neighbour of a single.

    Edges weigh an even number, so the row of an edge at a single then has slack. A larger matching
    holds such an edge: it loses to this one, and is not popular. With fewer than two singles there
    is no larger matching at all.
    """
    if (doubled.successors[among] == SINGLE).sum() < 2:
        return
    part = part_of(instance, np.flatnonzero(among))
    alone, signs = part.instance, doubled.signs[part.agents]
    mates = doubled.successors if alone is instance else part.lowered(doubled.successors)
    nothing = np.zeros(0, np.int64)
    dual = Dual(signs, np.zeros(1, np.int64), nothing, nothing)
    witness = Certificate(alone.names, popular=True, dual=dual, structured=True)
    has_slack = all(
        (signs[alone.neighbours[arcs][(mates[rows] == SINGLE).repeat(lengths)]] == 1).all()
        for rows, arcs, lengths in row_blocks(alone.indptr)
    )
    if not has_slack or not check_certificate(Matching.from_mates(alone, mates), witness):
        raise NoAnswerError(
            "our proof that the matching is largest fails; this is a bug in certify"
        )
