"""What people put into a cell that they have no choice for."""

from __future__ import annotations

from collections import Counter
from itertools import chain

from certify.errors import listing, quote
from certify.formats.assembly.draft import Draft
from certify.formats.options import Reading
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, is_filler, is_nobody


def fillers_of(draft: Draft, reading: Reading) -> set[str]:
    """The entries that name nobody, unless an agent or a declared item is called so."""
    if draft.exact:
        return set()
    names = set(chain.from_iterable(row.entries for row in draft.rows))
    fillers = set(filter(is_nobody, names))
    if reading.fillers is not None:
        named = {fold(reading.fillers), *map(fold, reading.fillers.split(","))}
        return fillers | {name for name in names if fold(name) in named}
    if draft.from_form:
        fillers.update(name for name in names if is_filler(name) and name != "0")
        if "0" in names and reading.zero != "listed" and _only_pads("0", draft, fillers):
            fillers.add("0")
    return fillers


def warn_of_unknown_fillers(draft: Draft, fillers: set[str]) -> None:
    """Several people who end their lists with the same word twice have hardly made a slip."""
    lists = (row.entries for row in draft.rows)
    doubled = Counter(names[-1] for names in lists if len(names) > 1 and names[-1] == names[-2])
    suspects = [
        quote(name)
        for name, count in doubled.most_common(3)
        if count > 1 and name not in fillers and _only_pads(name, draft, fillers)
    ]
    if suspects:
        warn(
            f"{listing(suspects)} only ends lists, yet is read as an item; if it means no choice, "
            f"use --fillers {suspects[0]}"
        )


def _only_pads(name: str, draft: Draft, fillers: set[str]) -> bool:
    """Whether no real choice ever follows `name`, and it is nobody's only entry."""
    padding = {name, *fillers}
    return all(
        row.entries != [name] and padding.issuperset(row.entries[row.entries.index(name) :])
        for row in draft.rows
        if name in row.entries
    ) and all(row.owner != name for row in draft.rows)
