"""Tables whose headings are names and whose cells are ranks or scores."""

from __future__ import annotations

from collections.abc import Iterator

from certify.errors import InputError, listing, quote
from certify.formats.assembly.draft import Candidate
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.grids import Grid, grid_candidates, value_of
from certify.formats.spreadsheets.owners import (
    Table,
    address,
    are_names,
    named_columns,
    owner_columns,
    owner_names,
)
from certify.formats.text.spelling import fold, grouped
from certify.formats.text.tables import Line

# Labels, each with its column.
Labelled = list[tuple[str, int]]


def labelled_grid_candidates(table: Table) -> Iterator[Candidate]:
    reading = table.sheet.context.reading
    if reading.format == "choices":
        return
    forms = form_grids(table)
    for question, labelled in forms.items():
        names = {fold(label) for label, _ in labelled}
        for owner in owner_columns(table, [column for _, column in labelled], names):
            yield from _candidates(table, owner, labelled, question)
    names_choices = any(map(headings.is_choice, headings.families(table.header.cells))) or any(
        map(headings.is_list, table.header.cells[1:])
    )
    if not forms and (reading.format in ("ranks", "scores") or not names_choices):
        owner = _owner_column(table)
        if labelled := _labelled(table, owner):
            yield from _candidates(table, owner, labelled, None)


def form_grids(table: Table) -> dict[str, Labelled]:
    """The questions with headings 'Question [Label]' above numbers, unless the labels are ranks."""
    wanted = table.sheet.context.reading.columns
    return {
        question: labelled
        for question, labelled in headings.questions(table.header.cells).items()
        if (wanted is None or fold(wanted) == fold(question))
        and any(value_of(cell) is not None for cell in table.cells([k for _, k in labelled]))
        and not any(map(headings.is_choice, headings.families([label for label, _ in labelled])))
    }


def _candidates(
    table: Table, owner: int | None, labelled: Labelled, question: str | None
) -> Iterator[Candidate]:
    context = table.sheet.context
    labels, owners = [label for label, _ in labelled], owner_names(table, owner)
    for label, columns in grouped(labels).items():
        if len(columns) > 1:
            raise InputError(f"two columns are headed {quote(label)}", line=table.header.number)
    grid = Grid(
        owners,
        labels,
        [Line(line.number, [line.cell(column) for _, column in labelled]) for line in table.body],
        one_group=not context.sided,
        by_rows=question is not None,
        ranked=headings.asks_for_ranks(question or ""),
        people_in_rows=owner is not None and headings.names_people(table.header.cell(owner)),
        either_way=context.second and set(labels).isdisjoint(owners),
    )
    flags = {"columns": question, "name_column": address(table, owner)}
    ends = f"{quote(labels[0])} to {quote(labels[-1])}"
    label = f"{'a grid' if question is None else 'a form'} ({ends})"
    for found in grid_candidates(grid, context.reading, label):
        yield found._replace(flags={**found.flags, **flags})


def _owner_column(table: Table) -> int:
    """A column of distinct names; else the one under the empty corner; else the first."""
    cells, chosen = table.header.cells, table.sheet.context.reading.name_column
    if chosen is not None:
        return headings.column_named(chosen, cells, "--name-column")
    columns = range(max(len(cells), len(table.body[0].cells)))
    distinct = [column for column in columns if are_names(table.values(column))]
    of_names = [column for column in distinct if not _has_numbers(table, column)]
    in_corner = [column for column in distinct if not table.header.cell(column)]
    if of_names:
        return max(of_names, key=lambda column: headings.name_likeness(table.header.cell(column)))
    return in_corner[0] if in_corner else 0


def _labelled(table: Table, owner: int) -> Labelled:
    """The columns of the grid, which are not those of text or of facts about the owner."""
    cells, context = table.header.cells, table.sheet.context
    if context.reading.columns is not None:
        asked = context.reading.format in ("ranks", "scores")
        return [(cells[column], column) for column in named_columns(table)] if asked else []
    listed = set(map(fold, table.values(owner))) | table.sheet.partner_names
    others = [(label, column) for column, label in enumerate(cells) if label and column != owner]
    kept = [
        (label, column)
        for label, column in others
        if (fold(label) in listed and not headings.name_likeness(label))
        or _has_numbers(table, column)
        or not (table.cells([column]) or headings.is_remark(label))
    ]
    body = table.cells([column for _, column in kept])
    numbers = sum(value_of(cell) is not None for cell in body)
    if not numbers or numbers * 2 < len(body) or len(kept) < max(2, len(others) - len(kept)):
        return []
    facts = [quote(label) for label, _ in kept if headings.is_fact(label)]
    if facts and context.one_sided:
        raise InputError(
            f"{listing(facts)} may be no item; name the grid's columns with --columns, and use "
            "--format ranks or --format scores",
            line=table.header.number,
        )
    _require_headings(table, owner)
    return [(label, column) for label, column in kept if not headings.is_fact(label)]


def _has_numbers(table: Table, column: int) -> bool:
    return any(value_of(cell) is not None for cell in set(table.values(column)))


def _require_headings(table: Table, owner: int) -> None:
    for line in table.body:
        for column, cell in enumerate(line.cells):
            if cell and column != owner and not table.header.cell(column):
                raise InputError(
                    f"{quote(cell)} stands in a column without a name", line=line.number
                )
