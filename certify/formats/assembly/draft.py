"""What every reader produces: the lists as the file gives them, with names not yet looked up."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from certify.errors import InputError, printable
from certify.formats.assembly.account import Account
from certify.formats.assembly.rows import Row as Row
from certify.formats.options import AUTO, PER_SIDE, Reading, flag
from certify.formats.text.source import Source
from certify.model.instance import Instance


@dataclass
class Draft:
    rows: Sequence[Row]
    # The second side, where the file keeps two sides apart. Each side then has its own names.
    other: Draft | None = None
    # The file of these rows, if it is not the main one.
    file: str | None = None
    # All items with their capacities, where the file declares them.
    items: dict[str, int] | None = None
    # Capacities and lower quotas that the file gives apart from the lists, for any agent or item.
    quotas: Sequence[Row] = ()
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
    # What became of each column and row, if the file is a table.
    account: Account | None = None


class Candidate(NamedTuple):
    """One way to read a file."""

    label: str
    # The values of the fields of Reading that choose it; "format" is always among them.
    flags: Mapping[str, object]
    draft: Callable[[], Draft]
    # Little speaks for it, so it stands alone only if it reads without dropping anything.
    doubtful: bool = False
    # Its columns hold names that may be chosen, so a fault in it must not let another reading win.
    firm: bool = False


class Context(NamedTuple):
    reading: Reading
    # The file of the other side, and whether this file is the second of the two.
    partner: Source | None = None
    second: bool = False
    capacities: Source | None = None

    @property
    def one_sided(self) -> bool:
        return self.partner is None and self.reading.items_do_not_vote

    @property
    def sided(self) -> bool:
        """Whether the lists name others than their owners."""
        return self.one_sided or self.partner is not None

    def own_flags(self, **flags: object) -> dict[str, object]:
        """`flags`, spelt so that they apply to this file alone where there are two."""
        if self.partner is None:
            return flags
        spelt: dict[str, object] = {}
        for option, value in flags.items():
            spelt[f"other_{option}" if self.second and option in PER_SIDE else option] = value
            if option in PER_SIDE and getattr(self.reading, f"other_{option}") is None:
                spelt.setdefault(f"other_{option}", AUTO)
        return spelt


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


class Offer(NamedTuple):
    """A reading that the user may choose."""

    label: str
    # Values for fields of Reading, to be added to those already given.
    flags: Mapping[str, object]

    @property
    def arguments(self) -> list[str]:
        """The same flags, as the words of a command line."""
        return [
            word
            for option, value in self.flags.items()
            for word in ([flag(option)] if value is True else [flag(option), str(value)])
        ]


class AmbiguousError(InputError):
    """The file can be read in several ways, and `readings` has the flags for each."""

    readings: Sequence[Offer] = ()

    @classmethod
    def between(
        cls, doubt: str, readings: Sequence[Offer], line: int | None = None, file: str | None = None
    ) -> AmbiguousError:
        import shlex

        choices = [printable(shlex.join(offer.arguments)) for offer in readings]
        width = max(map(len, choices))
        lines = [f"  {c:{width}}  {o.label}" for c, o in zip(choices, readings, strict=True)]
        ask = "choose one:" if len(lines) > 1 else "this may be meant:"
        error = cls("\n".join([f"{doubt}; {ask}", *lines]), file, line)
        error.readings = readings
        return error

    def located(self, file: str, line: int | None = None) -> InputError:
        error = AmbiguousError(*super().located(file, line).args)
        error.readings = self.readings
        return error
