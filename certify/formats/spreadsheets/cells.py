"""Cells that hold several names: a tie, a ranked list, or one name with a comma in it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from certify.errors import InputError
from certify.formats.assembly.draft import Candidate, Context, Draft, Row
from certify.formats.text.spelling import fold
from certify.formats.text.tables import Line
from certify.formats.text.tokens import CLOSERS, ranked_names

_LABELS = {
    "tie": ", the names in a cell tied",
    "order": ", the names in a cell best first",
    "name": ", each cell one name",
}


class Sheet(NamedTuple):
    lines: list[Line]
    # False for plain words, where a cell is one name and a header is rare.
    is_spreadsheet: bool
    context: Context
    # The folded cells of the other side's file, if there is one.
    partner_names: frozenset[str]


def with_groups(candidate: Candidate, sheet: Sheet) -> Iterator[Candidate]:
    """`candidate`, once for each meaning that its cells with several names may have."""
    try:
        draft = candidate.draft() if sheet.is_spreadsheet else None
    except InputError:  # it is raised again when the candidate is tried
        draft = None
    if draft is None:
        yield candidate
        return
    sides = [draft] if draft.other is None else [draft, draft.other]
    rows = [row for side in sides for row in side.rows]
    one_column = all(len(row.entries) <= 1 for row in rows)
    cells = {cell for row in rows for cell in row.entries}
    known = (
        None if sheet.context.one_sided else sheet.partner_names or {fold(r.owner) for r in rows}
    )
    groups = {cell: group for cell in cells if (group := _group(cell, known, one_column))}
    if not groups:
        yield candidate._replace(draft=lambda: draft)
        return
    for meaning in _meanings(groups, cells, known is None, one_column, sheet):
        yield candidate._replace(
            label=candidate.label + _LABELS[meaning],
            flags={**candidate.flags, "groups": meaning},
            draft=partial(_regrouped, draft, {} if meaning == "name" else groups, meaning),
        )


Group = tuple[list[str], list[int]]


def _group(cell: str, known: frozenset[str] | set[str] | None, one_column: bool) -> Group | None:
    """The names in a cell and their ranks as written, unless the cell is one name."""
    if known is not None and fold(cell) in known:
        return None
    has_marks = re.search("[,;]", cell) is not None
    wrapped = CLOSERS.get(cell[0]) == cell[-1]
    if not (has_marks or wrapped or (" " in cell and (known is not None or one_column))):
        return None
    # Names with commas are separated by semicolons.
    parts = [part.strip() for part in cell.split(";")]
    if known is not None and len(parts) > 1 and all(fold(part) in known for part in parts):
        return parts, list(range(len(parts)))
    text = cell[1:-1] if wrapped and cell[0] != "(" else cell
    try:
        names, ranks = ranked_names(text, None, _phrase if has_marks else None)
    except InputError:
        return None
    names = [name[1:-1] if wrapped and name[:1] == name[-1:] == "'" else name for name in names]
    if known is not None and not any(fold(name) in known for name in names):
        return None
    if known is not None and not has_marks and not all(fold(name) in known for name in names):
        return None
    return names, ranks or list(range(len(names)))


def _phrase(words: list[str]) -> list[str]:
    return [" ".join(words)]


def _meanings(
    groups: dict[str, Group], cells: set[str], open_names: bool, one_column: bool, sheet: Sheet
) -> list[str]:
    if sheet.context.reading.groups is not None:
        return [sheet.context.reading.groups]
    if all(cell[0] == "(" and len(set(ranks)) == 1 for cell, (_, ranks) in groups.items()):
        return ["tie"]
    meanings = ["tie", "order"] if one_column else ["tie"]
    if not open_names:
        return meanings
    # Where no list of items exists, a part that also stands alone shows that the cell is several.
    alone = set(map(fold, cells))
    parts = [fold(name) for names, _ in groups.values() for name in names]
    if not one_column and alone.issuperset(parts):
        return meanings
    return [*meanings, "name"]


def _regrouped(draft: Draft, groups: dict[str, Group], meaning: str) -> Draft:
    def expanded(row: Row) -> Row:
        entries: list[str] = []
        ranks: list[int] = []
        for cell in row.entries:
            names, inner = groups.get(cell, ([cell], [0]))
            start = ranks[-1] + 1 if ranks else 0
            entries += names
            ranks += [start + (rank if meaning == "order" else 0) for rank in inner]
        return row._replace(entries=entries, ranks=ranks if len(set(ranks)) < len(ranks) else None)

    other = draft.other and _regrouped(draft.other, groups, meaning)
    return replace(draft, rows=list(map(expanded, draft.rows)), other=other)
