"""The input of the searches on two sides, and what can be read off it directly."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from combinatorial.hints import unsigned
from combinatorial.kernel import Ints, runner

SIDE_A = 0


@dataclass(frozen=True, eq=False)
class Market:
    """Lists on two sides A and B, with quotas, and a matching M that meets them.

    The arrays must be valid: compiled kernels check no bounds. `certify.Instance` and
    `certify.Matching` hold arrays that are.
    """

    # Agent v lists neighbours[indptr[v]:indptr[v + 1]], best first.
    indptr: Ints
    neighbours: Ints
    # Per entry, its tie group, from 0 and without gaps.
    ranks: Ints
    # For the entry w in the list of v, the rank of v in the list of w. Empty if there are items.
    back_ranks: Ints
    # Agents 0..voters-1 vote. Any others are items, which have no lists and are not on side A.
    voters: int
    sides: Ints
    capacities: Ints
    lower_quotas: Ints
    # The entries that name a partner, ascending, and each agent's number of partners.
    partner_entries: Ints
    loads: Ints

    @property
    def size(self) -> int:
        return len(self.neighbours) + len(self.sides)

    @cached_property
    def votes(self) -> Ints:
        """Per agent, its vote for filling a free seat: 1, or 0 for an item."""
        return (np.arange(len(self.sides)) < self.voters).astype(np.int8)

    @cached_property
    def free_seats(self) -> Ints:
        return self.capacities - self.loads

    @cached_property
    def spare_partners(self) -> Ints:
        """How many seats each agent can empty before it reaches its lower quota."""
        return self.loads - self.lower_quotas


def is_stable(market: Market, compiled: bool) -> bool:
    """No two agents outside a pair of M would both gain. An item gains by filling a free seat."""
    held = market.partner_entries
    # An agent wants the ranks below this one.
    wanted = np.where(market.free_seats > 0, len(market.sides), 0).astype(np.int32)
    return not runner(_find_blocking_edge, compiled)(
        market.indptr,
        market.neighbours,
        market.ranks,
        market.back_ranks,
        market.voters,
        market.sides,
        held,
        market.loads,
        wanted,
    )


def _find_blocking_edge(
    indptr: Ints,
    neighbours: Ints,
    ranks: Ints,
    back_ranks: Ints,
    voters: int,
    sides: Ints,
    held: Ints,
    loads: Ints,
    wanted: Ints,
) -> bool:
    place = 0
    for voter in range(voters):
        place += loads[voter]
        if loads[voter] > 0:
            wanted[voter] = max(wanted[voter], ranks[held[place - 1]])
    place = 0
    for voter in range(voters):
        partner, place = place, place + loads[voter]
        if sides[voter] != SIDE_A:
            continue
        for entry in range(indptr[voter], indptr[voter + 1]):
            if ranks[unsigned(entry)] >= wanted[voter]:
                break
            if partner < place and held[partner] == entry:
                partner += 1
                continue
            other = neighbours[unsigned(entry)]
            if (back_ranks[unsigned(entry)] if other < voters else 0) < wanted[unsigned(other)]:
                return True
    return False
