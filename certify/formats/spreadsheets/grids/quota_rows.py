"""The rows of a grid that are about its columns, such as 'Capacity', and hold nobody's list."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from certify.errors import quote
from certify.formats.assembly.account import Role
from certify.formats.assembly.draft import Row
from certify.formats.assembly.rows import Rows
from certify.formats.spreadsheets.columns.owners import Owner
from certify.formats.spreadsheets.columns.quotas import (
    Evidence,
    Quota,
    quota_hint,
    quota_of,
)
from certify.formats.spreadsheets.columns.table import (
    Column,
    Table,
)
from certify.formats.spreadsheets.grids.blocks import (
    Block,
    ranking_rows,
)
from certify.formats.spreadsheets.grids.strays import is_off_the_scale, sample_of
from certify.formats.spreadsheets.values import rankings, value_of
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold


def without_quota_rows(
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
    # The first and last rows mostly settle it, which spares a look at a large grid.
    if (~rankings(sample_of([*block.labels]), strict=True)).sum() != 1 and position in (0, -1):
        return False
    ranks = ranking_rows(block.labels, strict=True)
    return len(ranks) > 2 and not ranks[position] and bool(ranks.sum() == len(ranks) - 1)


def with_quotas(rows: Sequence[Row], limits: dict[str, Quota]) -> Rows:
    rows = Rows.of(rows)
    return replace(rows, quotas=np.array([limits.get(name, Quota()) for name in rows.names]))


def warn_of_odd_row(table: Table, block: Block, owners: list[str]) -> None:
    """A row of seats or sums stands at the top or the bottom, and has a number in each column."""
    for position in () if block.questions else (-1, 0):
        row = table.body[position]
        if not all(value_of(row.cell(column.index)) for column in block.labels):
            continue
        if is_off_the_scale([*block.labels], position):
            sign = "has larger numbers than all others"
        elif _is_odd_row(table, block, position):
            sign = "is the only row that is no strict ranking"
        else:
            continue
        warn(
            f"line {row.number}, {quote(owners[position])}, is read as a voter, but {sign}; if it "
            "gives the seats, call it 'Capacity', and if it sums up the others, delete it"
        )
