"""What a user can say about a file where the file does not say it itself."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from certify.errors import InputError, quote

TABLE_FORMATS = ("csv", "tsv", "xlsx")
FORMATS = (
    *("native", "json", "lists", "prosser", "algmatch", "algmatch-hr", "glasgow"),
    *("graphmatching", "mapel", "preflib", "choices", "order", "sides", "ranks", "scores"),
    *TABLE_FORMATS,
)
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "blank": " "}
_ALLOWED: dict[str, tuple[object, ...]] = {
    "format": FORMATS,
    "separator": tuple(SEPARATORS),
    "by": ("rows", "columns"),
    "count_from": (0, 1),
    "matching_from": (0, 1),
    "zero": ("listed", "unlisted"),
    "groups": ("tie", "order", "name"),
}
_SYNONYMS = {"auto": None, "text": "native", "txt": "native"}


@dataclass(frozen=True)
class Reading:
    """The reading flags, as docs/formats.md describes them. None leaves a point to detection."""

    format: str | None = None
    one_sided: bool = False
    other_side: str | Path | None = None
    capacities: str | Path | None = None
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

    def __post_init__(self) -> None:
        if isinstance(self.format, str):
            name = self.format.lower()
            object.__setattr__(self, "format", _SYNONYMS.get(name, name))
        for option, allowed in _ALLOWED.items():
            value = getattr(self, option)
            if value is not None and value not in allowed:
                choices = ", ".join(map(str, allowed))
                raise InputError(f"{flag(option)} must be one of {choices}; got {quote(value)}")
        for path in (self.other_side, self.capacities):
            if path is not None and not isinstance(path, str | os.PathLike):
                raise InputError(f"other_side and capacities name files; got {quote(path)}")

    @property
    def files(self) -> tuple[str, ...]:
        """The input files that flags name."""
        return tuple(str(path) for path in (self.other_side, self.capacities) if path is not None)


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")
