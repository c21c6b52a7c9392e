"""From bytes to a stream of tokens, each with a kind and the code of its text."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, count, repeat
from typing import Any, NamedTuple

import numpy as np

from certify.formats.bulk import kernels
from certify.formats.bulk.kernels import BACKSLASH, CODE_BITS, NEWLINE, QUOTED
from certify.formats.text.spelling import has_number_marks, tidy
from certify.model.arrays import Flags, Ints, offsets
from combinatorial.kernel import runner, worth_compiling

# The spans of this many tokens stay in cache between the two kernels.
_BLOCK_TOKENS = 1 << 14


class Syntax(NamedTuple):
    """What the bytes mean. All others are letters, and a line feed is always a mark."""

    marks: str = ""
    blanks: str = ""
    # They stand within a word, but not at its ends.
    inner: str = ""
    comment: str = ""
    quote: str = '"'
    # Within quotes: a backslash as in JSON, or a second quote as in CSV.
    escape: int = BACKSLASH
    # Another syntax for each line up to its first mark.
    head: Syntax | None = None

    def classes(self) -> Ints:
        classes = np.full(256, kernels.LETTER, np.uint8)
        groups = (kernels.MARK, kernels.BLANK, kernels.INNER, kernels.COMMENT, kernels.QUOTE)
        for characters, group in reversed(list(zip(self[:5], groups, strict=True))):
            classes[list(str(characters).encode())] = group
        classes[NEWLINE] = kernels.MARK
        return classes


_LINES = Syntax(quote="")


class Words(Sequence[str]):
    """Texts that stay in their bytes, each ended by NUL, until one is needed as an object."""

    def __init__(self, spelt: Ints) -> None:
        self.spelt = spelt
        self.starts = np.append(0, np.flatnonzero(spelt == 0) + 1)

    @cached_property
    def texts(self) -> list[str]:
        return str(self.spelt[:-1].data, "utf-8").split("\0")

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, position: Any) -> Any:
        return self.texts[position]

    def __iter__(self) -> Iterator[str]:
        return iter(self.texts)


@dataclass(frozen=True)
class Tokens:
    # The distinct texts by their codes. Code 0 is the empty text, which marks have too.
    words: Sequence[str]
    codes: Ints
    # WORD, QUOTED or the byte of a mark. A WORD that starts with a quote still has its escapes.
    kinds: Ints
    # The codes of the texts that `tidy` would change, or that hold a quote.
    untidy: Sequence[int] = ()
    has_blanks: bool = False

    @property
    def is_name(self) -> Flags:
        return self.kinds <= QUOTED

    def is_mark(self, marks: str) -> Flags:
        flags = np.zeros(len(self.kinds), bool)
        for mark in marks.encode():
            flags |= self.kinds == mark
        return flags

    def only(self, kept: Flags | slice) -> Tokens:
        return replace(self, codes=self.codes[kept], kinds=self.kinds[kept])

    def codes_among(self, chosen: Flags, candidates: Sequence[int]) -> list[int]:
        """Those of the `candidates` that one of the chosen tokens has."""
        if not candidates:
            return []
        return list(compress(candidates, in_use(self.codes[chosen], self.words)[candidates]))

    def respelt(self, chosen: Flags, meanings: Mapping[int, Sequence[str]]) -> Tokens:
        """Replace each chosen token whose code has a meaning by those texts: none, one or more."""
        if not meanings:
            return self
        index = numbering(self.words)
        fresh = [index.setdefault(t, len(index)) for texts in meanings.values() for t in texts]
        old, lengths = list(meanings), np.array(list(map(len, meanings.values())))
        # A code beyond the present ones points into `fresh`.
        first, amount = np.arange(len(self.words), dtype=np.int32), np.ones(len(self.words), int)
        first[old], amount[old] = len(self.words) + offsets(lengths)[:-1], lengths
        codes, kinds = np.where(chosen, first[self.codes], self.codes), self.kinds
        if (lengths != 1).any():
            repeats = np.where(chosen, amount[self.codes], 1)
            codes = (codes - offsets(repeats)[:-1]).repeat(repeats)
            codes, kinds = codes + np.arange(len(codes)), kinds.repeat(repeats)
        table = np.append(np.arange(len(self.words)), fresh).astype(np.int32)
        return replace(self, words=list(index), codes=table[codes], kinds=kinds)


def split(text: bytes, syntax: Syntax, known: str | None = None) -> Tokens:
    """The tokens of UTF-8 text without NUL bytes. The last one is a line feed.

    The lines of `known`, which are distinct and not empty, get the codes from 1 on.
    """
    first = [(known.encode(), _LINES)] if known else []
    spelt, codes, kinds = _numbered([*first, (text, syntax)])
    words, joined = Words(spelt), str(spelt[:-1].data, "utf-8")
    untidy: Iterable[int] = ()
    if not _is_tidy(joined.replace("\0", " ")):
        untidy = (code for code, word in enumerate(words) if '"' in word or tidy(word) != word)
    return Tokens(words, codes, kinds, list(untidy), " " in joined)


def positions_among(texts: Sequence[str], distinct: Sequence[str]) -> Ints:
    """Where each of `texts` stands in `distinct`, or -1. Many are looked up without a dict."""
    if worth_compiling(len(texts)):
        known, asked = ("\n".join([*words, ""]) for words in (distinct, texts))
        is_plain = all(part.isascii() and "\0" not in part for part in (known, asked))
        lines = known.count("\n") == len(distinct) and asked.count("\n") == len(texts)
        if is_plain and lines and known and "\n\n" not in f"\n{known}":
            _, codes, kinds = _numbered([(known.encode(), _LINES), (asked.encode(), _LINES)])
            # Before a line feed stands the code of its text, or that of a line feed, which is 0.
            codes = np.append(0, codes)[np.flatnonzero(kinds == NEWLINE)]
            return np.where(codes > len(distinct), -1, codes - 1)
    return np.fromiter(map(numbering(distinct).get, texts, repeat(-1)), np.int64)


def numbering(words: Iterable[str]) -> dict[str, int]:
    return dict(zip(words, count()))


def in_use(codes: Ints, words: Sequence[str]) -> Flags:
    """Per word, whether it is among the codes."""
    flags = np.zeros(len(words), bool)
    flags[codes] = True
    return flags


def texts_of(codes: Ints, words: Sequence[str]) -> list[str]:
    if not len(codes):
        return []
    texts = words.texts if isinstance(words, Words) else words
    return list(map(texts.__getitem__, codes.tolist()))


def _numbered(texts: list[tuple[bytes, Syntax]]) -> tuple[Ints, Ints, Ints]:
    """All distinct texts each ended by NUL, and the codes and kinds of the last of `texts`."""
    texts = [(text if text.endswith(b"\n") else text + b"\n", syntax) for text, syntax in texts]
    size = sum(len(text) for text, _ in texts)
    slots = 1 << max(2 * _line_count(texts[0][0]), size // 64, 255).bit_length()
    while (result := _in_table(texts, size, slots)) is None:
        if slots >= 1 << CODE_BITS:
            raise MemoryError
        slots = min(slots * 4, 1 << CODE_BITS)
    return result


def _line_count(text: bytes) -> int:
    """Roughly, by a sample of its bytes."""
    return text[::17].count(b"\n") * 17


def _in_table(
    texts: list[tuple[bytes, Syntax]], size: int, slots: int
) -> tuple[Ints, Ints, Ints] | None:
    compiled = worth_compiling(size)
    cut, number = runner(kernels.cut, compiled), runner(kernels.number, compiled)
    # Codes follow the order of the text, so chance only keeps a file from being slow by design.
    salt = int.from_bytes(os.urandom(4)) >> 3 | 1 << 29 | 1
    # These sizes are upper bounds; the pages that stay untouched take no memory.
    table, spelt = np.zeros(2 * slots, np.int64), np.zeros(size + 2 + size // 2, np.uint8)
    codes, kinds = np.empty(size, np.int32), np.empty(size, np.uint8)
    spans, filled = np.empty((min(size, _BLOCK_TOKENS), 3), np.int64), np.ones(2, np.int64)
    for text, syntax in texts:
        data, state, done = np.frombuffer(text, np.uint8), np.zeros(2, np.int64), 0
        classes = np.append((syntax.head or syntax).classes(), syntax.classes())
        while state[0] < len(data):
            block = kinds[done : done + len(spans)]
            found = cut(data, classes, syntax.escape, salt, state, spans, block)
            if number(data, spans, salt, table, spelt, filled, codes[done : done + found]) < 0:
                return None
            done += found
    return spelt[: filled[1]], codes[:done], kinds[:done]


def _is_tidy(text: str) -> bool:
    """Whether no word of these, with a blank before each, needs a closer look."""
    if '"' in text or "  " in text or text.endswith(" ") or has_number_marks(text):
        return False
    return text.isprintable() and (text.isascii() or unicodedata.is_normalized("NFC", text))
