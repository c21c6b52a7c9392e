"""The file of `--capacities`: a name, its seats and perhaps a minimum on each line."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from certify.errors import InputError, listing, quote
from certify.formats.assembly.account import Account, UnusedRow
from certify.formats.assembly.draft import Context, Draft, Row
from certify.formats.assembly.rows import Rows
from certify.formats.native.lists import split_owner
from certify.formats.options import Reading
from certify.formats.spreadsheets.columns.owners import Owner, rows_of
from certify.formats.spreadsheets.columns.quotas import (
    Evidence,
    is_count,
    quota_columns,
    quota_hint,
    quota_of,
    quotas_of,
)
from certify.formats.spreadsheets.columns.statuses import warn_of_statuses
from certify.formats.spreadsheets.columns.table import Column, Sheet, Table
from certify.formats.spreadsheets.lists.cells import names_within
from certify.formats.text.json_text import interpret
from certify.formats.text.python_literals import line_of
from certify.formats.text.source import Source, warn
from certify.formats.text.spelling import fold, is_total, tidy
from certify.formats.text.tables import Line, Lines, cell_lines, transposed
from certify.formats.text.tokens import ranked_names

_MOST_TITLE_ROWS = 20
_THOUSANDS = re.compile(r"(?<![\w.])([1-9][0-9]{0,2})\.000(?![\w.])")


class Capacities(NamedTuple):
    rows: Sequence[Row]
    account: Account | None = None


def capacity_lines(source: Source) -> Lines:
    """The rows of cells, whether the file is a table, typed lines or a JSON object."""
    with source.blamed():
        if _is_document(source):
            return Lines.of(interpret(source, _of_document))
        lines = cell_lines(source, None, None, "save the capacities as a file of their own")
        if lines is None:
            lines = Lines.of([_typed(text, line) for line, text in source.content()])
        return lines.not_blank()


def capacities_of(source: Source, reading: Reading, draft: Draft) -> Capacities:
    """The names in `draft` show which column holds the names."""
    lines = capacity_lines(source)
    own = Rows.of(draft.rows)
    listed = names_within(own.listed + own.names if reading.two_sided else own.listed)
    with source.blamed():
        _warn_of_thousands(source)
        if lines.width <= 1:  # line k holds the capacity of item k
            numbered = enumerate(lines, 1)
            return Capacities([_row(str(k), line.cells[0], line.number) for k, line in numbered])
        if _is_document(source):
            return Capacities([_row(line.cells[0], line.cells[1], line.number) for line in lines])
        table = _table(Sheet(source.name, lines, True, Context(reading)), listed)
        names = _name_column(table, listed)
        roles = quota_columns(table, [names], Evidence.NONE, flags_apply=True)
        seats = next((column for column, role in roles.items() if role == "capacity"), None)
        if seats is None:
            raise _no_capacity(table, names)
        for name, cell, line in zip(
            names.cells, seats.cells, table.body.numbers.tolist(), strict=True
        ):
            _require_name_and_seats(name, cell, line)
        warn_of_statuses(table, [names, *roles])
        rows = replace(rows_of(table, Owner((names,)), []), quotas=quotas_of(table, roles))
        return Capacities(rows, table.account(roles | {names: "owner"}))


def _warn_of_thousands(source: Source) -> None:
    """2.000 is a thousand times larger in one country than in another."""
    if not source.is_workbook and (found := _THOUSANDS.search(source.text)):
        line = source.text.count("\n", 0, found.start()) + 1
        warn(
            f"{found[0]} on line {line} is read as {found[1]}; if the point marks thousands, "
            f"write {found[1]}000"
        )


def _is_document(source: Source) -> bool:
    return not source.is_workbook and source.text.lstrip().startswith("{")


def _of_document(document: Any) -> list[Line]:
    if not isinstance(document, Mapping):
        raise InputError("must map each item to its capacity")
    return [
        Line(line_of(key) or 1, [str(key), tidy(str(seats))]) for key, seats in document.items()
    ]


def _typed(text: str, line: int) -> Line:
    if parts := split_owner(text, line):
        return Line(line, [parts[0], tidy(parts[1].partition("#")[0])])
    words = ranked_names(text, line)[0]
    return Line(line, [" ".join(words[:-1]), *words[-1:]] if len(words) > 1 else words)


def _table(sheet: Sheet, listed: Collection[str]) -> Table:
    """The header is the last of the rows at the top that have no count and name nobody."""
    lines = sheet.lines
    if _runs_across(lines, listed):
        lines = transposed(lines)
    top = 0
    for line in lines[:_MOST_TITLE_ROWS]:
        has_hint = any(map(quota_hint, line.cells[1:]))
        is_named = not has_hint and any(fold(cell) in listed for cell in line.cells)
        if is_named or any(map(is_count, line.cells[1:] if has_hint else line.cells)):
            break
        top += 1
    if top == 0:
        return Table(sheet, Line(lines[0].number, []), lines)
    header = lines[top - 1]
    if top == len(lines):
        raise InputError("no row has a name and a whole number of seats", line=header.number)
    titles = [UnusedRow(line.number, "title") for line in lines[: top - 1]]
    return Table(sheet, header, lines[top:], [header.number], titles)


def _runs_across(lines: Lines, listed: Collection[str]) -> bool:
    """Whether the names stand in the first row, and their numbers below them."""
    names = lines[0].cells[1:]
    return (
        len(lines) in (2, 3)
        and not any(map(is_count, names))
        and sum(fold(name) in listed for name in lines[0].cells) > 1
        and all(is_count(cell) for line in lines[1:] for cell in line.cells[1:])
    )


def _name_column(table: Table, listed: Collection[str]) -> Column:
    """Numbered items may look like seats, so a distinct column further left wins a draw."""

    def merit(column: Column) -> tuple[bool, bool, int, bool]:
        is_quota = column.kind == "number" and quota_hint(column.heading) is not None
        overlap = sum(name in listed for name in column.folded)
        return not is_quota, column.is_distinct or column.index == 0, overlap, column.kind == "text"

    return max(table.besides(()), key=merit)


def _no_capacity(table: Table, names: Column) -> InputError:
    numeric = [column.title for column in table.besides([names]) if column.kind == "number"]
    if len(numeric) > 1 or (table.heading_lines and numeric):
        return InputError(
            f"it is unclear which of {listing(numeric)} is the capacity; name it with "
            "--capacity-column, and any minimum with --minimum-column",
            line=table.header.number,
        )
    line = table.body[0]
    return InputError(
        f"expected an item and its capacity, a whole number; got {quote(', '.join(line.cells))}",
        line=line.number,
    )


def _row(name: str, seats: str, line: int | None) -> Row:
    _require_name_and_seats(name, seats, line)
    return Row(name, [], None, line, *quota_of(seats, "", line))


def _require_name_and_seats(name: str, seats: str, line: int | None) -> None:
    if is_total(name):
        raise InputError(f"{quote(name)} is no item; delete this row", line=line)
    if not name or not seats:
        lacks = f"{quote(name)} has no capacity" if name else "the cell for the name is empty"
        raise InputError(f"{lacks}; fill it in, or delete the row", line=line)
