"""Long tables, as a database exports them: a row for each owner, partner and rank."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import groupby
from typing import NamedTuple

from certify.errors import InputError, listing, quote
from certify.formats.assembly.account import Role, UnusedRow
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Candidate, Draft, Row
from certify.formats.options import LONG_FORMATS, TABLE_FORMATS
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.quotas import quota_hint, quotas_of
from certify.formats.spreadsheets.columns.rows import limit_columns
from certify.formats.spreadsheets.columns.table import Column, Table
from certify.formats.spreadsheets.grids import ranked_row
from certify.formats.spreadsheets.values import is_rank_word, is_ranking, value_of
from certify.formats.text.source import warn
from certify.formats.text.spelling import grouped, is_filler

_RANK = re.compile(r"rank|position|\border|\bplace\b|\brang|prio|\bpos\b")
_MOST_COLUMNS = 30
_MOST_UNHEADED = 3
_SAMPLE_ROWS = 2_000


class Layout(NamedTuple):
    owner: Column
    partner: Column
    # The owner's number for the partner; None if the order of the rows is the order of the list.
    number: Column | None
    # The partner's number for the owner.
    back: Column | None = None


def long_candidates(table: Table) -> Iterator[Candidate]:
    """The readings as a long table, if its owners repeat as only such a table's do."""
    reading = table.reading
    if reading.format not in (None, *LONG_FORMATS, *TABLE_FORMATS):
        return
    if reading.format not in LONG_FORMATS and _has_numbered_choices(table):
        return
    sample = replace(table, body=table.body[:_SAMPLE_ROWS])
    for found in _layouts(sample if len(table.body) > _SAMPLE_ROWS else table):
        layout = Layout(*(column and table.columns[column.index] for column in found))  # type: ignore[arg-type]
        label = f"a long table: {layout.owner.title} lists {layout.partner.title}"
        columns = table.address([column for column in layout[1:] if column])
        for name in _meanings(table, found):
            order = "in the order of the rows"
            if layout.number is not None:
                order = (
                    f"by {layout.number.title}, {'lowest' if name == 'long' else 'highest'} best"
                )
            has_zero = layout.number and any(map(_is_zero, layout.number.counts))
            for zero in ("listed", "unlisted") if has_zero and name != "long" else (None,):
                flags = {"format": name, "name_column": table.address([layout.owner])}
                flags |= {"columns": columns, "zero": zero}  # type: ignore[dict-item]
                text = {"listed": ", 0 acceptable", "unlisted": ", 0 unacceptable", None: ""}[zero]
                draft = partial(_draft, table, layout, name != "long", zero)
                yield Candidate(f"{label} {order}{text}", flags, draft)


def _has_numbered_choices(table: Table) -> bool:
    """Headings such as 'Choice 1' or 'Question [Label]' belong to a row for each owner."""
    return bool(headings.questions(table.header.cells)) or any(
        headings.is_choice(stem) or len(family) > 1 for stem, family in table.families.items()
    )


def _layouts(table: Table) -> list[Layout]:
    reading = table.reading
    is_asked = reading.format in LONG_FORMATS
    columns = table.besides(())
    if len(columns) > _MOST_COLUMNS and reading.columns is None:
        return []
    names = [column for column in columns if column.kind == "text" or not _is_measure(column)]
    owners = [column for column in names if column.kind != "time" and column.cells[0]]
    if reading.name_column is not None:
        owners = table.all_named(str(reading.name_column), "--name-column")[:1]
    numbers: list[Column | None] = [*_number_columns(table, columns, is_asked)]
    if reading.columns is not None and is_asked:
        partner, *named = table.all_named(str(reading.columns), "--columns")
        names, numbers = [partner], [named[0] if named else None]
    elif reading.columns is not None:
        return []
    found = [
        Layout(owner, partner, number)
        for number in numbers or ([None] if is_asked else [])
        for owner in owners
        if owner is not number
        for partner in _partners(table, owner, [c for c in names if c not in (owner, number)])
        if is_asked or _is_plainly_long(table, Layout(owner, partner, number), len(numbers))
    ]
    if table.context.partner is not None:  # the format may be meant for the other file
        found = [f for f in found if not f.owner.is_distinct or _level(f.owner, f.number)]
    if reading.columns is not None and len(named) > 1:
        return [layout._replace(back=named[1]) for layout in _likeliest(table, found)]
    return [_with_back(table, layout, numbers) for layout in _likeliest(table, found)]


def _is_measure(column: Column) -> bool:
    is_fact = headings.is_fact(column.heading) and not re.search(r"id$|n(?:umber|o)", column.words)
    return is_fact or quota_hint(column.heading) is not None


def _number_columns(table: Table, columns: list[Column], is_asked: bool) -> list[Column]:
    """Those headed like ranks or scores; failing that, any that may be."""
    numeric = [column for column in columns if column.kind == "number"]
    headed = [column for column in numeric if _says_rank(column) or _says_score(column)]
    others = [c for c in numeric if not headings.is_fact(c.heading) and not quota_hint(c.heading)]
    # 'Choice' may head the partners as well as their ranks.
    plain = [
        column
        for column in headed
        if not headings.CHOICE.search(column.words) or _RANK.search(column.words)
    ]
    if is_asked and len(columns) < 3:
        return []
    if is_asked and not headed and len(others) > _MOST_UNHEADED and table.reading.columns is None:
        raise InputError(
            "several columns hold numbers; name the column of the partners and that of the "
            "numbers, as in --columns 2,3",
            line=table.header.number,
        )
    return plain or headed + [column for column in others if column not in headed]


def _says_rank(column: Column) -> bool:
    is_headed = _RANK.search(column.words) or headings.is_choice(column.words)
    return any(map(is_rank_word, column.counts)) or bool(is_headed and not _says_score(column))


def _says_score(column: Column) -> bool:
    return headings.SCORE.search(column.words) is not None


def _partners(table: Table, owner: Column, columns: list[Column]) -> list[Column]:
    """The columns that differ from row to row of one owner, and are most like names."""
    owners = _filled_down(owner)
    known = table.sheet.names_elsewhere or (() if table.context.sided else owner.folded)

    def merit(column: Column) -> tuple[bool, ...]:
        pairs = len(set(zip(owners, column.cells, strict=True)))
        return (
            pairs * 3 >= len(owners) * 2 and (pairs > len(set(owners)) or owner.is_distinct),
            not column.is_distinct or column.kind == "text",
            column.kind != "number" and column.share_among(known) > 0.5,
            pairs == len(owners),
            column.kind == "text",
            headings.is_choice(column.words) or headings.name_likeness(column.heading) == 2,
        )

    filled = [column for column in columns if sum(column.counts.values()) * 2 > len(owners)]
    merits = {column: merit(column) for column in filled}
    best = max(merits.values(), default=(False,))
    return [column for column in filled if merits[column] == best and best[0]]


def _is_plainly_long(table: Table, layout: Layout, number_columns: int) -> bool:
    """A table with a row for each owner must never pass, whatever its other columns hold."""
    owner, partner, number, _ = layout
    if number is None or (partner.kind == "time" and partner.is_distinct):
        return False
    is_headed = _says_rank(number) or _says_score(number)
    if owner.is_distinct:  # nobody has a second choice
        return set(number.counts) == {"1"} and is_headed and owner.index < partner.index
    likeness = [
        headings.name_likeness(c.heading) + headings.speaks_of_choosers(c.heading)
        for c in (owner, partner)
    ]
    is_person = likeness[0] > 0
    if partner.is_distinct and not is_person and (partner.index < owner.index or likeness[1] > 0):
        return False
    if partner.is_distinct and partner.kind == "number" and partner.index < owner.index:
        return False
    if len(owner.counts) == 1 and not is_person and table.heading_lines and owner.index > 0:
        return False
    if "" in owner.cells and _level(owner, number) < 2:
        return False
    repeats = owner.kind == "text" and len(owner.counts) * 5 <= len(owner.cells) * 4
    if repeats and is_person and all(number.cells) and _level(owner, number) == 2:
        return True
    if _says_score(number) or _RANK.search(number.words):
        return number_columns <= 2 and (
            _level(owner, number) > 0 or is_person or len(table.columns) == 3 or _is_together(owner)
        )
    if partner.kind == "number" and not (is_headed and number_columns == 1):
        return False
    return number_columns == 1 and (
        _level(owner, number) > 0 or (len(table.columns) == 3 and not partner.is_distinct)
    )


def _level(owner: Column, number: Column | None) -> int:
    """2 if the numbers of each owner are 1, 2, 3...; 1 if they are so but for ties; else 0."""
    if number is None:
        return 0
    values = list(map(value_of, number.cells))
    shift = int(0 in values)
    lists = [
        sorted(value + shift for k in rows if (value := values[k]) is not None)
        for rows in grouped(_filled_down(owner)).values()
    ]
    if len(owner.cells) == _SAMPLE_ROWS:  # the sample cuts lists short
        return sum(
            sum(is_ranking(v, strict) for v in lists) * 10 > len(lists) * 9
            for strict in (False, True)
        )
    return sum(all(is_ranking(values, strict) for values in lists) for strict in (False, True))


def _likeliest(table: Table, layouts: list[Layout]) -> list[Layout]:
    """Those that no other beats on every sign. Of two with equal signs, the one further left."""

    def signs(layout: Layout) -> tuple[int, ...]:
        heading = layout.owner.heading
        is_person = headings.speaks_of_choosers(heading) or headings.name_likeness(heading) == 2
        is_person &= table.context.partner is None
        return _level(layout.owner, layout.number), _is_together(layout.owner), is_person

    rated = {layout: signs(layout) for layout in layouts}
    if any(level for level, *_ in rated.values()):
        rated = {layout: rating for layout, rating in rated.items() if rating[0]}
    best: dict[tuple[int, ...], list[Layout]] = {}
    for layout, rating in rated.items():
        beaten = (o != rating and all(map(int.__ge__, o, rating)) for o in rated.values())
        if not any(beaten):
            best.setdefault(rating, []).append(layout)
    chosen = []
    for equals in best.values():
        first = min(equals, key=lambda layout: layout.owner.index).owner
        # An ID and a name may stand for the same owners.
        alike = [
            layout.owner
            for layout in equals
            if _determines(first, layout.owner) and _determines(layout.owner, first)
        ]
        owner = max(alike, key=lambda c: (headings.name_likeness(c.heading), c.kind == "text"))
        is_clear = _is_together(owner)
        chosen += [f for f in equals if f.owner is owner or not (is_clear or f.owner in alike)]
    return chosen


def _with_back(table: Table, layout: Layout, numbers: list[Column | None]) -> Layout:
    """Where the partners vote and have no file of their own, a second number is theirs."""
    others = [c for c in numbers if c is not None and c not in layout]
    is_headed = len(others) == 1 and (_says_rank(others[0]) or _says_score(others[0]))
    return layout._replace(back=others[0]) if is_headed and not table.context.sided else layout


def _meanings(table: Table, layout: Layout) -> tuple[str, ...]:
    number = layout.number
    if table.reading.format in LONG_FORMATS:
        return (str(table.reading.format),)
    if number is None or _says_score(number):
        return ("long",) if number is None else ("long-scores",)
    level = _level(layout.owner, number)
    values = list(map(value_of, number.cells))
    lists = (
        [values[k] or 0 for k in rows] for rows in grouped(_filled_down(layout.owner)).values()
    )
    # People write their lists best first.
    is_counting = level == 2 and all(row == sorted(row) for row in lists)
    is_rank = _says_rank(number) and (level > 0 or "rank" in number.words)
    return ("long",) if is_rank or is_counting else LONG_FORMATS


def _is_together(owner: Column) -> bool:
    owners = _filled_down(owner)
    return sum(1 for _ in groupby(owners)) == len(set(owners))


def _determines(one: Column, other: Column) -> bool:
    return len(set(zip(one.cells, other.cells, strict=True))) == len(set(one.cells))


def _filled_down(column: Column) -> list[str]:
    """A report names each owner only in the first of its rows."""
    last = ""
    return [last := cell or last for cell in column.cells]


def _is_zero(cell: str) -> bool:
    return (value := value_of(cell)) is not None and value <= 0


def _draft(table: Table, layout: Layout, highest_first: bool, zero: str | None) -> Draft:
    owner, partner, number, back = layout
    roles: dict[Column, Role] = {owner: "owner", partner: "partner"}
    roles |= {c: "score" if highest_first else "rank" for c in (number, back) if c is not None}
    limits = limit_columns(table, roles, has_sides=True)
    owners = _filled_down(owner)
    if "" in owner.cells and number is not None and _level(owner, number) < 2:
        line = table.body[owner.cells.index("")].number
        raise InputError(f"{owner.title}, which names the owner, is empty; fill it in", line=line)
    rows, unused = _lists(table, owners, partner.cells, number, highest_first, zero)
    draft = Draft(rows, tabular=True, from_form=True, account=table.account(roles | limits, unused))
    if limits:
        of_partners = not table.context.second and all(_determines(partner, c) for c in limits)
        quotas = _quotas(table, list(partner.cells) if of_partners else owners, limits)
        if of_partners:
            draft.quotas = list(quotas.values())
        else:
            draft.rows = [Row(*row[:4], *quotas[row.owner][4:]) for row in rows]
    is_apart = partner.folded.isdisjoint(owner.folded)
    if (
        back is None
        and table.reading.two_sided
        and highest_first
        and is_apart
        and not table.context.partner
    ):
        back = number  # both sides go by the one score
    if back is None:
        return draft
    by_score = _says_score(back) or (highest_first and not _says_rank(back))
    returned, _ = _lists(table, list(partner.cells), owners, back, by_score, zero)
    second = Draft([row for row in returned if row.owner], from_form=True)
    return two_sides(draft, second)


def _lists(
    table: Table,
    owners: list[str],
    partners: Sequence[str],
    number: Column | None,
    highest_first: bool,
    zero: str | None,
) -> tuple[list[Row], list[UnusedRow]]:
    keep = table.reading.repeats
    rows, unused = [], []
    for owner, positions in grouped(owners).items():
        chosen: dict[str, tuple[Decimal, int]] = {}
        for k in positions:
            name, line = partners[k], table.body[k].number
            value = Decimal(k) if number is None else value_of(number.cells[k])
            if number is not None and value is None and not is_filler(number.cells[k]):
                raise InputError(
                    f"{number.title} holds {quote(number.cells[k])}, which is no plain number; "
                    "write one, or leave the cell empty for unacceptable",
                    line=line,
                )
            if not name or value is None or (zero == "unlisted" and value <= 0):
                unused.append(UnusedRow(line, "no rank" if name else "no partner"))
                continue
            if name in chosen and keep is None and chosen[name][0] != value and number is not None:
                raise InputError(
                    f"{quote(owner)} ranks {quote(name)} twice, first on line {chosen[name][1]}; "
                    "--repeats first or --repeats last says which row counts",
                    line=line,
                )
            if name in chosen:
                unused.append(
                    UnusedRow(chosen[name][1] if keep == "last" else line, "repeated answer")
                )
            if name not in chosen or keep == "last":
                chosen[name] = value, line
        valued = [(value, name) for name, (value, _) in chosen.items()]
        rows.append(
            ranked_row(
                owner, valued, highest_first and number is not None, table.body[positions[0]].number
            )
        )
    if repeated := [str(line) for line, reason in unused if reason == "repeated answer"]:
        warn(f"left out repeated rows, on line {listing(repeated, most=3)}")
    return rows, unused


def _quotas(table: Table, names: list[str], limits: dict[Column, Role]) -> dict[str, Row]:
    """Each row repeats the quota of its owner or partner, so they must agree."""
    quotas: dict[str, Row] = {}
    for name, line, quota in zip(names, table.body, quotas_of(table, limits), strict=True):
        first = quotas.setdefault(name, Row(name, [], None, line.number, *quota))
        if first[4:] != quota and any(line.cell(column.index) for column in limits):
            raise InputError(
                f"{quote(name)} has another capacity or minimum on line {first.line}; make them "
                "equal, or use --capacity-column none",
                line=line.number,
            )
    quotas.pop("", None)
    return quotas
