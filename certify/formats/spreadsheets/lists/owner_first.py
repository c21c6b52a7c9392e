"""Rows without a header in which the first cell names the owner, and the others its choices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from certify.errors import InputError, quote
from certify.formats.assembly.account import Account, ColumnRole, Role
from certify.formats.assembly.draft import AmbiguousError, Candidate, Draft, Offer, Row
from certify.formats.options import TABLE_FORMATS
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.quotas import is_count, quota_of
from certify.formats.spreadsheets.columns.table import Column, Sheet, Table
from certify.formats.spreadsheets.lists.cells import with_groups
from certify.formats.spreadsheets.lists.headerless import ids_in_order, owner_first
from certify.formats.spreadsheets.values import is_rank_word, kind_of
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, is_filler, is_number
from certify.formats.text.tables import Lines, transposed

_LABEL = "owner-first lists"
_SAMPLE_ROWS = 200
_FEWEST_FOR_A_POOL = 3


def list_candidates(sheet: Sheet, rows: Lines) -> Iterator[Candidate]:
    flags = {"format": "lists", "by": "rows"}
    yield from with_groups(Candidate(_LABEL, flags, partial(_in_rows, sheet, rows)), sheet)
    if sheet.context.reading.by == "columns" or _first_row_names_owners(rows, sheet):
        draft = partial(_in_columns, rows)
        yield Candidate(f"{_LABEL} in columns", {**flags, "by": "columns"}, draft, doubtful=True)


def has_choices_in_rows(table: Table) -> bool:
    """Whether the headings name the owners, and the rows are called 'Choice 1', 'Choice 2'..."""
    if table.reading.format not in (None, "lists", *TABLE_FORMATS) or table.reading.columns:
        return False
    places = table.body[:_SAMPLE_ROWS].column(0)
    counted = [(k + 1, k) for k in range(len(places))]
    families = headings.families(places)
    return len(places) > 1 and any(
        headings.is_choice(s) and f == counted for s, f in families.items()
    )


def choices_in_rows(table: Table) -> Candidate:
    def draft() -> Draft:
        rows = Lines.of([table.header, *table.body]).select(slice(None), skip=1)
        roles: dict[Column, Role] = dict.fromkeys(table.columns, "choice")
        roles[table.columns[0]] = "rank"
        account = table.account(roles)
        return replace(_in_columns(rows), from_form=True, account=account)

    return Candidate("choices in rows, names in the header", {"format": "lists"}, draft)


def without_titles(sheet: Sheet) -> Lines:
    """Leave out lone cells at the top that nobody lists."""
    lines = sheet.lines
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
    if titles and not titles.isdisjoint(rest.folded):
        return lines
    if titles and lines[last_blank].cells:
        warn(f"line {lines[0].number}, {quote(lines[0].filled[0])}, was taken as a title")
    return rest


def _in_rows(sheet: Sheet, rows: Lines) -> Draft:
    draft = owner_first(rows)
    # Among numbers, a repeat is rather a sign of another layout.
    draft.from_form = not is_number(rows[0].cells[0]) or (
        sheet.is_spreadsheet and ids_in_order(rows)
    )
    roles: list[Role] = ["owner"]
    if sheet.context.partner is not None and _starts_with_capacity(draft.rows, sheet):
        warn(f"{sheet.file}: the number after each name is read as its capacity")
        draft.rows = list(map(_with_capacity, draft.rows))
        roles.append("capacity")
    elif sheet.context.one_sided and sheet.context.reading.format != "lists":
        _require_only_choices(sheet, rows[:_SAMPLE_ROWS])
    if sheet.is_spreadsheet:
        roles += ["choice"] * (rows.width - len(roles))
        columns = [ColumnRole(number, "", role) for number, role in enumerate(roles, 1)]
        draft.account = Account(
            sheet.file, (), columns, sheet.unused_above(rows[0].number), lines=sheet.lines
        )
    return draft


def _in_columns(rows: Lines) -> Draft:
    return owner_first(transposed(rows).not_blank())


def _starts_with_capacity(rows: Sequence[Row], sheet: Sheet) -> bool:
    """Whether each list starts with a number, although the other side has names."""
    return all(
        row.entries and is_count(row.entries[0]) and not any(map(is_number, row.entries[1:]))
        for row in rows
    ) and (
        bool(sheet.elsewhere)
        and sheet.elsewhere[0].names.isdisjoint(row.entries[0] for row in rows)
        and any(row.entries[1:] for row in rows)
    )


def _with_capacity(row: Row) -> Row:
    quota = quota_of(row.entries[0], "", row.line)
    return Row(row.owner, row.entries[1:], row.ranks and row.ranks[1:], row.line, *quota)


def _require_only_choices(sheet: Sheet, rows: Lines) -> None:
    """Any text would do as an item, so look for columns that are unlike the choices."""
    width = rows.width
    if len(rows) < 2 or width < 3 or width > _SAMPLE_ROWS:
        return
    cells = [[c for c in rows.column(k) if c == "0" or not is_filler(c)] for k in range(width)]
    kinds = [set(map(kind_of, column)) for column in cells]
    words = [cell for column in cells[1:] for cell in column]
    if words and all(map(is_rank_word, words)):
        raise InputError(
            f"{quote(words[0])} is a rank and no name; add a header that names the items, or use "
            "--format lists if it is a name",
            line=rows[0].number,
        )
    owner = int(kinds[0] == {"time"} and len(set(cells[1])) == len(rows))
    odd = [
        k
        for k in range(owner + 1, width)
        if len(cells[k]) == len(rows) and len(kinds[k]) == 1 and kinds[k] != {"text"}
        if not any(kinds[k] & kinds[j] for j in range(owner + 1, width) if j != k)
    ]
    choices = [str(k + 1) for k in range(owner + 1, width) if k not in odd]
    if not (owner or odd) and _is_apart(cells[1], cells[2:]):
        names = 2 if kinds[0] == {"number"} and len(set(cells[1])) == len(rows) else 1
        warn(
            f"column 2, with {quote(cells[1][0])}, is read as the first choice, but shares no name "
            f"with the later ones; if it is none, use --header-row 0 --name-column {names} "
            f"--columns {','.join(choices[1:])}"
        )
    if not (owner or odd) or not choices:
        return
    column = odd[0] if odd else 0
    flags = {"header_row": 0, "name_column": str(owner + 1), "columns": ",".join(choices)}
    offers = [
        Offer(f"column {column + 1} is not used", flags),
        Offer("each row is an owner and its choices", {"format": "lists"}),
    ]
    doubt = f"column {column + 1}, with {quote(cells[column][0])}, is unlike the others"
    raise AmbiguousError.between(doubt, offers, rows[0].number)


def _is_apart(first: list[str], later: list[list[str]]) -> bool:
    """Whether the later columns draw on one pool of names, and `first` on another."""
    rest = {cell for column in later[1:] for cell in column}
    is_pool = sum(cell in rest for cell in later[0]) * 2 > len(later[0]) >= _FEWEST_FOR_A_POOL
    return is_pool and len(set(first)) > 1 and rest.union(later[0]).isdisjoint(first)


def _first_row_names_owners(rows: Lines, sheet: Sheet) -> bool:
    first = rows[0].cells
    if not sheet.is_spreadsheet or len(rows) < 2 or len(set(first)) < len(first):
        return False
    below = set(rows[1:].texts)
    if sheet.context.sided:
        return (
            len(first) > 1 and below.isdisjoint(first) and len(below) < len(rows[1:]) * len(first)
        )
    return below <= set(first) and not ids_in_order(rows)
