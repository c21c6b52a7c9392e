"""Who votes and what the items are, in a one-sided market."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from certify.errors import InputError, listing, quote
from certify.formats.assembly.draft import Draft, Row
from certify.formats.assembly.fillers import warn_of_unknown_fillers
from certify.formats.text.source import warn
from certify.formats.text.spelling import (
    fold,
    grouped,
    is_number,
    whole_number,
)
from certify.model.limits import MAX_CAPACITY


def voters_and_items(
    draft: Draft, with_quotas: list[Row], fillers: set[str]
) -> tuple[Draft, list[Row]]:
    """The draft of the voters alone, and a row without a list for each item."""
    if draft.other is not None:
        _ignore_lists(draft.other)
        return draft, [row._replace(entries=[], ranks=None) for row in draft.other.rows]
    if draft.items is not None:
        return draft, [Row(name, [], None, None, seats) for name, seats in draft.items.items()]
    return _undeclared(draft, with_quotas, fillers)


def capacity_of(text: str, line: int | None) -> int:
    capacity = whole_number(text, "a capacity", line)
    if capacity > MAX_CAPACITY:
        raise InputError(f"a capacity is beyond the limit of {MAX_CAPACITY:,}", line=line)
    return capacity


def _ignore_lists(side: Draft) -> None:
    """A repeat still matters: it shows that a capacity was taken for a first choice."""
    for row in side.rows:
        for name, places in grouped(() if side.from_form else row.entries).items():
            if len(places) > 1:
                raise InputError(
                    f"{quote(row.owner)} lists {quote(name)} twice", side.file, row.line
                )
    if any(row.entries for row in side.rows):
        warn(
            "the second side does not vote in a one-sided market, so its lists are ignored; "
            "--two-sided, in place of any --one-sided, keeps them"
        )


def _undeclared(draft: Draft, with_quotas: list[Row], fillers: set[str]) -> tuple[Draft, list[Row]]:
    """The items are whatever is listed. One of them may also stand as an owner without a list."""
    listed = {name: row for row in draft.rows for name in row.entries}
    listed = {name: row for name, row in listed.items() if name not in fillers}
    if draft.from_form:
        warn_of_unknown_fillers(draft, fillers)
    if not draft.exact:
        for name, row in listed.items():
            if re.fullmatch(r"#[A-Z/0]+[!?]|#N/A", name):
                raise InputError(
                    f"{quote(name)} is a spreadsheet error; correct or empty the cell",
                    draft.file,
                    row.line,
                )
    if draft.apart or _numbered_apart(draft, set(listed)):
        return draft, [Row(name, [], None, None) for name in _one_spelling_each([*listed], draft)]
    for row in draft.rows:
        if row.entries and row.owner in listed:
            raise InputError(
                f"{quote(row.owner)} has a list and is also listed, but in a one-sided market "
                "the items have no lists",
                draft.file,
                row.line,
            )
    named = {*listed, *(row.owner for row in with_quotas)}
    items = {row.owner: row for row in draft.rows if row.owner in named and not row.entries}
    voters = [row for row in draft.rows if row.owner not in items]
    names = _one_spelling_each([*items, *(name for name in listed if name not in items)], draft)
    return replace(draft, rows=voters), [
        items.get(name, Row(name, [], None, None)) for name in names
    ]


def _numbered_apart(draft: Draft, listed: set[str]) -> bool:
    """Whether voters and items are both numbered, and the numbers cannot be one group's."""
    rows = draft.rows
    owners = {row.owner for row in rows}
    return (
        all(map(is_number, owners | listed))
        and any(row.entries and row.owner in listed for row in rows)
        and (draft.tabular or not listed <= owners or any(row.owner in row.entries for row in rows))
    )


def _one_spelling_each(names: list[str], draft: Draft) -> list[str]:
    """Names that differ in letter case are one item, unless some voter tells them apart."""
    uses = Counter(name for row in draft.rows for name in row.entries)
    groups = {key: found for key, found in grouped(map(fold, names)).items() if len(found) > 1}
    for row in draft.rows if groups and not draft.exact else ():
        for key, found in grouped(map(fold, set(row.entries))).items():
            if len(found) > 1:
                groups.pop(key, None)
    rarer = {
        names[position]
        for found in ([] if draft.exact else groups.values())
        for position in sorted(found, key=lambda position: -uses[names[position]])[1:]
    }
    names = [name for name in names if name not in rarer]
    _warn_of_look_alikes(names, uses)
    return names


def _warn_of_look_alikes(names: list[str], uses: Counter[str]) -> None:
    """No list of items exists that would show a misspelling, which then is an item of its own."""
    first_with: dict[str, str] = {}
    alike: dict[str, None] = {}
    for name in names:
        text = fold(name).strip(".!?'\" ")
        # Dropping one inner letter of a long word makes two names meet that are one slip apart.
        words = re.finditer(r"[^\W\d_]{5,}", text[:60])
        cuts = [cut for word in words for cut in range(word.start() + 1, word.end() - 1)]
        for key in (text, *(text[:cut] + text[cut + 1 :] for cut in cuts)):
            other = first_with.setdefault(key, name)
            if other != name and min(uses[other], uses[name]) == 1 and len(key) > 1:
                alike[f"{quote(other)} and {quote(name)}"] = None
    if alike:
        warn(f"these items are spelt alike but read as different: {listing([*alike], most=3)}")
