"""The column, or the two, that name the owner of each row."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from certify.errors import InputError, quote
from certify.formats.assembly.entries import SIDES_HINT
from certify.formats.assembly.rows import Rows
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.quotas import quota_hint
from certify.formats.spreadsheets.columns.table import Column, Table
from certify.formats.text.spelling import fold, fold_all, is_total
from certify.formats.text.tables import coded

_MOST_OWNERS = 8
_SAMPLE_ROWS = 50


class Owner(NamedTuple):
    # Empty where the rows are anonymous.
    columns: tuple[Column, ...] = ()
    joint: str = " "

    @property
    def names(self) -> list[str]:
        if len(self.columns) == 1:
            return self.columns[0].cells
        rows = zip(*(column.cells for column in self.columns), strict=True)
        return [self.joint.join(filter(None, parts)) for parts in rows]

    @property
    def title(self) -> str:
        return " and ".join(column.title for column in self.columns)

    def address(self, table: Table) -> str | None:
        return table.address(self.columns) if self.columns else None


def owners_of(table: Table, taken: Collection[Column], entries: Collection[str]) -> list[Owner]:
    """The columns whose cells others list most; failing that, those headed most like a name."""
    listed = () if table.context.one_sided else table.sheet.partner_names or entries
    if table.reading.name_column is not None:
        columns = tuple(table.all_named(str(table.reading.name_column), "--name-column"))
        if len(columns) == 1:
            return [Owner(columns)]
        return [max(_spellings(columns), key=lambda owner: _overlap(owner, listed))]
    free = [column for column in table.besides(taken) if not _is_about_owner(column)]
    # A form puts its time stamp before the first question.
    leading = free[:2] if free[1:] and free[0].kind == "time" and free[1].codes.all() else free[:1]
    merits = {column: _merit(table, column, listed, column in leading) for column in free}
    best = max(merits.values(), default=(False, 0))
    for owner in _listed_pairs(free, listed):
        if _overlap(owner, listed) > best[1]:
            return [owner]
    found = [column for column in free if merits[column] == best and best[0]]
    whole = full_name(free)
    if whole and not best[1] and (not best[0] or set(found) & set(whole.columns)):
        return [whole]
    if whole and not best[1] and not any(map(_name_likeness, found)):
        return [whole]
    return [Owner((column,)) for column in found[:_MOST_OWNERS]] or [Owner()]


def full_name(columns: list[Column]) -> Owner | None:
    """The first column headed like a first name, with the nearest headed like a surname."""
    given, family = ([c for c in columns if headings.name_part(c.heading) == k] for k in (0, 1))
    if not given or not family:
        return None
    surname = min(family, key=lambda c: (c.words == "name", abs(c.index - given[0].index)))
    # A column 'Name' may hold the whole name already.
    pairs = islice(zip(given[0].cells, surname.cells, strict=True), _SAMPLE_ROWS)
    if all(first in last for first, last in pairs):
        return None
    return Owner((given[0], surname))


def owner_names(table: Table, owner: Owner) -> list[str]:
    """The name in each row. It may be empty, which is a fault only in a row with a list."""
    if not owner.columns:
        if not table.context.one_sided:
            raise InputError(
                f"no column names who gave each answer (--name-column); {SIDES_HINT}",
                line=table.header.number,
            )
        return [f"v{number}" for number in range(1, len(table.body) + 1)]
    names = owner.names
    if is_total(names[-1]):
        raise InputError(
            f"{quote(names[-1])} is no agent; delete this row", line=table.body[-1].number
        )
    return names


def rows_of(table: Table, owner: Owner, choices: Sequence[Column]) -> Rows:
    """For each row, its owner and the filled cells of `choices`."""
    cells, names = table.body.cells, owner_names(table, owner)
    is_one = len(owner.columns) == 1
    words, owners = (cells.words, owner.columns[0].codes) if is_one else coded(names, cells.words)
    return Rows.of_cells(replace(cells, words=words), owners, [column.index for column in choices])


def _is_about_owner(column: Column) -> bool:
    is_quota = column.kind == "number" and quota_hint(column.heading) is not None
    return is_quota or bool(headings.SIDE.match(column.heading))


def _name_likeness(column: Column) -> int:
    return headings.name_likeness(column.heading)


def _merit(
    table: Table, column: Column, listed: Collection[str], is_first: bool
) -> tuple[int, ...]:
    overlap = sum(map(listed.__contains__, column.folded)) if listed else 0
    # Both files may have a column 'Year', but that does not make the years names.
    mirrored = len(column.folded & table.sheet.mirrored(column.words)) if overlap else 0
    if len(column.distinct) * 2 < len(column.codes) and not _name_likeness(column):
        overlap = mirrored = 0  # such as 'Yes' and 'No'
    likeness = _name_likeness(column)
    are_names = column.is_distinct and column.kind != "time"
    # Names that repeat must not pass for anonymous rows, which would give someone two votes.
    may_repeat = column.kind in ("text", "address") and (
        headings.speaks_of_choosers(column.heading)
        or (is_first and len(column.distinct) * 5 >= len(column.codes) * 3)
    )
    usable = likeness > 0 or overlap > 0 or are_names or may_repeat
    return (
        usable,
        overlap - mirrored,
        likeness,
        are_names,
        overlap,
        any(map(str.isalpha, column.sample[0])),
    )


def _listed_pairs(free: list[Column], listed: Collection[str]) -> Iterator[Owner]:
    """Neighbouring columns whose cells, put together, are names that others list."""
    texts = [column for column in free if column.kind == "text"] if listed else []
    for one, other in pairwise(texts):
        for owner in (*_spellings((one, other)), *_spellings((other, one))):
            sample = islice(zip(*(c.cells for c in owner.columns), strict=True), _SAMPLE_ROWS)
            if any(all(parts) and fold(owner.joint.join(parts)) in listed for parts in sample):
                yield owner


def _spellings(columns: tuple[Column, ...]) -> list[Owner]:
    return [Owner(columns, joint) for joint in (" ", ", ")[: len(columns)]]


def _overlap(owner: Owner, listed: Collection[str]) -> int:
    return sum(map(listed.__contains__, fold_all(set(owner.names)))) if listed else 0
