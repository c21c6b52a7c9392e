"""Give capacities and lower quotas that stand apart from the lists to the agents they name."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from certify.errors import InputError, did_you_mean, listing, quote
from certify.formats.assembly.draft import Draft
from certify.formats.assembly.rows import Row, Rows
from certify.formats.text.source import warn
from certify.formats.text.spelling import Speller
from certify.model.arrays import Flags, Ints


def with_quotas(
    quotas: Rows, first: Rows, second: Rows, draft: Draft, one_sided: bool, what: str
) -> tuple[Rows, Rows, Flags]:
    """The two sides with these quotas, and per agent whether they name it.

    A name that both sides have means the second side. In a one-sided market without a list of
    items, an unknown name is an item that nobody lists.
    """
    agents = _exactly(quotas.names, first, second)
    is_open_ended = one_sided and draft.items is None and draft.other is None
    spellers = [(Speller(second.names), len(first)), (Speller(first.names), 0)]
    added: dict[str, int] = {}
    for position in _through_spelling(quotas, agents, spellers, draft):
        row = quotas[position]
        if not is_open_ended:
            raise InputError(
                f"{what} names the unknown {'item' if one_sided else 'agent'} {quote(row.owner)}"
                f"{_where(row)}{did_you_mean(row.owner, second.names + first.names)}"
            )
        agents[position] = added.setdefault(row.owner, len(first) + len(second) + len(added))
    table = np.vstack([first.all_quotas, second.all_quotas, np.zeros((len(added), 2), np.int64)])
    second = Rows.without_lists([*second.names, *added]) if added else second
    mentions = np.bincount(agents, minlength=len(table))
    for agent in agents[mentions[agents] > 1][:1].tolist():
        name, row = (first.names + second.names)[agent], quotas[(agents == agent).nonzero()[0][1]]
        raise InputError(f"{what} gives {quote(name)} twice{_where(row)}")
    table[agents] = quotas.all_quotas
    for speller, _ in spellers:
        speller.report()
    ours, theirs = np.split(table, [len(first)])
    return replace(first, quotas=ours), replace(second, quotas=theirs), mentions > 0


def require_coverage(is_given: Flags, takers: Rows) -> None:
    """A file of capacities should name each of `takers`, the side that it is about."""
    if len(takers) and not is_given.any():
        raise InputError(
            f"--capacities names none of the listed items, such as {quote(takers[0].owner)}"
        )
    if missing := takers.select(~is_given & (takers.all_quotas[:, 0] == 1)).names:
        shown = listing([*map(quote, missing[:3])], len(missing))
        warn(f"--capacities does not name {shown}; each has one seat")


def _exactly(names: list[str], first: Rows, second: Rows) -> Ints:
    agents = second.positions_of(names)
    if agents.min(initial=0) >= 0:
        return agents + len(first)
    return np.where(agents >= 0, agents + len(first), first.positions_of(names))


def _through_spelling(
    quotas: Rows, agents: Ints, spellers: list[tuple[Speller, int]], draft: Draft
) -> list[int]:
    """Fill the gaps in `agents` by other spellings and aliases, and return those that remain."""
    aliases, unknown = dict(draft.aliases), []
    for position in np.flatnonzero(agents < 0).tolist():
        name = quotas.names[position]
        for speller, start in spellers:
            found = speller.find(name)
            if found is None and name in aliases:
                found = next((k for k in speller.fits(aliases[name])), None)
            if found is not None:
                agents[position] = start + found
                break
        else:
            unknown.append(position)
    return unknown


def _where(row: Row) -> str:
    return f" (line {row.line})" if row.line else ""
