"""From a mapping of names to ranked lists, to flat arrays."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from certify.errors import InputError, did_you_mean, quote
from certify.model.arrays import Ints, offsets
from certify.model.limits import MAX_CAPACITY


@dataclass(frozen=True)
class FlatLists:
    """The arguments of `Instance.from_arrays`."""

    names: list[Hashable]
    indptr: Ints
    neighbours: Ints
    ranks: Ints
    voters: int
    capacities: Ints | None
    lower_quotas: Ints | None


def flatten(
    lists: Mapping[Any, Any],
    one_sided: bool,
    capacities: Mapping[Any, int] | None,
    lower_quotas: Mapping[Any, int] | None = None,
) -> FlatLists:
    """Number the agents in the order of their lists, and the items after the voters."""
    if not isinstance(lists, Mapping):
        raise InputError(f"an instance maps each agent to its list; got {type(lists).__name__}")
    capacities, lower_quotas = (
        _by_name(capacities, "capacities"),
        _by_name(lower_quotas, "lower_quotas"),
    )
    rows: Rows = {}
    ranks: dict[Hashable, Sequence[int]] = {}
    for item, (owner, choices) in enumerate(lists.items()):
        rows[owner], ranks[owner] = _ranked_entries(owner, choices, lists, item)
    names, voters = _voters_then_items(rows, capacities) if one_sided else (list(rows), 0)
    index = {name: number for number, name in enumerate(names)}
    entries = chain.from_iterable(rows.get(name, ()) for name in names)
    try:
        neighbours = np.fromiter(map(index.__getitem__, entries), np.int32)
    except KeyError:
        raise _unknown_agent(rows) from None
    return FlatLists(
        names=names,
        indptr=offsets(np.array([len(rows.get(name, ())) for name in names], np.int64)),
        neighbours=neighbours,
        ranks=np.fromiter(chain.from_iterable(ranks.get(name, ()) for name in names), np.int32),
        voters=voters if one_sided else len(names),
        capacities=_quotas(index, capacities, "capacity", 1),
        lower_quotas=_quotas(index, lower_quotas, "lower quota", 0),
    )


Rows = dict[Hashable, list[Hashable]]


def _ranked_entries(
    owner: Hashable, choices: object, lists: Mapping[Any, Any], item: int
) -> tuple[list[Hashable], Sequence[int]]:
    def refuse(fault: str) -> InputError:
        return InputError(f"the list of {quote(owner)} {fault}", item=item)

    if owner is None:
        raise InputError("None cannot name an agent: it stands for having no partner", item=item)
    if type(choices) is list and set(map(type, choices)) <= {str, int}:
        return choices, range(len(choices))
    if isinstance(choices, str | bytes | Mapping | set | frozenset) or not isinstance(
        choices, Iterable
    ):
        raise refuse(f"must be a list of names, best first; got {type(choices).__name__}")
    entries, ranks = [], []
    for rank, choice in enumerate(choices):
        for name in _tied_names(choice, lists):
            if isinstance(name, float | np.floating) and name != name:
                continue  # NaN pads the short rows of a table
            if name is None or not _is_hashable(name):
                raise refuse(f"holds {quote(name)}, which is neither a name nor a tie of names")
            entries.append(name)
            ranks.append(rank)
    return entries, ranks


def _tied_names(choice: Any, lists: Mapping[Any, Any]) -> Iterable[Any]:
    """A list or set is a tie. So is a tuple or frozenset of agents that is not itself an agent."""
    if isinstance(choice, tuple | frozenset) and _is_hashable(choice):
        is_tie = choice not in lists and all(name in lists for name in choice)
    else:
        is_tie = isinstance(choice, list | set)
    if not is_tie:
        return (choice,)
    # The order of a set differs from run to run, and certificates must not.
    return sorted(choice, key=repr) if isinstance(choice, set | frozenset) else list(choice)


def _is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def _voters_then_items(rows: Rows, capacities: Mapping[Any, int]) -> tuple[list[Hashable], int]:
    listed = {name: None for entries in rows.values() for name in entries}
    for item, (owner, entries) in enumerate(rows.items()):
        if entries and owner in listed:
            raise InputError(
                f"{quote(owner)} has a list and is also listed, but in a one-sided market "
                "the items have no lists",
                item=item,
            )
    is_item = listed | {name: None for name in capacities if not rows.get(name)}
    voters = [owner for owner in rows if owner not in is_item]
    items = {owner: None for owner in rows if owner in is_item} | is_item
    return [*voters, *items], len(voters)


def _unknown_agent(rows: Rows) -> InputError:
    item, owner, name = next(
        (item, owner, name)
        for item, (owner, entries) in enumerate(rows.items())
        for name in entries
        if name not in rows
    )
    if any(rows.get(entry) for entries in rows.values() for entry in entries):
        hint = did_you_mean(name, map(str, rows))
    else:
        hint = "; if the listed items do not vote, use --one-sided (one_sided=True)"
    return InputError(
        f"unknown agent {quote(name)} in the list of {quote(owner)}: it has no list{hint}",
        item=item,
    )


def _is_quota(value: Any) -> bool:
    """2.0 counts, as tables keep whole numbers so."""
    is_number: bool = isinstance(value, Real)
    return bool(is_number and 0 <= value <= MAX_CAPACITY and value % 1 == 0)


def _by_name(given: Any, what: str) -> dict[Any, Any]:
    """A dict, or anything with `items`, such as a pandas Series."""
    if given is None:
        return {}
    if not hasattr(given, "items"):
        raise InputError(f"{what} must map names to numbers; got {type(given).__name__}")
    numbers: dict[Any, Any] = {}
    for name, number in given.items():
        if name in numbers:
            raise InputError(f"{what} names {quote(name)} twice")
        numbers[name] = number
    return numbers


def _quotas(
    index: Mapping[Hashable, int], given: Mapping[Any, Any], what: str, default: int
) -> Ints | None:
    if not given:
        return None
    quotas = np.full(len(index), default, np.int64)
    for name, quota in given.items():
        if name not in index:
            raise InputError(f"unknown agent {quote(name)} has a {what}")
        if not _is_quota(quota):
            raise InputError(
                f"the {what} of {quote(name)} must be a whole number from 0 to "
                f"{MAX_CAPACITY:,}; got {quote(quota)}"
            )
        quotas[index[name]] = quota
    return quotas
