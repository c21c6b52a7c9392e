"""Tables whose headings are names and whose cells are ranks or scores."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, listing, quote
from certify.formats.assembly.account import Role
from certify.formats.assembly.draft import AmbiguousError, Candidate, Draft, Offer, Row
from certify.formats.assembly.rows import Rows
from certify.formats.options import GRID_FORMATS
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.owners import Owner, full_name, owner_names, owners_of
from certify.formats.spreadsheets.columns.quotas import (
    Evidence,
    Quota,
    quota_hint,
    quota_of,
    quotas_of,
)
from certify.formats.spreadsheets.columns.rows import limit_columns, table_draft
from certify.formats.spreadsheets.columns.table import (
    Column,
    Table,
    are_exclusive,
    matrix_of,
    texts_in,
)
from certify.formats.spreadsheets.grids.numbers import Grid, grid_candidates
from certify.formats.spreadsheets.values import (
    Numbers,
    is_rank_word,
    number_within,
    rankings,
    value_of,
)
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, grouped, is_filler, is_number
from certify.model.arrays import Flags, Ints


class Block(NamedTuple):
    """The columns of a grid."""

    # The name that each column stands for.
    labels: dict[Column, str]
    # The questions of a form that they answer.
    questions: tuple[str, ...] = ()


def labelled_grid_candidates(table: Table, has_choices: bool) -> Iterator[Candidate]:
    """`has_choices` says that some headings are like 'Choice 1' or 'Preferences'."""
    if table.reading.format == "choices":
        return
    forms = form_grids(table)
    for block in forms:
        for owner in owners_of(table, block.labels, set(map(fold, block.labels.values()))):
            yield from _candidates(table, owner, block)
    # With two files, --format may be meant for the other one.
    is_asked = table.reading.format in GRID_FORMATS and (
        table.context.partner is None
        or table.reading.columns is not None
        or not _lists_names(table)
    )
    if not forms and (is_asked or not has_choices):
        owner = _owner(table)
        if _has_a_row_for_each_pair(table, owner):
            return
        if labels := _named(table) if table.reading.columns else _labelled(table, owner):
            yield from _candidates(table, owner, Block(labels))


def _lists_names(table: Table) -> bool:
    return any(
        headings.is_choice(stem) for stem in table.families
    ) and not table.sheet.partner_names.issuperset(
        fold(column.heading) for family in table.families.values() for _, column in family
    )


def _has_a_row_for_each_pair(table: Table, owner: Owner) -> bool:
    """Whether most owners repeat, and a second column of names tells their rows apart."""
    names = owner.names
    return len(set(names)) * 2 <= len(names) and any(
        column.kind == "text" and len(set(zip(names, column.cells, strict=True))) == len(names)
        for column in table.besides(owner.columns)
    )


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


def _named(table: Table) -> dict[Column, str]:
    """Columns that --columns names are choices, unless the format or their cells say otherwise."""
    is_asked = table.reading.format in GRID_FORMATS
    family = table.families.get(headings.words(str(table.reading.columns)), [])
    columns = _columns_named(table) or [column for _, column in family]
    in_family = {column for found in table.families.values() for _, column in found}
    are_words = any(is_rank_word(cell) for column in columns for cell in column.sample)
    are_ranks = len(columns) > 1 and in_family.isdisjoint(columns) and _all_rank(table, columns)
    return {column: column.heading for column in columns if is_asked or are_words or are_ranks}


def _owner(table: Table) -> Owner:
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


def _labelled(table: Table, owner: Owner) -> dict[Column, str]:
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
        value_of(cell) is not None for cell in map(_glosses(kept, glossed).get, cells, cells)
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
    """Whether the rows rank the columns of `part`, and those of `whole` not even with ties."""
    return _all_rank(table, part) and not _all_rank(table, whole, strict=False)


def _all_rank(table: Table, columns: list[Column], strict: bool = True) -> bool:
    """Whether each row has 1, 2, 3... in these columns. A row of capacities is let off."""
    if not any(column.kind == "number" for column in columns):
        return False
    odd = np.flatnonzero(~_rankings(columns, strict))
    return all(quota_hint(table.body[int(position)].cell(0)) for position in odd)


def _rankings(columns: Collection[Column], strict: bool) -> Flags:
    cells = matrix_of(columns)
    return rankings(Numbers.of(cells, next(iter(columns)).texts).whole[cells], strict)


def _has_numbers(column: Column, glossed: bool = False) -> bool:
    if column.kind in ("time", "address"):
        return False
    return any(value_of(cell) is not None for cell in column.sample) or bool(
        _glosses(
            [column], (glossed and not column.is_distinct) or (glossed and len(column.cells) < 3)
        )
    )


def _glosses(columns: list[Column], allowed: bool) -> dict[str, str]:
    """The number in each cell such as '1 - Love it', if each number has only one such wording."""
    plain = set(texts_in(columns) if allowed else ())
    cells = {cell for cell in plain if value_of(cell) is None}
    found = {cell: number_within(cell) for cell in cells if not is_filler(cell)}
    numbers = {cell: number for cell, number in found.items() if number is not None}
    is_scale = len(set(numbers.values())) == len(found)
    if len(plain) > len(cells):  # among plain numbers, 'about 2' is a slip and no wording
        is_scale &= all(cell.startswith(number) for cell, number in numbers.items())
    return numbers if is_scale and plain.isdisjoint(numbers.values()) else {}


def _candidates(table: Table, owner: Owner, block: Block) -> Iterator[Candidate]:
    table, block, owner, limits = _without_quota_rows(table, block, owner)
    context, reading = table.context, table.reading
    labels, cells, words = _cells(table, block)
    owners = owner_names(table, owner)
    heading = owner.columns[0].heading if owner.columns else ""
    grid = Grid(
        owners,
        labels,
        cells,
        words,
        table.body.numbers,
        one_group=not context.sided,
        by_rows=bool(block.questions or limits or reading.scale)
        or _items_are_declared(table, labels, owners),
        ranked=bool(block.questions) and all(map(headings.asks_for_ranks, block.questions)),
        people_in_rows=headings.names_people(heading)
        or headings.speaks_of_choosers(heading.split("/")[0]),
        either_way=context.second and set(labels).isdisjoint(owners),
    )
    if table.is_survey and not any(headings.SCORE.search(fold(q)) for q in block.questions):
        is_strict = bool(_rankings(block.labels, strict=True).all())
        grid = grid._replace(ranked=grid.ranked or is_strict)
    if not context.sided and not block.questions and _is_shared(table, grid, heading):
        grid = grid._replace(shared=True, one_group=False)
    selector = block.questions[0] if len(block.questions) == 1 else table.address([*block.labels])
    flags = {"columns": selector, "name_column": owner.address(table)}
    label = (
        f"{'a form' if block.questions else 'a grid'} ({quote(labels[0])} to {quote(labels[-1])})"
    )
    for found in grid_candidates(grid, reading, label):
        draft = partial(_draft, table, owner, block, grid, limits, found)
        yield found._replace(flags={**found.flags, **flags}, draft=draft)


def _items_are_declared(table: Table, labels: list[str], owners: list[str]) -> bool:
    declared = table.sheet.names_elsewhere if table.context.one_sided else frozenset()
    return bool(declared) and declared >= set(map(fold, labels)) and fold(owners[0]) not in declared


def _is_shared(table: Table, grid: Grid, corner: str) -> bool:
    """Whether the rows and the columns are two sides, with one score for each pair."""
    rows = list(zip(grid.owners, grid.cells, strict=True))
    place = {label: k for k, label in enumerate(grid.labels)}
    diagonal = [value_of(grid.words[row[place[name]]]) for name, row in rows if name in place]
    # One group has no use for its diagonal, so it leaves it empty or puts one number there.
    is_apart = not diagonal or len(set(diagonal) - {None}) > 1
    if table.reading.two_sided:
        return is_apart or (all(diagonal) and len(grid.labels) != len(rows))
    is_full = bool(grid.cells.all())
    names_both = len([part for part in re.split(r"[/\\]", corner) if part.strip()]) == 2
    return is_apart and is_full and names_both and table.reading.format == "scores"


def _cells(table: Table, block: Block) -> tuple[list[str], Ints, list[str]]:
    """The labels, cells and words of a `Grid`. Two questions may share a label."""
    columns = list(block.labels)
    glosses = _glosses(columns, bool(block.questions) or table.reading.format in GRID_FORMATS)
    places = grouped(block.labels.values())
    merged = []
    for label, found in places.items():
        alike = [columns[k] for k in found]
        if len(alike) > 1 and not (block.questions and are_exclusive([c] for c in alike)):
            raise InputError(
                f"two columns are headed {quote(label)}; rename one, or name the grid's columns "
                "with --columns",
                line=table.header.number,
            )
        merged.append(matrix_of(alike).max(axis=1))
    words = table.body.cells.words
    return (
        list(places),
        np.array(merged).T,
        list(map(glosses.get, words, words)) if glosses else words,
    )


def _without_quota_rows(
    table: Table, block: Block, owner: Owner
) -> tuple[Table, Block, Owner, dict[str, Quota]]:
    """Take off the rows such as 'Capacity' at the top or bottom, which are about the columns."""
    names, count = owner.names, len(table.body)
    found: dict[Role, int] = {}
    edges = sorted({0, 1, count - 2, count - 1} & set(range(len(names))))
    hints = {position: hint for position in edges if (hint := quota_hint(names[position]))}
    for position, hint in hints.items():
        may_be_name = fold(names[position]) in ("max", "min") and len(hints) == 1
        if hint.evidence >= Evidence.AMOUNT and (
            not may_be_name or _is_odd_row(table, block, position)
        ):
            found[hint.role] = position
    if not found or len(found) == count:
        return table, block, owner, {}
    line = table.body[min(found.values())].number

    def cell(column: Column, role: Role) -> str:
        return column.cells[found[role]] if role in found else ""

    limits = {
        label: quota_of(cell(column, "capacity"), cell(column, "minimum"), line)
        for column, label in block.labels.items()
    }
    body = table.body.select(np.delete(np.arange(count), list(found.values())))
    quota_lines = {role: table.body[position].number for role, position in found.items()}
    table = replace(table, body=body, quota_lines=quota_lines)
    labels = {table.columns[column.index]: label for column, label in block.labels.items()}
    owner = owner._replace(columns=tuple(table.columns[c.index] for c in owner.columns))
    return table, block._replace(labels=labels), owner, limits


def _is_odd_row(table: Table, block: Block, position: int) -> bool:
    """Whether all other rows are rankings without ties, and this one is not."""
    ranks = _rankings(block.labels, strict=True)
    return len(ranks) > 2 and not ranks[position] and bool(ranks.sum() == len(ranks) - 1)


def _draft(
    table: Table, owner: Owner, block: Block, grid: Grid, limits: dict[str, Quota], found: Candidate
) -> Draft:
    for column in table.besides([*block.labels, *owner.columns]):
        is_index = column.index == 0 and column.is_distinct
        if not (column.heading or is_index or table.reading.columns or block.questions):
            cell, line = table.first_cell(column)
            raise InputError(
                f"{quote(cell)} stands in a column without a name; give it one, or name the "
                "grid's columns with --columns",
                line=line,
            )
    draft = found.draft()
    role: Role = "rank" if found.flags["format"] == "ranks" else "score"
    roles = dict.fromkeys(block.labels, role)
    if draft.other is not None:
        if not table.reading.two_sided:
            warn("both sides vote by the same scores; if the columns do not vote, use --one-sided")
        other = replace(draft.other, rows=_with_quotas(draft.other.rows, limits))
        return replace(table_draft(table, owner, roles, replace(draft, other=None)), other=other)
    if Rows.of(draft.rows).names != grid.owners or found.flags["by"] == "columns":
        return _by_columns(table, owner, roles, limits, draft)
    if not limits and table.context.one_sided and role == "rank":
        _warn_of_odd_row(table, block, grid.owners)
    quotas = [Row(label, [], None, None, *quota) for label, quota in limits.items()]
    return table_draft(table, owner, roles, replace(draft, quotas=quotas, from_form=True))


def _by_columns(
    table: Table, owner: Owner, roles: dict[Column, Role], limits: dict[str, Quota], draft: Draft
) -> Draft:
    """The columns own the lists, so a column of capacities is about those whom they list."""
    names = owner_names(table, owner)
    for name, found in grouped(names).items():
        if len(found) > 1 or not name:
            fault = f"two rows are called {quote(name)}" if name else "a row has no name"
            raise InputError(f"{fault}; rename it", line=table.body[found[-1]].number)
    roles = roles | dict.fromkeys(owner.columns, "owner")
    columns = limit_columns(table, roles, has_sides=True)
    rows = zip(names, table.body, quotas_of(table, columns).tolist(), strict=True)
    quotas = [Row(name, [], None, line.number, *quota) for name, line, quota in rows if columns]
    owners = replace(
        _with_quotas(draft.rows, limits), lines=np.full(len(draft.rows), table.header.number)
    )
    return replace(draft, rows=owners, quotas=quotas, account=table.account(roles | columns))


def _with_quotas(rows: Sequence[Row], limits: dict[str, Quota]) -> Rows:
    rows = Rows.of(rows)
    return replace(rows, quotas=np.array([limits.get(name, Quota()) for name in rows.names]))


def _warn_of_odd_row(table: Table, block: Block, owners: list[str]) -> None:
    is_full = all(table.body[-1].cell(column.index).isdigit() for column in block.labels)
    if is_full and not block.questions and _is_odd_row(table, block, -1):
        warn(
            f"line {table.body[-1].number}, {quote(owners[-1])}, is read as a voter, but is the "
            "only row that is no strict ranking; if it gives the seats, call it 'Capacity'"
        )
