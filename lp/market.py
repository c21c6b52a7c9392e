"""The input of both engines: preferences and a matching, as integer arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Market:
    """A validated instance and matching on the agents 0..n-1.

    Either everyone votes, every arc is returned and every capacity is 1; or the agents from
    `voters` on are the items of a one-sided market, and arcs run from voters to items only.
    """

    indptr: Ints
    """Agent v owns the arcs indptr[v]..indptr[v + 1] - 1."""
    neighbours: Ints
    """The agent that each arc names, best first."""
    ranks: Ints
    """The rank of each arc: 0 is best, and tied entries are equal."""
    mates: Ints
    """Each voter's partner; -1 for a single, and for every item."""
    voters: int
    """The agents 0..voters-1 vote."""
    capacities: Ints
    """Each agent's number of seats; 1 for a voter."""
    scoring: tuple[int, int, int] = (1, 1, 0)
    """What a rival earns for a vote in favour, pays for a vote against, and earns for each pair
    that it has more. With other values than these, "margin" means the best such score."""

    @property
    def agents(self) -> int:
        """The number of voters and items."""
        return len(self.indptr) - 1

    @property
    def one_sided(self) -> bool:
        """Whether there are items."""
        return self.voters < self.agents
