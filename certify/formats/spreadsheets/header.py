"""Find the header of a sheet, if it has one, and set aside the rows that are no data."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from certify.errors import InputError
from certify.formats.assembly.account import UnusedRow
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.table import Sheet, Table
from certify.formats.spreadsheets.values import is_grid_cell, is_rank_word, kind_of, value_of
from certify.formats.text.spelling import fold, is_number
from certify.formats.text.tables import Line, Lines
from certify.model.arrays import row_of

_MOST_TITLE_ROWS = 20
_SAMPLE_ROWS = 50
# Qualtrics calls the columns of one question 'Q3_1', 'Q3_2' and so on.
_SUBQUESTION = re.compile(r"(.+)_\d+")


def sure_table(sheet: Sheet, rows: Lines) -> Table | None:
    """The table under the first row that is surely a header. All above it must be titles."""
    widest = 0
    for position, line in enumerate(rows[:_MOST_TITLE_ROWS]):
        body = rows[position + 1 :]
        # A merged title stands in each of its cells.
        width = len(set(line.filled))
        if survey := _survey(sheet, rows[position:]):
            return survey
        if width > 1 and body and _is_second_header(line, body[0], body[1:]):
            return table_under(sheet, rows[position:])
        if width > max(widest, 1) and _is_header(line, body, sheet):
            return table_under(sheet, rows[position:])
        widest = max(widest, width)
        if widest > 2:
            break
    return None


def may_be_header(rows: Lines, sheet: Sheet) -> bool:
    """Whether the first row shares no entry with the rows below, and no one lists its owner."""
    first = rows[0].filled
    if len(rows) < 2 or len(first) < 2 or all(map(is_number, first)):
        return False
    is_heading = headings.name_likeness(first[0]) or headings.speaks_of_choosers(first[0])
    if not sheet.is_spreadsheet and not (is_heading and first[0].isalpha()):
        return False
    names = set(map(fold, first))
    return names.isdisjoint(sheet.partner_names) and not rows[1:].among(first)


def table_under(sheet: Sheet, rows: Lines) -> Table:
    """The table whose headings are in the first of `rows`, or in the first two."""
    if survey := _survey(sheet, rows):
        return survey
    header, body, lines = rows[0], rows[1:], [rows[0].number]
    if body and _is_second_header(header, body[0], body[1:]):
        header, body, lines = _combined(header, body[0]), body[1:], [*lines, body[0].number]
    if not sheet.is_spreadsheet and (body.cells.widths == len(header.cells) + 1).all():
        header = Line(header.number, ["", *header.cells])
    return _table(sheet, header, lines, body)


def _table(
    sheet: Sheet, header: Line, lines: Sequence[int], body: Lines, is_survey: bool = False
) -> Table:
    unused = _notes_below(body) | _repeated_headers(header, body)
    if len(body) > 1 and _explains_headings(body[0], body[1:]):
        unused[body[0].number] = "second header"
    if is_survey:
        unused |= {line.number: "preview" for line in _rows_with(body, ["Survey Preview"])}
    body = body.select(~np.isin(body.numbers, list(unused))) if unused else body
    if not body:
        raise InputError("has a header but no rows below it", line=header.number)
    rows = sheet.unused_above(lines[0]) + [UnusedRow(*row) for row in unused.items()]
    return Table(sheet, header, body, lines, rows, is_survey)


def _explains_headings(line: Line, body: Lines) -> bool:
    """Some programs write codes above the questions, as in 'c1' above 'First choice'."""
    families = headings.families([cell if not is_rank_word(cell) else "" for cell in line.cells])
    places = [k for k, cell in enumerate(line.cells) if is_rank_word(cell)]
    places += [
        k for stem, family in families.items() if headings.is_choice(stem) for _, k in family
    ]
    sample = body[:_SAMPLE_ROWS]
    return len(places) > 1 and all(
        any(column := sample.column(k))
        and not any(value_of(cell) or headings.is_choice(fold(cell)) for cell in column)
        and not body.among([line.cells[k]])
        for k in places
    )


def _repeated_headers(header: Line, body: Lines) -> dict[int, str]:
    """Tables that were pasted below one another keep their headers."""
    texts = [(k, cell) for k, cell in enumerate(header.cells) if cell and not is_number(cell)]
    if len(texts) < 2:
        return {}
    return {
        line.number: "repeated header"
        for line in _rows_with(body, [cell for _, cell in texts[:2]])
        if sum(line.cell(column) == cell for column, cell in texts) * 2 > len(line.filled)
    }


def _rows_with(lines: Lines, texts: list[str]) -> Lines:
    cells = lines.cells
    codes = [cells.words.index(text) for text in texts if text in cells.words]
    places = np.flatnonzero(np.isin(cells.codes, codes, kind="sort"))
    return lines.select(np.unique(row_of(cells.indptr, places)))


def _notes_below(body: Lines) -> dict[int, str]:
    """Sentences at the bottom, each alone in its row. A name is shorter, and follows no gap."""
    start = len(body)
    while start > 1 and len(set(body[start - 1].filled)) == 1:
        start -= 1
    for position in range(start, len(body)):
        text, has_gap = (
            body[position].filled[0],
            body[position].number > body[position - 1].number + 1,
        )
        if len(text.split()) >= (3 if has_gap else 6) or re.search(r"^\*|\w: ", text):
            notes = body[position:]
            if notes.folded.isdisjoint(body[:position].folded):
                return {line.number: "note" for line in notes}
    return {}


def _is_header(line: Line, body: Lines, sheet: Sheet) -> bool:
    if line.ranks or all(map(is_number, line.cells)):
        return False
    # A header that is repeated further down does not make its words names.
    headed = [cell for cell in line.cells if headings.CHOICE.search(fold(cell))]
    if copies := [
        row.number for row in _rows_with(body, headed[:1]) if row.cells[1:] == line.cells[1:]
    ]:
        body = body.select(~np.isin(body.numbers, copies))
    below = body.among(line.cells)
    fresh = [cell if fold(cell) not in below else "" for cell in line.cells]
    if any(map(headings.is_choice, headings.families(fresh))):
        return True
    if any(map(headings.CAPACITY.match, fresh)):
        return True
    if any(len(labels) > 1 for labels in headings.questions(fresh).values()):
        return True
    if not line.cells[0] or any(map(headings.is_list, fresh[1:])):
        return bool(body) or bool(line.cells[0])
    # 'Student' is a heading, but 'Student 1' above 'Student 2' is a name.
    named = [cell for cell in fresh if _heads_names(cell) and not re.search(r"\d", cell)]
    if sheet.is_spreadsheet and _counts_up_alone(fresh, body, sheet):
        return True
    if sheet.is_spreadsheet and named and _named_unlike_the_rest(line, body, named, sheet):
        return True
    if sheet.is_spreadsheet and len(body) > 1:
        if (
            sum(
                _ranks_in_words(body[:_SAMPLE_ROWS], k)
                for k, cell in enumerate(fresh)
                if cell and not is_rank_word(cell)
            )
            > 1
        ):
            return True
        texts = [k for k, cell in enumerate(line.cells) if k and not is_grid_cell(cell)]
        if sum(_holds_numbers(body[:_SAMPLE_ROWS], k) for k in texts) > max(1, len(texts) // 3):
            return True
    return _heads_numbers(line, body) or _heads_other_kinds(line, body, below)


def _heads_names(cell: str) -> bool:
    return headings.name_likeness(cell) > 0 or headings.name_part(cell) == 0


def _counts_up_alone(fresh: list[str], body: Lines, sheet: Sheet) -> bool:
    """Whether cells such as 'Option 1', 'Option 2' stand above rows that have nothing like them."""
    below = headings.families(body[:_SAMPLE_ROWS].texts[: _SAMPLE_ROWS * 10])
    return len(body) > 1 and any(
        stem and stem not in below and fold(fresh[family[0][1]]) not in sheet.names_elsewhere
        for stem, family in headings.families(fresh).items()
        if len(family) > 1 and family == [(n + 1, family[0][1] + n) for n in range(len(family))]
    )


def _named_unlike_the_rest(line: Line, body: Lines, named: list[str], sheet: Sheet) -> bool:
    """Whether a heading-like cell stands above cells that are not like it, unlike 'Project A'."""
    return any(fold(cell) not in sheet.partner_names for cell in named) and any(
        len(headings.words(cell).split()) == 1
        or not any(
            headings.name_likeness(row.cell(line.cells.index(cell))) for row in body[:_SAMPLE_ROWS]
        )
        for cell in named
    )


def _heads_numbers(line: Line, body: Lines) -> bool:
    """Whether a row of names stands above rows that hold an owner and otherwise only numbers."""
    cells = set(body.select(slice(None), skip=1).texts)
    if not all(is_grid_cell(cell) or cell in "xX" for cell in cells):
        return False
    if not any(value_of(cell) is not None for cell in cells):
        return False
    if all(map(is_grid_cell, line.cells[1:])):
        return (
            not is_number(line.cells[0])
            and all(is_number(row.cells[0]) for row in body)
            and (line.cells[0] not in cells and len(body) > 1)
        )
    return len(body) > 1 or not cells & set(line.cells)


def _heads_other_kinds(line: Line, body: Lines, below: set[str]) -> bool:
    """Whether words stand above a column of times, addresses or numbers, or 1 2 3 above words."""
    if len(body) < 2 or not below.isdisjoint(map(fold, line.filled)):
        return False
    sample = body[:_SAMPLE_ROWS]
    kinds = [{kind_of(cell) for cell in sample.column(k) if cell} for k in range(len(line.cells))]
    if line.cells[1:] == [str(k) for k in range(1, len(line.cells))] and len(line.cells) > 2:
        return all(found <= {"text"} for found in kinds[1:])
    return all(kind_of(cell) == "text" for cell in line.filled) and any(
        len(found) == 1 and "text" not in found for found in kinds
    )


def _is_second_header(first: Line, second: Line, body: Lines) -> bool:
    """Whether `second` labels the columns that one question in `first` spans."""
    if not body or not first.cell(0) or second.cell(0) not in ("", "?", first.cell(0)):
        return False
    spans = [
        k
        for k, label in enumerate(second.cells)
        if k and label and first.cell(k) in ("", first.cell(k - 1)) and second.cell(k - 1)
    ]
    if not spans:
        return False
    sample, labels = body[:_SAMPLE_ROWS], [second.cells[k] for k in (spans[0] - 1, *spans)]
    is_fresh = sample.folded.isdisjoint(map(fold, labels))
    numeric = sum(all(map(is_grid_cell, sample.column(k))) for k in spans)
    if numeric * 2 > len(spans):  # the items may be numbered, as rooms are
        numbers = [value for label in labels if (value := value_of(label)) is not None]
        return is_fresh or not numbers or (len(numbers) > 2 and numbers == sorted(set(numbers)))
    counts_up = second.cells[spans[0] - 1 : spans[0] + 1] == ["1", "2"]
    return is_fresh and (counts_up or any(map(headings.is_choice, headings.families(second.cells))))


def _combined(first: Line, second: Line) -> Line:
    """Two rows of headings as one, written 'Question [Label]' as Google Forms does."""
    width = max(len(first.cells), len(second.cells))
    cells, question = [], ""
    for k in range(width):
        question, label = first.cell(k) or question, second.cell(k)
        spans_on = k + 1 < width and first.cell(k + 1) in ("", question) and second.cell(k + 1)
        is_spanned = spans_on or first.cell(k) in ("", first.cell(k - 1) if k else "")
        cells.append(f"{question} [{label}]" if label and is_spanned else first.cell(k) or label)
    return Line(first.number, cells)


def _survey(sheet: Sheet, rows: Lines) -> Table | None:
    """Qualtrics heads a column with a code, a text, and in newer exports an ID as well."""
    if len(rows) < 3 or len(rows[0].filled) < 2:
        return None
    codes, texts = rows[0], rows[1]
    has_ids = rows[2].cell(0).startswith('{"ImportId"')
    groups = [found[1] if (found := _SUBQUESTION.fullmatch(code)) else "" for code in codes.cells]
    is_coded = any(
        (re.fullmatch(r"Q[\d.]+", group) and " - " in text)
        or (group and not is_grid_cell(text) and _holds_numbers(rows[2:_SAMPLE_ROWS], k))
        for k, (group, text) in enumerate(zip(groups, texts.cells, strict=False))
    )
    is_worded = fold(texts.cell(0)) in ("start date", "response id", "responseid")
    if not (has_ids or is_coded or is_worded):
        return None
    cells = []
    for k, text in enumerate(texts.cells):
        group = groups[k] if k < len(groups) else ""
        siblings = [other for g, other in zip(groups, texts.cells, strict=False) if g == group]
        question = _shared_question(siblings) if group else ""
        label = text.removeprefix(question + " - ") if question else text
        cells.append(f"{question or group} [{label}]" if group and len(siblings) > 1 else text)
    count = 3 if has_ids else 2
    lines = [row.number for row in rows[:count]]
    return _table(sheet, Line(texts.number, cells), lines, rows[count:], is_survey=True)


def _holds_numbers(rows: Lines, column: int) -> bool:
    cells = set(rows.column(column)) - {""}
    return bool(cells) and all(value_of(cell) is not None for cell in cells)


def _ranks_in_words(rows: Lines, column: int) -> bool:
    return _holds_numbers(rows, column) and any(map(is_rank_word, rows.column(column)))


def _shared_question(texts: list[str]) -> str:
    """What stands before the label in 'Question - Label'. A label may hold a dash too."""
    parts = zip(*(text.split(" - ")[:-1] for text in texts), strict=False)
    return " - ".join(part[0] for part in takewhile(lambda part: len(set(part)) == 1, parts))
