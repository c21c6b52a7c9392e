"""Names that changed their look on the way through a spreadsheet."""

from __future__ import annotations

import json
import re
from functools import cached_property

from certify.errors import listing, quote
from certify.formats.text.source import warn
from certify.formats.text.spelling import Speller, grouped, is_number
from certify.model.names import Names

_ISO_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[ T]00:00:00)?")
_LOCAL_DATE = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{4})")


class Retyped:
    """Undoes our own protection of a cell, lost leading zeros, and another way to write a date."""

    def __init__(self, names: Names, speller: Speller) -> None:
        self._names, self._speller = names, speller
        self._changes: dict[str, str] = {}

    def find(self, text: str, noted: bool = False) -> list[int]:
        """The one agent that fits, or none. With `noted`, a guess is kept for the warning."""
        if (agent := self._names.by_label.get(_unprotected(text))) is not None:
            return [agent]
        found = {agent for key in _keys(text) for agent in self._by_key.get(key, ())}
        if len(found) != 1 or self._speller.fits(text):
            return []
        if noted:
            self._changes[text] = self._names.labels[min(found)]
        return list(found)

    def report(self) -> None:
        if self._changes:
            changes = [f"{quote(old)} as {quote(new)}" for old, new in self._changes.items()]
            warn(f"read {listing(changes, most=3)}")

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        # A name whose day and month could be swapped gives no key.
        keys = (_keys(label) for label in self._names.labels)
        return grouped(found.pop() if len(found) == 1 else "" for found in keys)


def protected(label: str) -> str:
    """A cell that stands for `label` and nothing else, whatever its characters."""
    return "\\" + re.sub(r"[^\w\\]|_(?=x)", lambda c: f"\\u{ord(c[0]):04x}", _escaped(label))


def _escaped(label: str) -> str:
    return json.dumps(label)[1:-1].replace("\\\\", "\\u005c").replace('\\"', "\\u0022")


def _unprotected(text: str) -> str:
    if text.startswith("\\"):
        try:
            return str(json.loads(f'"{text[1:]}"'))
        except ValueError:
            return text
    # The apostrophe that keeps a cell of a CSV file from being a formula.
    return text.removeprefix("'")


def _keys(text: str) -> set[str]:
    if is_number(text):
        return {text.lstrip("0") or "0"}
    if found := _ISO_DATE.fullmatch(text):
        return {"-".join(found.groups())}
    if found := _LOCAL_DATE.fullmatch(text):
        first, second, year = map(int, found.groups())
        year += 2000 * (year < 100)
        return {f"{year}-{m:02}-{d:02}" for m, d in ((first, second), (second, first)) if m <= 12}
    return set()
