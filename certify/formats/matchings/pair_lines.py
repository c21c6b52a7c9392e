"""Typed pairs: `a b`, `a, b`, `a-b`, `a -> b`, `a: b`, `(a, b) (c, d)` and `a-b c-d`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from certify.errors import InputError, quote
from certify.formats.matchings.agent_lookup import AgentLookup
from certify.formats.text.source import Source
from certify.formats.text.spelling import is_nobody, is_number
from certify.formats.text.tables import Line
from certify.formats.text.tokens import CLOSERS, NAME, QUOTED, WORD, tokens

_ARROW = re.compile(rf"({QUOTED}?)|<?-{{1,2}}>|<?=>|[→↔]|(?<=\S) +(?:--?|[–—&]) +(?=[^\s#])")
_MOST_WORDS = 20


def typed_lines(source: Source, lookup: AgentLookup) -> Iterator[Line]:
    """One row of cells for each pair, with whatever else stands beside it."""
    for line, text in source.content():
        text = _ARROW.sub(lambda found: found[1] or ",", text)
        for chunks in _bracketed(text, line):
            yield from (Line(line, cells) for cells in _rows(chunks, lookup, line))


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
    for chunk in filled[1:]:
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
    if is_number(words[-1]):
        return words
    for cut in range(2, min(len(words), _MOST_WORDS)):
        if lookup.knows(" ".join(words[:cut])):
            return [" ".join(words[:cut]), " ".join(words[cut:])]
    return words
