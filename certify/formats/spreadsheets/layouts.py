"""The layouts of rows of cells: after counts, under a header, or without either."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from certify.errors import InputError
from certify.formats.assembly.draft import Candidate, Context
from certify.formats.options import TABLE_FORMATS
from certify.formats.other_tools.counted import counted_candidates, refuse_groups
from certify.formats.spreadsheets.capacities import capacity_lines
from certify.formats.spreadsheets.columns.table import Names, Sheet
from certify.formats.spreadsheets.elsewhere import names_by_column
from certify.formats.spreadsheets.sheets import sheet_candidates
from certify.formats.text.printed_arrays import printed_rows
from certify.formats.text.source import Source
from certify.formats.text.spelling import is_number
from certify.formats.text.tables import Line, Lines, cell_lines, word_lines

_WORD_FORMATS = ("prosser", "algmatch", "algmatch-hr", "glasgow")


def layout_candidates(source: Source, context: Context) -> Iterator[Candidate]:
    comments: list[int] = []
    lines, is_sheet = _lines(source, context, context.second, comments)
    if not lines:
        raise InputError("is empty: it holds no agent")
    refuse_groups(lines)
    first, reading = lines[0].cells, context.reading
    # A market of one agent has no pair, so a lone 1 is rather a list or an agent.
    is_count = len(first) == 1 and (first != ["1"] or context.sided or reading.format == "prosser")
    counted: list[Candidate] = []
    if (is_count or len(first) == 2) and all(map(is_number, first)) and reading.format != "order":
        counted, settled = counted_candidates(list(lines), context)
        yield from counted
        if settled:
            return
    sheet = Sheet(source.name, Lines.of(lines), is_sheet, context, _elsewhere(context), comments)
    for candidate in sheet_candidates(sheet):
        # Any count would also do as the list of an agent 0 whom nobody lists.
        if not (counted and is_count) or candidate.flags["format"] == "lists":
            yield candidate


def _lines(
    source: Source, context: Context, second: bool, comments: list[int]
) -> tuple[Sequence[Line], bool]:
    """The rows, and whether they are cells of a spreadsheet."""
    reading = context.reading
    sheet, flag = (reading.other_sheet, "--other-sheet") if second else (reading.sheet, "--sheet")
    if (printed := printed_rows(source)) is not None:
        return [Line(number, cells) for number, cells in printed], False
    forced = reading.format in (*TABLE_FORMATS, "choices")
    if source.is_workbook or reading.format not in _WORD_FORMATS:
        lines = cell_lines(
            source, reading.separator, sheet, f"choose one with {flag}", forced, comments
        )
        if lines is not None:
            return lines, True
    return word_lines(source), False


def _elsewhere(context: Context) -> list[Names]:
    try:
        if context.partner is not None:
            lines, is_sheet = _lines(context.partner, context, not context.second, [])
        else:
            lines, is_sheet = capacity_lines(context.capacities) if context.capacities else [], True
    except InputError:  # it is reported when that file is read, unless the file is no table
        return []
    return names_by_column(Sheet("", Lines.of(lines), is_sheet, context)) if lines else []
