"""Pair each list entry u -> v with the entry v -> u, by one sort of all entries."""

from __future__ import annotations

import numpy as np

from certify.arrays import BLOCK_ARCS, Ints, positions, row_blocks, row_numbers

NOT_RETURNED = -1
_KEY_BITS = 63


class RepeatedEntryError(Exception):
    """A list names someone twice. The arguments are its owner and that entry."""


def reverse_positions(indptr: Ints, neighbours: Ints) -> Ints:
    """For each arc u -> v, the place of u in the list of v, or NOT_RETURNED. O(m log m).

    Arcs are sorted by (smaller end, larger end, direction), which puts the two arcs of an edge
    side by side. Where it fits, the place in the list rides in the low bits of the key: sorting
    plain numbers is several times faster than sorting indices.
    """
    agent_bits = max(len(indptr) - 2, 1).bit_length()
    longest = int((indptr[1:] - indptr[:-1]).max(initial=1))
    place_bits = longest.bit_length()
    packed = 2 * agent_bits + 1 + place_bits <= _KEY_BITS

    keys = np.empty(len(neighbours), np.int64)
    places = np.empty(0 if packed else len(neighbours), np.int32)
    for rows, arcs, lengths in row_blocks(indptr):
        owner, entry = row_numbers(rows, lengths), neighbours[arcs]
        edge = np.minimum(owner, entry) << agent_bits | np.maximum(owner, entry)
        key = edge << 1 | (owner > entry)
        if packed:
            keys[arcs] = key << place_bits | positions(indptr, rows, lengths)
        else:
            keys[arcs], places[arcs] = key, positions(indptr, rows, lengths)
    if packed:
        keys.sort()
    else:
        order = keys.argsort()
        keys, places = keys[order], places[order]

    result = np.full(len(neighbours), NOT_RETURNED, np.int32)
    for start in range(0, len(keys), BLOCK_ARCS):
        # One entry of overlap, so that an edge cut by the end of a block is still seen.
        window = slice(start, start + BLOCK_ARCS + 1)
        key = keys[window] >> place_bits if packed else keys[window]
        place = keys[window] & (1 << place_bits) - 1 if packed else places[window]
        _pair_up(key, place, agent_bits, indptr, result)
    return result


def _pair_up(key: Ints, place: Ints, agent_bits: int, indptr: Ints, result: Ints) -> None:
    difference = key[1:] ^ key[:-1]
    if not difference.all():
        repeated = int(key[difference.argmin()])
        ends = divmod(repeated >> 1, 1 << agent_bits)
        raise RepeatedEntryError(*(ends[::-1] if repeated & 1 else ends))
    (first,) = (difference == 1).nonzero()
    edge, forward, backward = key[first] >> 1, place[first], place[first + 1]
    result[indptr[edge >> agent_bits] + forward] = backward
    result[indptr[edge & (1 << agent_bits) - 1] + backward] = forward
