"""What became of each column and row of a table."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from certify.errors import listing, printable, quote

if TYPE_CHECKING:
    from certify.formats.text.tables import Line

Role = Literal[
    "owner", "side", "choice", "partner", "rank", "score", "capacity", "minimum", "unused"
]
_MOST_NAMED_COLUMNS = 40


class ColumnRole(NamedTuple):
    # Counted from 1, as in the flags.
    number: int
    heading: str
    role: Role

    @property
    def title(self) -> str:
        return quote(self.heading) if self.heading else str(self.number)


class UnusedRow(NamedTuple):
    line: int
    reason: str


@dataclass(frozen=True)
class Account:
    """Every column that holds anything has a role. Every row is a heading, used, or unused."""

    file: str
    heading_lines: Sequence[int]
    columns: Sequence[ColumnRole]
    unused_rows: Sequence[UnusedRow]
    # The lines of a grid that give the capacity or the minimum of each column.
    quota_lines: Mapping[Role, int] = field(default_factory=dict)
    # Every row of the sheet, from the first title on.
    lines: Sequence[Line] = field(default=(), repr=False, compare=False)

    def rows(self) -> Iterator[tuple[int, str, list[str]]]:
        """The line, the role and the cells of each row that holds anything.

        The role is "heading", "answer", "capacity", "minimum", or why the row is unused.
        """
        roles = dict.fromkeys(self.heading_lines, "heading") | dict(self.unused_rows)
        roles |= {line: role for role, line in self.quota_lines.items()}
        return ((n, roles.get(n, "answer"), cells) for n, cells, _ in self.lines if cells)

    def with_role(self, role: Role) -> list[ColumnRole]:
        return [column for column in self.columns if column.role == role]

    def other_cells(self, line: int | None) -> dict[str, str]:
        """The cells of one row that are no part of the market, such as an e-mail address."""
        position = self._positions.get(line or 0)
        row = None if position is None else self.lines[position]
        cells: dict[str, str] = {}
        for number, heading, role in self.columns:
            if row is not None and role in ("unused", "side"):
                is_new = heading and heading not in cells
                cells[heading if is_new else f"{heading or 'Column'} {number}"] = row.cell(
                    number - 1
                )
        return cells

    def notes(self, with_file: bool) -> list[str]:
        """Sentences on where the quotas were found, and on what is unused."""
        where = f" in {printable(self.file)}" if with_file else ""
        quotas = [
            f"{column.role} from column {column.title}"
            for column in self.columns
            if column.role in ("capacity", "minimum") and column.heading
        ] + [f"{role} from line {line}" for role, line in self.quota_lines.items()]
        columns = [column.title for column in self.with_role("unused")]
        rows = [f"{line} ({reason})" for line, reason in sorted(self.unused_rows)]
        unused = [
            f"{noun}{'s' * (len(named) > 1)} {listing(named, most=most)}"
            for noun, named, most in (("column", columns, _MOST_NAMED_COLUMNS), ("line", rows, 8))
            if named
        ]
        parts = (("Quotas", quotas), ("Not used", unused))
        return [f"{topic}{where}: {'; '.join(facts)}." for topic, facts in parts if facts]

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "heading_lines": list(self.heading_lines),
            "columns": [column._asdict() for column in self.columns],
            "quota_lines": dict(self.quota_lines),
            "unused_rows": [row._asdict() for row in sorted(self.unused_rows)],
        }

    @cached_property
    def _positions(self) -> dict[int, int]:
        return {line.number: position for position, line in enumerate(self.lines)}
