"""Matchings as rows of cells: which row is a header, and which two columns hold the pair."""

from __future__ import annotations

import re

from certify.errors import InputError, did_you_mean, quote
from certify.formats.matchings.agent_lookup import AgentLookup, Stated
from certify.formats.matchings.pair_lines import typed_lines
from certify.formats.options import TABLE_FORMATS, Reading
from certify.formats.spreadsheets.headings import column_named, name_likeness, words
from certify.formats.text.source import Source, warn
from certify.formats.text.spelling import is_nobody, is_number
from certify.formats.text.tables import Line, cell_lines

_PAIR_HEADING = re.compile(
    r"part?ner|mate\b|match|pair|assign|alloc|\b(?:left|right|from|to|source|target|item|first|"
    r"second|side|v1)\b"
)
_OTHER_HEADING = re.compile(
    r"rank|score|weight|cost|choice|year|capacity|^(?:#|no\.?|nr\.?|index|row|(?:matching|pair|room)"
    r"(?: (?:id|no\.?|number))?)$"
)
_MOST_TITLE_ROWS = 20
_MOST_COLUMNS = 200
_FIRST_SIDE = re.compile(r"\b(?:m[ae]n|resident|student|applicant|voter|suitor|mentee|left)s?\b")
_SECOND_SIDE = re.compile(r"\b(?:wom[ae]n|hospital|project|item|post|course|reviewer|right)s?\b")


def table_pairs(source: Source, lookup: AgentLookup, reading: Reading) -> list[Stated]:
    cells = _cells(source, lookup, reading)
    is_table = cells is not None
    rows = [row for row in (typed_lines(source, lookup) if cells is None else cells) if row.cells]
    if rows and rows[0].cells == ["", "0", "1"]:  # the header and row numbers of pandas
        rows = [Line(row.number, row.cells[1:]) for row in rows[1:]]
    is_spreadsheet = is_table and (source.is_workbook or source.suffix[1:] in TABLE_FORMATS)
    header, rows = _split_header(rows, lookup, is_table, is_spreadsheet)
    if not rows:
        return []
    if reading.pair_columns is not None:
        first, second = _named_columns(reading.pair_columns, header, rows)
    elif all(len(row.cells) == 1 for row in rows) and len(header.filled) < 2:
        return _partner_column(rows, lookup)
    else:
        first, second = _pair_columns(header, rows, lookup, is_spreadsheet)
    for row in rows:
        if not is_table and len(row.cells) < 2:
            raise _not_a_pair(row)
    return [Stated(row.cell(first), row.cell(second), row.number) for row in rows]


def _cells(source: Source, lookup: AgentLookup, reading: Reading) -> list[Line] | None:
    """The rows of a spreadsheet; None for typed text, even if its name ends in .csv."""
    lines = cell_lines(source, None, reading.matching_sheet, "choose one with --matching-sheet")
    if lines is None or source.is_workbook:
        return lines

    def is_typed(cell: str) -> bool:
        """Whether the cell is no name, but names with marks, as in 'a-b' or '(a'."""
        parts = [part.strip() for part in re.split(r"[-–:<>=()\[\]{}]", cell.partition("#")[0])]
        return not lookup.knows(cell) and (
            any(parts) and all(lookup.knows(part) for part in parts if part) and cell != "-1"
        )

    has_columns = any(mark in source.text for mark in ",;\t")
    cells = {cell for line in lines for cell in line.filled}
    lone = [line.cells[0] for line in lines if len(line.cells) == 1]
    lone_pairs = any(" " in cell and lookup.knows(cell.split()[0]) for cell in lone)
    return lines if has_columns and not lone_pairs and not any(map(is_typed, cells)) else None


def _split_header(
    rows: list[Line], lookup: AgentLookup, has_titles: bool, is_spreadsheet: bool
) -> tuple[Line, list[Line]]:
    """The header, which may be empty, and the rows below it. Titles above it are left out."""
    header = Line(0, [])
    for position, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        is_last = position + 1 == len(rows)
        is_title = has_titles and len(row.filled) == 1 and not is_last
        is_heading = any(name_likeness(c) or _PAIR_HEADING.search(words(c)) for c in row.filled)
        is_free = is_spreadsheet and not is_last and len(header.filled) < 2
        if not _names_nobody(row, lookup) or not (is_title or is_heading or is_free):
            return header, rows[position:]
        if _is_like_agents(row, lookup, is_heading):
            return header, rows[position:]
        if not is_title and not (is_heading and has_titles):
            warn(f"line {row.number}, {quote(', '.join(row.cells))}, was taken as a header")
        header = row if len(row.filled) > 1 or not row.cells[0] else header
    return header, rows[_MOST_TITLE_ROWS:]


def _is_like_agents(row: Line, lookup: AgentLookup, is_heading: bool) -> bool:
    """A row of misspelt agents, or of agents of another instance, is no header."""
    labels = lookup.instance.names.labels
    if any(cell.startswith("#") and len(cell) > 1 for cell in row.cells):
        return True
    if is_heading:
        has_digit = re.search(r"\d", "".join(row.cells)) is not None
        return has_digit and all(did_you_mean(cell, labels) for cell in row.filled)
    # Names of one or two characters are too short to look alike.
    short = {len(label) for label in labels[:1000] if len(label) < 3 and not is_number(label)}
    return any(len(cell) in short or did_you_mean(cell, labels) for cell in row.filled)


def _names_nobody(row: Line, lookup: AgentLookup) -> bool:
    return not any(lookup.knows(cell) or is_number(cell) for cell in row.filled)


def _named_columns(wanted: str, header: Line, rows: list[Line]) -> list[int]:
    width = max(len(row.cells) for row in (header, *rows))
    headings = [header.cell(column) for column in range(width)]
    columns = [column_named(name, headings, "--pair-columns") for name in wanted.split(",")]
    if len(set(columns)) != 2 or len(columns) != 2:
        raise InputError("--pair-columns takes two columns, as in --pair-columns 2,4")
    return columns


def _partner_column(rows: list[Line], lookup: AgentLookup) -> list[Stated]:
    """Line k holds the partner of agent k, as matchingR gives it."""
    instance, lowest = lookup.instance, lookup.lowest_number
    numbers = [str(k + (lowest or 0)) for k in range(len(rows))]
    if lowest is None or set(numbers) != set(instance.names.labels):
        raise _not_a_pair(rows[0])
    shift = lookup.shift
    return [
        Stated(str(int(number) - shift), row.cells[0], row.number)
        for number, row in zip(numbers, rows, strict=True)
    ]


def _pair_columns(
    header: Line, rows: list[Line], lookup: AgentLookup, is_spreadsheet: bool
) -> list[int]:
    columns = sorted({k for row in (header, *rows) for k, cell in enumerate(row.cells) if cell})
    if len(columns) > _MOST_COLUMNS:
        raise _not_a_pair(max((header, *rows), key=lambda row: len(row.cells)))
    if len(columns) <= 2:
        columns = columns if len(columns) == 2 else [0, 1]
    elif header.cells:
        columns = _headed_columns(columns, header, rows, lookup)
    else:
        columns = _bare_columns(columns, rows, lookup, is_spreadsheet)
    first, second = (words(header.cell(column)) for column in columns)
    turned = _SECOND_SIDE.search(first) and _FIRST_SIDE.search(second)
    return columns[::-1] if turned and lookup.has_shared_ids else columns


def _headed_columns(
    columns: list[int], header: Line, rows: list[Line], lookup: AgentLookup
) -> list[int]:
    for row in rows:
        if any(map(lookup.knows, row.cells[len(header.cells) :])):
            raise _not_a_pair(row)
    for column in columns:
        if words(header.cell(column)) == "matching" and len({r.cell(column) for r in rows}) > 1:
            raise InputError("holds several matchings; keep the rows of one", line=header.number)
    kept = [
        k for k in columns if header.cell(k) and not _OTHER_HEADING.search(words(header.cell(k)))
    ]
    if len(kept) != 2:
        kept = _agent_columns(kept if len(kept) > 2 else columns, rows, lookup)
    if len(kept) != 2:
        raise _unclear(header)
    return kept


def _bare_columns(
    columns: list[int], rows: list[Line], lookup: AgentLookup, is_spreadsheet: bool
) -> list[int]:
    """Three columns are GraphMatching's `a,b,rank`, unless the names say otherwise."""
    agents = _agent_columns(columns, rows, lookup)
    if columns == [0, 1, 2] and all(re.fullmatch("[1-9][0-9]{0,8}", row.cell(2)) for row in rows):
        wrong = next((row for row in rows if not _has_rank(row, lookup)), None)
        if wrong is not None and 2 in agents:
            raise _unclear(wrong)
        if wrong is not None and agents == [0, 1]:
            warn(f"line {wrong.number}: the third column is not the partner's rank, and is ignored")
        return [0, 1]
    others = {row.cell(column) for row in rows for column in columns if column not in agents}
    numbers = any(re.fullmatch(r"-?[0-9]*[.,][0-9]+|0", cell) for cell in others)
    if is_spreadsheet and len(agents) == 2 and not numbers and not any(map(lookup.knows, others)):
        return agents
    raise _not_a_pair(next(row for row in rows if len(row.cells) > 2))


def _agent_columns(columns: list[int], rows: list[Line], lookup: AgentLookup) -> list[int]:
    def holds_agents(column: int) -> bool:
        cells = [cell for row in rows[:1000] if not is_nobody(cell := row.cell(column))]
        return bool(cells) and sum(map(lookup.knows, cells)) * 2 >= len(cells)

    return list(filter(holds_agents, columns))


def _has_rank(row: Line, lookup: AgentLookup) -> bool:
    try:
        agent, partner = lookup.ends(row.cell(0), row.cell(1))
    except InputError:
        return False
    instance = lookup.instance
    arcs = slice(instance.indptr[agent], instance.indptr[agent + 1])
    ranks = instance.ranks[arcs][instance.neighbours[arcs] == partner]
    return bool((ranks == int(row.cell(2)) - 1).any())


def _not_a_pair(row: Line) -> InputError:
    text = quote(", ".join(row.filled))
    if len(row.filled) > 2:
        hint = "a line holds two names; --pair-columns picks them from a wider table"
    else:
        hint = "leave a single agent out, or write - as its partner"
    return InputError(f"{text} is not a pair of agents: {hint}", line=row.number)


def _unclear(row: Line) -> InputError:
    return InputError(
        "it is unclear which two columns hold the pair; name or number them, as in "
        "--pair-columns 1,2",
        line=row.number,
    )
