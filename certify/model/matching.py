"""A matching that is known to belong to its instance."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from certify.errors import InputError, counted, listing, quote
from certify.model.arrays import (
    FrozenArrays,
    Ints,
    frozen,
    integer_array,
    row_blocks,
    row_numbers,
    row_of,
)
from certify.model.instance import Instance

SINGLE = -1


class Matching(FrozenArrays):
    """Mutually acceptable pairs that keep to every quota of an instance, and cannot be changed.

    A pair may be given in both directions, and an agent paired with None is single.

    >>> Matching(Instance({"a": ["b"], "b": ["a"], "c": []}), [("b", "a")]).pairs
    [('a', 'b')]
    """

    instance: Instance
    # In ascending order, every arc from a voter to a partner.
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
        if instance.has_several_seats:
            return cls.from_index_pairs(instance, np.column_stack([matched, mates[matched]]))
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

    @cached_property
    def mates(self) -> Ints:
        """The partner of each voter, or SINGLE. Items have SINGLE, as they can hold many."""
        # Wherever this array can hold the matching, it was stored, and this code does not run.
        raise InputError("here an agent may have several partners, so use `pairs`, not `mates`")

    @property
    def index_pairs(self) -> Ints:
        """One row per pair, the smaller index first, in order."""
        return self._pairs if self.instance.has_several_seats else pairs_of_mates(self.mates)

    @property
    def loads(self) -> Ints:
        """The number of partners of each agent."""
        return np.bincount(self.index_pairs.ravel(), minlength=len(self.instance))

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
        if instance.has_several_seats:
            self._store_pairs(instance, pairs)
            return
        agents, partners = pairs.ravel(), pairs[:, ::-1].ravel()
        (stated,) = ((agents != SINGLE) & (agents < instance.voters)).nonzero()
        mates = np.full(len(instance), SINGLE, np.int32)
        mates[agents[stated]] = partners[stated]
        for row in np.flatnonzero(np.minimum(*pairs.T) >= instance.voters)[:1]:
            raise InputError(_unacceptable(instance, *pairs[row].tolist()), item=int(row))
        for agent in agents[stated][mates[agents[stated]] != partners[stated]][:1].tolist():
            raise _in_two_pairs(instance, agent, pairs)
        try:
            self._store_mates(instance, mates)
        except InputError as error:
            raise _in_last_row(error, pairs) from None

    def _store_pairs(self, instance: Instance, rows: Ints) -> None:
        agents = len(instance)
        low, high = np.minimum(*rows.T), np.maximum(*rows.T)
        keys = _distinct((low * agents + high)[low != SINGLE])
        pairs = np.column_stack(np.divmod(keys, agents))
        loads = np.bincount(pairs.ravel(), minlength=agents)
        said_single = high[(low == SINGLE) & (high != SINGLE) & (high < instance.voters)]
        # One row for each empty seat is how tables show them, so only one seat can be contradicted.
        contradicted = (loads[said_single] > 0) & (instance.capacities[said_single] == 1)
        for agent in said_single[contradicted][:1].tolist():
            raise _in_two_pairs(instance, agent, rows)
        arcs = _arcs_of(instance, pairs, keys, loads)
        if len(arcs) != len(pairs) * (1 if instance.one_sided else 2):
            found = row_of(instance.indptr, arcs) * agents + instance.neighbours[arcs]
            row = int((~np.isin(low * agents + high, found) & (low != SINGLE)).argmax())
            ends = sorted(rows[row].tolist()) if instance.one_sided else rows[row].tolist()
            raise InputError(_unacceptable(instance, *ends), item=row)
        try:
            _require_quotas(instance, pairs)
        except InputError as error:
            raise _in_last_row(error, rows) from None
        self.instance, self._pairs, self.arcs = instance, frozen(pairs), frozen(arcs)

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
        if instance.one_sided or instance.has_quotas:
            _require_quotas(instance, pairs_of_mates(mates))
        self.instance, self.mates, self.arcs = instance, frozen(mates), frozen(to_mates)


def pairs_of_mates(mates: Ints) -> Ints:
    (first,) = (mates > np.arange(len(mates))).nonzero()
    return np.column_stack([first, mates[first]])


def _distinct(keys: Ints) -> Ints:
    keys = np.sort(keys)
    return np.delete(keys, np.flatnonzero(keys[1:] == keys[:-1]))


def _arcs_of(instance: Instance, pairs: Ints, keys: Ints, loads: Ints) -> Ints:
    """The arcs along `pairs`. Only an arc between two agents of several pairs needs a search."""
    some_partner = np.full(len(instance), SINGLE, np.int32)
    some_partner[pairs] = pairs[:, ::-1]
    in_several, found = loads > 1, [np.zeros(0, np.int64)]
    many_to_many = in_several[pairs].all(axis=1).any()
    for rows, arcs, lengths in row_blocks(instance.indptr):
        tails, heads = row_numbers(rows, lengths), instance.neighbours[arcs]
        hits = (some_partner.take(tails) == heads) | (some_partner.take(heads) == tails)
        if many_to_many:
            (unsure,) = (in_several.take(tails) & in_several.take(heads)).nonzero()
            u, v = tails[unsure], heads[unsure].astype(np.int64)
            sought = np.minimum(u, v) * len(instance) + np.maximum(u, v)
            hits[unsure] = keys.take(keys.searchsorted(sought), mode="clip") == sought
        found.append(arcs.start + hits.nonzero()[0])
    return np.concatenate(found)


def _in_last_row(error: InputError, pairs: Ints) -> InputError:
    """An error about an agent, as one about the last row that names it, if any does."""
    (rows,) = (pairs == error.item).any(axis=1).nonzero()
    return InputError(error.cause, item=int(rows[-1]) if len(rows) else None)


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


def _require_quotas(instance: Instance, pairs: Ints) -> None:
    loads = np.bincount(pairs.ravel(), minlength=len(instance))
    overfull = loads > instance.capacities
    for broken in (overfull, loads < instance.lower_quotas):
        for agent in np.flatnonzero(broken)[:1].tolist():
            partners = pairs[(pairs == agent).any(axis=1)].sum(axis=1) - agent
            shown = [instance.names.quoted(partner) for partner in partners[:8].tolist()]
            quota = f"capacity {instance.capacities[agent]}"
            if not overfull[agent]:
                quota = f"the lower quota {instance.lower_quotas[agent]}"
            raise InputError(
                f"this is no matching: {instance.names.quoted(agent)} has {quota} "
                f"but is in {counted(len(partners), 'pair')}"
                + f", with {listing(shown, len(partners))}"
                * bool(shown),
                item=agent,
            )
