"""Which columns of whole numbers are capacities and minimums."""

from __future__ import annotations

import re
from collections.abc import Collection
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, listing, quote
from certify.formats.assembly.account import Role
from certify.formats.assembly.items import capacity_of
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.table import Column, Table
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, is_nobody, is_number
from certify.model.arrays import Ints

NO_COLUMN = "none"
_SEATS = re.compile(
    r"capacit\w+|quotas?|seats?|places|slots|spots|spaces|pos(?:itions|ts)?|vacanc\w+|openings|beds"
    r"|\w*plätze|stellen|kapazität|cupos?|plazas|vagas|posti"
)
_UPPER = re.compile(r"max|m[aá]xi\w+|limit|upper|most|cap|ub")
_LOWER = re.compile(r"min|m[ií]nim\w+|mindest\w*|lower|least|lb")
_AMOUNT = re.compile(r"num(?:ber)?|no|nr|n|count|many|size|total|load|anzahl")
_GLUE = re.compile(r"of|the|at|per|to|how|can|you|take|available|allowed|bound|group|team|class")
# With one of these, a heading is about something other than the number of partners.
_OTHER_MEASURE = re.compile(
    r"id|age|year|grade|gpa|score|rank|phone|floor|code|zip|taken|filled|used|left|remaining|current"
    r"|previous|past|former"
)
_TAKEN = re.compile(r"\b(?:taken|filled|used|left|remaining)\b")
_PERIOD = re.compile(r"\b(?:per|this|next|each) (?:\w+ )?year\b")
_COUNT_IN_WORDS = re.compile(r"\b(?:\d{1,3}|one|two|three|four|five)\b")
_RANGE = re.compile(r"([0-9]{1,9}) ?(?:\.\.|[-–]|to) ?([0-9]{1,9})")
_SMALL = 1000
_ROLES: tuple[Role, ...] = ("capacity", "minimum")


class Evidence(IntEnum):
    """How plainly a heading speaks of a number of partners."""

    NONE = 0  # 'Rooms'
    VAGUE = 1  # 'Max hours'
    AMOUNT = 2  # 'Number of students'
    LIMIT = 3  # 'Max mentees', 'Vacancies'
    PLAIN = 4  # 'Capacity'


class Hint(NamedTuple):
    role: Role
    evidence: Evidence


class Quota(NamedTuple):
    capacity: int = 1
    lower_quota: int = 0


def quota_hint(heading: str) -> Hint | None:
    words = _words_of(heading)
    seats, upper, lower, amount, other = (
        any(map(pattern.fullmatch, words))
        for pattern in (_SEATS, _UPPER, _LOWER, _AMOUNT, _OTHER_MEASURE)
    )
    role: Role = "minimum" if lower and not upper else "capacity"
    is_id = len(words) == 2 and words[1] in ("no", "nr", "number") and not (seats or upper or lower)
    if other or is_id or not (seats or upper or lower or amount):
        return None
    if headings.CAPACITY.match(re.sub(r"(?i)^(?:min(?:imum)?|lower|upper)[\W_]*", "", heading)):
        return Hint(role, Evidence.PLAIN)
    general = (_UPPER, _LOWER, _AMOUNT, _GLUE)
    subject = " ".join(w for w in words if not any(p.fullmatch(w) for p in general))
    of_partners = headings.speaks_of_choosers(subject) or headings.name_likeness(subject) == 1
    if seats or ((upper or lower) and (of_partners or not subject)):
        return Hint(role, Evidence.LIMIT)
    if of_partners or (not subject and "size" in words):
        return Hint(role, Evidence.AMOUNT)
    return Hint(role, Evidence.VAGUE) if upper or lower else None


def quota_columns(
    table: Table,
    taken: Collection[Column],
    needed: Evidence,
    flags_apply: bool,
    is_smaller_side: bool = False,
) -> dict[Column, Role]:
    """The capacity and the minimum: as flags name them, or under a heading as plain as `needed`.

    With Evidence.NONE, the only column of whole numbers is the capacity. The smaller side of a
    market often has capacities, so any small numbers there draw a warning.
    """
    roles, named = _named_by_flags(table) if flags_apply else ({}, set())
    numeric = [column for column in table.besides([*taken, *roles]) if _holds_counts(column)]
    hints = {column: hint for column in numeric if (hint := quota_hint(column.heading))}
    if "capacity" not in named and needed <= Evidence.AMOUNT:
        _refuse_shared_limit(table, taken, numeric, hints)
    for role in (role for role in _ROLES if role not in named):
        bar = max(needed, Evidence.AMOUNT)
        found = [c for c, hint in hints.items() if hint.role == role and hint.evidence >= bar]
        if len(found) > 1:
            raise InputError(
                f"{listing([column.title for column in found])} are all limits, but an agent has "
                f"one {role}; name it with --{role}-column, and the others are not honoured",
                line=table.header.number,
            )
        roles |= dict.fromkeys(found, role)
    rest = [column for column in numeric if column not in roles]
    if needed == Evidence.NONE and "capacity" not in {*roles.values(), *named}:
        plausible = [column for column in rest if not _is_fact(column)] or rest
        if len(plausible) == 1:
            roles[plausible[0]] = "capacity"
            _warn_if_no_seats(plausible[0])
    if "capacity" not in named:
        missing = [role for role in _ROLES if role not in {*roles.values(), *named}]
        if "capacity" in missing and needed < Evidence.PLAIN:
            _warn_of_counts_in_words(table.besides([*taken, *roles, *numeric]))
        if "capacity" not in missing:
            _warn_of_taken_seats([column for column in rest if column not in roles])
        if needed > Evidence.NONE or "capacity" not in missing:
            are_usual = needed <= Evidence.AMOUNT or is_smaller_side
            _warn_of_unused([c for c in rest if c not in roles], hints, are_usual, missing)
    return roles


def quotas_of(table: Table, roles: dict[Column, Role]) -> Ints:
    """The capacity and the minimum in each row. An empty cell means one seat, or no minimum."""
    codes = {role: column.codes for column, role in roles.items()}
    words, blank = table.body.cells.words, np.zeros(len(table.body), np.int64)
    keys = (blank + codes.get("capacity", 0)) * len(words) + codes.get("minimum", 0)
    distinct, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    quotas = np.zeros((len(distinct), 2), np.int64)
    for k in firsts.argsort():
        capacity, minimum = divmod(int(distinct[k]), len(words))
        quotas[k] = quota_of(words[capacity], words[minimum], int(table.body.numbers[firsts[k]]))
    return quotas[places]


def quota_of(capacity: str, minimum: str, line: int | None) -> Quota:
    if span := _RANGE.fullmatch(capacity):
        capacity, minimum = span[2], minimum or span[1]
    lower = 0 if is_nobody(minimum) else capacity_of(minimum, line)
    return Quota(capacity_of(capacity or "1", line), lower)


def is_count(cell: str) -> bool:
    return is_number(cell) or _RANGE.fullmatch(cell) is not None


def _words_of(heading: str) -> list[str]:
    """'Mentees per year' is about mentees, and no year."""
    return re.findall(r"[^\W\d_]+", _PERIOD.sub("", headings.words(heading)))


def _named_by_flags(table: Table) -> tuple[dict[Column, Role], set[Role]]:
    reading = table.reading
    flags: dict[Role, str | None] = {
        "capacity": reading.capacity_column,
        "minimum": reading.minimum_column,
    }
    given = {role: str(name) for role, name in flags.items() if name is not None}
    roles = {
        table.named(name, f"--{role}-column"): role
        for role, name in given.items()
        if fold(name) != NO_COLUMN
    }
    return roles, set(given)


def _holds_counts(column: Column) -> bool:
    """A stray word among the numbers is then a fault in that cell, and no reason to skip them."""
    if headings.CAPACITY.match(column.heading):
        return True
    if not any(map(is_count, column.sample)):
        return False
    cells = {cell: n for cell, n in column.counts.items() if is_number(cell) or not is_nobody(cell)}
    whole = sum(n for cell, n in cells.items() if is_count(cell))
    hint = quota_hint(column.heading)
    is_limit = hint is not None and hint.evidence >= Evidence.LIMIT
    return whole > 0 and (is_limit or whole * 2 > sum(cells.values()))


def _is_fact(column: Column) -> bool:
    words = _words_of(column.heading)
    is_large = any(is_number(cell) and int(cell[:18]) >= _SMALL for cell in column.counts)
    return (
        is_large or any(map(_OTHER_MEASURE.fullmatch, words)) or column.words in ("#", "no", "nr")
    )


def _warn_if_no_seats(column: Column) -> None:
    """The only numbers in a list of items may be their years, credits or rooms."""
    words = _words_of(column.heading)
    is_amount = any(map(_AMOUNT.fullmatch, words)) and not _is_fact(column)
    if words and not (is_amount or quota_hint(column.heading) or any(map(_SEATS.fullmatch, words))):
        warn(
            f"{column.title}, with {quote(column.sample[0])}, is read as the capacity; if it is, "
            f"--capacity-column {quote(column.heading)} says so; if not, add a column 'Capacity'"
        )


def _warn_of_taken_seats(rest: list[Column]) -> None:
    for column in rest:
        if _TAKEN.search(column.words) and set(column.counts) != {"0"}:
            warn(
                f"{column.title} is not used, so all seats count as free; if some are taken, name "
                "a column of the free ones with --capacity-column"
            )


def _refuse_shared_limit(
    table: Table, taken: Collection[Column], numeric: list[Column], hints: dict[Column, Hint]
) -> None:
    """'Teacher max' beside 'Teacher' limits several rows together, which no market here can say."""
    groups = [
        column
        for column in table.besides([*numeric, *taken])
        if column.heading and len(column.distinct) < np.count_nonzero(column.codes)
    ]
    for limit in numeric:
        words = set(re.findall(r"[^\W\d_]{3,}", limit.words))
        if _is_fact(limit) or not (limit in hints or any(map(_AMOUNT.fullmatch, words))):
            continue
        for group in groups:
            is_named = any(word in limit.words for word in re.findall(r"\w{3,}", group.words))
            pairs = zip(group.cells, limit.cells, strict=True) if is_named else ()
            if is_named and len(set(filter(all, pairs))) <= len(group.counts):
                name, line = group.counts.most_common(1)[0][0], table.header.number
                raise InputError(
                    f"{limit.title} limits several rows together, such as those of {quote(name)}, "
                    "and such a limit cannot be honoured; to go on without it, delete the column "
                    "or name each row's own limit with --capacity-column",
                    line=line,
                )


def _warn_of_unused(
    rest: list[Column], hints: dict[Column, Hint], are_usual: bool, missing: list[Role]
) -> None:
    """Where capacities are usual, any small numbers may be them; elsewhere only limits."""
    suspects: dict[Role, list[Column]] = {}
    for column in rest if missing else ():
        hint = hints.get(column, Hint(missing[0], Evidence.NONE))
        is_likely = are_usual or hint.evidence >= Evidence.AMOUNT
        # 'Places left' is a fact beside a capacity, but may stand in for one.
        is_seats = hint.role == "capacity" and any(map(_SEATS.fullmatch, _words_of(column.heading)))
        if is_likely and (is_seats or not _is_fact(column)) and set(column.counts) != {"1"}:
            suspects.setdefault(hint.role, []).append(column)
    for role, columns in suspects.items():
        may_be_seats = role == "minimum" and columns[0] not in hints
        name = quote(columns[0].heading) if columns[0].heading else columns[0].index + 1
        warn(
            f"the numbers in {listing([column.title for column in columns], most=3)} are not "
            f"used; if they are each row's {role}, use --{role}-column {name}"
            + f"; if they are its capacity, use --capacity-column {name}"
            * may_be_seats
        )


def _warn_of_counts_in_words(columns: list[Column]) -> None:
    """Asked how many they take, people also answer 'Two' or 'Up to 3'."""
    for column in columns:
        hint = quota_hint(column.heading)
        is_asked = hint is not None and hint.evidence >= Evidence.AMOUNT
        if is_asked and all(_COUNT_IN_WORDS.search(fold(cell)) for cell in column.sample):
            warn(
                f"{column.title} is not used, as {quote(column.sample[0])} is no plain number; if "
                "it is a limit, write a number in each of its cells"
            )
