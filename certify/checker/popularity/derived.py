"""Confirm the arrays that the model derived, against the lists and pairs that the user gave.

Engines read the same arrays. Unconfirmed, one slip in making them could fool both sides at once.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from certify.errors import NoAnswerError
from certify.model.arrays import Ints, row_blocks, row_numbers
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching


def confirmed_owners(matching: Matching) -> Ints:
    """The owner of each of `matching.arcs`, once those are seen to be the arcs of its pairs."""
    instance, arcs = matching.instance, matching.arcs
    inside = len(arcs) == 0 or 0 <= arcs[0] <= arcs[-1] < len(instance.neighbours)
    _require(inside and (arcs[1:] > arcs[:-1]).all(), "arcs")
    partners = instance.neighbours.take(arcs)
    if instance.has_several_seats:
        pairs, loads = matching.index_pairs, matching.loads[: instance.voters]
        owners = np.arange(instance.voters).repeat(loads)
        _require(
            len(owners) == len(arcs) and (places_in(pairs, owners, partners) >= 0).all(), "arcs"
        )
    else:
        (owners,) = (matching.mates != SINGLE).nonzero()
        _require(np.array_equal(matching.mates.take(owners), partners), "arcs")
        _require(instance.one_sided or (matching.mates.take(partners) == owners).all(), "mates")
    starts, ends = instance.indptr.take(owners), instance.indptr[1:].take(owners)
    _require(((starts <= arcs) & (arcs < ends)).all(), "arcs")
    if instance.one_sided or instance.has_quotas:
        loads = matching.loads
        _require(
            ((instance.lower_quotas <= loads) & (loads <= instance.capacities)).all(), "quotas"
        )
    return np.asarray(owners)


def places_in(pairs: Ints, agents: Ints, partners: Ints) -> Ints:
    """Where in `pairs.ravel()` each agent stands beside its partner, or -1. Of several, one."""
    ends = np.append(pairs.ravel(), [SINGLE, SINGLE])
    size = 1 + max(ends.max(), agents.max(initial=0), partners.max(initial=0))
    # Most pairs have an end that is in no other pair, and can be found from there at once.
    some_place = np.full(size, pairs.size)
    some_place[pairs.ravel()] = np.arange(pairs.size)
    own, other = some_place.take(agents), some_place.take(partners) ^ 1
    places = np.where(ends.take(own ^ 1) == partners, own, other)
    (lost,) = ((ends.take(places) != agents) | (ends.take(places ^ 1) != partners)).nonzero()
    if len(lost):
        keys = np.append(pairs * size + pairs[:, ::-1], size**2)
        order, sought = keys.argsort(), agents[lost] * size + partners[lost]
        found = order.take(keys.take(order).searchsorted(sought))
        places[lost] = np.where(keys.take(found) == sought, found, -1)
    return places


def confirmed_back_ranks(instance: Instance, tails: Ints, heads: Ints, arcs: Ints) -> Ints:
    """For these arcs from tails to heads, the rank that the head gives the tail."""
    places = instance.back_places.take(arcs)
    back = instance.indptr.take(heads) + places
    in_list = places.min(initial=0) >= 0 and (back < instance.indptr[1:].take(heads)).all()
    _require(in_list and (instance.neighbours.take(back) == tails).all(), "reverse entries")
    return places if instance.tie_ranks is None else instance.tie_ranks.take(back)


def edges_once(instance: Instance) -> Iterator[tuple[Ints, Ints, Ints]]:
    """In blocks, each edge from its first end: tails, heads and arcs. Voters come before items."""
    for rows, cells, lengths in row_blocks(instance.indptr):
        heads = instance.neighbours[cells]
        if heads.max(initial=0) <= rows.start:
            continue
        tails, heads = row_numbers(rows, lengths), heads.astype(np.intp)
        if heads.min() >= rows.stop:
            yield tails, heads, np.arange(cells.start, cells.stop)
        else:
            (forward,) = (tails < heads).nonzero()
            yield tails.take(forward), heads.take(forward), forward + cells.start


def confirm_dropped(instance: Instance) -> None:
    """No entry that was left out as not returned is returned after all."""
    if not len(instance.dropped):
        return
    owners, entries = instance.dropped.astype(np.int64).T
    returns = np.sort(entries * len(instance) + owners)

    def require_absent(tails: Ints, heads: Ints) -> None:
        keys = tails * len(instance) + heads
        found = returns.take(returns.searchsorted(keys), mode="clip") == keys
        _require(not found.any(), "dropped entries")

    require_absent(owners, entries)
    for rows, arcs, lengths in row_blocks(instance.indptr):
        require_absent(row_numbers(rows, lengths), instance.neighbours[arcs])


def ranks_at(instance: Instance, owners: Ints, arcs: Ints) -> Ints:
    if instance.tie_ranks is not None:
        return instance.tie_ranks.take(arcs)
    places: Ints = arcs - instance.indptr.take(owners)
    return places


def _require(holds: object, what: str) -> None:
    if not holds:
        raise NoAnswerError(
            f"the stored {what} do not fit the lists and pairs: either an array was changed "
            "after it was made, or this is a bug in certify"
        )
