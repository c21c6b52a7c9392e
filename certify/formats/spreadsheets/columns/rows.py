"""From the list in each row of a table to a draft, with the owners' quotas and sides."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from certify.errors import InputError, quote
from certify.formats.assembly.account import Role, UnusedRow
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Draft, Row
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.splitting import texts_of
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.owners import Owner, full_name
from certify.formats.spreadsheets.columns.quotas import (
    Evidence,
    quota_columns,
    quota_hint,
    quotas_of,
)
from certify.formats.spreadsheets.columns.statuses import warn_of_statuses
from certify.formats.spreadsheets.columns.table import Column, Table
from certify.formats.spreadsheets.lists.cells import names_within
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, fold_all, grouped, is_filler, without_accents

# Larger tables come from a database, where nobody types their own name.
_MOST_TYPED_NAMES = 20_000
# What a template has in its first row.
_EXAMPLE = re.compile(r"(?i)(?:e\.g\.|example\b|beispiel\b|z\. ?b\.)|[(<\[].* .*[)>\]]$")
_ID = re.compile(r"\b(?:id|number|n[or])\.?$")


def table_draft(table: Table, owner: Owner, roles: dict[Column, Role], draft: Draft) -> Draft:
    """Complete `draft`, whose rows are those of `table`, from the columns besides `roles`."""
    roles = roles | dict.fromkeys(owner.columns, "owner")
    rows = Rows.of(draft.rows)
    side = _side_column(table, roles, rows)
    limits = limit_columns(table, roles, has_sides=side is not None)
    if limits:
        rows = replace(rows, quotas=quotas_of(table, limits))
        _require_quotas_of_owners(table, limits, rows)
    roles |= limits | dict.fromkeys([side] if side else [], "side")
    nameless = rows.select(rows.owners == 0)
    for row in nameless:
        if not all(map(is_filler, row.entries)):
            raise InputError(
                f"{owner.title}, which names the owner, is empty; fill it in, or delete the row",
                line=row.line,
            )
    _warn_of_shared_addresses(table, roles, rows)
    _warn_of_names_alike(rows)
    warn_of_statuses(table, roles)
    for row in rows[:1]:
        if _EXAMPLE.match(row.owner):
            warn(
                f"line {row.line}, {quote(row.owner)}, is read as an answer; "
                "if it is none, delete it"
            )
    if not owner.columns and (texts := [c for c in table.besides(roles) if c.kind == "text"]):
        warn(
            f"each row is read as a voter without a name; if {texts[0].title} names them, "
            "use --name-column"
        )
    unused = [UnusedRow(row.line or 0, "no name and no choice") for row in nameless]
    draft = replace(draft, account=table.account(roles, unused), aliases=_aliases(table, owner))
    if side is None:
        return replace(draft, rows=rows.select(rows.owners > 0) if nameless else rows)
    first, second = (
        replace(draft, rows=part, items=None, apart=False) for part in _split(side, rows)
    )
    return two_sides(first, second)


def _require_quotas_of_owners(table: Table, limits: dict[Column, Role], rows: Rows) -> None:
    """Beside the answers of a one-sided market, 'Seats' rather belongs to a list of the items."""
    is_named = table.reading.capacity_column or table.reading.minimum_column
    if table.context.one_sided and not is_named and (rows.all_quotas != (1, 0)).any():
        column, role = next(iter(limits.items()))
        raise InputError(
            f"{column.title} would be each voter's own {role}; if it is, use --{role}-column "
            f"{column.title}; if it is about the items, move it to a file for --capacities",
            line=table.header.number,
        )


def limit_columns(table: Table, roles: dict[Column, Role], has_sides: bool) -> dict[Column, Role]:
    """Capacities are usual on the second side, possible on the first, and rare for roommates."""
    context, reading = table.context, table.reading
    if context.second:
        needed = Evidence.AMOUNT
    elif not context.one_sided and (context.partner or has_sides or reading.two_sided):
        needed = Evidence.LIMIT
    else:
        needed = Evidence.PLAIN
    flags_apply = reading.capacities is None
    if context.partner is not None:
        named = {
            headings.words(str(name)) for name in (reading.capacity_column, reading.minimum_column)
        }
        here, there = {c.words for c in table.columns}, {c.heading for c in table.sheet.elsewhere}
        first, second = (there, here) if context.second else (here, there)
        only_on_first = named.isdisjoint(second) and any(n in first for n in named if n[:1] > "9")
        flags_apply &= only_on_first != context.second
    others = table.sheet.elsewhere[:1] if context.partner and not context.one_sided else ()
    is_smaller_side = any(len(names) > len(table.body) for _, names in others)
    return quota_columns(table, roles, needed, flags_apply, is_smaller_side)


def _side_column(table: Table, roles: dict[Column, Role], rows: Rows) -> Column | None:
    """A column of two values, such that the rows of each list the owners of the other."""
    reading = table.reading
    if reading.side_column is not None:
        column = table.named(str(reading.side_column), "--side-column")
        _require_two_values(table, column, rows)
        return column
    two_valued = [
        column
        for column in table.besides(roles)
        if len(column.sample) < 9 and len(column.folded) == 2
    ]
    if not two_valued or table.context.partner is not None:
        return None
    shares_ids = len(set(rows.names)) < len(rows)
    # Otherwise one group gives the same market, in the order of the file.
    has_limit = (
        any(quota_hint(c.heading) for c in table.besides(roles)) and not table.context.one_sided
    )
    if not (shares_ids or has_limit or reading.unranked or reading.two_sided):
        return None
    for column in sorted(two_valued, key=lambda column: not headings.SIDE.match(column.heading)):
        if column.codes[rows.owners > 0].all():
            parts = _split(column, rows)
            if len(parts) == 2 and _lists_across(*parts) and _lists_across(*parts[::-1]):
                return column
    return None


def _split(side: Column, rows: Rows) -> list[Rows]:
    named = np.flatnonzero(rows.owners)
    values = fold_all(texts_of(side.codes[named], side.texts))
    return [rows.select(named[found]) for found in grouped(values).values()]


def _lists_across(ours: Rows, theirs: Rows) -> bool:
    """Whether `ours` lists owners of `theirs`, and never one that only its own side has."""
    own, others = (set(fold_all(rows.names)) for rows in (ours, theirs))
    entries = names_within(ours.listed)
    return entries.isdisjoint(own - others) and (not entries or not entries.isdisjoint(others))


def _require_two_values(table: Table, column: Column, rows: Sequence[Row]) -> None:
    seen: set[str] = set()
    for cell, row in zip(column.cells, rows, strict=True):
        seen.update([fold(cell)] if row.owner else [])
        if "" in seen or len(seen) > 2:
            raise InputError(
                f"--side-column: {column.title} must hold one of two values, but has {quote(cell)}",
                line=row.line,
            )
    if len(seen) < 2:
        raise InputError(
            f"--side-column: {column.title} names only one side", line=table.header.number
        )


def _warn_of_shared_addresses(table: Table, roles: dict[Column, Role], rows: Sequence[Row]) -> None:
    """Under a response number, or under two spellings, one person may have answered twice."""
    is_numbered = all(c.kind == "number" for c, role in roles.items() if role == "owner")
    for column in table.besides(roles):
        is_person = (
            column.kind == "text" and is_numbered and headings.speaks_of_choosers(column.heading)
        )
        filled = np.count_nonzero(column.codes)
        # Two sides may use the same IDs, and many repeats show that these are not the owners'.
        is_id = (
            _ID.search(column.words)
            and (column.words == "id" or headings.speaks_of_choosers(column.heading))
            and "side" not in roles.values()
            and len(rows) <= _MOST_TYPED_NAMES
            and len(column.distinct) * 4 >= filled * 3
        )
        if not (column.kind == "address" or is_person or is_id) or len(column.folded) == filled:
            continue
        first_with: dict[str, Row] = {}
        for cell, row in zip(column.cells, rows, strict=True):
            earlier = first_with.setdefault(fold(cell), row)
            if not is_filler(cell) and fold(earlier.owner) != fold(row.owner):
                warn(
                    f"lines {earlier.line} and {row.line} are read as two agents, but both have "
                    f"{quote(cell)}; if they are one, use --name-column {column.title}"
                )
                return


def _warn_of_names_alike(rows: Rows) -> None:
    """'Lee, Ann' and 'Ann Lee', or 'Zoe' and 'Zoë', may be one person who answered twice."""
    first_with: dict[str, str] = {}
    for name in rows.names if len(rows) <= _MOST_TYPED_NAMES else ():
        plain = without_accents(name.casefold())
        words = re.findall(r"\w+", plain)
        if len(plain) > 2 and words and all(map(str.isalpha, words)):
            other = first_with.setdefault(" ".join(sorted(words)), name)
            if fold(other) != fold(name):
                warn(
                    f"{quote(other)} and {quote(name)} are read as two agents; if they are one, "
                    "spell them alike and use --repeats"
                )
                return


def _aliases(table: Table, owner: Owner) -> list[tuple[str, str]]:
    """A matching may put first name and surname together, or use one that is unique."""
    whole = owner if len(owner.columns) > 1 else full_name(table.besides(()))
    if whole is None or not owner.columns:
        return []
    others = [whole, Owner(whole.columns[::-1], ", "), Owner(whole.columns[::-1])]
    others += [Owner((column,)) for column in owner.columns if column.is_distinct]
    names = owner.names
    return [pair for other in others for pair in zip(other.names, names, strict=True) if all(pair)]
