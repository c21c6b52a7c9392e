"""Matchings as rows of cells: which sheet, which row is a header, and what is left unused."""

from __future__ import annotations

import re
from operator import itemgetter

from certify.errors import InputError, did_you_mean, listing, quote
from certify.formats.matchings import groups
from certify.formats.matchings.agent_lookup import AgentLookup, Stated
from certify.formats.matchings.alike_rows import ROWS_LOOKED_AT, AlikeRows
from certify.formats.matchings.pair_columns import (
    Columns,
    filled_columns,
    heads_an_allocation,
    named_columns,
    not_a_pair,
    pair_columns,
)
from certify.formats.matchings.pair_lines import typed_lines
from certify.formats.matchings.struck_rows import struck_rows
from certify.formats.options import TABLE_FORMATS, Reading
from certify.formats.spreadsheets.headings import name_likeness, words
from certify.formats.text.source import Source, warn
from certify.formats.text.spelling import fold, is_number, is_total
from certify.formats.text.tables import Line, cell_lines

_PAIR_HEADING = re.compile(
    r"part?ner|mate\b|match|pair|assign|alloc|\b(?:left|right|from|to|source|target|item|first|"
    r"second|side|v1|pupil|child|people)\b"
)
_SHEET = re.compile(r"(?:allocation|assignment|matching|pair|result)s?")
_SHEET_FLAG = "choose one with --matching-sheet"
_MOST_TITLE_ROWS = 20


def table_pairs(
    source: Source, lookup: AgentLookup, reading: Reading
) -> tuple[list[Stated], list[str]]:
    """The pairs, and a phrase for each sheet, line and column that played no part."""
    sheet, unused = _sheet(source, reading)
    table = cell_lines(source, None, sheet, _SHEET_FLAG)
    if table is None:
        return _in_rows(source, None, lookup, reading, unused)[:2]
    alike = AlikeRows(table, lookup)
    examples = list(alike.examples)
    pairs, left_out, columns = _in_rows(source, examples, lookup, reading, [*unused])
    if (others := alike.other_pairs(columns, examples)) is None:
        return _in_rows(source, list(table), lookup, reading, unused)[:2]
    return sorted(pairs + others, key=itemgetter(2)) if others else pairs, left_out


def _in_rows(
    source: Source,
    table: list[Line] | None,
    lookup: AgentLookup,
    reading: Reading,
    unused: list[str],
) -> tuple[list[Stated], list[str], Columns | None]:
    """Also the columns of `table` that hold the pairs, if that is how they were found."""
    cells = table if table is not None and _is_table(source, table, lookup) else None
    is_table = cells is not None
    lines = [row for row in (typed_lines(source, lookup) if cells is None else cells) if row.cells]
    # The header and row numbers of pandas.
    if is_shifted := bool(lines) and lines[0].cells == ["", "0", "1"]:
        lines = [Line(row.number, row.cells[1:]) for row in lines[1:]]
    is_sheet = is_table and (source.is_workbook or source.suffix[1:] in TABLE_FORMATS)
    header, rows = _split_header(lines, lookup, is_table)
    skipped = [row.number for row in lines[: len(lines) - len(rows)] if row is not header]
    if lines and not rows and (skipped or len(header.filled) < 2):
        raise InputError("holds text, but no pair of agents was recognised", line=lines[0].number)
    pairs, columns = [], None
    if rows and reading.pair_columns is not None:
        columns = named_columns(reading.pair_columns, header, rows)
    elif rows and heads_an_allocation(header):
        columns = Columns(0, [1])
    elif (laid_out := groups.laid_out(rows, lookup)) is not None:
        pairs = laid_out
    elif rows and len(header.filled) < 2 and _is_one_column(rows, lookup):
        pairs = _partner_column(rows, lookup)
    elif rows:
        columns = pair_columns(header, rows, lookup, is_sheet)
    if columns is not None:
        for row in rows if not is_table else ():
            if len(row.cells) < 2 and not lookup.takes_several(row.cells[0]):
                raise not_a_pair(row)
        asides = {row.number for row in rows if _is_aside(row, header, columns, lookup)}
        rows = [row for row in rows if row.number not in asides]
        left = [k for k in filled_columns(rows) if k not in columns.used]
        if reading.pair_columns is not None and len(rows) < ROWS_LOOKED_AT:
            _warn_of_people_left_out(rows, columns, left, lookup)
        struck = struck_rows(header, rows, columns.used, left, lookup)
        skipped += sorted(asides | struck)
        pairs = _pairs([row for row in rows if row.number not in struck], columns, lookup)
        is_table &= not struck  # the rows that were not looked at need the same care
        unused += [f"column {quote(header.cell(k)) if header.cell(k) else k + 1}" for k in left]
    if skipped:
        unused.append(f"line{'s' * (len(skipped) > 1)} {listing([*map(str, skipped)])}")
    return pairs, unused, columns if is_table and not is_shifted else None


def _warn_of_people_left_out(
    rows: list[Line], columns: Columns, left: list[int], lookup: AgentLookup
) -> None:
    """Two columns may have been named where a table has more people to a row."""
    placed = {row.cell(k) for row in rows for k in columns.used}
    for k in left:
        cells = [(row.cell(k), row.number) for row in rows if row.cell(k)]
        if cells and all(
            lookup.knows(cell)
            and not (cell in placed or is_number(cell) or lookup.takes_several(cell))
            for cell, _ in cells
        ):
            warn(
                f"{quote(cells[0][0])} on line {cells[0][1]} is read as single, as column {k + 1} "
                "is not used; if it holds further partners, add it to --pair-columns, and if it "
                "holds further pairs, give each a row"
            )


def _pairs(rows: list[Line], columns: Columns, lookup: AgentLookup) -> list[Stated]:
    agent, partners, is_label = columns
    if agent is None:
        return groups.roommates_in_cells(rows, partners[0], lookup)
    if is_label:
        return groups.roommates_by_label(rows, partners[0], agent)
    if len(partners) > 1:
        return groups.group_pairs(rows, agent, partners, lookup) or []
    left, right = sorted(columns.used)
    rows = groups.filled_down(rows, left, right, lookup)
    return (
        groups.group_pairs(rows, left, [right], lookup)
        or groups.group_pairs(rows, right, [left], lookup)
        or [Stated(row.cell(agent), row.cell(partners[0]), row.number) for row in rows]
    )


def _is_aside(row: Line, header: Line, columns: Columns, lookup: AgentLookup) -> bool:
    """A total, the header again, or a remark beside the pairs."""
    cells = list(map(row.cell, sorted(columns.used)))
    if not any(cells):
        if any(lookup.knows(cell) and not is_number(cell) for cell in row.cells):
            raise not_a_pair(row)
        return True
    return row.cells == header.cells or (is_total(cells[0]) and not lookup.knows(cells[0]))


def _sheet(source: Source, reading: Reading) -> tuple[str | None, list[str]]:
    """Of several tables, the one whose title is such as 'Allocation'; and the others as phrases."""
    if not source.is_workbook or source.rows is not None:
        return None, []
    tables, wanted = source.workbook.tables(), reading.matching_sheet
    titled = [title for title in tables if _SHEET.fullmatch(fold(title))]
    if wanted is None and len(titled) == 1:
        wanted = titled[0]
    chosen = source.workbook.title(wanted, _SHEET_FLAG)
    return chosen, [f"sheet {quote(title)}" for title in tables if title != chosen]


def _is_table(source: Source, lines: list[Line], lookup: AgentLookup) -> bool:
    """False for typed text, even if its name ends in .csv."""
    if source.is_workbook or any(map(heads_an_allocation, lines[:1])):
        return True

    def is_typed(cell: str) -> bool:
        """Whether the cell is no name, but names with marks, as in 'a-b' or '(a'."""
        parts = [part.strip() for part in re.split(r"[-–:<>=()\[\]{}]", cell.partition("#")[0])]
        return not lookup.knows(cell) and (
            any(parts) and all(lookup.knows(part) for part in parts if part) and cell != "-1"
        )

    rows = [line for line in lines if line.cells]
    if rows and all(_has_owner(row.cells[0]) and not lookup.knows(row.cells[0]) for row in rows):
        return False
    # A header shows that this is a table, whatever stands in its further columns.
    if rows and sum(map(_is_heading, rows[0].filled)) > 1 and _names_nobody(rows[0], lookup):
        return True
    has_columns = any(mark in source.utf8 for mark in b",;\t")
    cells = {cell for line in lines for cell in line.filled}
    lone = [line.cells[0] for line in lines if len(line.cells) == 1]
    lone_pairs = any(" " in cell and lookup.knows(cell.split()[0]) for cell in lone)
    return has_columns and not lone_pairs and not any(map(is_typed, cells))


def _split_header(
    rows: list[Line], lookup: AgentLookup, has_titles: bool
) -> tuple[Line, list[Line]]:
    """The header, which may be empty, and the rows below it. Titles above it are left out."""
    header = Line(0, [])
    for position, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        below = rows[position + 1 :]
        if heads_an_allocation(row):
            return row, below
        if not _names_nobody(row, lookup):
            return header, rows[position:]
        is_title = len(row.filled) == 1 and bool(below) and (has_titles or row.cells[1:] == [""])
        is_heading = any(map(_is_heading, row.filled))
        is_free = bool(below) and len(header.filled) < 2
        if not (is_title or is_heading or is_free) or _is_like_agents(
            row, below, lookup, is_heading
        ):
            return header, rows[position:]
        if not is_title and not (is_heading and has_titles):
            warn(f"line {row.number}, {quote(', '.join(row.cells))}, was taken as a header")
        header = row if len(row.filled) > 1 or not row.cells[0] else header
    return header, rows[_MOST_TITLE_ROWS:]


def _has_owner(cell: str) -> bool:
    """Whether the cell starts a typed line such as `Pair 1: Ann, Bo`, and is no time of day."""
    return re.search(r":(?!\d\d)", cell) is not None


def _is_heading(cell: str) -> bool:
    return bool(name_likeness(cell) or _PAIR_HEADING.search(words(cell)))


def _is_like_agents(row: Line, below: list[Line], lookup: AgentLookup, is_heading: bool) -> bool:
    """A row of misspelt agents, or one that mentions two agents among other words, is no header."""
    labels = lookup.instance.names.labels
    if any(cell.startswith("#") and len(cell) > 1 for cell in row.cells):
        return True
    parts = re.findall(r"[\w'’-]+", " ".join(row.cells))[:100]
    runs = {" ".join(parts[k : k + size]) for k in range(len(parts)) for size in range(1, 5)}
    if (
        sum(
            len(run) > 1 and not is_number(run) and run in lookup.instance.names.by_label
            for run in runs
        )
        > 1
    ):
        return True
    if is_heading:
        has_digit = re.search(r"\d", "".join(row.cells)) is not None
        return has_digit and all(did_you_mean(cell, labels) for cell in row.filled)
    # Names of one or two characters are too short to look alike.
    short = {len(label) for label in labels[:1000] if len(label) < 3 and not is_number(label)}
    if all(len(cell) in short for cell in row.filled):
        return True
    # Whoever has a row below is not meant here, and 'Room' is no slip for 'Room 21'.
    placed = {cell for line in below for cell in line.cells if not lookup.takes_several(cell)}
    return any(
        did_you_mean(
            cell, (k for k in labels if k not in placed and k.rstrip("0123456789 ") != cell)
        )
        for cell in row.filled
    )


def _names_nobody(row: Line, lookup: AgentLookup) -> bool:
    return not any(lookup.knows(cell) or is_number(cell) for cell in row.filled)


def _is_one_column(rows: list[Line], lookup: AgentLookup) -> bool:
    return all(len(row.cells) == 1 for row in rows) and not any(
        groups.names_in(row.cells[0], lookup)[1:] or lookup.takes_several(row.cells[0])
        for row in rows
    )


def _partner_column(rows: list[Line], lookup: AgentLookup) -> list[Stated]:
    """Line k holds the partner of agent k, as matchingR gives it."""
    instance, lowest = lookup.instance, lookup.lowest_number
    numbers = [str(k + (lowest or 0)) for k in range(len(rows))]
    if lowest is None or set(numbers) != set(instance.names.labels):
        raise not_a_pair(rows[0])
    shift = lookup.shift
    return [
        Stated(str(int(number) - shift), row.cells[0], row.number)
        for number, row in zip(numbers, rows, strict=True)
    ]
