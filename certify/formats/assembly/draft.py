"""What every reader produces: the lists as the file gives them, with names not yet looked up."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from certify.errors import InputError
from certify.formats.options import Reading
from certify.formats.text.source import Source
from certify.model.instance import Instance


class Row(NamedTuple):
    owner: str
    entries: list[str]
    # Per entry, not decreasing, equal within a tie; None where the list is strict.
    ranks: list[int] | None
    line: int | None
    capacity: int = 1
    lower_quota: int = 0


@dataclass
class Draft:
    rows: list[Row]
    # The second side, where the file keeps two sides apart. Each side then has its own names.
    other: Draft | None = None
    # The file of these rows, if it is not the main one.
    file: str | None = None
    # All items with their capacities, where the file declares them.
    items: dict[str, int] | None = None
    # Capacities and lower quotas that the file gives apart from the lists, for any agent or item.
    quotas: list[Row] = field(default_factory=list)
    one_sided: bool = False
    # Owners and entries are named independently, as on the two edges of a grid.
    apart: bool = False
    # The number of columns of a bare matrix, which must be the size of the other side.
    width: int | None = None
    # The letters that the format puts before the numbers of its two sides.
    letters: str | None = None
    # Further names of agents (of items, if one-sided), each with the usual name.
    aliases: list[tuple[str, str]] = field(default_factory=list)
    # Rows of cells, where a one-sided market has no lines for its items.
    tabular: bool = False
    # Filled in by people, who may make the same choice twice.
    from_form: bool = False
    # Written by a program, so that similar spellings are different names.
    exact: bool = False
    # Agents are known by position, so that a matching may count differently.
    positional: bool = False


class Candidate(NamedTuple):
    """One way to read a file."""

    label: str
    # The values of the fields of Reading that choose it; "format" is always among them.
    flags: Mapping[str, object]
    draft: Callable[[], Draft]
    # Little speaks for it, so it stands alone only if it reads without dropping anything.
    doubtful: bool = False


class Context(NamedTuple):
    reading: Reading
    # The file of the other side, and whether this file is the second of the two.
    partner: Source | None = None
    second: bool = False

    @property
    def one_sided(self) -> bool:
        return self.partner is None and self.reading.items_do_not_vote

    @property
    def sided(self) -> bool:
        """Whether the lists name others than their owners."""
        return self.one_sided or self.partner is not None


class AliasedInstance(Instance):
    """An instance whose agents also answer to the IDs that they have in their file."""

    aliases: dict[str, list[int]]
    # The agents below this index are the first side; 0 where there are no sides.
    first_side: int
    positional: bool


class UnsupportedError(InputError):
    """The file fits the reading, but describes a market that we do not decide."""

    def located(self, file: str, line: int | None = None) -> InputError:
        return UnsupportedError(*super().located(file, line).args)
