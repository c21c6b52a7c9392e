"""What a user can say about a file where the file does not say it itself."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from certify.errors import InputError, quote
from certify.formats.text.source import Source

TABLE_FORMATS = ("csv", "tsv", "xlsx", "xls", "ods")
GRID_FORMATS = ("ranks", "scores")
LONG_FORMATS = ("long", "long-scores")
FORMATS = (
    *("native", "json", "lists", "prosser", "algmatch", "algmatch-hr", "glasgow"),
    *("graphmatching", "mapel", "preflib", "choices", "order", "sides", "ranks", "scores"),
    *LONG_FORMATS,
    *TABLE_FORMATS,
)
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "blank": " "}
ALLOWED: dict[str, tuple[object, ...]] = {
    "format": FORMATS,
    "other_format": (*FORMATS, "auto"),
    "separator": tuple(SEPARATORS),
    "by": ("rows", "columns"),
    "count_from": (0, 1),
    "matching_from": (0, 1),
    "zero": ("listed", "unlisted"),
    "groups": ("tie", "order", "name"),
    "repeats": ("first", "last"),
    "unranked": ("last",),
    "unlisted": ("single",),
}
# These apply to the files of both sides, unless other_columns and so on speak for the second.
PER_SIDE = ("format", "header_row", "name_column", "columns")
AUTO = "auto"
_SYNONYMS = {"auto": None, "text": "native", "txt": "native"}

# For each field of Reading: its type, the word for its value, and its help.
Flags = dict[str, tuple[type, str | None, str]]
COMMON_FLAGS: Flags = {
    "format": (str, "NAME", f"The instance's format: {', '.join(FORMATS)}."),
    "one_sided": (bool, None, "The listed items have no lists and do not vote."),
    "two_sided": (bool, None, "Both sides vote, also with --capacities."),
    "other_side": (str, "FILE", "The lists of the second side."),
    "capacities": (str, "FILE", "The seats of each item; one-sided unless --two-sided."),
    "drop_unknown": (bool, None, "Drop entries that name someone without a list."),
    "repeats": (str, "first|last", "Which answer counts when someone answered twice."),
    "unranked": (str, "last", "Partners that someone did not rank are tied in last place."),
    "unlisted": (str, "single", "In a matching, someone placed outside their list is single."),
}
RARE_FLAGS: Flags = {
    "encoding": (str, "NAME", "The code page of files that are not Unicode."),
    "separator": (str, "NAME", "Between names: comma, semicolon, tab, bar or blank."),
    "by": (str, "WAY", "Each agent's list is one of the rows or columns."),
    "count_from": (int, "0|1", "The first agent's number in a file without IDs."),
    "zero": (str, "WORD", "A grid's 0 or less is listed or unlisted."),
    "groups": (str, "WORD", "Names in a cell or bracket are a tie, order or name."),
    "header_row": (int, "N", "The row of the headings; 0 if there is none."),
    "name_column": (str, "COLUMN", "The column, or the two, that name each row's owner."),
    "columns": (str, "A,B,...", "The columns of the choices, best first."),
    "side_column": (str, "COLUMN", "The column that tells two sides apart."),
    "capacity_column": (str, "COLUMN", "The column of the capacities, or none."),
    "minimum_column": (str, "COLUMN", "The column of the lower quotas, or none."),
    "fillers": (str, "A,B,...", "The cells that mean no choice, or none."),
    "scale": (str, "A,B,...", "The ratings in words that a grid holds, best first."),
    "other_format": (str, "NAME", "--format for the second side alone, or auto."),
    "other_header_row": (str, "N", "--header-row for the second side alone, or auto."),
    "other_name_column": (str, "COLUMN", "--name-column for the second side alone, or auto."),
    "other_columns": (str, "A,B,...", "--columns for the second side alone, or auto."),
    "sheet": (str, "NAME", "The instance's sheet in a workbook."),
    "other_sheet": (str, "NAME", "The second side's sheet."),
    "matching_sheet": (str, "NAME", "The matching's sheet."),
    "matching_from": (int, "0|1", "The first agent's number in the matching."),
    "pair_columns": (str, "A,B", "The matching's two columns."),
}


@dataclass(frozen=True)
class Reading:
    """The reading flags, as docs/formats.md describes them. None leaves a point to detection."""

    format: str | None = None
    one_sided: bool = False
    other_side: str | Path | Source | None = None
    capacities: str | Path | Source | None = None
    drop_unknown: bool = False
    encoding: str | None = None
    separator: str | None = None
    by: str | None = None
    count_from: int | None = None
    zero: str | None = None
    groups: str | None = None
    header_row: int | None = None
    name_column: str | None = None
    columns: str | None = None
    sheet: str | None = None
    other_sheet: str | None = None
    matching_sheet: str | None = None
    matching_from: int | None = None
    pair_columns: str | None = None
    two_sided: bool = False
    repeats: str | None = None
    unranked: str | None = None
    unlisted: str | None = None
    fillers: str | None = None
    scale: str | None = None
    side_column: str | None = None
    capacity_column: str | None = None
    minimum_column: str | None = None
    other_format: str | None = None
    other_header_row: int | str | None = None
    other_name_column: str | None = None
    other_columns: str | None = None

    def __post_init__(self) -> None:
        if isinstance(self.format, str):
            name = self.format.lower()
            object.__setattr__(self, "format", _SYNONYMS.get(name, name))
        for option, allowed in ALLOWED.items():
            value = getattr(self, option)
            if value is not None and value not in allowed:
                choices = ", ".join(map(str, allowed))
                raise InputError(f"{flag(option)} must be one of {choices}; got {quote(value)}")
        for path in (self.other_side, self.capacities):
            if path is not None and not isinstance(path, str | os.PathLike | Source):
                raise InputError(f"other_side and capacities name files; got {quote(path)}")
        if self.one_sided and self.two_sided:
            raise InputError("--one-sided and --two-sided exclude each other")
        row = self.other_header_row
        if row not in (None, AUTO) and not re.fullmatch("[0-9]{1,9}", str(row)):
            raise InputError(f"--other-header-row takes a number or {AUTO}; got {quote(row)}")

    def of_second_side(self) -> Reading:
        """The flags as they apply to the file of `other_side`."""
        changes: dict[str, Any] = {}
        for option in PER_SIDE:
            if (value := getattr(self, f"other_{option}")) == AUTO:
                changes[option] = None
            elif value is not None:
                changes[option] = int(value) if option == "header_row" else value
        return replace(self, **changes)

    @property
    def items_do_not_vote(self) -> bool:
        """A file of capacities implies a one-sided market, unless --two-sided says otherwise."""
        return self.one_sided or (self.capacities is not None and not self.two_sided)

    @property
    def files(self) -> tuple[str, ...]:
        """The input files that flags name."""
        paths = (self.other_side, self.capacities)
        return tuple(str(path) for path in paths if isinstance(path, str | os.PathLike))


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")
