"""Who votes and what the items are, in a one-sided market."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from certify.errors import InputError, quote
from certify.formats.assembly.draft import Draft
from certify.formats.assembly.fillers import fillers_among, warn_of_unknown_fillers
from certify.formats.assembly.look_alikes import warn_of_look_alikes
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.splitting import in_use, texts_of
from certify.formats.options import Reading
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold_all, grouped, is_number, whole_number
from certify.model.arrays import Flags, Ints
from certify.model.limits import MAX_CAPACITY


def voters_and_items(draft: Draft, with_quotas: list[str], reading: Reading) -> tuple[Draft, Rows]:
    """The draft of the voters alone, and a row for each item, whose list is not used."""
    if draft.other is not None:
        _ignore_lists(draft.other)
        return draft, Rows.of(draft.other.rows)
    if draft.items is not None:
        items = Rows.without_lists([*draft.items])
        quotas = items.all_quotas
        quotas[:, 0] = [*draft.items.values()]
        return draft, replace(items, quotas=quotas)
    return _undeclared(draft, with_quotas, reading)


def capacity_of(text: str, line: int | None) -> int:
    capacity = whole_number(text, "a capacity", line)
    if capacity > MAX_CAPACITY:
        raise InputError(f"a capacity is beyond the limit of {MAX_CAPACITY:,}", line=line)
    return capacity


def _ignore_lists(side: Draft) -> None:
    """A repeat still matters: it shows that a capacity was taken for a first choice."""
    rows = Rows.of(side.rows)
    for entry in () if side.from_form else np.flatnonzero(rows.repeats(rows.entries))[:1]:
        row, name = rows.row_with(entry), rows.words[rows.entries[entry]]
        raise InputError(f"{quote(row.owner)} lists {quote(name)} twice", side.file, row.line)
    if len(rows.entries):
        warn(
            "the second side does not vote in a one-sided market, so its lists are ignored; "
            "--two-sided, in place of any --one-sided, keeps them"
        )


def _undeclared(draft: Draft, with_quotas: list[str], reading: Reading) -> tuple[Draft, Rows]:
    """The items are whatever is listed. One of them may also stand as an owner without a list."""
    rows = Rows.of(draft.rows)
    codes = _listed_items(draft, rows, reading)
    is_listed = in_use(codes, rows.words)
    is_both = is_listed[rows.owners] & (rows.lengths > 0)
    quotas = np.tile([1, 0], (len(rows.words), 1))
    if not draft.apart and not (is_both.any() and _numbered_apart(draft, rows, is_listed)):
        for row in rows.select(is_both)[:1]:
            raise InputError(
                f"{quote(row.owner)} has a list and is also listed, but in a one-sided market "
                "the items have no lists",
                draft.file,
                row.line,
            )
        is_item = is_listed[rows.owners]
        if with_quotas and not rows.lengths.all():
            named = rows.positions_of(with_quotas)
            is_item[named[named >= 0]] = True
        is_item &= rows.lengths == 0
        owned = rows.owners[is_item]
        quotas[owned] = rows.all_quotas[is_item]
        codes = np.append(owned, codes[~in_use(owned, rows.words)[codes]])
        draft = replace(draft, rows=rows.select(~is_item)) if len(owned) else draft
    codes = _one_spelling_each(codes, rows, draft.exact)
    warn_of_look_alikes(rows, codes, with_quotas, draft.from_form and not draft.exact)
    items = Rows.without_lists(rows.words, codes)
    return draft, replace(items, quotas=quotas[codes])


def _listed_items(draft: Draft, rows: Rows, reading: Reading) -> Ints:
    """The codes of the entries that are no fillers, in the order of their first mention."""
    codes, mentions = rows.first_mentions()
    names = texts_of(codes, rows.words)
    fillers = fillers_among(names, draft, reading)
    if draft.from_form:
        warn_of_unknown_fillers(names if reading.fillers is None else [], draft, fillers)
    for position, name in enumerate(names if not draft.exact and "#" in "".join(names) else ()):
        if re.fullmatch(r"#[A-Z/0]+[!?]|#N/A", name) and name not in fillers:
            raise InputError(
                f"{quote(name)} is a spreadsheet error; correct or empty the cell",
                draft.file,
                rows.row_with(mentions[position]).line,
            )
    return codes[[name not in fillers for name in names]] if fillers else codes


def _numbered_apart(draft: Draft, rows: Rows, is_listed: Flags) -> bool:
    """Whether voters and items are both numbered, and the numbers cannot be one group's."""
    is_owner = in_use(rows.owners, rows.words)
    return all(map(is_number, texts_of(np.flatnonzero(is_owner | is_listed), rows.words))) and bool(
        draft.tabular
        or (is_listed & ~is_owner).any()
        or (rows.owners.repeat(rows.lengths) == rows.entries).any()
    )


def _one_spelling_each(codes: Ints, rows: Rows, is_exact: bool) -> Ints:
    """Names that differ in letter case are one item, unless some voter tells them apart."""
    # A name in quotes keeps its stray blanks.
    keys = [] if is_exact else [" ".join(k.split()) for k in fold_all(texts_of(codes, rows.words))]
    if len(set(keys)) < len(keys):
        uses = np.bincount(rows.entries, minlength=len(rows.words))
        usual = np.arange(len(rows.words))
        for positions in grouped(keys).values():
            if len(positions) > 1:
                usual[codes[positions]] = codes[positions][uses[codes[positions]].argmax()]
        merged = usual[rows.entries]
        apart = in_use(merged[rows.repeats(merged) & ~rows.repeats(rows.entries)], rows.words)
        codes = codes[(usual[codes] == codes) | apart[usual[codes]]]
    return codes
