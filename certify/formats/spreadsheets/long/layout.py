"""Long tables, as a database exports them: a row for each owner, partner and rank."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

from certify.errors import InputError, quote
from certify.formats.assembly.draft import Candidate, Draft
from certify.formats.bulk.splitting import texts_of
from certify.formats.options import LONG_FORMATS, TABLE_FORMATS
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.quotas import quota_hint
from certify.formats.spreadsheets.columns.table import Column, Table
from certify.formats.spreadsheets.grids.numbers import ZERO_LABELS
from certify.formats.spreadsheets.long.lists import Order, determines, filled_down, long_draft
from certify.formats.spreadsheets.values import is_rank_word, is_ranking, value_of
from certify.formats.text.spelling import grouped, is_total

_RANK = re.compile(r"rank|position|\border|\bplace\b|\brang|prio|\bpos\b")
_COUNTER = re.compile(r"n[or]\.?|number|#")
_PARTNER = re.compile(r"(?:choice|preference|wish|pick|partner)(?: id| name)?")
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
        owner, partner = (table.columns[column.index] for column in found[:2])
        number, back = (column and table.columns[column.index] for column in found[2:])
        for name in _meanings(table, found):
            yield from _candidates(table, Layout(owner, partner, number, back), name, found)


def _candidates(table: Table, layout: Layout, name: str, sample: Layout) -> Iterator[Candidate]:
    owner, partner, number, _ = layout
    by_score = name != "long" and number is not None
    label = f"a long table: {owner.title} lists {partner.title} "
    if number is None:
        label += "in the order of the rows"
    else:
        label += f"by {number.title}, {'highest' if by_score else 'lowest'} best"
    columns = table.address([column for column in layout[1:] if column])
    flags = {"format": name, "name_column": table.address([owner]), "columns": columns}
    # A rank of 0 may be the best, or stand for no rank at all.
    has_zero = any(_is_zero(cell) for column in layout[2:] if column for cell in column.distinct)
    for zero in ZERO_LABELS if has_zero else [None]:
        order = Order(number, by_score, zero == "unlisted")
        draft = partial(_draft, table, layout, order, sample)
        yield Candidate(label + ZERO_LABELS.get(zero or "", ""), {**flags, "zero": zero}, draft)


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
    owners = [column for column in owners if not _PARTNER.fullmatch(column.words)]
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
    # A running number that starts again and again counts each owner's choices.
    counters = [c for c in numeric if _COUNTER.fullmatch(c.words) and not c.is_distinct]
    return plain or headed + [column for column in others if column not in headed] or counters


def _says_rank(column: Column) -> bool:
    is_headed = _RANK.search(column.words) or headings.is_choice(column.words)
    return any(map(is_rank_word, column.sample)) or bool(is_headed and not _says_score(column))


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
    if number is None:
        return False
    is_headed = _says_rank(number) or _says_score(number)
    if owner.is_distinct:  # nobody has a second choice
        is_first = set(number.counts) == {"1"} and partner.kind != "time"
        return is_first and is_headed and owner.index < partner.index
    level, is_person = _level(owner, number), _personhood(owner) > 0
    if _speaks_against(table, owner, partner, level):
        return False
    # Each owner counts 1, 2, 3...
    repeats = owner.kind == "text" and len(owner.counts) * 5 <= len(owner.cells) * 4
    is_owner = is_person or (owner.index == 0 and not partner.is_distinct)
    if repeats and is_owner and level == 2 and all(number.cells):
        return True
    # No column could name an owner for each row.
    texts = [column for column in table.besides(()) if column.kind == "text"]
    is_narrow = len(table.columns) == 3
    is_usual = is_narrow and len(owner.cells) > 5 and (owner.index, number.index) == (0, 2)
    is_counted = level == 2 and (is_headed or is_usual) and all(number.cells)
    if is_counted and not any(column.is_distinct for column in (partner, *texts)):
        return True
    all_repeat = {owner, partner} <= set(texts) and not any(c.is_distinct for c in texts)
    is_sorted = _is_together(owner)
    if all_repeat and number_columns == 1 and (is_headed or is_sorted) and all(number.cells):
        return True
    if _says_score(number) or _RANK.search(number.words):
        return number_columns <= 2 and (level > 0 or is_person or is_narrow or is_sorted)
    if partner.kind == "number" and not is_headed:
        return False
    return number_columns == 1 and (level > 0 or (is_narrow and not partner.is_distinct))


def _speaks_against(table: Table, owner: Column, partner: Column, level: int) -> bool:
    """Whether `partner` rather names the rows or owns the lists, and `owner` only groups them."""
    is_person = _personhood(owner) > 0
    if partner.is_distinct:
        is_left = partner.index < owner.index
        names_rows = not is_person and (is_left or _personhood(partner) > 0)
        if names_rows or partner.kind == "time" or (partner.kind == "number" and is_left):
            return True
    if len(owner.counts) == 1 and not is_person and table.heading_lines and owner.index > 0:
        return True
    is_turned = table.context.partner is None and not is_person and _personhood(partner) > 1
    return level < 2 and (is_turned or "" in owner.cells)


def _personhood(column: Column) -> int:
    return headings.name_likeness(column.heading) + headings.speaks_of_choosers(column.heading)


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
        return levels[layout] == 2, _is_together(layout.owner), is_person

    # Ranks with ties may come about by chance, so they only choose among one owner's numbers.
    levels = {layout: _level(layout.owner, layout.number) for layout in layouts}
    ranking = {layout.owner for layout, level in levels.items() if level}
    rated = {f: signs(f) for f in layouts if levels[f] or f.owner not in ranking}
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
            if determines(first, layout.owner) and determines(layout.owner, first)
        ]
        owner = max(alike, key=partial(_owner_merit, table, equals[0].partner))
        is_clear = _is_together(owner)
        chosen += [f for f in equals if f.owner is owner or not (is_clear or f.owner in alike)]
    return chosen


def _owner_merit(table: Table, partner: Column, column: Column) -> tuple[int, ...]:
    listed = table.sheet.partner_names or (() if table.context.sided else partner.folded)
    overlap = len(column.folded.difference(table.sheet.mirrored(column.words)).intersection(listed))
    return overlap, headings.name_likeness(column.heading), column.kind == "text"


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


def _filled_down(column: Column) -> list[str]:
    return texts_of(filled_down(column), column.texts)


def _is_zero(cell: str) -> bool:
    return (value := value_of(cell)) is not None and value <= 0


def _draft(table: Table, layout: Layout, order: Order, sample: Layout) -> Draft:
    owner, partner, number, back = layout
    # Only ranks that count up show that a row without a name belongs to the owner above.
    is_report = owner.codes[0] and (number is None or _level(sample.owner, sample.number) == 2)
    for line in table.body.numbers[owner.codes == 0][: 0 if is_report else 1].tolist():
        raise InputError(f"{owner.title}, which names the owner, is empty; fill it in", line=line)
    if is_total(last := table.body[-1].cell(owner.index)):
        raise InputError(f"{quote(last)} is no agent; delete this row", line=table.body[-1].number)
    if number is None and table.reading.columns is None:
        _require_no_order_in_words(table, owner, partner)
    returned = None
    if back is not None:
        by_score = _says_score(back) or (order.highest_first and not _says_rank(back))
        returned = order._replace(number=back, highest_first=by_score)
    elif table.reading.two_sided and order.highest_first and not table.context.partner:
        returned = order if partner.folded.isdisjoint(owner.folded) else None  # one shared score
    return long_draft(table, owner, partner, order, returned)


def _require_no_order_in_words(table: Table, owner: Column, partner: Column) -> None:
    """Of two columns such as 'Oak, Elm' and 'High, Low', either may be taken for the partners."""
    for column in table.besides([owner, partner]):
        is_scale = column.kind == "text" and column.codes.all() and not column.is_distinct
        if is_scale and not (determines(owner, column) or determines(partner, column)):
            raise InputError(
                f"{column.title} and {partner.title} both vary within a list, and neither holds "
                "numbers; if one gives the order, write 1, 2, 3 in it; to go by the order of the "
                "rows, name the partners' column with --columns",
                line=table.header.number,
            )
