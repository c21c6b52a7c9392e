"""Who would accept whom, and in which order."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from certify.errors import InputError, InputWarning, counted, listing
from certify.model.arrays import (
    FrozenArrays,
    Ints,
    frozen,
    integer_array,
    offsets,
    row_blocks,
    row_numbers,
    row_of,
)
from certify.model.limits import MAX_CAPACITY, require_size
from certify.model.lists import flatten
from certify.model.names import Names
from certify.model.reverse_arcs import NOT_RETURNED, RepeatedEntryError, reverse_positions
from certify.model.sides import two_colouring


class Instance(FrozenArrays):
    """Agents with ranked lists, validated and immutable.

    `lists` maps each agent to the partners it would accept, best first, with a tie as an inner
    list. An entry that is not returned is dropped with an `InputWarning`. With `one_sided`, the
    listed items have no lists and do not vote. In a market with two sides, `capacities` gives the
    most partners that an agent may have (1 by default), and `lower_quotas` the fewest (0).

    >>> Instance({"a": ["c", "b"], "b": [["a", "c"]], "c": ["a", "b"]})
    <Instance: 3 agents, 3 edges, with ties>
    """

    names: Names
    # Agent v lists neighbours[indptr[v]:indptr[v + 1]], best first. An entry is called an arc.
    indptr: Ints
    neighbours: Ints
    # Per arc, 0 for the best entries and then without gaps; None if no list has a tie.
    tie_ranks: Ints | None
    # Per arc u -> v, the rank of u in the list of v; empty in a one-sided market.
    back_ranks: Ints
    # Likewise the place of u in that list, which is its rank unless there are ties.
    back_places: Ints
    # Agents 0..voters-1 vote. Any others are the items of a one-sided market.
    voters: int
    capacities: Ints
    lower_quotas: Ints
    # Whether some voter may have several partners.
    has_several_seats: bool
    # Whether some voter's capacity is not 1, or some lower quota is above 0.
    has_quotas: bool
    # One row (owner, entry) for each entry that was not returned.
    dropped: Ints
    # If there are any: the rank of each arc, and of each of those entries, in the list as given.
    stated_ranks: tuple[Ints, Ints] | None = None

    def __init__(
        self,
        lists: Mapping[Any, Any],
        *,
        one_sided: bool = False,
        capacities: Mapping[Any, int] | None = None,
        lower_quotas: Mapping[Any, int] | None = None,
    ) -> None:
        flat = flatten(lists, one_sided, capacities, lower_quotas)
        self.names = Names(flat.names)
        self._store(flat.indptr, flat.neighbours, flat.ranks, flat.voters)
        self._store_quotas(flat.capacities, flat.lower_quotas)

    @classmethod
    def from_arrays(
        cls,
        indptr: object,
        neighbours: object,
        *,
        ranks: object = None,
        names: Sequence[Hashable] | Names | None = None,
        voters: int | None = None,
        capacities: object = None,
        lower_quotas: object = None,
    ) -> Instance:
        """An instance on agents 0..n-1 from lists in CSR form, best first. The arrays are copied.

        Equal `ranks` within a list are ties. With `voters` below n the market is one-sided, and
        the agents from that number on are its items.
        """
        indptr, neighbours = (
            integer_array(indptr, "indptr"),
            integer_array(neighbours, "neighbours"),
        )
        agents = len(indptr) - 1
        require_size(agents, len(neighbours))
        if agents < 0 or indptr[0] != 0 or indptr[-1] != len(neighbours):
            raise InputError("indptr must start at 0 and end at the length of neighbours")
        if (indptr[1:] < indptr[:-1]).any():
            raise InputError("indptr must not decrease")
        for entry in (neighbours.min(), neighbours.max()) if len(neighbours) else ():
            if not 0 <= entry < agents:
                raise InputError(f"unknown agent {entry} in neighbours: agents are 0..{agents - 1}")
        if voters is not None and not 0 <= voters <= agents:
            raise InputError(f"voters must be from 0 to {agents}")
        instance = cls.__new__(cls)
        if not isinstance(names, Names):
            names = Names(range(agents) if names is None else names)
            names.require_distinct()
        instance.names = names
        if len(instance.names) != agents:
            raise InputError(f"names must have {counted(agents, 'entry', 'entries')}")
        instance._store(
            indptr.astype(np.int64),
            neighbours.astype(np.int32),
            _optional_array(ranks, "ranks", len(neighbours)),
            agents if voters is None else voters,
        )
        instance._store_quotas(
            _optional_array(capacities, "capacities", agents),
            _optional_array(lower_quotas, "lower_quotas", agents),
        )
        return instance

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        kinds = ["with ties"] * self.has_ties + ["one-sided"] * self.one_sided
        kinds += ["with quotas"] * self.has_quotas
        parts = [counted(len(self), "agent"), counted(self.edge_count, "edge"), *kinds]
        return f"<Instance: {', '.join(parts)}>"

    @property
    def one_sided(self) -> bool:
        return self.voters < len(self)

    @property
    def has_ties(self) -> bool:
        return self.tie_ranks is not None

    @property
    def edge_count(self) -> int:
        return len(self.neighbours) // (1 if self.one_sided else 2)

    @cached_property
    def ranks(self) -> Ints:
        """Per arc, the rank that its owner gives it: 0 is best, and tied entries are equal."""
        return self.tie_ranks if self.tie_ranks is not None else frozen(_places(self.indptr))

    @cached_property
    def sides(self) -> Ints | None:
        """Per agent 0 or 1, so that every edge joins the two sides; None if that cannot be.

        Voters are on side 0 of a one-sided market, and otherwise the first agent of each part.
        """
        if self.one_sided:
            return frozen((np.arange(len(self)) >= self.voters).astype(np.int8))
        sides, odd_cycle = two_colouring(self.indptr, self.neighbours)
        return None if odd_cycle else frozen(sides)

    def to_dict(self) -> dict[Hashable, list[Any]]:
        """The list of each voter, with ties as inner lists."""
        names, bounds = self.names.values, self.indptr.tolist()
        entries, ranks = self.neighbours.tolist(), self.ranks.tolist()
        lists: dict[Hashable, list[Any]] = {}
        for voter in range(self.voters):
            ties: dict[int, list[Hashable]] = {}
            for arc in range(bounds[voter], bounds[voter + 1]):
                ties.setdefault(ranks[arc], []).append(names[entries[arc]])
            lists[names[voter]] = [tie if len(tie) > 1 else tie[0] for tie in ties.values()]
        return lists

    def _store(self, indptr: Ints, neighbours: Ints, ranks: Ints | None, voters: int) -> None:
        """Validate arrays whose shapes and ranges are right, and take them over."""
        self.voters = voters
        self._require_valid_entries(indptr, neighbours)
        try:
            back = reverse_positions(indptr, neighbours)
        except RepeatedEntryError as repeat:
            owner, entry = repeat.args
            raise InputError(
                f"{self.names.quoted(owner)} lists {self.names.quoted(entry)} twice", item=owner
            ) from None
        lost = np.flatnonzero(back == NOT_RETURNED) if not self.one_sided else np.zeros(0, np.int64)
        self.dropped = frozen(np.stack([row_of(indptr, lost), neighbours[lost]], axis=1))
        if len(lost):
            warnings.warn(self._dropped_message(len(neighbours)), InputWarning, stacklevel=3)
            tied = None if ranks is None else _tie_ranks(indptr, ranks)
            stated = _places(indptr) if tied is None else tied
            self.stated_ranks = frozen(np.delete(stated, lost)), frozen(stated[lost])
            indptr, neighbours = indptr - lost.searchsorted(indptr), np.delete(neighbours, lost)
            ranks = None if ranks is None else np.delete(ranks, lost)
            back = reverse_positions(indptr, neighbours)
        self.indptr, self.neighbours = frozen(indptr), frozen(neighbours)
        self.tie_ranks = None if ranks is None else _tie_ranks(indptr, ranks)
        self.back_places = self.back_ranks = frozen(back[:0].copy() if self.one_sided else back)
        if self.tie_ranks is not None and not self.one_sided:
            self.back_ranks = frozen(_ranks_back(indptr, neighbours, self.tie_ranks, back))

    def _store_quotas(self, most: Ints | None, fewest: Ints | None) -> None:
        most = np.ones(len(self), np.int64) if most is None else most
        fewest = np.zeros(len(self), np.int64) if fewest is None else fewest
        for what, quotas in (("capacities", most), ("lower quotas", fewest)):
            if quotas.min(initial=0) < 0 or quotas.max(initial=0) > MAX_CAPACITY:
                raise InputError(f"{what} must be from 0 to {MAX_CAPACITY:,}")
        for agent in np.flatnonzero(fewest > most)[:1].tolist():
            raise InputError(
                f"{self.names.quoted(agent)} has the lower quota {fewest[agent]}, which is above "
                f"its capacity {most[agent]}",
                item=agent,
            )
        self.capacities = frozen(most.astype(np.int64))
        self.lower_quotas = frozen(fewest.astype(np.int64))
        unusual = fewest > 0
        unusual[: self.voters] |= most[: self.voters] != 1
        self.has_quotas = bool(unusual.any())
        self.has_several_seats = bool((most[: self.voters] > 1).any())
        if self.has_quotas and self.sides is None:
            raise self._without_two_sides(int(unusual.argmax()))

    def _without_two_sides(self, agent: int) -> InputError:
        _, cycle = two_colouring(self.indptr, self.neighbours)
        shown = listing([self.names.quoted(v) for v in cycle[:9]], len(cycle), most=9)
        quota = f"capacity {self.capacities[agent]}"
        if self.capacities[agent] == 1:
            quota = "a lower quota"
        return InputError(
            f"{self.names.quoted(agent)} has {quota}, which needs a market with two sides, but "
            f"these agents form an odd cycle, each listing the next: {shown}",
            item=agent,
        )

    def _require_valid_entries(self, indptr: Ints, neighbours: Ints) -> None:
        for rows, arcs, lengths in row_blocks(indptr):
            owners, entries = row_numbers(rows, lengths), neighbours[arcs]
            if self.one_sided:
                faulty = (owners >= self.voters) | (entries < self.voters)
            else:
                faulty = owners == entries
            if faulty.any():
                owner, entry = int(owners[faulty][0]), int(entries[faulty][0])
                fault = "itself"
                if owner != entry:
                    fault = f"{self.names.quoted(entry)}, but here only voters list, and only items"
                raise InputError(f"{self.names.quoted(owner)} lists {fault}", item=owner)

    def _dropped_message(self, entries: int) -> str:
        quoted = self.names.quoted
        shown = [f"{quoted(owner)} lists {quoted(entry)}" for owner, entry in self.dropped[:3]]
        amount = counted(len(self.dropped), "entry that is", "entries that are")
        is_stray = len(self.dropped) == 1 and entries > 3
        advice = "" if is_stray else "; --unranked last keeps such entries"
        return f"dropped {amount} not returned: {listing(shown, len(self.dropped))}{advice}"


def _optional_array(values: object, what: str, length: int) -> Ints | None:
    if values is None:
        return None
    array = integer_array(values, what)
    if len(array) != length:
        raise InputError(f"{what} must have {counted(length, 'entry', 'entries')}")
    return array


def _places(indptr: Ints) -> Ints:
    starts = indptr[:-1].astype(np.int32).repeat(indptr[1:] - indptr[:-1])
    return np.arange(len(starts), dtype=np.int32) - starts


def _tie_ranks(indptr: Ints, ranks: Ints) -> Ints | None:
    """`ranks` counted from 0 without gaps in each list, or None if no two in a list are equal."""
    counted_ranks, tied = np.empty(len(ranks), np.int32), False
    for _, arcs, lengths in row_blocks(indptr):
        own, firsts = ranks[arcs], offsets(lengths)[:-1].repeat(lengths)
        follows = firsts[1:] == firsts[:-1]
        if (follows & (own[1:] < own[:-1])).any():
            raise InputError("ranks must not decrease along a list")
        rises = own[1:] != own[:-1]
        tied = tied or bool((follows & ~rises).any())
        steps = offsets(rises)[: len(own)]
        counted_ranks[arcs] = steps - steps.take(firsts)
    return frozen(counted_ranks) if tied else None


def _ranks_back(indptr: Ints, neighbours: Ints, ranks: Ints, back_places: Ints) -> Ints:
    back = np.empty_like(ranks)
    for _, arcs, _ in row_blocks(indptr):
        back[arcs] = ranks.take(indptr.take(neighbours[arcs]) + back_places[arcs])
    return back
