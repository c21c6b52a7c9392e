"""Cells that hold several names: a tie, a ranked list, or one name with a comma in it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import numpy as np

from certify.errors import InputError
from certify.formats.assembly.draft import Candidate, Draft
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.cells import runs
from certify.formats.bulk.splitting import in_use, texts_of
from certify.formats.spreadsheets.columns.table import Sheet
from certify.formats.spreadsheets.values import parts_within
from certify.formats.text.spelling import fold, fold_all, is_filler, is_number
from certify.formats.text.tables import coded
from certify.formats.text.tokens import CLOSERS, ranked_names
from certify.model.arrays import offsets

_LABELS = {
    "tie": ", the names in a cell tied",
    "order": ", the names in a cell best first",
    "name": ", each cell one name",
}
_MARKS = re.compile(r"[,;|>]")
_MAY_BE_SEVERAL = re.compile(r"[,;|> (\[{]")
_PLACE = re.compile(r"(?:^|[,;]? )([0-9]{1,3})[.):] ")
_ARROW = re.compile(r"[-=]*>")
_SLASH = re.compile(r"[/→、，；]| (?:[-–+<]|then|and) ")
_OPENER = re.compile(r'[(\[{"]')
_MOST_JOINTS_IN_A_NAME = 6
_LONGEST_FILLER = 40
_SAMPLE_CELLS = 5_000

# The names in a cell, and their ranks if the cell is in order.
Group = tuple[list[str], Sequence[int]]


def parts_of(cell: str) -> list[str]:
    """The folded pieces between the marks that may separate names."""
    return [fold(part) for part in _MARKS.split(cell) if part.strip()]


def names_within(cells: Collection[str]) -> set[str]:
    """Every folded name that these cells may hold."""
    return parts_within(cells).union(fold_all(cells)) - {""}


def _matching(pattern: re.Pattern[str], cells: Collection[str]) -> list[str]:
    """One search through all of them mostly shows that there is none."""
    return list(filter(pattern.search, cells)) if pattern.search("\n".join(cells)) else []


def with_groups(candidate: Candidate, sheet: Sheet, in_order: bool = False) -> Iterator[Candidate]:
    """`candidate`, once for each meaning that its cells with several names may have.

    `in_order` says that the heading asks for a ranking.
    """
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            draft = candidate.draft() if sheet.is_spreadsheet else None
        except InputError:  # it is raised again when the candidate is tried
            draft = None
    if draft is None:
        yield candidate
        return

    def build(groups: dict[str, Group], meaning: str) -> Draft:
        for warning in caught:
            warnings.warn(warning.message, stacklevel=2)
        return _regrouped(draft, groups, meaning) if groups else draft

    sides = [Rows.of(side.rows) for side in (draft, draft.other) if side is not None]
    one_column = all((rows.lengths <= 1).all() for rows in sides)
    cells = set().union(*(_listed(rows, sheet) for rows in sides))
    groups = (one_column and _slashed(cells, sheet)) or _groups(cells, sides, one_column, sheet)
    if not groups:
        yield candidate._replace(draft=partial(build, {}, "name"))
        return
    for meaning in _meanings(groups, cells, one_column, in_order, sheet):
        yield candidate._replace(
            label=candidate.label + _LABELS[meaning],
            flags={**candidate.flags, "groups": meaning},
            draft=partial(build, {} if meaning == "name" else groups, meaning),
        )


def _listed(rows: Rows, sheet: Sheet) -> list[str]:
    """The entries, apart from those that are plainly one agent."""
    if sheet.context.sided:
        return rows.listed
    return texts_of(np.flatnonzero(rows.is_listed & ~in_use(rows.owners, rows.words)), rows.words)


def _slashed(cells: set[str], sheet: Sheet) -> dict[str, Group]:
    """'Art/Design' is one name, unless other cells have the same parts in other places."""
    found = [cell for cell in _matching(_SLASH, cells) if fold(cell) not in sheet.names_elsewhere]
    lists = {cell: list(filter(None, map(str.strip, _SLASH.split(cell)))) for cell in found}
    orders = {tuple(parts[:2]) for parts in lists.values() if not all(map(is_number, parts))}
    if _matching(_MARKS, found) or not any(o != o[::-1] and o[::-1] in orders for o in orders):
        return {}
    return {cell: (parts, range(len(parts))) for cell, parts in lists.items() if parts}


def _groups(cells: set[str], sides: list[Rows], one_column: bool, sheet: Sheet) -> dict[str, Group]:
    suspects = _matching(_MAY_BE_SEVERAL, cells)
    known: Collection[str] = sheet.names_elsewhere
    if suspects and not sheet.context.sided:
        known = {name for rows in sides for name in fold_all(rows.names)}
    suspects = [
        cell for cell, name in zip(suspects, fold_all(suspects), strict=True) if name not in known
    ]
    # Where a mark separates names, a blank is part of one.
    by_blanks = not _matching(_MARKS, suspects)
    groups = {}
    for cell in suspects:
        if len(cell) < _LONGEST_FILLER and ";" not in cell and is_filler(cell):
            continue
        is_marked = _MARKS.search(cell) is not None or CLOSERS.get(cell[0]) == cell[-1]
        is_marked |= one_column and bool(_numbered(cell))
        group = _split(cell, known) if is_marked or (by_blanks and (known or one_column)) else None
        if group is None:
            continue
        found = (fold(name) in known for name in group[0])
        # Nothing but a capacity file, which may leave some out, says what the items are.
        is_open = sheet.context.one_sided and (is_marked or not known)
        if is_open or (any(found) if is_marked else all(found)):
            groups[cell] = group
    return groups


def _split(cell: str, known: Collection[str]) -> Group | None:
    wrapped = CLOSERS.get(cell[0]) == cell[-1]
    if names := _numbered(cell):
        return names, list(range(len(names)))
    if " " in cell and not wrapped and not _MARKS.search(cell):
        names = _rejoined(cell.split(), known, " ")
        if all(fold(name) in known for name in names):
            return names, list(range(len(names)))
    if not wrapped and (mark := next((mark for mark in ";>|," if mark in cell), None)):
        pieces = _ARROW.split(cell) if mark == ">" else cell.split(mark)
        parts = list(filter(None, map(str.strip, pieces)))
        if mark == ">":
            tied = [(n.strip(), k) for k, part in enumerate(parts) for n in part.split("=")]
            return [name for name, _ in tied], [rank for _, rank in tied]
        parts = _rejoined(parts, known, ", ") if mark == "," else parts
        is_plain = not (_OPENER.search(cell) and re.search(r'(?:^|[,;] ?)[(\[{"]', cell))
        if is_plain or all(fold(part) in known for part in parts):
            return parts, range(len(parts))
    text = cell[1:-1] if wrapped and cell[0] != "(" else cell
    try:
        names, ranks = ranked_names(text, None, _phrase if re.search("[,;]", cell) else None)
    except InputError:
        return None
    names = [name[1:-1] if wrapped and name[:1] == name[-1:] == "'" else name for name in names]
    return names, ranks or list(range(len(names)))


def _numbered(cell: str) -> list[str]:
    """The names in a cell such as '1. Kelp 2. Moss' or '2. Moss 1. Kelp', best first."""
    if not cell[0].isdigit():
        return []
    before, *parts = _PLACE.split(cell)
    placed = sorted(zip(map(int, parts[::2]), parts[1::2], strict=True))
    counts_up = all(place == k for k, (place, _) in enumerate(placed, 1))
    return [name for _, name in placed] if counts_up and not before and all(parts) else []


def _rejoined(parts: list[str], known: Collection[str], joint: str) -> list[str]:
    """Put together the neighbours that spell a known name with `joint` in it."""
    if not known:
        return parts
    names, start = [], 0
    while start < len(parts):
        ends = range(min(len(parts), start + _MOST_JOINTS_IN_A_NAME + 1), start + 1, -1)
        end = next((end for end in ends if fold(joint.join(parts[start:end])) in known), start + 1)
        names.append(joint.join(parts[start:end]))
        start = end
    return names


def _phrase(words: list[str]) -> list[str]:
    return [" ".join(words)]


def _meanings(
    groups: dict[str, Group], cells: set[str], one_column: bool, in_order: bool, sheet: Sheet
) -> list[str]:
    if sheet.context.reading.groups is not None:
        return [sheet.context.reading.groups]
    if all(cell[0] == "(" and len(set(ranks)) == 1 for cell, (_, ranks) in groups.items()):
        return ["tie"]
    sets = [frozenset(fold_all(names)) for names, _ in islice(groups.values(), _SAMPLE_CELLS)]
    # Microsoft Forms ends each name with a semicolon. Its rankings hold all names, unlike ticks.
    is_form = all(cell.endswith(";") for cell in groups)
    is_shuffled = len(set(sets)) < len(sets)
    meanings = ["tie", "order"] if one_column else ["tie"]
    if (one_column and (in_order or all(">" in cell or _numbered(cell) for cell in groups))) or (
        one_column and is_form and is_shuffled and len(set(sets)) == 1
    ):
        meanings = ["order"]
    if not sheet.context.one_sided or is_form or all(cell[0] + cell[-1] == "[]" for cell in groups):
        return meanings
    # Where no list of items exists, a part that also stands alone shows that the cell is several.
    declared = sheet.names_elsewhere
    is_marked = any(_MARKS.search(cell) or _numbered(cell) for cell in groups)
    if one_column and is_shuffled and is_marked:
        return meanings
    alone = declared if one_column else declared.union(map(fold, cells))
    if alone.issuperset(fold_all(set(chain.from_iterable(names for names, _ in groups.values())))):
        return meanings
    return [*meanings, "name"]


def _regrouped(draft: Draft, groups: dict[str, Group], meaning: str) -> Draft:
    rows = Rows.of(draft.rows)
    split = [groups.get(cell) or ([cell], [0]) for cell in rows.listed]
    words, codes = coded(chain.from_iterable(names for names, _ in split), rows.words)
    inner = np.fromiter(chain.from_iterable(ranks for _, ranks in split), np.int64)
    bounds = offsets(np.array([len(names) for names, _ in split], np.int64))
    cells = (rows.is_listed.cumsum() - 1)[rows.entries]
    starts, lengths = bounds[cells], np.diff(bounds)[cells]
    indptr = offsets(lengths)
    # Each cell gets ranks of its own, from the position of its first name on.
    ranks = indptr[:-1].repeat(lengths) + runs(inner, starts, lengths) * (meaning == "order")
    has_ties = (np.diff(ranks) == 0).any()
    entries = runs(codes, starts, lengths)
    rows = replace(
        rows,
        words=words,
        entries=entries,
        indptr=indptr[rows.indptr],
        ranks=ranks if has_ties else None,
    )
    return replace(draft, rows=rows, other=draft.other and _regrouped(draft.other, groups, meaning))
