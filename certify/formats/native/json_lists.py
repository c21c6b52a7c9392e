"""Large JSON without a Python object per entry: each big table of lists becomes `Rows`.

The rest of the document is parsed as usual. Whatever is in doubt gives None, and the usual parser
then reads all of it, or names the fault.
"""

from __future__ import annotations

import json
import os
import re
from typing import Any

import numpy as np

from certify.errors import InputError
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.kernels import NEWLINE, QUOTED, WORD
from certify.formats.bulk.splitting import Syntax, Tokens, in_use, split
from certify.formats.text.json_text import parse_json
from certify.formats.text.source import Source
from certify.formats.text.spelling import tidy

_JSON = Syntax(marks="{}[],:", blanks=" \t")
FEWEST_TOKENS = 1000
_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
# A state is a token (n for a name) and the number of square brackets that are open after it.
_STEPS = {
    "n0": ":0",
    ":0": "[1",
    "[1": "n1 [2 ]0",
    "n1": ",1 ]0",
    ",1": "n1 [2",
    "[2": "n2 ]1",
    "n2": ",2 ]1",
    ",2": "n2",
    "]1": ",1 ]0",
    "]0": ",0",
    ",0": "n0",
}
_STATES = [*_STEPS, "other"]
_STATE = np.full((256, 256), len(_STEPS), np.uint8)
_MAY_FOLLOW = np.zeros((16, 16), bool)
for _number, (_state, _following) in enumerate(_STEPS.items()):
    _STATE[[WORD, QUOTED] if _state[0] == "n" else ord(_state[0]), int(_state[1])] = _number
    _MAY_FOLLOW[_number, [*map(_STATES.index, _following.split())]] = True


def document_with_rows(source: Source) -> Any:
    """The document, in which a table of lists at the top or just below it is `Rows`; or None."""
    tokens = split(source.utf8, _JSON)
    is_break = tokens.kinds == NEWLINE
    (breaks,) = is_break.nonzero()
    tokens, breaks = tokens.only(~is_break), breaks - np.arange(len(breaks))
    del is_break
    if not "".join(tokens.words).isprintable() and re.search("[\1-\x1f]", "".join(tokens.words)):
        return None
    braces = np.flatnonzero(tokens.is_mark("{}"))
    is_inmost = (tokens.kinds[braces[:-1]] == ord("{")) & (tokens.kinds[braces[1:]] == ord("}"))
    # No user's key is like this one, which stands for a table in the rest of the text.
    key, tables, rest, done = os.urandom(12).hex(), list[Rows](), [], 0
    try:
        for brace in np.flatnonzero(is_inmost & (np.diff(braces) > FEWEST_TOKENS)).tolist():
            start, end = int(braces[brace]) + 1, int(braces[brace + 1])
            if (rows := _rows(tokens.only(slice(start, end)), breaks - start)) is not None:
                rest += [_text(tokens.only(slice(done, start))), f'"{key}": {len(tables)}']
                tables.append(rows)
                done = end
        if not tables:
            return None
        document = parse_json("".join([*rest, _text(tokens.only(slice(done, None)))]))
    except (InputError, ValueError):
        return None

    def filled_in(value: Any) -> Any:
        return tables[value[key]] if isinstance(value, dict) and key in value else value

    if not isinstance(document, dict) or key in document:
        return filled_in(document) if isinstance(document, dict) else None
    document = {name: filled_in(value) for name, value in document.items()}
    return document if sum(isinstance(v, Rows) for v in document.values()) == len(tables) else None


def _rows(tokens: Tokens, breaks: np.ndarray) -> Rows | None:
    """The members of an object, if each is a name with a list of names and ties."""
    kinds = tokens.kinds
    steps = (kinds == ord("[")).view(np.int8) - (kinds == ord("]")).view(np.int8)
    states = _STATE[kinds, steps.cumsum(dtype=np.int8).view(np.uint8)]
    key, end, alone, tied = map(_STATES.index, ("n0", "]0", "n1", "n2"))
    if states[0] != key or states[-1] != end or not _MAY_FOLLOW[states[:-1], states[1:]].all():
        return None
    (keys,) = (states == key).nonzero()
    is_entry = (states == alone) | (states == tied)
    tokens = _as_names(tokens, keys)
    owners = tokens.codes[keys]
    is_owner = in_use(owners, tokens.words)
    is_row = "preferences" in iter(tokens.words) and is_owner[tokens.words.index("preferences")]
    if is_row or is_owner.sum() < len(owners):
        return None
    counts = is_entry.cumsum(dtype=np.int32)
    indptr = np.append(counts[keys], counts[-1]).astype(np.int64)
    del counts
    # An entry is tied with the one before it if a comma within the inner list precedes it.
    is_tied = (states[:-1] == _STATES.index(",2"))[is_entry[1:]]
    ranks = (~is_tied).cumsum(dtype=np.int32) if is_tied.any() else None
    lines = breaks.searchsorted(keys, "right") + 1
    return Rows(tokens.words, owners, indptr, tokens.codes[is_entry], lines, ranks)


def _as_names(tokens: Tokens, keys: np.ndarray) -> Tokens:
    """Undo escapes and read numbers. Any other word raises a ValueError."""
    is_bare, words, meanings = tokens.kinds == WORD, tokens.words, {}
    if any(words[code][0] != '"' for code in tokens.codes[keys[is_bare[keys]]].tolist()):
        raise ValueError
    for code in np.flatnonzero(in_use(tokens.codes[is_bare], words)).tolist():
        if words[code][0] == '"':
            meanings[code] = [json.loads(words[code])]
        elif not _INTEGER.fullmatch(words[code]):
            value = parse_json(words[code])
            if not isinstance(value, int | float) or isinstance(value, bool):
                raise ValueError
            meanings[code] = [tidy(str(value))]
    return tokens.respelt(is_bare, meanings)


def _text(tokens: Tokens) -> str:
    words, pairs = tokens.words, zip(tokens.kinds.tolist(), tokens.codes.tolist(), strict=True)
    return " ".join(
        words[code] if kind == WORD else f'"{words[code]}"' if kind == QUOTED else chr(kind)
        for kind, code in pairs
    )
