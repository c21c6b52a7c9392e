"""The columns besides the choices. One that holds listed names is a choice too, or a doubt."""

from __future__ import annotations

import re
from collections.abc import Collection

from certify.errors import InputError, did_you_mean, listing, quote
from certify.formats.assembly.draft import AmbiguousError, Offer
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.owners import Owner
from certify.formats.spreadsheets.columns.quotas import quota_hint
from certify.formats.spreadsheets.columns.table import Column, Table, names_in
from certify.formats.spreadsheets.lists.cells import names_within
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, fold_all, is_filler


def continued(table: Table, choices: list[Column], offered: Collection[Column]) -> list[Column]:
    """`choices`, and the columns to their right that are plainly later choices: 'Backup'."""
    own_words = {word for column in choices for word in re.findall(r"[^\W\d]+", column.words)}
    later = []
    for column in table.besides([*choices, *offered]):
        is_later = headings.LATER.search(column.words) and not headings.is_unwanted(column.words)
        if not is_later or column.index < choices[-1].index or column.kind is None:
            continue
        # 'Last choice' and 'Reserve project' after 'Project 2' are choices, but not 'Last name'.
        rest = set(re.findall(r"[^\W\d]+", headings.LATER.sub("", column.words))) - own_words
        is_plain = all(headings.CHOICE.search(word) or word.startswith("option") for word in rest)
        is_alike = column.kind == choices[0].kind and column.words not in ("last", "final")
        # 'Last club attended' has the same names as the choices, so only the user can say.
        may_be_past = re.match(r"last(?: \w+){2}", column.words) and not re.search(
            rf"resort|option|{headings.CHOICE.pattern}", column.words
        )
        if (is_plain and is_alike) or (not may_be_past and holds_choices(table, column, choices)):
            later.append(column)
    return choices + sorted(later, key=lambda column: bool(re.search("last|final", column.words)))


def holds_choices(table: Table, column: Column, choices: list[Column]) -> bool:
    """Whether its cells are names from the same pool as those of `choices`."""
    return _holds(column, _pool(table, choices, None), choices)


def require_no_other_choices(
    table: Table, choices: list[Column], owner: Owner, offered: Collection[Column]
) -> None:
    """Stop where an unused column may hold choices. Those `offered` have readings of their own."""
    rest = table.besides([*choices, *owner.columns, *offered])
    for column in rest:
        if column.index >= len(table.header.cells) and table.heading_lines:
            cell, line = table.first_cell(column)
            raise InputError(
                f"{quote(cell)} stands in a column without a heading; give column "
                f"{column.index + 1} one, or name the choices with --columns",
                line=line,
            )
    negative = [column for column in rest if headings.may_be_last_choice(column.words)]
    rest = [column for column in rest if not headings.is_unwanted(column.words)]
    pool = _pool(table, choices, owner) if rest or negative else set()
    if last := [
        c for c in negative if _holds(c, pool, choices) and _adds_entries(c, choices, owner)
    ]:
        flags = table.context.own_flags(columns=table.address(choices + last))
        warn(
            f"the names in {listing([column.title for column in last])} are not used; if they are "
            f"acceptable in last place, use {' '.join(Offer('', flags).arguments)}"
        )
    suspects = [
        column
        for column in rest
        if (_holds(column, pool, choices) and _adds_entries(column, choices, owner))
        or _is_headed_alike(column, choices)
    ]
    if not suspects:
        return
    first = suspects[0]
    doubt = f"{first.title} may hold a choice, but is not headed like the others"
    if not first.folded.isdisjoint(pool):
        cell, line = table.first_cell(first, pool)
        doubt += f" ({quote(cell)} on line {line} is a name that may be chosen)"
    before = [column for column in suspects if column.index < choices[0].index]
    after = [column for column in suspects if column not in before]
    options = {f"{first.title} holds a choice": before + choices + after, "it does not": choices}
    offers = [
        Offer(label, table.context.own_flags(columns=table.address(columns)))
        for label, columns in options.items()
    ]
    raise AmbiguousError.between(doubt, offers, table.header.number)


def _pool(table: Table, choices: list[Column], owner: Owner | None) -> set[str]:
    """The folded names that may be chosen."""
    pool = set(names_in(choices))
    if table.sheet.elsewhere:
        # The other file's own names are in the column that has most of ours.
        names = max(
            (names for _, names in table.sheet.elsewhere), key=lambda names: len(names & pool)
        )
        pool |= names if names & pool else set()
    if owner is not None and owner.columns and not table.context.sided:
        pool.update(owner.columns[0].folded if len(owner.columns) == 1 else fold_all(owner.names))
    return {name for name in pool if not is_filler(name)} if len(pool) < 10_000 else pool


def _holds(column: Column, pool: set[str], choices: list[Column]) -> bool:
    if column.is_empty:
        return False
    if column.kind in ("time", "address") and column.kind != choices[0].kind:
        return False
    share = column.share_among(pool)
    is_next = any(abs(column.index - choice.index) == 1 for choice in choices)
    if column.kind == "number":
        # Years and counts are small numbers too, but soon repeat an entry of their row.
        is_other = headings.is_fact(column.heading) or quota_hint(column.heading)
        follows = is_next and column.index > min(choice.index for choice in choices)
        if is_other or not (follows or headings.is_choice(column.words)) or share <= 0.5:
            return False
        rows = zip(column.cells, *(choice.cells for choice in choices), strict=True)
        return sum(bool(cell) and cell in row for cell, *row in rows) * 20 <= len(column.cells)
    if share == 0:
        share = sum(name in pool for name in names_within(column.counts)) / (2 * len(column.counts))
        return share >= 1
    is_remark = headings.is_remark(column.heading)
    return share * 2 >= 1 or (not is_remark and (is_next or share * 4 >= 1))


def _adds_entries(column: Column, choices: list[Column], owner: Owner) -> bool:
    """A column such as 'Assigned' or 'Nickname' only repeats what its row has already."""
    others = [choice.cells for choice in choices] + [part.cells for part in owner.columns]
    return any(
        cell and cell not in row and not is_filler(cell) and fold(cell) not in names_within(row)
        for cell, *row in zip(column.cells, *others, strict=True)
    )


def _is_headed_alike(column: Column, choices: list[Column]) -> bool:
    """A misspelt 'Chioce 3' may hold only names that nobody chose earlier."""
    stems = headings.families([choice.heading for choice in choices])
    return any(
        (headings.is_choice(stem) or did_you_mean(stem, stems))
        and members[0][0] == len(choices) + 1
        for stem, members in headings.families([column.heading]).items()
    )
