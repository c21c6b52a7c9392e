"""Matchings worth trying where no fast method is sure to find a popular one.

Break the ties, and solve the strict market. If a rival beats the result, let a few of its pairs
win their ties, and keep the change unless the margin grows. The items of a one-sided market count
as voters who tie everyone.
"""

from __future__ import annotations

import logging
from collections.abc import Iterator
from copy import copy

import numpy as np

from certify.finding.deadline import Deadline
from certify.finding.irving import stable_partition
from certify.finding.parts import on_side
from certify.finding.quotas.proposals import propose, propose_until_quotas_are_met
from certify.model.arrays import Ints, offsets
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching
from certify.verification import verify
from certify.verification.result import Result

_STARTS = 4
# The climb ends after this many trials in a row that do not lower the margin.
_PATIENCE = 200

_log = logging.getLogger("certify")


def guesses(instance: Instance, deadline: Deadline) -> Iterator[Result]:
    """What `verify` says of each, with its margin. The lower quotas must be possible to meet."""
    first, starts = TieBreaker(instance), []
    for seed in range(_STARTS):
        deadline.check()
        breaker, large = first.shuffled(seed), seed % 2 == 0
        yield (result := verify(instance, breaker.solve(deadline, large), margin=True))
        starts.append((highest_margin(result), seed, breaker, large, result))
    if not instance.has_ties and not instance.one_sided:
        return
    margin, _, breaker, large, best = min(starts)
    draws, failures = np.random.PCG64(0), 0
    while margin and failures < min(_PATIENCE, instance.edge_count):
        _log.info("margin %d so far", margin)
        deadline.check()
        trial = breaker.favouring_some(best, draws)
        matching, failures = trial.solve(deadline, large), failures + 1
        if np.array_equal(matching.arcs, best.matching.arcs):
            continue
        yield (result := verify(instance, matching, margin=True))
        if highest_margin(result) <= margin:
            failures *= highest_margin(result) == margin
            margin, breaker, best = highest_margin(result), trial, result


def highest_margin(result: Result) -> int:
    """The margin, or the proved bound on it where it is not settled."""
    bounds = result.margin_bounds
    return bounds[1] if result.margin is None and bounds else int(result.margin or 0)


class TieBreaker:
    """Gives each edge a priority, which decides its ties at both ends."""

    def __init__(self, instance: Instance) -> None:
        self._instance, agents = instance, len(instance)
        owners, entries = np.arange(agents).repeat(np.diff(instance.indptr)), instance.neighbours
        ranks, back_ranks = instance.ranks, instance.back_ranks
        if instance.one_sided:
            owners, entries = np.append(owners, entries), np.append(entries, owners)
            ranks, back_ranks = np.append(ranks, 0 * ranks), np.append(0 * ranks, ranks)
        self._arcs = (owners, entries, ranks, back_ranks)
        self._keys, self._edges = np.unique(self._key(owners, entries), return_inverse=True)
        self._favours = np.zeros(len(self._keys), np.int64)
        # One for each edge, and then one for each agent.
        self._lots = np.random.PCG64(0).random_raw(len(self._keys) + agents)

    def shuffled(self, seed: int) -> TieBreaker:
        other = copy(self)
        other._lots = np.random.PCG64(seed).random_raw(len(self._lots))
        return other

    def favouring_some(self, beaten: Result, draws: np.random.PCG64) -> TieBreaker:
        """A copy in which a few of the pairs that only the rival has win all their ties."""
        rival, own = np.asarray(beaten.certificate.rival), beaten.matching.index_pairs
        new = np.setdiff1d(self._key(*rival.T), self._key(*own.T))
        count = 2 + draws.random_raw() % (6 + highest_margin(beaten) // 8)
        picked = new[draws.random_raw(len(new)).argsort()[:count]]
        other = copy(self)
        other._favours = self._favours.copy()
        other._favours[self._keys.searchsorted(picked)] = self._favours.max() + 1
        return other

    def solve(self, deadline: Deadline, large: bool) -> Matching:
        """Prefers a largest popular matching of the strict market, or else a stable one."""
        instance, (owners, entries, ranks, back_ranks) = self._instance, self._arcs
        # Among equals, an agent takes whoever wants it most.
        order = np.lexsort(
            (self._lots[self._edges], back_ranks, -self._favours[self._edges], ranks, owners)
        )
        strict = Instance.from_arrays(
            offsets(np.bincount(owners, minlength=len(instance))),
            entries[order],
            capacities=instance.capacities,
            lower_quotas=instance.lower_quotas,
        )
        if instance.sides is None:
            return Matching.from_mates(instance, self._without_odd_cycles(strict, large))
        proposers = on_side(instance, 0)
        outcome = None if large else propose(strict, proposers)
        if outcome is None or outcome.below_quota.any():
            outcome = propose_until_quotas_are_met(strict, proposers, deadline)
        return Matching.from_index_pairs(instance, outcome.pairs)

    def _without_odd_cycles(self, strict: Instance, large: bool) -> Ints:
        """In each odd cycle of a stable partition one agent stays single, and the rest pair up."""
        partition = stable_partition(strict, doubled=large)
        if large and partition.in_odd_cycle.any():
            partition = stable_partition(strict)
        mates, waiting = partition.successors.copy(), partition.in_odd_cycle.copy()
        (members,) = waiting.nonzero()
        for single in members[self._lots[len(self._keys) + members].argsort()].tolist():
            if waiting[single]:
                u, mates[single] = partition.successors[single], SINGLE
                while u != single:
                    v = partition.successors[u]
                    mates[v], waiting[[u, v]] = u, False
                    u = partition.successors[v]
        return mates

    def _key(self, u: Ints, v: Ints) -> Ints:
        keys: Ints = np.minimum(u, v).astype(np.int64) * len(self._instance) + np.maximum(u, v)
        return keys
