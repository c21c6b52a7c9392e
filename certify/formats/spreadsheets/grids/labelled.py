"""Tables whose headings are names and whose cells are ranks or scores."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from certify.errors import InputError, quote
from certify.formats.assembly.account import Role
from certify.formats.assembly.draft import Candidate, Draft, Row
from certify.formats.assembly.rows import Rows
from certify.formats.options import GRID_FORMATS
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.owners import Owner, owner_names, owners_of
from certify.formats.spreadsheets.columns.quotas import (
    Quota,
    quotas_of,
)
from certify.formats.spreadsheets.columns.rows import limit_columns, table_draft
from certify.formats.spreadsheets.columns.table import (
    Column,
    Table,
    are_exclusive,
    matrix_of,
)
from certify.formats.spreadsheets.grids.blocks import (
    Block,
    form_grids,
    glosses_in,
    grid_owner,
    headed_labels,
    named_labels,
    ranking_rows,
)
from certify.formats.spreadsheets.grids.numbers import Grid, grid_candidates
from certify.formats.spreadsheets.grids.quota_rows import (
    warn_of_odd_row,
    with_quotas,
    without_quota_rows,
)
from certify.formats.spreadsheets.grids.strays import warn_of_code
from certify.formats.spreadsheets.values import (
    value_of,
)
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, grouped
from certify.model.arrays import Ints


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
        owner = grid_owner(table)
        if _has_a_row_for_each_pair(table, owner):
            return
        if labels := named_labels(table) if table.reading.columns else headed_labels(table, owner):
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


def _candidates(table: Table, owner: Owner, block: Block) -> Iterator[Candidate]:
    table, block, owner, limits = without_quota_rows(table, block, owner)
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
        is_strict = bool(ranking_rows(block.labels, strict=True).all())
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
    glosses = glosses_in(columns, bool(block.questions) or table.reading.format in GRID_FORMATS)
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
        other = replace(draft.other, rows=with_quotas(draft.other.rows, limits))
        return replace(table_draft(table, owner, roles, replace(draft, other=None)), other=other)
    if Rows.of(draft.rows).names != grid.owners or found.flags["by"] == "columns":
        return _by_columns(table, owner, roles, limits, draft)
    if role == "rank":
        warn_of_code([*block.labels])
    if not limits and table.context.one_sided:
        warn_of_odd_row(table, block, grid.owners)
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
        with_quotas(draft.rows, limits), lines=np.full(len(draft.rows), table.header.number)
    )
    return replace(draft, rows=owners, quotas=quotas, account=table.account(roles | columns))
