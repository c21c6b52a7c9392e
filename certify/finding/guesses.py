"""Matchings worth trying where no fast method is sure to find a popular one.

Break the ties, and solve the strict market. If a rival beats the result, let its pairs win their
ties and try again. The items of a one-sided market count as voters who tie everyone.
"""

from __future__ import annotations

import logging
from collections.abc import Iterator

import numpy as np

from certify.finding.deadline import Deadline
from certify.finding.irving import stable_partition
from certify.finding.quotas.proposals import propose, propose_until_quotas_are_met
from certify.model.arrays import Ints, offsets
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching
from certify.verification import verify
from certify.verification.result import Result

_ATTEMPTS, _REPAIRS = 4, 8

_log = logging.getLogger("certify")


def guesses(instance: Instance, deadline: Deadline, margin: bool) -> Iterator[Result]:
    """What `verify` says of each. The lower quotas must be possible to meet."""
    breaker = TieBreaker(instance)
    for attempt in range(_ATTEMPTS):
        breaker.shuffle(attempt)
        seen = set()
        for repair in range(_REPAIRS):
            _log.info("trying matching %d", attempt * _REPAIRS + repair + 1)
            deadline.check()
            matching = breaker.solve(deadline, large=attempt % 2 == 0)
            if (key := matching.arcs.tobytes()) in seen:
                break
            seen.add(key)
            yield (result := verify(instance, matching, margin=margin))
            if result.certificate.rival is None:
                break
            breaker.favour(result.certificate.rival, matching.index_pairs)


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
        self.shuffle(0)

    def shuffle(self, seed: int) -> None:
        self._favours = np.zeros(len(self._keys), np.int64)
        self._lots = np.random.PCG64(seed).random_raw(len(self._keys) + len(self._instance))

    def favour(self, winners: Ints, losers: Ints) -> None:
        for pairs, change in ((winners, 1), (losers, -1)):
            self._favours[self._keys.searchsorted(self._key(*pairs.T))] += change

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
        proposers = instance.sides == 0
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
