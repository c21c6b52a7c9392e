"""Put the agents in an order that depends on the seed and their names, and on nothing else.

Every method is a function of the numbered instance. So the result does not depend on the order of
the rows, and agents who differ only in their names have the same chances.
"""

from __future__ import annotations

from hashlib import blake2b

import numpy as np

from certify.finding.parts import Part, component_labels, on_side
from certify.model.arrays import Flags, Ints, offsets
from certify.model.instance import Instance


def drawn(instance: Instance, seed: int) -> Part:
    """The instance in the lottery's order. Its agent i is `agents[i]` of the given one."""
    tickets = [ticket(seed, label) for label in instance.names.labels]
    order = np.array(sorted(range(len(instance)), key=tickets.__getitem__), np.int64)
    owners = np.arange(len(instance)).repeat(np.diff(instance.indptr))
    if instance.sides is not None:
        order = order[_comes_second(instance, owners, order)[order].argsort(kind="stable")]
    places = order.argsort()
    owners, entries = places[owners], places[instance.neighbours]
    ranks = instance.tie_ranks
    arcs = np.lexsort((owners,) if ranks is None else (entries, ranks, owners))
    shuffled = Instance.from_arrays(
        offsets(np.diff(instance.indptr)[order]),
        entries[arcs],
        ranks=None if ranks is None else ranks[arcs],
        voters=instance.voters,
        capacities=instance.capacities[order],
        lower_quotas=instance.lower_quotas[order],
    )
    return Part(order, shuffled)


def ticket(seed: int, label: str) -> bytes:
    return blake2b(f"{seed}:{label}".encode(errors="surrogatepass"), digest_size=16).digest()


def _comes_second(instance: Instance, owners: Ints, order: Ints) -> Flags:
    """The side that comes first proposes, and so is the one that is favoured.

    In each connected part it is the side with fewer seats a head: the applicants. If there is no
    such side, the one that holds the first ticket.
    """
    second = on_side(instance, 1)
    if instance.one_sided:
        return second
    places = order.argsort()
    leaders = order[component_labels(len(order), places[owners], places[instance.neighbours])]
    leaders = leaders[places]
    away: Flags = second != second[leaders]
    heads, seats = np.zeros((2, 2, len(order)))
    np.add.at(heads, (1 * away, leaders), 1)
    np.add.at(seats, (1 * away, leaders), instance.capacities)
    swapped: Flags = seats[0] * heads[1] > seats[1] * heads[0]
    return away ^ swapped[leaders]
