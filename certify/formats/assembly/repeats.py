"""One row for each owner, where people may have answered twice."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from certify.errors import InputError, listing, quote
from certify.formats.assembly.account import UnusedRow
from certify.formats.assembly.draft import Draft, Row
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.splitting import in_use
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, fold_all, grouped, is_number


def without_repeats(
    draft: Draft, listers: Draft, keep: str | None
) -> tuple[Draft, list[UnusedRow]]:
    """`draft` with the `keep` answer of each owner, and the rows that are left out.

    `listers` is the side whose lists name these owners.
    """
    groups = _same_owner(draft, listers)
    if not groups:
        return draft, []
    from certify.formats.assembly.stamps import order_in_time

    rows = Rows.of(draft.rows)
    # Per place, the row that stands there; -1 for none.
    sources = np.arange(len(rows))
    unused, notes = [], []
    for positions in groups:
        answers = [draft.rows[position] for position in positions]
        if keep is None:
            _require_identical(answers, draft)
        # A sheet may have been sorted, so clear time stamps overrule its order.
        cells = [draft.account.other_cells(row.line) if draft.account else {} for row in answers]
        order = order_in_time(cells)
        kept = answers[(order or range(len(answers)))[-1 if keep == "last" else 0]]
        sources[positions] = -1
        sources[positions[0]] = positions[[answer is kept for answer in answers].index(True)]
        unused += [UnusedRow(a.line or 0, "repeated answer") for a in answers if a is not kept]
        basis = ", by the order of the rows" if keep and cells[0] and not order else ""
        notes.append(f"{quote(answers[0].owner)} (line {kept.line} counts{basis})")
    warn(f"answered more than once: {listing(notes, most=3)}")
    rows = replace(rows.select(sources[sources >= 0]), owners=rows.owners[sources >= 0])
    return replace(draft, rows=rows), unused


def _same_owner(draft: Draft, listers: Draft) -> list[list[int]]:
    """People type their own name in any letter case, but 'a' and 'A' may well be two agents."""
    rows = Rows.of(draft.rows)
    if not draft.from_form and in_use(rows.owners, rows.words).sum() == len(rows):
        return []
    keys = owners = rows.names
    if draft.from_form and (distinct := len(set(fold_all(owners)))) == len(owners):
        return []
    if draft.from_form and distinct < len(set(owners)):
        listed = set(Rows.of(listers.rows).listed).intersection(owners)
        apart = {key for key, found in grouped(map(fold, listed)).items() if len(found) > 1}
        keys = [name if _is_code(name) or fold(name) in apart else fold(name) for name in owners]
    if len(set(keys)) == len(keys):
        return []
    return [positions for positions in grouped(keys).values() if len(positions) > 1]


def _is_code(name: str) -> bool:
    return sum(map(str.isalpha, name)) < 2


def _require_identical(answers: list[Row], draft: Draft) -> None:
    first = answers[0]
    for later in answers[1:]:
        address = _other_address(first, later, draft)
        if draft.from_form and _content(first) == _content(later) and address is None:
            continue
        message = f"agent {quote(first.owner)} is defined twice"
        message += f", first on line {first.line}" * (first.line != later.line)
        message += "; --repeats first or --repeats last says which answer counts"
        if address is not None:
            message += f"; if they are two people, use --name-column {quote(address)}"
        elif draft.tabular and _mostly_repeats(draft) and Rows.of(draft.rows).lengths.max() <= 2:
            message += "; if each row holds one entry of a list, use --format long"
        elif draft.tabular and _mostly_repeats(draft):
            message += "; if the rows are for several days or rounds, give each a file of its own"
        if draft.account and draft.account.with_role("unused") and is_number(first.owner):
            message += "; if they are on two sides, name the column that says so with --side-column"
        raise InputError(message, draft.file, later.line)


def _mostly_repeats(draft: Draft) -> bool:
    return len({row.owner for row in draft.rows}) * 3 < len(draft.rows) * 2


def _content(row: Row) -> object:
    return list(map(fold, row.entries)), row.ranks, row.capacity, row.lower_quota


def _other_address(one: Row, other: Row, draft: Draft) -> str | None:
    """The heading under which two rows have different e-mail addresses."""
    if draft.account is None:
        return None
    ours, theirs = (draft.account.other_cells(row.line) for row in (one, other))
    for heading, cell in ours.items():
        if "@" in cell and "@" in theirs[heading] and fold(cell) != fold(theirs[heading]):
            return heading
    return None
