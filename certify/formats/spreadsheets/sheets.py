"""Find the header of a table, if it has one, and with it the readings of the rows below."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial

from certify.errors import InputError, quote
from certify.formats.assembly.draft import Candidate, Draft, UnsupportedError
from certify.formats.spreadsheets.cells import Sheet, with_groups
from certify.formats.spreadsheets.choice_columns import choice_candidates
from certify.formats.spreadsheets.grid_columns import labelled_grid_candidates
from certify.formats.spreadsheets.grids import is_grid_cell, value_of
from certify.formats.spreadsheets.headerless import bare_candidates, ids_in_order, owner_first
from certify.formats.spreadsheets.headings import (
    CAPACITY,
    families,
    is_choice,
    is_list,
    name_likeness,
    questions,
    words,
)
from certify.formats.spreadsheets.owners import Table
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, is_number
from certify.formats.text.tables import Line, transposed

MAX_COLUMNS = 16_384
MAX_TABLE_CELLS = 20_000_000
_MOST_TITLE_ROWS = 20


def sheet_candidates(sheet: Sheet) -> Iterator[Candidate]:
    reading = sheet.context.reading
    rows = _from_qualtrics([line for line in sheet.lines if line.cells])
    if reading.header_row == 0:
        yield from _headless(sheet, sheet.lines)
        return
    if reading.header_row is not None:
        rows = [line for line in rows if line.number >= reading.header_row]
        if not rows or rows[0].number != reading.header_row:
            raise InputError(f"--header-row: row {reading.header_row} holds no headings")
        yield from _headed(sheet, rows)
        return
    start = _header_position(rows, sheet)
    if start is not None:
        yield from _headed(sheet, rows[start:])
        return
    lines = _without_titles(sheet.lines, sheet)
    rows = [line for line in lines if line.cells]
    if reading.columns or reading.name_column or reading.format == "choices":
        yield from _headed(sheet, rows)
    elif _may_be_header(rows, sheet):
        yield from (_flagged(c, header_row=0) for c in _headless(sheet, lines))
        for candidate in _headed(sheet, rows, guessed=True):
            yield _flagged(candidate, header_row=rows[0].number)
    else:
        yield from _headless(sheet, lines)


def _flagged(candidate: Candidate, **flags: object) -> Candidate:
    return candidate._replace(flags={**candidate.flags, **flags})


def _headless(sheet: Sheet, lines: list[Line]) -> Iterator[Candidate]:
    def lists(rows: Callable[[], list[Line]], from_form: bool) -> Draft:
        draft = owner_first(rows())
        draft.from_form = from_form
        return draft

    rows = [line for line in lines if line.cells]
    label = "owner-first lists"
    flags = {"format": "lists", "by": "rows"}
    # Among numbers, a repeat is rather a sign of another layout.
    from_form = sheet.is_spreadsheet and (ids_in_order(rows) or not is_number(rows[0].cells[0]))
    yield from with_groups(Candidate(label, flags, partial(lists, rows.copy, from_form)), sheet)
    if sheet.context.reading.by == "columns" or _first_row_names_owners(rows, sheet):
        draft = partial(lists, lambda: [line for line in transposed(rows) if line.cells], False)
        yield Candidate(f"{label} in columns", {**flags, "by": "columns"}, draft, doubtful=True)
    yield from bare_candidates(lines, sheet.context)


def _headed(sheet: Sheet, rows: list[Line], guessed: bool = False) -> Iterator[Candidate]:
    header, body = rows[0], rows[1:]
    if not body:
        raise InputError("has a header but no rows below it", line=header.number)
    if not sheet.is_spreadsheet and all(len(line.cells) == len(header.cells) + 1 for line in body):
        header = Line(header.number, ["", *header.cells])
    width = max(len(line.cells) for line in rows)
    if width > MAX_COLUMNS or width * len(rows) > MAX_TABLE_CELLS:
        raise InputError(
            f"a table with a header is beyond the limit of {MAX_COLUMNS:,} columns and "
            f"{MAX_TABLE_CELLS:,} cells"
        )
    names = [name for name in header.cells if name]
    if names == [f"V{k}" for k in range(1, len(names) + 1)]:  # R's write.csv, with row numbers
        skip = len(header.cells) - len(names)
        yield from bare_candidates([Line(n, cells[skip:]) for n, cells, _ in body], sheet.context)
        return
    headed = Table(sheet, header, body)
    found = [*choice_candidates(headed), *labelled_grid_candidates(headed)]
    if not found and any(map(CAPACITY.match, header.cells)):
        raise InputError(
            "is a table of capacities and holds no preferences; --capacities reads such a table "
            "if it has a row for each item",
            line=header.number,
        )
    if not found and not guessed:
        raise InputError(
            "no heading says which columns hold the choices; head them 'Choice 1', 'Choice 2' "
            "and so on, or name them with --columns",
            line=header.number,
        )
    if not found and sheet.context.one_sided:
        label = "choices under a header, in columns that --columns names"
        found = [Candidate(label, {"format": "choices"}, partial(_unsure, header))]
    yield from found


def _unsure(header: Line) -> Draft:
    raise UnsupportedError("no heading says which columns hold the choices", line=header.number)


def _header_position(rows: list[Line], sheet: Sheet) -> int | None:
    """The first row that is surely a header. All above it must be narrower, as titles are."""
    widest = 0
    for position, line in enumerate(rows[:_MOST_TITLE_ROWS]):
        if len(line.filled) > max(widest, 1) and _is_header(line, rows[position + 1 :], sheet):
            return position
        widest = max(widest, len(line.filled))
        if widest > 2:
            break
    return None


def _is_header(line: Line, body: list[Line], sheet: Sheet) -> bool:
    if line.ranks or all(map(is_number, line.cells)):
        return False
    below = {fold(cell) for cell in {cell for row in body for cell in row.cells}}
    fresh = [cell if fold(cell) not in below else "" for cell in line.cells]
    if any(map(is_choice, families(fresh))) or any(map(CAPACITY.match, fresh)):
        return True
    if any(len(labels) > 1 for labels in questions(fresh).values()):
        return True
    if not line.cells[0] or any(map(is_list, fresh[1:])):
        return bool(body) or bool(line.cells[0])
    # 'Student' is a heading, but 'Student 1' above 'Student 2' is a name.
    headings = [cell for cell in fresh if name_likeness(cell) and not re.search(r"\d", cell)]
    if sheet.is_spreadsheet and any(fold(cell) not in sheet.partner_names for cell in headings):
        return _named_unlike_the_rest(line, body, headings)
    return _heads_numbers(line, body)


def _named_unlike_the_rest(line: Line, body: list[Line], headings: list[str]) -> bool:
    """Whether a heading-like cell stands above cells that are not like it, unlike 'Project A'."""
    return any(
        not any(name_likeness(row.cell(line.cells.index(heading))) for row in body[:50])
        or len(words(heading).split()) == 1
        for heading in headings
    )


def _heads_numbers(line: Line, body: list[Line]) -> bool:
    """Whether a row of names stands above rows that hold an owner and otherwise only numbers."""
    cells = {cell for row in body for cell in row.cells[1:]}
    numbers = any(value_of(cell) is not None for cell in cells)
    if not numbers or not all(is_grid_cell(cell) or cell in "xX" for cell in cells):
        return False
    if all(map(is_grid_cell, line.cells[1:])):
        return (
            not is_number(line.cells[0])
            and all(is_number(row.cells[0]) for row in body)
            and (line.cells[0] not in cells and len(body) > 1)
        )
    return len(body) > 1 or not cells & set(line.cells)


def _may_be_header(rows: list[Line], sheet: Sheet) -> bool:
    """Whether the first row shares no entry with the rows below, and no one lists its owner."""
    if len(rows) < 2 or len(rows[0].filled) < 2 or not sheet.is_spreadsheet:
        return False
    below = {fold(cell) for cell in {cell for row in rows[1:] for cell in row.cells}}
    first = set(map(fold, rows[0].filled))
    return first.isdisjoint(below | sheet.partner_names) and not all(map(is_number, first))


def _first_row_names_owners(rows: list[Line], sheet: Sheet) -> bool:
    first = rows[0].cells
    if not sheet.is_spreadsheet or len(rows) < 2 or len(set(first)) < len(first):
        return False
    below = {cell for row in rows[1:] for cell in row.filled}
    if sheet.context.sided:
        return (
            len(first) > 1 and below.isdisjoint(first) and len(below) < len(rows[1:]) * len(first)
        )
    return below <= set(first) and not ids_in_order(rows)


def _without_titles(lines: list[Line], sheet: Sheet) -> list[Line]:
    """Leave out lone cells at the top that nobody lists."""
    if not sheet.is_spreadsheet:
        return lines
    wide = next((k for k, line in enumerate(lines) if len(line.filled) > 1), 0)
    last_blank = max((k for k in range(wide) if not lines[k].cells), default=-1)
    # Without an empty row below it, a lone cell could also be a voter who lists nothing.
    is_text = all(line.cell(0) and not is_number(line.cell(0)) for line in lines[:wide])
    if last_blank < 0 and is_text and not sheet.context.sided:
        last_blank = wide - 1
    titles = {fold(cell) for line in lines[: last_blank + 1] for cell in line.filled}
    rest = lines[last_blank + 1 :]
    if titles and any(fold(cell) in titles for line in rest for cell in line.cells):
        return lines
    if titles and lines[last_blank].cells:
        warn(f"line {lines[0].number}, {quote(lines[0].filled[0])}, was taken as a title")
    return rest


def _from_qualtrics(rows: list[Line]) -> list[Line]:
    """Qualtrics heads a column 'Q3_1' and then 'Question - Label'; write that as Google does."""
    if len(rows) < 2:
        return rows
    codes, texts = rows[0], rows[1]
    ranked = [
        bool(re.fullmatch(r"Q[\d.]+_\d+", codes.cell(column))) and " - " in text
        for column, text in enumerate(texts.cells)
    ]
    if not any(ranked):
        return rows
    headings = [
        "{} [{}]".format(*text.rsplit(" - ", 1)) if is_ranked else text
        for text, is_ranked in zip(texts.cells, ranked, strict=True)
    ]
    body = [line for line in rows[2:] if not line.cells[0].startswith('{"ImportId"')]
    return [Line(texts.number, headings), *body]
