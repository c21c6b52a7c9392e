"""Native text: one line `owner: list` per agent, after a count or not, and then its sections."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from certify.errors import InputError, quote
from certify.formats.assembly.draft import Candidate, Context, Draft, Row
from certify.formats.assembly.items import capacity_of
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.splitting import texts_of
from certify.formats.native.typed_text import TypedText, joined
from certify.formats.text.source import Source
from certify.formats.text.spelling import (
    fold,
    fold_all,
    is_number,
    require_count,
    tidy,
    whole_number,
)
from certify.formats.text.tokens import QUOTED, Phrasing, unquoted
from certify.model.arrays import Ints

ONE_SIDED, ITEMS, CAPACITIES = "@one-sided", "@items", "@capacities"
LABEL = "native text"
_OWNER = re.compile(rf'(?:({QUOTED})\s*|([^:"#]*)):')


def native_candidates(source: Source, context: Context) -> Iterator[Candidate]:
    text = TypedText(source)
    lines, frame = _sections(text)
    for separator, phrased in _phrasings(text, lines, frame, context):
        # A repeated choice of items is dropped, unless it shows that blanks stand inside names.
        # Among agents it is an error: it may be a slip for another, who would lose a partner.
        lenient = separator != "blank" and (frame.one_sided or context.one_sided)
        # Other tools put a whole strict list in square or curly brackets.
        for groups in ["tie", "order"] if text.wraps_each_list(lines) else [None]:
            label = LABEL
            label += {"comma": " with blanks inside names", "blank": "", None: ""}[separator]
            label += {"order": " with each list in brackets", "tie": "", None: ""}[groups]
            flags = {"format": "native", "separator": separator, "groups": groups}
            lists = partial(TypedText.rows, lines=lines, unwrap=groups == "order")
            draft = partial(_draft, phrased, lists, frame, lenient)
            yield Candidate(label, flags, draft)


def split_owner(text: str, line: int) -> tuple[str, str] | None:
    found = _OWNER.match(text)
    if found is None:
        return None
    owner = unquoted(found[1], line) if found[1] else tidy(found[2])
    if not owner and not found[1]:
        raise InputError("no name stands before the colon", line=line)
    return owner, text[found.end() :]


def directive(text: str) -> str | None:
    word = text.partition("#")[0].strip().lower() if text[:1] == "@" else None
    return word if word in (ONE_SIDED, ITEMS, CAPACITIES) else None


def quota_row(name: str, text: str, line: int) -> Row:
    """The row of `h: 2`, or of `h: 1..2` with a lower quota. `text` follows the colon."""
    lower, dots, upper = text.partition("#")[0].rpartition("..")
    capacity = capacity_of(tidy(upper) or ("" if dots else "1"), line)
    least = whole_number(tidy(lower), "a lower quota", line) if dots else 0
    if least > capacity:
        raise InputError(f"{quote(name)} has lower quota {least}, above its capacity", line=line)
    return Row(name, [], None, line, capacity, least)


def _sections(text: TypedText) -> tuple[Ints, Draft]:
    """The lines that hold lists, and a draft without rows that holds all else."""
    frame, count, section = Draft([]), None, None
    # The lines from each of these on belong to that section.
    starts: list[int] = [0]
    sections: list[str | None] = [None]
    for line in text.without_owner.tolist():
        content = text.content(line)
        if word := directive(content):
            frame.one_sided |= word != CAPACITIES
            section = section if word == ONE_SIDED else word
            starts.append(line)
            sections.append(section)
        elif count is None and _is_count(content) and not (text.with_owner[:1] < line).any():
            count = (
                whole_number(tidy(content.partition("#")[0]), "the number of agents", line),
                line,
            )
            require_count(*count)
        else:
            raise _without_colon(content, line, section)
    places = np.searchsorted(starts, text.with_owner, "right") - 1
    in_lists, in_items = (np.array([s == k for s in sections])[places] for k in (None, ITEMS))
    lines = text.with_owner[in_lists]
    quotas, is_item = _quotas(text, text.with_owner[~in_lists]), in_items[~in_lists]
    if ITEMS in sections:
        frame.items = _items(quotas.select(is_item))
    frame.quotas = quotas.select(~is_item | (quotas.all_quotas[:, 1] > 0))
    if count and count[0] != len(lines):
        raise InputError(f"announces {count[0]:,} agents, but has {len(lines):,}", line=count[1])
    return lines, frame


def _is_count(content: str) -> bool:
    return is_number(tidy(content.partition("#")[0]))


def _without_colon(content: str, line: int, section: str | None) -> InputError:
    split_owner(content, line)  # which refuses a colon without a name
    if content[0] == "@" and " " not in content:
        return InputError(
            f"unknown section {quote(content)}; there are {ONE_SIDED}, {ITEMS} and {CAPACITIES}",
            line=line,
        )
    expected = "agent: its choices" if section is None else "name: its capacity"
    return InputError(f"expected '{expected}', but {quote(content)} has no colon", line=line)


def _quotas(text: TypedText, lines: Ints) -> Rows:
    """Lines with the same word after the colon have the same quotas, so the first is read."""
    _, firsts, kinds = np.unique(text.lone_words(lines), return_index=True, return_inverse=True)
    table = np.zeros((len(firsts), 2), np.int64)
    for kind in firsts.argsort().tolist():
        line = int(lines[firsts[kind]])
        name, rest = split_owner(text.content(line), line) or ("", "")
        table[kind] = quota_row(name, rest, line)[4:]
    rows = Rows.without_lists(text.words, text.owners(lines))
    return replace(rows, lines=lines, quotas=table[kinds])


def _items(rows: Rows) -> dict[str, int]:
    items = dict(zip(rows.names, rows.all_quotas[:, 0].tolist(), strict=True))
    if len(items) < len(rows):
        seen = np.zeros(len(rows), bool)
        seen[np.unique(rows.owners, return_index=True)[1]] = True
        row = rows[int(seen.argmin())]
        raise InputError(f"item {quote(row.owner)} is defined twice", line=row.line)
    return items


def _draft(
    text: Callable[[], TypedText], lists: Callable[[TypedText], Rows], frame: Draft, lenient: bool
) -> Draft:
    rows = lists(text())
    return replace(frame, rows=rows, from_form=lenient and _repeats_are_slips(rows))


def _repeats_are_slips(rows: Rows) -> bool:
    """A word that most lists repeat is rather a part of names, as in `Room 1 Room 2`."""
    again = rows.keeping(rows.repeats(rows.entries))
    lists = np.bincount(again.entries[~again.repeats(again.entries)])
    return len(lists) > 0 and lists.max() * 2 <= max(len(rows), 2)


def _phrasings(
    text: TypedText, lines: Ints, frame: Draft, context: Context
) -> list[tuple[str | None, Callable[[], TypedText]]]:
    """Blanks separate, except inside a name that is known to hold them."""
    chosen, source = context.reading.separator, text.source
    plain, whole = lambda: text, cache(partial(TypedText, source, joined))
    if chosen is not None:
        return [(None, plain if chosen == "blank" else whole)]
    if frame.items is not None or not (context.sided or frame.one_sided):
        if not text.has_blank_in_a_name:
            return [(None, plain)]
        names = texts_of(text.owners(lines), text.words) if frame.items is None else [*frame.items]
        phrasing = _known_phrasing(names, text.bare_words(lines))
        return [(None, plain if phrasing is None else partial(TypedText, source, phrasing))]
    # Here nothing says what the names are. With a second file, the wrong reading will not fit.
    may_differ = context.partner or b"," in source.utf8 or b";" in source.utf8
    if may_differ and text.has_phrase(lines, needs_commas=context.partner is None):
        return [("blank", plain), ("comma", whole)]
    return [(None, plain)]


def _known_phrasing(names: list[str], bare: list[str]) -> Phrasing | None:
    """None where every bare word is a name, and no longer name is made of such words."""
    if not bare or not any(" " in name for name in names):
        return None
    # A name in quotes keeps its stray blanks.
    known, words = {" ".join(name.split()) for name in fold_all(names)}, set(fold_all(bare))
    if words <= known and not any(" " in k and words.issuperset(k.split(" ")) for k in known):
        return None
    return partial(_known_phrases, known)


def _known_phrases(known: set[str], words: list[str]) -> list[str]:
    whole = " ".join(words)
    if len(words) == 1 or not all(fold(word) in known for word in words):
        return [whole]
    if fold(whole) in known:
        raise InputError(
            f"{quote(whole)} is one agent or several; use double quotes or commas, or --separator"
        )
    return words
