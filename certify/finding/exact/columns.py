"""The variables of the exact search: one per edge, and one for each voter's being single."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.model.arrays import Flags, Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Case:
    """The matchings in which each voter v has one of the slots low[v]..high[v]."""

    low: Ints
    high: Ints

    def narrowed(self, voter: int, low: int, high: int) -> Case:
        case = Case(self.low.copy(), self.high.copy())
        case.low[voter], case.high[voter] = low, high
        return case


class Columns:
    """A slot is an entry of a voter's list, or the place after its end, which means single.

    A column joins the one or two slots that are taken together. A matching is given by the
    increasing numbers of its columns, and a mixture of matchings by a value for each column.
    """

    def __init__(self, instance: Instance) -> None:
        agents, voters = len(instance), instance.voters
        self.instance = instance
        ends = instance.indptr[1 : voters + 1]
        # Voter v has the slots starts[v]..starts[v + 1] - 1.
        self.starts = instance.indptr[: voters + 1] + np.arange(voters + 1)
        # Per slot: whose it is, and whom it names (the owner itself for being single).
        self.owners = np.arange(voters).repeat(np.diff(self.starts))
        self.entries = np.insert(instance.neighbours.astype(np.int64), ends, np.arange(voters))
        # Per slot, the first slot of its tie and the first one beyond it.
        ties = self.owners * (agents + 1) + np.insert(instance.ranks, ends, agents)
        self._tie_starts = ties.searchsorted(ties, "left")
        self._tie_ends = ties.searchsorted(ties, "right")

        low, high = np.sort([self.owners, self.entries], axis=0)
        keys, self.of_slot = np.unique(low * agents + high, return_inverse=True)
        # Per column. The tail is always a voter, and equals the head for being single.
        self.tails, self.heads = np.divmod(keys, agents)
        self.is_edge: Flags = self.tails != self.heads
        self.voting_ends = np.bincount(self.of_slot)
        suitors = np.bincount(self.heads, minlength=agents)
        # Per agent, the partners that it can really take.
        self.seats = np.minimum(instance.capacities, np.maximum(suitors, 1))
        self.never_full: Flags = (np.arange(agents) >= voters) & (instance.capacities >= suitors)

    def __len__(self) -> int:
        return len(self.tails)

    def everything(self) -> Case:
        return Case(self.starts[:-1], self.starts[1:] - 1)

    def halves(self, case: Case, voter: int, slot: int) -> tuple[Case, Case]:
        """The voter has this slot or an earlier one; or it has a later one."""
        return (
            case.narrowed(voter, case.low[voter], slot),
            case.narrowed(voter, slot + 1, case.high[voter]),
        )

    def allowed(self, case: Case) -> Flags:
        slots = np.arange(len(self.owners))
        barred = (slots < case.low[self.owners]) | (slots > case.high[self.owners])
        allowed = np.ones(len(self), np.bool_)
        allowed[self.of_slot[barred]] = False
        return allowed

    def votes(self, mixture: NDArray[Any]) -> NDArray[Any]:
        """For each column, its voters' net vote for it against the mixture. Exact for integers."""
        below = np.concatenate([[0], mixture[self.of_slot].cumsum()])
        better = below[self._tie_starts] - below[self.starts[self.owners]]
        worse = below[self.starts[self.owners + 1]] - below[self._tie_ends]
        votes = np.zeros(len(self), below.dtype)
        np.add.at(votes, self.of_slot, worse - better)
        return votes

    def indicator(self, matching: Ints) -> Ints:
        return np.bincount(matching, minlength=len(self))

    def spanned(self, agents: Ints) -> Flags:
        inside = np.zeros(len(self.instance), np.bool_)
        inside[agents] = True
        spanned: Flags = inside[self.tails] & inside[self.heads] & self.is_edge
        return spanned

    def from_mates(self, mates: Ints) -> Ints:
        voters = np.arange(self.instance.voters)
        partners = np.where(mates[voters] == SINGLE, voters, mates[voters])
        return np.unique(self.of_slot[self.entries == partners[self.owners]])

    def slots(self, matching: Ints) -> Ints:
        """The slot of each voter."""
        return np.flatnonzero(self.indicator(matching)[self.of_slot])

    def mates(self, matching: Ints) -> Ints:
        slots = self.slots(matching)
        slots = slots[self.entries[slots] != self.owners[slots]]
        mates = np.full(len(self.instance), SINGLE)
        mates[self.owners[slots]] = self.entries[slots]
        return mates
