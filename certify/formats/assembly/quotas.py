"""Give capacities and lower quotas that stand apart from the lists to the agents they name."""

from __future__ import annotations

from certify.errors import InputError, did_you_mean, listing, quote
from certify.formats.assembly.draft import Draft, Row
from certify.formats.text.source import warn
from certify.formats.text.spelling import Speller


def apply_quotas(
    quotas: list[Row], first: list[Row], second: list[Row], draft: Draft, one_sided: bool, what: str
) -> set[str]:
    """Change the rows that `quotas` name, and return those names.

    A name that both sides have means the second side. In a one-sided market without a list of
    items, an unknown name is an item that nobody lists.
    """
    sides = [
        (rows, {row.owner: k for k, row in enumerate(rows)}, Speller([row.owner for row in rows]))
        for rows in (second, first)
    ]
    open_ended = one_sided and draft.items is None and draft.other is None
    aliases, given = dict(draft.aliases), set()

    def place(name: str) -> tuple[list[Row], int] | None:
        for rows, index, _ in sides:
            if name in index:
                return rows, index[name]
        for rows, index, speller in sides:
            found = speller.find(name)
            if (found := index.get(aliases.get(name, "")) if found is None else found) is not None:
                return rows, found
        return None

    for quota in quotas:
        found = place(quota.owner)
        where = f" (line {quota.line})" if quota.line else ""
        if found is None and not open_ended:
            raise InputError(
                f"{what} names the unknown {'item' if one_sided else 'agent'} {quote(quota.owner)}"
                f"{where}{did_you_mean(quota.owner, (row.owner for row in second + first))}"
            )
        if found is None:
            second.append(quota)
        rows, position = found or (second, len(second) - 1)
        row = rows[position]
        if row.owner in given:
            raise InputError(f"{what} gives {quote(row.owner)} twice{where}")
        given.add(row.owner)
        rows[position] = row._replace(capacity=quota.capacity, lower_quota=quota.lower_quota)
    for _, _, speller in sides:
        speller.report()
    return given


def require_coverage(given: set[str], takers: list[Row]) -> None:
    """A file of capacities should name each of `takers`, the side that it is about."""
    if takers and given.isdisjoint(row.owner for row in takers):
        raise InputError(
            f"--capacities names none of the listed items, such as {quote(takers[0].owner)}"
        )
    missing = [quote(row.owner) for row in takers if row.owner not in given and row.capacity == 1]
    if missing:
        warn(f"--capacities does not name {listing(missing, most=3)}; each has one seat")
