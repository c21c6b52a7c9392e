"""The lines `owner: list` of a file, all at once. Lines are named by their numbers, from 1.

Each list means what `tokens.ranked_names` makes of it, and that function words the errors.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from certify.errors import InputError
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.kernels import NEWLINE, QUOTED, WORD
from certify.formats.bulk.splitting import Syntax, Tokens, in_use, split, texts_of
from certify.formats.text.source import Source
from certify.formats.text.spelling import tidy
from certify.formats.text.tokens import CLOSERS, Phrasing, ranked_names, unquoted, warn_of_comment
from certify.model.arrays import Flags, Ints, offsets, row_of
from certify.model.names import Names, line_starts

_MARKS = ":()[]{}<>=|"
_OWNER = Syntax(marks=":", inner=" \t", comment="#")
_WORDS = Syntax(marks=_MARKS, blanks=" \t,;", comment="#")
# Here a token is a run of words with only blanks between them.
_RUNS = Syntax(marks=_MARKS + ",;", blanks="\t", inner=" ", comment="#")
_CLOSER = np.zeros(256, np.uint8)
_CLOSER[[*map(ord, CLOSERS)]] = [*map(ord, CLOSERS.values())]


class TypedText:
    """A `phrasing` decides which words of a list make one name. Without it, each word is one."""

    def __init__(self, source: Source, phrasing: Phrasing | None = None) -> None:
        self.source = source
        syntax = _WORDS if phrasing is None else _RUNS
        tokens = _as_names(split(source.utf8, syntax._replace(head=_OWNER)), phrasing)
        tokens, self._with_glued_comment = _without(tokens, "#")
        tokens, self._with_comma = _without(tokens, ",;" if phrasing else "")
        self._tokens, self.words, kinds = tokens, tokens.words, tokens.kinds
        self._ends = np.flatnonzero(kinds == NEWLINE)
        self._starts = starts = np.append(0, self._ends[:-1] + 1)
        has_owner = (kinds[starts] <= QUOTED) & (kinds.take(starts + 1, mode="clip") == ord(":"))
        self.with_owner = np.flatnonzero(has_owner) + 1
        # Blank lines and comments are in neither.
        self.without_owner = np.flatnonzero(~has_owner & (starts < self._ends)) + 1

    @property
    def has_blank_in_a_name(self) -> bool:
        return self._tokens.has_blanks or bool(self._tokens.untidy)

    def content(self, line: int) -> str:
        start, end = self._places[line - 1 : line + 1].tolist()
        return self.source.utf8[start:end].decode().strip()

    def owners(self, lines: Ints) -> Ints:
        codes: Ints = self._tokens.codes[self._starts[lines - 1]]
        return codes

    def lone_words(self, lines: Ints) -> Ints:
        """The code of the one bare word after each colon, or else a negative number of its own."""
        starts, lengths = self._spans(lines)
        is_plain = (lengths == 0) | ((lengths == 1) & (self._tokens.kinds[starts] == WORD))
        return np.where(is_plain, self._tokens.codes[starts], -lines)

    def bare_words(self, lines: Ints) -> list[str]:
        """The distinct entries without quotes."""
        body = self._stretches(*self._spans(lines))
        return _distinct(body, body.kinds == WORD)

    def has_phrase(self, lines: Ints, needs_commas: bool) -> bool:
        """Whether two words stand side by side outside brackets, and commas separate others."""
        runs = TypedText(self.source, joined)
        if needs_commas and not np.isin(runs._with_comma, lines).any():
            return False
        body = runs._stretches(*runs._spans(lines))
        return " " in "".join(_distinct(body, (body.kinds == WORD) & (_depths(body) == 0)))

    def wraps_each_list(self, lines: Ints) -> bool:
        starts, lengths = self._spans(lines)
        starts, lengths, kinds = starts[lengths > 0], lengths[lengths > 0], self._tokens.kinds
        return bool(
            len(starts)
            and kinds[starts[0]] in b"[{"
            and np.isin(kinds[starts], [*b"[{"]).all()
            and np.isin(kinds[starts + lengths - 1], [*b"]}"]).all()
        )

    def rows(self, lines: Ints, unwrap: bool) -> Rows:
        """The lists on these lines; with `unwrap`, without the brackets around each."""
        for line in self._with_glued_comment[:3].tolist():
            if line in lines:
                warn_of_comment(line)
        starts, lengths = self._spans(lines)
        if unwrap:
            starts, lengths = starts + (lengths > 0), np.maximum(lengths - 2, 0)
        body = self._stretches(starts, lengths)
        rows = Rows(self.words, self.owners(lines), offsets(lengths), body.codes, lines)
        if body.kinds.max(initial=0) <= QUOTED:
            return rows
        _require_ties(body.kinds, rows)
        is_name = body.is_name
        is_tied = np.append(False, is_name[:-1] & (_depths(body)[:-1] > 0))[is_name]
        ranks = (~is_tied).cumsum(dtype=np.int32) if is_tied.any() else None
        return replace(rows.keeping(is_name), ranks=ranks)

    @cached_property
    def _places(self) -> Ints:
        text = self.source.utf8
        return np.append(line_starts(np.frombuffer(text, np.uint8)), len(text))

    def _spans(self, lines: Ints) -> tuple[Ints, Ints]:
        """The first token after each colon, and how many there are."""
        starts = self._starts[lines - 1] + 2
        return starts, self._ends[lines - 1] - starts

    def _stretches(self, starts: Ints, lengths: Ints) -> Tokens:
        bounds = np.column_stack([starts, starts + lengths]).ravel()
        widths = np.diff(bounds, prepend=0, append=len(self._tokens.kinds))
        return self._tokens.only((np.arange(len(widths)) & 1).astype(bool).repeat(widths))


def typed_pairs(text: bytes, names: Names) -> tuple[Ints, Ints] | None:
    """The two agents on each line that has any, and its number; None if any line is different."""
    spelt = names.lines()
    # Where the names get the first codes, no dictionary of them is needed.
    comes_first = spelt is not None and "\n\n" not in f"\n{spelt}" and _is_text(spelt)
    try:
        tokens = _as_names(split(text, _WORDS, spelt if comes_first else None), None, False)
    except InputError:
        return None
    if comes_first:
        agents = np.where(tokens.codes > len(names), -1, tokens.codes - 1)
    else:
        agents = np.array([names.by_label.get(word, -1) for word in tokens.words])[tokens.codes]
    ends = np.flatnonzero(tokens.kinds == NEWLINE)
    lengths, is_name = np.diff(ends, prepend=-1) - 1, tokens.is_name
    if is_name.sum() != lengths.sum() or (lengths & ~2).any() or (agents[is_name] < 0).any():
        return None
    return agents[is_name].reshape(-1, 2), np.flatnonzero(lengths) + 1


def joined(words: list[str]) -> list[str]:
    return [" ".join(words)]


def _as_names(tokens: Tokens, phrasing: Phrasing | None, has_owners: bool = True) -> Tokens:
    """Undo escapes, and give bare words their usual spelling. Quoted names stay as they are."""
    words, untidy = tokens.words, tokens.untidy
    runs = [code for code, word in enumerate(words) if " " in word] if phrasing else []
    if not untidy and not runs:
        return tokens
    if escaped := [code for code in untidy if words[code][0] == '"']:
        is_escaped = in_use(np.array(escaped), words)[tokens.codes] & (tokens.kinds == WORD)
        tokens = _meaning(tokens, is_escaped, escaped, lambda word: [unquoted(word, None)])
        tokens = replace(tokens, kinds=np.where(is_escaped, np.uint8(QUOTED), tokens.kinds))

    def entries(run: str) -> list[str]:
        parts = [*filter(None, map(tidy, run.split()))]
        return phrasing(parts) if phrasing and parts else parts

    is_entry = (tokens.kinds == WORD) & ~(_is_first(tokens) & has_owners)
    tokens = _meaning(tokens, is_entry, sorted({*untidy, *runs}), entries)
    is_owner = (tokens.kinds == WORD) & _is_first(tokens) & has_owners
    return _meaning(tokens, is_owner, untidy, lambda word: [*filter(None, [tidy(word)])])


def _meaning(
    tokens: Tokens, chosen: Flags, candidates: Sequence[int], names: Callable[[str], list[str]]
) -> Tokens:
    meanings = {}
    for code in tokens.codes_among(chosen, candidates):
        try:
            meanings[code] = names(tokens.words[code])
        except InputError as error:
            before = tokens.kinds[: (chosen & (tokens.codes == code)).argmax()]
            raise InputError(error.cause, line=int((before == NEWLINE).sum()) + 1) from None
    return tokens.respelt(chosen, {c: m for c, m in meanings.items() if m != [tokens.words[c]]})


def _is_text(names: str) -> bool:
    return "\0" not in names and (names.isascii() or not re.search("[\ud800-\udfff]", names))


def _is_first(tokens: Tokens) -> Flags:
    return np.append(True, tokens.kinds[:-1] == NEWLINE)


def _without(tokens: Tokens, marks: str) -> tuple[Tokens, Ints]:
    """The other tokens, and the line of each such mark."""
    is_mark = tokens.is_mark(marks)
    (places,) = is_mark.nonzero()
    if not len(places):
        return tokens, places
    return tokens.only(~is_mark), np.flatnonzero(tokens.kinds == NEWLINE).searchsorted(places) + 1


def _distinct(tokens: Tokens, chosen: Flags) -> list[str]:
    return texts_of(np.flatnonzero(in_use(tokens.codes[chosen], tokens.words)), tokens.words)


def _depths(tokens: Tokens) -> Ints:
    """How many brackets are open after each token."""
    steps = tokens.is_mark("([{").view(np.int8) - tokens.is_mark(")]}").view(np.int8)
    return steps.cumsum(dtype=np.int8)


def _require_ties(kinds: Ints, rows: Rows) -> None:
    """The marks must come in pairs: an opening bracket, and in the same list its closing one."""
    marks = np.flatnonzero(kinds > QUOTED)
    openers, closers = marks[0::2], np.append(marks[1::2], marks[-1])[: (len(marks) + 1) // 2]
    lists = row_of(rows.indptr, openers)
    is_faulty = (_CLOSER[kinds[openers]] != kinds[closers]) | (closers >= rows.indptr[lists + 1])
    for row in lists[is_faulty][:1].tolist():
        line, faulty = int(rows.lines[row]), kinds[rows.indptr[row] : rows.indptr[row + 1]]
        ranked_names(faulty[faulty > QUOTED].tobytes().decode(), line)
        raise InputError("this is no list of names", line=line)
