"""The grammar of a typed list: names, quotes, separators and brackets for ties."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from itertools import chain
from sys import intern

from certify.errors import InputError, quote
from certify.formats.text.source import warn
from certify.formats.text.spelling import tidy

QUOTED = r'"(?:[^"\\]|\\.)*+"'
# The characters that a name can hold only within quotes, beside blanks.
RESERVED = ',;:()[]{}"#<>=|'
CLOSERS = {"(": ")", "[": "]", "{": "}"}
WORD, NAME = "word", "name"

_TOKEN = re.compile(rf"({QUOTED})|([^\s{re.escape(RESERVED)}]+)|[\S\t]")
_NEEDS_CARE = re.compile(rf"[{re.escape(RESERVED[1:])}]|\.0|E\+")

# Makes names of a run of words that only blanks separate.
Phrasing = Callable[[list[str]], list[str]]
# Names, and the rank of each; None where there is no tie.
Ranked = tuple[list[str], list[int] | None]


def ranked_names(text: str, line: int | None, phrasing: Phrasing | None = None) -> Ranked:
    if phrasing is None and text.isascii() and not _NEEDS_CARE.search(text):
        return list(map(intern, text.replace(",", " ").split())), None
    names: list[str] = []
    ranks: list[int] = []
    closer, rank = None, 0
    for kind, name in _phrased(tokens(text, line), phrasing or list):
        if kind == NAME:
            names.append(intern(name))
            ranks.append(rank)
            rank += closer is None
        elif kind in CLOSERS and closer is None:
            closer = CLOSERS[kind]
        elif kind == closer:
            closer, rank = None, rank + 1
        elif kind in CLOSERS:
            raise InputError("a tie cannot hold another bracket", line=line)
        elif kind not in ",;\t":
            raise InputError(
                f"unexpected {quote(kind)}: commas or blanks separate, brackets tie, and a name "
                "with this character needs double quotes",
                line=line,
            )
    if closer:
        raise InputError(f"a tie is not closed: {quote(closer)} is missing", line=line)
    return names, ranks if len(set(ranks)) < len(ranks) else None


def tokens(text: str, line: int | None) -> Iterator[tuple[str, str]]:
    """Kind and text of each token before a comment. A mark is its own kind; NAME was quoted."""
    for found in _TOKEN.finditer(text):
        if found[1]:
            yield NAME, unquoted(found[1], line)
        elif found[2]:
            if word := tidy(found[2]):
                yield WORD, word
        elif found[0] == "#":
            if text[: found.start()][-1:].isalnum():
                warn_of_comment(line)
            return
        elif found[0] == '"':
            raise InputError("a double quote is not closed", line=line)
        else:
            yield found[0], found[0]


def warn_of_comment(line: int | None) -> None:
    warn(f"line {line}: '#' starts a comment; a name that holds it needs double quotes")


def unquoted(text: str, line: int | None) -> str:
    try:
        return str(json.loads(text, strict=False))
    except ValueError:
        raise InputError(
            f"{quote(text)} has a backslash that starts no escape; write it twice", line=line
        ) from None


def _phrased(found: Iterator[tuple[str, str]], phrasing: Phrasing) -> Iterator[tuple[str, str]]:
    run: list[str] = []
    for kind, text in chain(found, [(",", ",")]):
        if kind == WORD:
            run.append(text)
            continue
        if run:
            yield from ((NAME, name) for name in phrasing(run))
            run = []
        yield kind, text
