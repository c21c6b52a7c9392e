"""Native text: one line `owner: list` per agent, after a count or not."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from certify.errors import InputError, quote
from certify.formats.assembly.draft import Candidate, Context, Draft, Row
from certify.formats.assembly.items import capacity_of
from certify.formats.text.source import Source
from certify.formats.text.spelling import fold, is_number, require_count, tidy, whole_number
from certify.formats.text.tokens import QUOTED, WORD, Phrasing, ranked_names, tokens, unquoted

ONE_SIDED, ITEMS, CAPACITIES = "@one-sided", "@items", "@capacities"
LABEL = "native text"
_OWNER = re.compile(rf'(?:({QUOTED})\s*|([^:"#]*)):')

# An owner, the text of its list, and the number of its line.
Typed = tuple[str, str, int]


def native_candidates(source: Source, context: Context) -> Iterator[Candidate]:
    typed, frame = _sections(source)
    for separator, phrasing in _phrasings(typed, frame, context):
        # A repeated choice of items is dropped, unless it shows that blanks stand inside names.
        # Among agents it is an error: it may be a slip for another, who would lose a partner.
        lenient = separator != "blank" and (frame.one_sided or context.one_sided)
        for groups in _bracket_meanings(typed, context):
            label = LABEL
            label += {"comma": " with blanks inside names", "blank": "", None: ""}[separator]
            label += {"order": " with each list in brackets", "tie": "", None: ""}[groups]
            flags = {"format": "native", "separator": separator, "groups": groups}
            yield Candidate(label, flags, partial(_draft, typed, frame, phrasing, groups, lenient))


def split_owner(text: str, line: int) -> tuple[str, str] | None:
    found = _OWNER.match(text)
    if found is None:
        return None
    owner = unquoted(found[1], line) if found[1] else tidy(found[2])
    if not owner and not found[1]:
        raise InputError("no name stands before the colon", line=line)
    return owner, text[found.end() :]


def directive(text: str) -> str | None:
    word = text.partition("#")[0].strip().lower() if text[0] == "@" else None
    return word if word in (ONE_SIDED, ITEMS, CAPACITIES) else None


def quota_row(name: str, text: str, line: int) -> Row:
    """The row of `h: 2`, or of `h: 1..2` with a lower quota. `text` follows the colon."""
    lower, dots, upper = text.partition("#")[0].rpartition("..")
    capacity = capacity_of(tidy(upper) or ("" if dots else "1"), line)
    least = whole_number(tidy(lower), "a lower quota", line) if dots else 0
    if least > capacity:
        raise InputError(f"{quote(name)} has lower quota {least}, above its capacity", line=line)
    return Row(name, [], None, line, capacity, least)


def _sections(source: Source) -> tuple[list[Typed], Draft]:
    """The lists, and a draft without rows that holds all else."""
    typed: list[Typed] = []
    frame, count, section = Draft([]), None, None
    for line, text in source.content():
        if word := directive(text):
            frame.one_sided |= word != CAPACITIES
            frame.items = {} if word == ITEMS and frame.items is None else frame.items
            section = section if word == ONE_SIDED else word
        elif parts := split_owner(text, line):
            if section is None:
                typed.append((*parts, line))
            else:
                _add_quota(frame, quota_row(*parts, line), section)
        elif text[0] == "@" and " " not in text:
            raise InputError(
                f"unknown section {quote(text)}; there are {ONE_SIDED}, {ITEMS} and {CAPACITIES}",
                line=line,
            )
        elif not typed and count is None and is_number(bare := tidy(text.partition("#")[0])):
            count = whole_number(bare, "the number of agents", line), line
            require_count(*count)
        else:
            expected = "agent: its choices" if section is None else "name: its capacity"
            raise InputError(f"expected '{expected}', but {quote(text)} has no colon", line=line)
    if count and count[0] != len(typed):
        raise InputError(f"announces {count[0]:,} agents, but has {len(typed):,}", line=count[1])
    return typed, frame


def _add_quota(frame: Draft, row: Row, section: str) -> None:
    if section == ITEMS and frame.items is not None:
        if row.owner in frame.items:
            raise InputError(f"item {quote(row.owner)} is defined twice", line=row.line)
        frame.items[row.owner] = row.capacity
    if section == CAPACITIES or row.lower_quota:
        frame.quotas.append(row)


def _draft(
    typed: list[Typed], frame: Draft, phrasing: Phrasing | None, groups: str | None, lenient: bool
) -> Draft:
    rows = []
    for owner, text, line in typed:
        if groups == "order":
            text = _unwrapped(text) or ""
        try:
            rows.append(Row(owner, *ranked_names(text, line, phrasing), line))
        except InputError as error:
            raise InputError(error.cause, line=line) from None
    return replace(frame, rows=rows, from_form=lenient and _repeats_are_slips(rows))


def _repeats_are_slips(rows: list[Row]) -> bool:
    """A word that most lists repeat is rather a part of names, as in `Room 1 Room 2`."""
    repeated = Counter(
        name
        for row in rows
        if len(set(row.entries)) < len(row.entries)
        for name, mentions in Counter(row.entries).items()
        if mentions > 1
    )
    return bool(repeated) and max(repeated.values()) * 2 <= max(len(rows), 2)


def _phrasings(
    typed: list[Typed], frame: Draft, context: Context
) -> list[tuple[str | None, Phrasing | None]]:
    """Blanks separate, except inside a name that is known to hold them."""
    chosen = context.reading.separator
    if chosen is not None:
        return [(None, None if chosen == "blank" else _joined)]
    if frame.items is not None or not (context.sided or frame.one_sided):
        names = [owner for owner, _, _ in typed] if frame.items is None else list(frame.items)
        if not any(" " in name for name in names):
            return [(None, None)]
        return [(None, partial(_known_phrases, set(map(fold, names))))]
    # Here nothing says what the names are. With a second file, the wrong reading will not fit.
    lists = [(text, line) for _, text, line in typed]
    if any(_has_phrase(*entry) for entry in lists) and (
        context.partner or any(re.search("[,;]", text.partition("#")[0]) for text, _ in lists)
    ):
        return [("blank", None), ("comma", _joined)]
    return [(None, None)]


def _has_phrase(text: str, line: int) -> bool:
    """Whether two words stand side by side outside brackets."""
    depth, previous = 0, ""
    for kind, _ in tokens(text, line):
        depth += (kind in "([{") - (kind in ")]}")
        if kind == previous == WORD and not depth:
            return True
        previous = kind
    return False


def _joined(words: list[str]) -> list[str]:
    return [" ".join(words)]


def _known_phrases(known: set[str], words: list[str]) -> list[str]:
    whole = " ".join(words)
    each_known = [fold(word) in known for word in words]
    if fold(whole) not in known:
        return words if all(each_known) else [whole]
    if len(words) > 1 and all(each_known):
        raise InputError(
            f"{quote(whole)} is one agent or several; use double quotes or commas, or --separator"
        )
    return [whole]


def _bracket_meanings(typed: list[Typed], context: Context) -> list[str | None]:
    """Other tools put a whole strict list in square or curly brackets."""
    lists = (text for _, text, _ in typed if text.partition("#")[0].strip())
    first = next(lists, "")
    if _unwrapped(first) is None or any(_unwrapped(text) is None for text in lists):
        return [None]
    return ["tie", "order"]


def _unwrapped(text: str) -> str | None:
    found = re.fullmatch(rf'\s*[\[{{]((?:{QUOTED}|[^"#])*)[\]}}][\s,;]*+(?:#.*)?', text)
    return found[1] if found else None
