"""A matching that is known to belong to its instance."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from certify.errors import InputError, counted, listing, quote
from certify.model.arrays import Ints, frozen, integer_array, row_blocks, row_of
from certify.model.instance import Instance

SINGLE = -1


class Matching:
    """Disjoint, mutually acceptable pairs of an instance, validated and immutable.

    A pair may be given in both directions, and an agent paired with None is single.

    >>> Matching(Instance({"a": ["b"], "b": ["a"], "c": []}), [("b", "a")]).pairs
    [('a', 'b')]
    """

    instance: Instance
    # The partner of each voter, or SINGLE. Items have SINGLE, as they can hold many.
    mates: Ints
    # For each agent that has a mate, in order, the arc from it to its mate.
    arcs: Ints

    def __init__(self, instance: Instance, pairs: Iterable[Any]) -> None:
        self._store(instance, _index_pairs(instance, pairs))

    @classmethod
    def from_mates(cls, instance: Instance, mates: object) -> Matching:
        """The matching in which agent v has partner `mates[v]`; -1 is single."""
        mates = integer_array(mates, "mates")
        if len(mates) != len(instance):
            raise InputError(f"mates must have {counted(len(instance), 'entry', 'entries')}")
        _require_known(instance, mates)
        mates = mates.astype(np.int32)
        (matched,) = (mates != SINGLE).nonzero()
        # An item can name only one of its holders, so only what it does name must be returned.
        claims = matched[matched >= instance.voters] if instance.one_sided else matched
        for agent in claims[mates[mates[claims]] != claims][:1].tolist():
            quoted, mate = instance.names.quoted, int(mates[agent])
            other = "is single" if mates[mate] == SINGLE else f"has {quoted(mates[mate])}"
            raise InputError(
                f"this is no matching: {quoted(agent)} has {quoted(mate)}, which {other}"
            )
        mates[instance.voters :] = SINGLE
        matching = cls.__new__(cls)
        matching._store_mates(instance, mates)
        return matching

    @classmethod
    def from_index_pairs(cls, instance: Instance, pairs: object) -> Matching:
        """The matching with one row (u, v) of agent indices per pair; (u, -1) says u is single."""
        flat = integer_array(np.ravel(np.asarray(pairs)), "pairs")
        if len(flat) % 2:
            raise InputError("pairs must have two columns")
        _require_known(instance, flat)
        matching = cls.__new__(cls)
        matching._store(instance, flat.astype(np.int64).reshape(-1, 2))
        return matching

    @property
    def index_pairs(self) -> Ints:
        """One row per pair, the smaller index first, in order."""
        return pairs_of_mates(self.mates)

    @property
    def pairs(self) -> list[tuple[Hashable, Hashable]]:
        names = self.instance.names.values
        return [(names[u], names[v]) for u, v in self.index_pairs.tolist()]

    def __iter__(self) -> Iterator[tuple[Hashable, Hashable]]:
        return iter(self.pairs)

    def __len__(self) -> int:
        return len(self.index_pairs)

    def __repr__(self) -> str:
        return f"<Matching: {counted(len(self), 'pair')}>"

    def _store(self, instance: Instance, pairs: Ints) -> None:
        """Each row states the partner of both its ends; all statements about a voter must agree."""
        agents, partners = pairs.ravel(), pairs[:, ::-1].ravel()
        (stated,) = ((agents != SINGLE) & (agents < instance.voters)).nonzero()
        mates = np.full(len(instance), SINGLE, np.int32)
        mates[agents[stated]] = partners[stated]
        for row in np.flatnonzero(pairs.min(axis=1, initial=len(instance)) >= instance.voters)[:1]:
            raise InputError(_unacceptable(instance, *pairs[row].tolist()), item=int(row))
        for agent in agents[stated][mates[agents[stated]] != partners[stated]][:1].tolist():
            raise _in_two_pairs(instance, agent, pairs)
        try:
            self._store_mates(instance, mates)
        except InputError as error:
            row = int(np.flatnonzero(agents == error.item)[-1]) // 2
            raise InputError(error.cause, item=row) from None

    def _store_mates(self, instance: Instance, mates: Ints) -> None:
        found = [np.zeros(0, np.int64)]
        for rows, arcs, lengths in row_blocks(instance.indptr):
            (hits,) = (instance.neighbours[arcs] == mates[rows].repeat(lengths)).nonzero()
            found.append(arcs.start + hits)
        to_mates = np.concatenate(found)
        # No list names anyone twice, so each agent accounts for one arc at most.
        if len(to_mates) != np.count_nonzero(mates != SINGLE):
            listed = mates == SINGLE
            listed[row_of(instance.indptr, to_mates)] = True
            agent = int(listed.argmin())
            raise InputError(_unacceptable(instance, agent, int(mates[agent])), item=agent)
        if instance.one_sided:
            _require_seats(instance, mates)
        self.instance, self.mates, self.arcs = instance, frozen(mates), frozen(to_mates)


def pairs_of_mates(mates: Ints) -> Ints:
    (first,) = (mates > np.arange(len(mates))).nonzero()
    return np.column_stack([first, mates[first]])


def _index_pairs(instance: Instance, pairs: Iterable[Any]) -> Ints:
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise InputError(f"a matching is a list of pairs; got {type(pairs).__name__}")
    rows = []
    for item, pair in enumerate(pairs):
        ends = () if isinstance(pair, str | bytes) or not isinstance(pair, Iterable) else (*pair,)
        if len(ends) != 2:
            raise InputError(f"{quote(pair)} is not a pair of agents", item=item)
        try:
            rows.append([SINGLE if end is None else instance.names.index(end) for end in ends])
        except InputError as error:
            raise InputError(error.cause, item=item) from None
    return np.array(rows, np.int64).reshape(-1, 2)


def _require_known(instance: Instance, agents: Ints) -> None:
    for agent in (int(agents.min()), int(agents.max())) if len(agents) else ():
        if not SINGLE <= agent < len(instance):
            raise InputError(f"unknown agent {agent}: agents are 0..{len(instance) - 1}")


def _in_two_pairs(instance: Instance, agent: int, pairs: Ints) -> InputError:
    quoted = instance.names.quoted
    (rows,) = (pairs == agent).any(axis=1).nonzero()
    partners = pairs[rows].sum(axis=1) - agent
    second = int((partners != partners[0]).argmax())
    earlier, later = (
        "single" if partner == SINGLE else f"with {quoted(partner)}"
        for partner in partners[[0, second]].tolist()
    )
    fault = "is in two pairs" if partners[[0, second]].min() != SINGLE else "is given twice"
    return InputError(
        f"this is no matching: {quoted(agent)} {fault}, {earlier} and {later}",
        item=int(rows[second]),
    )


def _unacceptable(instance: Instance, u: int, v: int) -> str:
    quoted = instance.names.quoted
    if u == v:
        return f"{quoted(u)} is paired with itself"
    if (instance.dropped == (u, v)).all(axis=1).any():
        u, v = v, u
    if instance.one_sided:
        return (
            f"{quoted(u)} and {quoted(v)} cannot be a pair: {quoted(u)} does not list {quoted(v)}"
        )
    message = f"{quoted(u)} and {quoted(v)} are not mutually acceptable: "
    if not (instance.dropped == (v, u)).all(axis=1).any():
        return message + "neither lists the other"
    message += f"{quoted(u)} does not list {quoted(v)}"
    if instance.indptr[u] == instance.indptr[u + 1] and u not in instance.dropped[:, 0]:
        message += "; if the listed items do not vote, use --one-sided (one_sided=True)"
    return message


def _require_seats(instance: Instance, mates: Ints) -> None:
    load = np.bincount(mates[mates != SINGLE], minlength=len(instance))
    for item in np.flatnonzero(load > instance.capacities)[:1].tolist():
        holders = np.flatnonzero(mates == item)
        shown = [instance.names.quoted(holder) for holder in holders[:8].tolist()]
        raise InputError(
            f"this is no matching: {instance.names.quoted(item)} has capacity "
            f"{instance.capacities[item]} but is in {counted(len(holders), 'pair')}, "
            f"with {listing(shown, len(holders))}",
            item=item,
        )
