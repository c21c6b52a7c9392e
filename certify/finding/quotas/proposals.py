"""Gale and Shapley's algorithm with capacities, in which proposers rise through levels.

A proposer who has gone through its list and still wants partners starts again one level up, and
everyone prefers a higher level to a better rank. Level 0 alone gives a stable matching. Levels 0
and 1 give a largest popular one (Brandl and Kavitha). Lower quotas add levels (Nasre, Nimbhorkar,
Ranjan and Sarkar): below 0 a receiver holds no more than its lower quota, and above 1 a proposer
asks for no more than its own. Each level takes linear time.
"""

from __future__ import annotations

import logging
from dataclasses import dataclass

import numpy as np

from certify.certificates.popularity import ANYONE, Certificate, SeatLabels
from certify.checker import check_certificate
from certify.errors import NoAnswerError
from certify.finding.deadline import Deadline
from certify.model.arrays import Flags, Ints, row_of
from certify.model.instance import Instance
from certify.model.matching import Matching
from combinatorial.kernel import runner, worth_compiling

_NOT_HELD = -(2**31)

_log = logging.getLogger("certify")


@dataclass(frozen=True, eq=False)
class Proposals:
    """Pairs that respect the capacities, each as (receiver, proposer), and their levels."""

    pairs: Ints
    levels: Ints
    below_quota: Flags


def has_strict_sides(instance: Instance) -> bool:
    return not instance.one_sided and not instance.has_ties and instance.sides is not None


def propose(
    instance: Instance,
    proposers: Flags,
    lowest: int = 0,
    highest: int = 0,
    compiled: bool | None = None,
) -> Proposals:
    """For strict lists and two sides. By default the size decides on `compiled`."""
    agents, arcs = len(instance), len(instance.neighbours)
    if compiled is None:
        compiled = worth_compiling((arcs + agents) * (highest - lowest + 1))
    least = instance.lower_quotas
    level = np.where(proposers | (least > 0), lowest, 0).astype(np.int32)
    place = np.where(proposers, 0, np.diff(instance.indptr) - 1).astype(np.int32)
    held, loads = np.full(arcs, _NOT_HELD, np.int32), np.zeros(agents, np.int64)
    waiting = np.flatnonzero(proposers)[::-1].astype(np.int32)
    lists = (instance.indptr, instance.neighbours, instance.back_ranks)
    state = (level, place, held, loads, waiting)
    quotas = (least, instance.capacities)
    runner(_propose_in_levels, compiled)(*lists, *quotas, highest, *state, proposers.copy())
    (taken,) = (held != _NOT_HELD).nonzero()
    pairs = np.column_stack([row_of(instance.indptr, taken), instance.neighbours[taken]])
    return Proposals(pairs, held[taken], loads < least)


def propose_until_quotas_are_met(
    instance: Instance, proposers: Flags, deadline: Deadline
) -> Proposals:
    """The quotas must be possible to meet.

    A level for each seat of a lower quota is always enough, but any number that meets the quotas
    gives a largest popular matching. So the levels are doubled until they do.
    """
    below = above = 0
    enough = int(instance.lower_quotas.sum())
    while True:
        _log.info("proposing on %d levels", below + above + 2)
        deadline.check()
        outcome = propose(instance, proposers, -below, 1 + above)
        receivers_short, proposers_short = (
            outcome.below_quota[side].any() for side in (~proposers, proposers)
        )
        if not receivers_short and not proposers_short:
            return outcome
        if max(below, above) > 4 * enough:
            raise NoAnswerError("no number of levels meets the quotas; this is a bug in certify")
        below = 2 * below + 1 if receivers_short else below
        above = 2 * above + 1 if proposers_short else above


def proves_largest(matching: Matching, proposers: Flags, outcome: Proposals) -> bool:
    """Do the levels, as the odd labels (2 level - 1, *), prove the matching popular?

    Two votes add up to an even number and a free seat stands for an even label, so every edge at
    a free seat then has slack. A larger matching takes a free seat: it loses to this one.
    """
    levels = 2 * outcome.levels.astype(np.int64) - 1
    tags = np.full(len(levels), ANYONE)
    labels = SeatLabels(np.flatnonzero(proposers), outcome.pairs[:, ::-1], levels, tags)
    witness = Certificate(matching.instance.names, popular=True, labels=labels)
    return check_certificate(matching, witness).valid


def _propose_in_levels(
    indptr: Ints,
    neighbours: Ints,
    back_ranks: Ints,
    least: Ints,
    most: Ints,
    highest: int,
    level: Ints,
    place: Ints,
    held: Ints,
    loads: Ints,
    waiting: Ints,
    is_waiting: Flags,
) -> None:
    """`held` has the level of the proposal that a receiver holds, at the receiver's arc.

    `level` and `place` are a proposer's next entry, and the worst that a receiver still takes.
    Both only move forwards, which bounds the time.
    """
    size = len(waiting)
    while size:
        size -= 1
        a = waiting[size]
        while level[a] <= highest and loads[a] < (most[a] if level[a] <= 1 else least[a]):
            arc = indptr[a] + place[a]
            if arc == indptr[a + 1]:
                level[a] += 1
                place[a] = 0
                continue
            place[a] += 1
            b, rank = neighbours[arc], back_ranks[arc]
            if level[a] < level[b] or (level[a] == level[b] and rank > place[b]):
                continue
            if held[indptr[b] + rank] == _NOT_HELD:
                loads[a] += 1
                loads[b] += 1
            held[indptr[b] + rank] = level[a]
            while loads[b] > (most[b] if level[b] >= 0 else least[b]):
                if place[b] < 0:
                    level[b] += 1
                    place[b] = indptr[b + 1] - indptr[b] - 1
                    continue
                worst = indptr[b] + place[b]
                place[b] -= 1
                if held[worst] == level[b]:
                    held[worst] = _NOT_HELD
                    rejected = neighbours[worst]
                    loads[b] -= 1
                    loads[rejected] -= 1
                    if not is_waiting[rejected]:
                        is_waiting[rejected], waiting[size] = True, rejected
                        size += 1
        is_waiting[a] = False
