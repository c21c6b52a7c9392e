"""Which columns of a table hold the matching. Their content speaks first, then their headings."""

from __future__ import annotations

import re
from itertools import islice
from typing import NamedTuple

from certify.errors import InputError, quote
from certify.formats.matchings.agent_lookup import AgentLookup, means_nobody
from certify.formats.matchings.groups import names_in
from certify.formats.spreadsheets.headings import column_named, words
from certify.formats.text.source import warn
from certify.formats.text.spelling import is_number
from certify.formats.text.tables import Line

_RESULT = re.compile(
    r"part?ner|mate\b|match|pair|assign|alloc|placed|placement|\b(?:gets|got|result)\b"
)
_NUMBERS = re.compile(
    r"rank|score|weight|cost|year|capacit|quota|seats|places|count\b|size|total|points|\bage\b"
    r"|^(?:#|no\.?|nr\.?|index|row|free|taken|filled|load)$"
)
_WISH = re.compile(r"choice|\bpref|wish|previous|former|\bold\b|\bnote|comment|remark|\bwhy\b")
_LABEL = re.compile(r"(?:matching|pair|room|team|group|couple|flat|cabin)(?: (?:id|no\.?|number))?")
_FIRST_SIDE = re.compile(r"\b(?:m[ae]n|resident|student|applicant|voter|suitor|mentee|left)s?\b")
_SECOND_SIDE = re.compile(r"\b(?:wom[ae]n|hospital|project|item|post|course|reviewer|right)s?\b")
# How `certify allocate` starts its table. What follows comes from the form, and may hold any names.
PLACE_HEADINGS, PARTNER_HEADINGS = ("Name", "Allocated to", "Choice"), ("Name", "Partner", "Choice")
_MOST_COLUMNS = 2000
_SAMPLE_ROWS = 1000


class Columns(NamedTuple):
    # The agent that a row is about. None if each cell of `partners` holds a whole pair.
    agent: int | None
    partners: list[int]
    # The "partner" is a room or team, which the two of a pair share.
    is_label: bool = False

    @property
    def used(self) -> list[int]:
        return self.partners + ([] if self.agent is None else [self.agent])


def named_columns(wanted: str, header: Line, rows: list[Line]) -> Columns:
    width = max(len(row.cells) for row in (header, *rows))
    headings = [header.cell(column) for column in range(width)]
    columns = [column_named(name, headings, "--pair-columns") for name in wanted.split(",")]
    if len(set(columns)) != len(columns) or len(columns) < 2:
        raise InputError("--pair-columns takes two columns, as in --pair-columns 2,4")
    return Columns(columns[0], columns[1:])


def pair_columns(header: Line, rows: list[Line], lookup: AgentLookup, is_sheet: bool) -> Columns:
    columns = filled_columns([header, *rows])
    if len(columns) > _MOST_COLUMNS and not lookup.takes_several(rows[0].cells[0]):
        raise not_a_pair(max((header, *rows), key=lambda row: len(row.cells)))
    holding = [k for k in columns[:_MOST_COLUMNS] if _holds_agents(k, rows, lookup)]
    if len(holding) == 1 and (found := _rooms(holding[0], columns, header, rows, lookup)):
        return found
    if len(columns) <= 2:
        found = Columns(columns[0], columns[1:]) if len(columns) == 2 else Columns(0, [1])
    elif header.cells:
        found = _headed(columns, holding, header, rows, lookup)
    else:
        return _bare(columns, holding, rows, lookup, is_sheet)
    first, second = (words(header.cell(k)) for k in (found.used[-1], found.used[0]))
    turned = _SECOND_SIDE.search(first) and _FIRST_SIDE.search(second)
    if turned and lookup.has_shared_ids and len(found.partners) == 1:
        return Columns(found.partners[0], found.used[-1:])
    return found


def heads_an_allocation(row: Line) -> bool:
    return tuple(row.cells[:3]) in (PLACE_HEADINGS, PARTNER_HEADINGS)


def filled_columns(rows: list[Line]) -> list[int]:
    return sorted({k for row in rows for k, cell in enumerate(row.cells) if cell})


def not_a_pair(row: Line) -> InputError:
    text = quote(", ".join(row.filled))
    if len(row.filled) > 2:
        hint = "a line holds two names; --pair-columns picks them from a wider table"
    else:
        hint = "leave a single agent out, or write - as its partner"
    return InputError(f"{text} is not a pair of agents: {hint}", line=row.number)


def _rooms(
    column: int, columns: list[int], header: Line, rows: list[Line], lookup: AgentLookup
) -> Columns | None:
    """Roommates, where only one column names them."""
    if lookup.instance.one_sided or lookup.instance.has_quotas:
        return None
    labels = [k for k in columns if k != column and _LABEL.fullmatch(words(header.cell(k)))]
    if any(len(names_in(row.cell(column), lookup)) > 1 for row in rows[:_SAMPLE_ROWS]):
        return Columns(None, [column]) if labels or len(columns) == 1 else None
    shared = [row.cell(k) for k in labels for row in rows if not means_nobody(row.cell(k))]
    return (
        Columns(column, labels, True)
        if len(labels) == 1 and len(set(shared)) < len(shared)
        else None
    )


def _headed(
    columns: list[int], holding: list[int], header: Line, rows: list[Line], lookup: AgentLookup
) -> Columns:
    texts = {column: words(header.cell(column)) for column in columns}
    for column, text in texts.items():
        if text == "matching" and column not in holding[2:] and _numbers_several(column, rows):
            raise InputError("holds several matchings; keep the rows of one", line=header.number)
    plain = [k for k in columns if not _is_aside(k, texts[k], rows, lookup)]
    # A column without a heading, before the others, numbers the rows.
    plain = [k for k in plain if texts[k] or (k in holding and k > columns[0])]
    kept = [k for k in plain if k in holding]
    results = [k for k in plain if _RESULT.search(texts[k]) and not _LABEL.fullmatch(texts[k])]
    if len(kept) > 2 and not (lookup.instance.one_sided or lookup.instance.has_quotas):
        kept = [k for k in kept if not _LABEL.fullmatch(texts[k])]
    if len(kept) < 2:
        # Nobody is placed, or most partners are misspelt, which is then reported.
        filled = [k for k in plain if any(row.cell(k) for row in rows)]
        kept = sorted({*kept, *results}) if {*results} - {*kept} else filled
    if len(kept) > 1 and (found := _wide(kept, columns, texts, rows, lookup)):
        return found
    for row in rows:
        if any(map(lookup.knows, row.cells[len(header.cells) :])):
            raise not_a_pair(row)
    if len(kept) > 2:
        kept = _without_echoes(kept, rows, lookup)
    if len(kept) != 2:
        raise _unclear(header)
    return Columns(kept[0], kept[1:])


def _is_aside(column: int, text: str, rows: list[Line], lookup: AgentLookup) -> bool:
    """Whether the heading speaks of something else than who is matched."""
    cells = {row.cell(column) for row in rows}
    if _NUMBERS.search(text) and all(is_number(c) or not lookup.knows(c) for c in cells):
        return True
    is_result = re.match(r"assign|alloc|matched", text) is not None
    return _WISH.search(text) is not None and not is_result


def _numbers_several(column: int, rows: list[Line]) -> bool:
    values = {row.cell(column) for row in rows}
    return len(values) > 1 and all(map(str.isdigit, values))


def _without_echoes(columns: list[int], rows: list[Line], lookup: AgentLookup) -> list[int]:
    """Leave out a column that names the same agents as an earlier one, such as by name and ID."""
    first: dict[tuple[object, ...], int] = {}
    for column in columns:
        cells = (row.cell(column) for row in rows)
        first.setdefault(tuple(tuple(lookup.candidates(c)) or c for c in cells), column)
    return list(first.values())


def _wide(
    kept: list[int],
    columns: list[int],
    texts: dict[int, str],
    rows: list[Line],
    lookup: AgentLookup,
) -> Columns | None:
    """An agent with several seats, and its partners under 'Student 1', 'Student 2' and so on."""
    stems = {column: re.sub(r"\d+(?:st|nd|rd|th)?|\W", "", text) for column, text in texts.items()}
    for holder in (kept[0], kept[-1]):
        others = [column for column in kept if column != holder]
        stem = stems[others[0]]
        family = [
            k
            for k in columns
            if k != holder and (stems[k] == stem or (not texts[k] and k > others[0] and k in kept))
        ]
        is_family = len(family) > 1 and set(others) <= set(family)
        if is_family and any(lookup.takes_several(row.cell(holder)) for row in rows):
            return Columns(holder, family)
    return None


def _bare(
    columns: list[int], holding: list[int], rows: list[Line], lookup: AgentLookup, is_sheet: bool
) -> Columns:
    """Three columns are GraphMatching's `a,b,rank`, unless the names say otherwise."""
    is_grouped = 2 in holding and all(lookup.takes_several(r.cells[0]) for r in rows if r.cells[2:])
    if columns == [0, 1, 2] and all(re.fullmatch("[1-9][0-9]{0,8}", row.cell(2)) for row in rows):
        wrong = next((row for row in rows if not _has_rank(row, lookup)), None)
        if wrong is not None and is_grouped:
            return Columns(0, columns[1:])
        if wrong is not None and 2 in holding:
            raise _unclear(wrong)
        if wrong is not None and holding == [0, 1]:
            warn(f"line {wrong.number}: the third column is not the partner's rank, and is ignored")
        return Columns(0, [1])
    if is_grouped:
        return Columns(0, columns[1:])
    others = {row.cell(column) for row in rows for column in columns if column not in holding}
    numbers = any(re.fullmatch(r"-?[0-9]*[.,][0-9]+|0", cell) for cell in others)
    if is_sheet and len(holding) == 2 and not numbers and not any(map(lookup.knows, others)):
        return Columns(holding[0], holding[1:])
    raise not_a_pair(next(row for row in rows if len(row.cells) > 2))


def _holds_agents(column: int, rows: list[Line], lookup: AgentLookup) -> bool:
    def is_names(cell: str) -> bool:
        try:
            names = names_in(cell, lookup)
        except InputError:  # it is raised again with its line, if the column is used
            return True
        return sum(map(lookup.knows, names)) * 2 >= len(names)

    filled = filter(None, (row.cell(column) for row in rows))
    named = (cell for cell in filled if lookup.knows(cell) or not means_nobody(cell))
    cells = list(islice(named, _SAMPLE_ROWS))
    return bool(cells) and sum(map(is_names, cells)) * 2 >= len(cells)


def _has_rank(row: Line, lookup: AgentLookup) -> bool:
    try:
        agent, partner = lookup.ends(row.cell(0), row.cell(1))
    except InputError:
        return False
    instance = lookup.instance
    arcs = slice(instance.indptr[agent], instance.indptr[agent + 1])
    ranks = instance.ranks[arcs][instance.neighbours[arcs] == partner]
    return bool((ranks == int(row.cell(2)) - 1).any())


def _unclear(row: Line) -> InputError:
    return InputError(
        "it is unclear which two columns hold the pair; name or number them, as in "
        "--pair-columns 1,2",
        line=row.number,
    )
