"""Every matching of a small market in one table, for the questions that no method settles."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from certify.checker.nonexistence.enumeration import MOST_EDGES, MOST_MATCHINGS, vote_for_change
from certify.finding.deadline import Deadline, SizeError
from certify.model.arrays import Ints
from certify.model.instance import Instance

_log = logging.getLogger("certify")


class Table:
    """A matching is a number with a bit for each edge. The largest come first, then the best ranks.

    Raises `SizeError` beyond the sizes that the checker counts through.
    """

    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        if instance.edge_count > MOST_EDGES:
            raise too_large()
        self._deadline = deadline
        owners = np.arange(len(instance)).repeat(np.diff(instance.indptr))
        arcs = np.column_stack([owners, instance.neighbours])
        self._edges = arcs[owners < instance.neighbours]
        bits = {(u, v): 1 << place for place, (u, v) in enumerate(self._edges.tolist())}
        # For each voter, the bit and the rank of each entry.
        lists: list[list[tuple[int, int]]] = [[] for _ in range(instance.voters)]
        for (u, v), rank in zip(arcs.tolist(), instance.ranks.tolist(), strict=True):
            lists[u].append((bits[min(u, v), max(u, v)], rank))

        matchings = _matchings(instance, list(bits))
        rank_sums = np.zeros(len(matchings), np.int64)
        for bit, rank in (entry for entries in lists for entry in entries):
            rank_sums += rank * (matchings & bit > 0)
        matchings = matchings[np.lexsort((rank_sums, ~np.bitwise_count(matchings)))]
        self._matchings = matchings
        # For each voter: its vote, the sets of partners that occur, and its set in each matching.
        self._voters = []
        for entries in filter(None, lists):
            own = matchings & sum(bit for bit, _ in entries)
            sets, which = np.unique(own, return_inverse=True)
            self._voters.append((cache(partial(_vote, entries)), sets.tolist(), which))
        # For each matching, the largest lead among the rivals that were tried.
        self._leads = np.zeros(len(matchings), np.int64)
        self._rivals: list[int] = []

    @property
    def rivals(self) -> list[Ints]:
        """Once `popular` has yielded nothing, every matching loses to one of these."""
        return [self._pairs(rival) for rival in self._rivals]

    def popular(self) -> Iterator[Ints]:
        """The pairs of each popular matching, in the order of the table."""
        for row in np.flatnonzero(self._leads == 0).tolist():
            if self._leads[row] == 0 and self._settle(row) == 0:
                yield self._pairs(row)

    def least_unpopular(self) -> tuple[Ints, int]:
        """The first matching of the smallest margin, and that margin."""
        while True:
            row = int(self._leads.argmin())
            known = int(self._leads[row])
            if self._settle(row) == known:
                return self._pairs(row), known

    def _settle(self, row: int) -> int:
        """The margin of one matching. Its best rival is then tried against all the others."""
        self._deadline.check()
        _log.info("counting votes: %d rivals tried", len(self._rivals))
        leads = self._votes(row, as_rival=False)
        rival = int(leads.argmax())
        if leads[rival] > self._leads[row]:
            self._rivals.append(rival)
            np.maximum(self._leads, self._votes(rival, as_rival=True), out=self._leads)
        return int(leads[rival])

    def _votes(self, row: int, as_rival: bool) -> Ints:
        """The lead of this matching over each, or else of each over this one."""
        total = np.zeros(len(self._matchings), np.int64)
        for vote, sets, which in self._voters:
            own = sets[which[row]]
            changes = ((own & ~other, other & ~own) for other in sets)
            votes = [vote(come, go) if as_rival else vote(go, come) for come, go in changes]
            total += np.array(votes)[which]
        return total

    def _pairs(self, row: int) -> Ints:
        pairs: Ints = self._edges[self._matchings[row] >> np.arange(len(self._edges)) & 1 > 0]
        return pairs


def _vote(entries: list[tuple[int, int]], gained: int, lost: int) -> int:
    come, go = ([rank for bit, rank in entries if bit & change] for change in (gained, lost))
    return vote_for_change(come, go, len(entries))


def _matchings(instance: Instance, edges: list[tuple[int, int]]) -> Ints:
    matchings = np.zeros(1, np.int64)
    for place, edge in enumerate(edges):
        taking, leaving = np.ones((2, len(matchings)), np.bool_)
        for agent in edge:
            own = [k for k, ends in enumerate(edges) if agent in ends]
            loads = np.bitwise_count(matchings & sum(1 << k for k in own)).astype(np.int64)
            taking &= loads < instance.capacities[agent]
            leaving &= loads + sum(k > place for k in own) >= instance.lower_quotas[agent]
        matchings = np.append(matchings[leaving], matchings[taking] | 1 << place)
        if len(matchings) > MOST_MATCHINGS:
            raise too_large()
    return matchings


def too_large() -> SizeError:
    return SizeError(
        "with these quotas an exact answer needs every matching to be counted, and the limit for "
        f"that is {MOST_EDGES} edges and {MOST_MATCHINGS:,} matchings"
    )
