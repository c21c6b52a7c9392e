"""Which columns of a table make up its grid, and which one names the owners."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from certify.errors import listing
from certify.formats.assembly.draft import AmbiguousError, Offer
from certify.formats.options import GRID_FORMATS
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.owners import Owner, full_name, owners_of
from certify.formats.spreadsheets.columns.quotas import (
    Evidence,
    quota_hint,
)
from certify.formats.spreadsheets.columns.table import (
    Column,
    Table,
    are_exclusive,
    matrix_of,
    texts_in,
)
from certify.formats.spreadsheets.grids.strays import stray_columns
from certify.formats.spreadsheets.values import (
    Numbers,
    is_rank_word,
    number_within,
    rankings,
    value_of,
)
from certify.formats.text.spelling import fold, is_filler, is_number
from certify.model.arrays import Flags


class Block(NamedTuple):
    """The columns of a grid."""

    # The name that each column stands for.
    labels: dict[Column, str]
    # The questions of a form that they answer.
    questions: tuple[str, ...] = ()


def form_grids(table: Table) -> list[Block]:
    """The questions with headings 'Question [Label]' above numbers, unless the labels are ranks."""
    blocks = [
        Block({table.columns[k]: label for label, k in labelled}, (question,))
        for question, labelled in headings.questions(table.header.cells).items()
        if not any(map(headings.is_choice, headings.families([label for label, _ in labelled])))
    ]
    answered = [
        block for block in blocks if any(_has_numbers(c, glossed=True) for c in block.labels)
    ]
    if (wanted := table.reading.columns) is not None:
        if asked := [block for block in answered if fold(block.questions[0]) == fold(str(wanted))]:
            return asked
        labels = {c: label for block in blocks for c, label in block.labels.items()}
        questions = tuple(block.questions[0] for block in answered)
        columns = _columns_named(table) if answered else []
        if not columns or not set(columns) <= set(labels):
            return []
        return [Block({column: labels[column] for column in columns}, questions)]
    if len(answered) > 1 and are_exclusive(block.labels for block in answered):
        # Each person fills in one of the grids, which together are one market.
        labels = {c: label for block in answered for c, label in block.labels.items()}
        return [Block(labels, tuple(block.questions[0] for block in answered))]
    return answered


def _columns_named(table: Table) -> list[Column]:
    """The columns that --columns names one by one; none if it gives the text that they share."""
    wanted = str(table.reading.columns)
    return [] if headings.words(wanted) in table.families else table.all_named(wanted, "--columns")


def named_labels(table: Table) -> dict[Column, str]:
    """Columns that --columns names are choices, unless the format or their cells say otherwise."""
    is_asked = table.reading.format in GRID_FORMATS
    family = table.families.get(headings.words(str(table.reading.columns)), [])
    columns = _columns_named(table) or [column for _, column in family]
    in_family = {column for found in table.families.values() for _, column in found}
    are_words = any(is_rank_word(cell) for column in columns for cell in column.sample)
    are_ranks = len(columns) > 1 and in_family.isdisjoint(columns) and _all_rank(table, columns)
    return {column: column.heading for column in columns if is_asked or are_words or are_ranks}


def grid_owner(table: Table) -> Owner:
    """A column of names; else the one under the empty corner; else the first."""
    if table.reading.name_column is not None:
        return owners_of(table, (), ())[0]
    numeric = [column for column in table.columns if _has_numbers(column)]
    labels = set(map(fold, table.header.cells))
    owner = owners_of(table, numeric, labels)[0] if len(numeric) < len(table.columns) else Owner()
    if owner.columns and (owner.columns[0].is_distinct or not _numbers_rows(table.columns[0])):
        return owner
    corner = [column for column in table.columns if column.is_distinct and not column.heading]
    return full_name(table.besides(())) or Owner((corner[0] if corner else table.columns[0],))


def _numbers_rows(column: Column) -> bool:
    return column.kind == "number" and column.is_distinct


def headed_labels(table: Table, owner: Owner) -> dict[Column, str]:
    """The columns of the grid, which are not those of text or of facts about the owner."""
    listed = set(map(fold, owner.names)) | table.sheet.names_elsewhere
    others = [
        column
        for column in table.columns
        if column.heading and column not in owner.columns and not _is_limit(column, listed)
    ]
    glossed = table.reading.format in GRID_FORMATS
    kept = [
        column
        for column in others
        if not headings.is_remark(column.heading)
        if (fold(column.heading) in listed and not headings.name_likeness(column.heading))
        or _has_numbers(column, glossed)
        or column.kind is None
    ]
    cells = [cell for cell in texts_in(kept) if is_number(cell) or not is_filler(cell)]
    numbers = sum(
        value_of(cell) is not None for cell in map(glosses_in(kept, glossed).get, cells, cells)
    )
    if not numbers or numbers * 2 < len(cells) or len(kept) < 2:
        return {}
    if len(kept) < len(others) - len(kept) and not (glossed or _all_rank(table, kept)):
        return {}
    if any(map(is_rank_word, cells)):  # then plain numbers are about something else
        kept = [c for c in kept if c.kind != "number" or any(map(is_rank_word, c.sample))]
    return {column: column.heading for column in _without_facts(table, kept, listed)}


def _is_limit(column: Column, listed: set[str]) -> bool:
    """Someone may be called Max."""
    hint = quota_hint(column.heading)
    is_name = fold(column.heading) in listed or column.words in ("max", "min")
    is_plain = hint is not None and hint.evidence == Evidence.PLAIN
    return is_plain or (hint is not None and hint.evidence >= Evidence.LIMIT and not is_name)


def _without_facts(table: Table, columns: list[Column], listed: set[str]) -> list[Column]:
    """Leave out numbers about the owner, such as the year, or ask where they may be an item's."""
    facts = [column for column in columns if headings.is_fact(column.heading)]
    rest = [column for column in columns if column not in facts]
    if not table.context.one_sided:
        named = [column for column in rest if fold(column.heading) in listed]
        # One who is ranked but gave no answer has no row, so ranks must show what is no agent.
        return named if len(named) > 1 and _stands_out(table, named, rest) else rest
    declared = [column for column in columns if fold(column.heading) in table.sheet.names_elsewhere]
    if len(declared) > 1 and (declared == rest or _stands_out(table, declared, columns)):
        return declared
    if facts and _stands_out(table, rest, columns):
        return rest
    in_words = any(is_rank_word(cell) for column in columns for cell in column.sample)
    if not facts and len(table.body) > 1 and not in_words:
        edges = (columns[:1], columns[-1:], columns[:2])
        parts = (([c for c in columns if c not in edge], edge) for edge in edges)
        odd = (part for part in parts if len(part[0]) > 1 and _stands_out(table, part[0], columns))
        rest, facts = next(odd, (rest, []))
    strays = [] if in_words else stray_columns(columns)
    if strays and set(strays).isdisjoint(declared):
        rest, facts = [column for column in columns if column not in strays], strays
    if not facts:
        return columns
    options = {"it is no item": rest, "it is an item": columns}
    offers = [
        Offer(f"{label}; the numbers are {name}", {"columns": table.address(kept), "format": name})
        for label, kept in options.items()
        for name in GRID_FORMATS
        if kept and (table.reading.format == name or table.reading.format not in GRID_FORMATS)
    ]
    doubt = f"{listing([column.title for column in facts])} may be no item"
    raise AmbiguousError.between(doubt, offers, table.header.number)


def _stands_out(table: Table, part: list[Column], whole: list[Column]) -> bool:
    """Whether the rows rank the columns of `part`, and the other columns of `whole` spoil that.

    A small number such as a semester looks like a tie, but hardly in every single row.
    """
    if not _all_rank(table, part):
        return False
    is_large = len(part) > 2 and len(table.body) > 1
    return not _all_rank(table, whole, strict=False) or (
        is_large and not ranking_rows(whole, strict=True).any()
    )


def _all_rank(table: Table, columns: list[Column], strict: bool = True) -> bool:
    """Whether each row has 1, 2, 3... in these columns. A row of capacities is let off."""
    if not any(column.kind == "number" for column in columns):
        return False
    odd = np.flatnonzero(~ranking_rows(columns, strict))
    return all(quota_hint(table.body[int(position)].cell(0)) for position in odd)


def ranking_rows(columns: Collection[Column], strict: bool) -> Flags:
    cells = matrix_of(columns)
    return rankings(Numbers.of(cells, next(iter(columns)).texts).whole[cells], strict)


def _has_numbers(column: Column, glossed: bool = False) -> bool:
    if column.kind in ("time", "address"):
        return False
    return any(value_of(cell) is not None for cell in column.sample) or bool(
        glosses_in(
            [column], (glossed and not column.is_distinct) or (glossed and len(column.cells) < 3)
        )
    )


def glosses_in(columns: list[Column], allowed: bool) -> dict[str, str]:
    """The number in each cell such as '1 - Love it', if each number has only one such wording."""
    plain = set(texts_in(columns) if allowed else ())
    cells = {cell for cell in plain if value_of(cell) is None}
    found = {cell: number_within(cell) for cell in cells if not is_filler(cell)}
    numbers = {cell: number for cell, number in found.items() if number is not None}
    is_scale = len(set(numbers.values())) == len(found)
    if len(plain) > len(cells):  # among plain numbers, 'about 2' is a slip and no wording
        is_scale &= all(cell.startswith(number) for cell, number in numbers.items())
    return numbers if is_scale and plain.isdisjoint(numbers.values()) else {}
