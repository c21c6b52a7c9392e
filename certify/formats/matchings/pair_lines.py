"""Typed pairs: `a b`, `a, b`, `a-b`, `a -> b`, `a: b`, `(a, b) (c, d)` and `a-b c-d`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from certify.errors import InputError, quote
from certify.formats.matchings.agent_lookup import AgentLookup
from certify.formats.matchings.groups import names_in
from certify.formats.text.source import Source
from certify.formats.text.spelling import is_nobody, is_number, tidy
from certify.formats.text.tables import Line
from certify.formats.text.tokens import CLOSERS, NAME, QUOTED, WORD, tokens

_ARROW = re.compile(rf"({QUOTED}?)|<?-{{1,2}}>|<?=>|[→↔]|(?<=\S) +(?:--?|[–—&]) +(?=[^\s#])")
_MOST_WORDS = 20
# What numbers a line or names its pair: `1.`, a bullet, `Pair 1:`, `Room A:`.
_LABEL = re.compile(
    r"(?i)(?:\d+[.)]|[-*•])\s+|((?:pair|room|match|team|group|couple)\b[^:,]{0,20}|[^\W\d]+ #?\d+):"
)
_BULLET = re.compile(r"(?:\d+[.)]|[-*•])\s+")
# The line below the header of a table in Markdown, or in a database's console.
_RULE = re.compile(r"(?=.*---)[-|+: ]+")
_RANK = re.compile(r"(?i) \((?:\w+ (?:choice|preference)|(?:choice|preference|rank) #?\d+)\)$")
_VERB = re.compile(
    r"(?i)\s+(?:(?:is |was )?(?:matched|paired|assigned|allocated|engaged|married|placed|goes"
    r"|rooms) (?:with|to|in)|gets|got|with|and)\s+"
    r"|\s+(?:is|stays|remains) (?=single|un|not )"
)
# `Kelp: ...`, also with a count as in `Kelp (2 of 3): ...`.
_HOLDER = re.compile(r"([^:\"#]+?)\s*(?:\([^()]*\)\s*)?(?::|->|=>|→)([^\"#]*)")


def typed_lines(source: Source, lookup: AgentLookup) -> Iterator[Line]:
    """One row of cells for each pair, with whatever else stands beside it."""
    in_section = False  # below a line such as `Kelp:`, where a dash is a bullet and not nobody
    for line, text in source.content():
        if in_section and (bullet := _BULLET.match(text)):
            yield Line(line, [tidy(text[bullet.end() :])])
            continue
        if _RULE.fullmatch(text):
            continue
        text = _without_rank(_without_label(text, lookup), lookup)
        in_section |= lookup.takes_several(text)
        if (cells := _group(text, lookup) or _sentence(text, lookup)) is not None:
            in_section = not cells[1]
            yield Line(line, cells)
            continue
        text = _ARROW.sub(lambda found: found[1] or ",", text)
        for chunks in _bracketed(text, line):
            yield from (Line(line, cells) for cells in _rows(chunks, lookup, line))


def _without_label(text: str, lookup: AgentLookup) -> str:
    found = _LABEL.match(text)
    if found is None or lookup.knows(found[1] or found[0].strip()):
        return text
    rest = text[found.end() :].strip()
    # Before one name, `Room 9:` is rather an unknown agent.
    is_label = not found[1] or len(names_in(rest, lookup)) == 2 or _sentence(rest, lookup)
    return rest if rest and is_label and not lookup.knows(rest) else text


def _without_rank(text: str, lookup: AgentLookup) -> str:
    """Leave out a remark such as `(2nd choice)`, unless it ends a name."""
    found = _RANK.search(text)
    if found is None:
        return text
    starts = (word.start() for word in re.finditer(r"\w+", text[: found.start()]))
    return text if any(lookup.knows(text[k:]) for k in starts) else text[: found.start()]


def _group(text: str, lookup: AgentLookup) -> list[str] | None:
    """An agent with several seats, and in one cell all its partners."""
    found = _HOLDER.fullmatch(text)
    if found is None:
        return None
    whole = text[: found.start(2) - 1].strip()  # a name may end in brackets itself
    holder = whole if lookup.knows(whole) else found[1]
    if not lookup.takes_several(holder):
        return None
    return [holder, tidy(found[2])]


def _sentence(text: str, lookup: AgentLookup) -> list[str] | None:
    """`Ann and Bo`, or `Ann is matched with Bo.`"""
    for found in _VERB.finditer(text):
        first, second = tidy(text[: found.start()]), tidy(text[found.end() :])
        second = second if lookup.knows(second) else second.removesuffix(".")
        if lookup.knows(first) and (lookup.knows(second) or not names_in(second, lookup)[1:]):
            return None if lookup.knows(text) else [first, second]
    return None


def _bracketed(text: str, line: int) -> list[list[list[str]]]:
    """For each bracket, or for the whole line: the runs of words between separators."""
    groups: list[list[list[str]]] = [[[]]]
    for kind, word in tokens(text, line):
        if kind in (WORD, NAME):
            groups[-1][-1].append(word)
        elif kind in CLOSERS or kind in CLOSERS.values():
            groups += [[[]]] if any(groups[-1]) else []
        elif kind in ",;:\t=|":
            groups[-1].append([])
        else:
            raise InputError(f"unexpected {quote(kind)} in a pair", line=line)
    return [chunks for chunks in groups if any(chunks)]


def _rows(chunks: list[list[str]], lookup: AgentLookup, line: int) -> list[list[str]]:
    filled = [chunk for chunk in chunks if chunk]
    for parts in ([" ".join(chunk) for chunk in filled], [w for chunk in filled for w in chunk]):
        if not any(map(lookup.knows, parts)) and not any(" -" in part for part in parts):
            hyphenated = [_halves(re.split("[-–]", part), "-", lookup, line) for part in parts]
            if all(hyphenated):
                return hyphenated
    for chunk in () if lookup.takes_several(" ".join(filled[0])) else filled[1:]:
        if len(chunk) > 1 and not lookup.knows(" ".join(chunk)) and all(map(lookup.knows, chunk)):
            raise InputError("this is a list of choices and not a pair of agents", line=line)
    if len(chunks) > 1 and (len(filled) > 1 or lookup.knows(" ".join(filled[0]))):
        return [[" ".join(chunk) for chunk in filled] + [""] * (len(filled) == 1)]
    words = filled[0]
    if len(words) == 2 and not lookup.knows(" ".join(words)):
        return [words]
    if halves := _halves(words, " ", lookup, line):
        return [halves]
    if len(words) == 1 and words[0].count("-") == 1 and not lookup.knows(words[0]):
        first, _, second = words[0].partition("-")
        return [[first, second] if first and second else words]
    return [[" ".join(words)] if lookup.knows(" ".join(words)) else _known_first(words, lookup)]


def _halves(words: list[str], joint: str, lookup: AgentLookup, line: int) -> list[str]:
    """The one way to cut the words into an agent and its partner, if there is one."""
    cuts = range(1, len(words)) if len(words) <= _MOST_WORDS else ()
    fitting = [
        [first, second]
        for first, second in ((joint.join(words[:cut]), joint.join(words[cut:])) for cut in cuts)
        if lookup.knows(first) and (lookup.knows(second) or (second and is_nobody(second)))
    ]
    if len(fitting) > 1:
        raise InputError(
            f"{quote(joint.join(words))} can be cut into two names in several ways; use a comma",
            line=line,
        )
    return fitting[0] if fitting else []


def _known_first(words: list[str], lookup: AgentLookup) -> list[str]:
    """Keep a name with blanks whole, so that an error speaks of the other name."""
    if is_number(words[-1]) and not lookup.takes_several(" ".join(words[:2])):
        return words
    for cut in range(2, min(len(words), _MOST_WORDS)):
        if lookup.knows(" ".join(words[:cut])):
            return [" ".join(words[:cut]), " ".join(words[cut:])]
    return words
