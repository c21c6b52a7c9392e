"""Pair each list entry u -> v with the entry v -> u."""

from __future__ import annotations

import numpy as np

from certify.model.arrays import Ints
from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import runner, worth_compiling

NOT_RETURNED = -1
_LOOK_AHEAD = 48


class RepeatedEntryError(Exception):
    """A list names someone twice. The arguments are its owner and that entry."""


def reverse_positions(indptr: Ints, neighbours: Ints, compiled: bool | None = None) -> Ints:
    """For each arc u -> v, the place of u in the list of v, or NOT_RETURNED. O(n + m)."""
    if compiled is None:
        compiled = worth_compiling(len(neighbours))
    agents = len(indptr) - 1
    back = np.empty(len(neighbours), np.int32)
    owner, entry = runner(_pair_up_entries, compiled)(
        indptr,
        neighbours,
        np.zeros(agents + 1, np.int32),
        np.empty(len(neighbours), np.int64),
        np.full(agents, -1, np.int32),
        back,
    )
    if owner != entry:
        raise RepeatedEntryError(owner, entry)
    return back


def _pair_up_entries(
    indptr: Ints, neighbours: Ints, ends: Ints, incoming: Ints, latest: Ints, back: Ints
) -> tuple[int, int]:
    """Fill `back`. Returns a repeated entry as (owner, entry), or else two equal numbers.

    A counting sort groups the arcs by their head into `incoming`, each as its tail and its place
    in one number; group v stops at ends[v]. Then, head by head, latest[u] is the index there of
    the last arc seen from u, which belongs to this head if it lies in this group. Lookups at random
    places have loops of their own, where they need not wait for each other.
    """
    agents, last = len(indptr) - 1, len(neighbours) - 1
    for arc in range(len(neighbours)):
        ends[unsigned(neighbours[arc] + 1)] += 1
    for agent in range(agents):
        ends[agent + 1] += ends[agent]
    for arc in range(len(neighbours)):
        group = unsigned(neighbours[arc])
        back[arc] = ends[group]
        ends[group] += 1
    for tail in range(agents):
        for arc in range(indptr[tail], indptr[tail + 1]):
            prefetch(incoming, back[min(arc + _LOOK_AHEAD, last)])
            incoming[unsigned(back[arc])] = tail << 32 | arc - indptr[tail]
    start = 0
    for head in range(agents):
        previous = -1
        for index in range(start, ends[head]):
            prefetch(latest, incoming[min(index + _LOOK_AHEAD, last)] >> 32)
            tail = incoming[index] >> 32
            if tail == previous:
                return tail, head
            latest[tail] = index
            previous = tail
        for arc in range(indptr[head], indptr[head + 1]):
            index = latest[neighbours[arc]]
            back[arc] = incoming[index] & 0xFFFFFFFF if index >= start else NOT_RETURNED
        start = ends[head]
    return 0, 0
