"""What one cell holds, apart from a name: a number, a rank in words, a time or an address."""

from __future__ import annotations

import re
from collections.abc import Collection
from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from certify.formats.bulk.splitting import in_use
from certify.formats.spreadsheets.headings import CHOICE, ORDINAL_WORDS, with_places_in_digits
from certify.formats.text.spelling import fold, fold_all, is_filler
from certify.model.arrays import Flags, Ints

Kind = Literal["number", "time", "address", "text"]

_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,40}(?:[.,][0-9]{0,40})?|\.[0-9]{1,40})(?:e[-+]?[0-9]{1,3})?")
_PLACES = {word: place for place, word in enumerate(ORDINAL_WORDS, 1)} | {"top": 1, "last": 10**9}
# A place, with a word for 'choice' on one side at most, and a gloss: '2nd', 'Choice #1 (best)'.
_PLACE = re.compile(
    r"(?P<before>[^\W\d]+ ?)??"
    r"(?:(?P<sign>#|no\.? ?)?(?P<digits>[0-9]{1,9})"
    r"(?P<ending> ?(?:st|nd|rd|th)|\.|[eè]me|[eè]re?|e|o|a|°)?"
    rf"|(?P<word>{'|'.join(_PLACES)}))"
    r"(?P<after>[ -]?[^\W\d]+)??(?: ?\(\D*\)| [-=] \D*)?"
)
_TIME = re.compile(r"\d:\d\d|^\d+[-/.]\d+[-/.]\d+$")
_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+")


@lru_cache(maxsize=1 << 16)
def value_of(cell: str) -> Decimal | None:
    """The exact number in a cell such as 2, 2.5, 2,5, 2nd or Second choice."""
    text = fold(cell)
    if not _NUMBER.fullmatch(text):
        return None if (place := _place(text)) is None else Decimal(place)
    # 1,234 is a thousand times larger in one country than in another.
    return None if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text) else Decimal(text.replace(",", "."))


def is_rank_word(cell: str) -> bool:
    return value_of(cell) is not None and not _NUMBER.fullmatch(fold(cell))


def is_grid_cell(cell: str) -> bool:
    return value_of(cell) is not None or is_filler(cell)


def number_within(cell: str) -> str | None:
    """The only number in a cell such as '1 - Love it' or 'Prio 2'."""
    numbers = re.findall(r"-?\b[0-9]+\b", cell[:200])
    return numbers[0] if len(numbers) == 1 else None


def parts_within(cells: Collection[str]) -> set[str]:
    """The folded pieces between the marks that may separate names, in cells that have marks."""
    text = "\n".join(cells)
    if not any(mark in text for mark in ",;|>"):
        return set()
    by_semicolon = set(text.replace(";", "\n").split("\n"))
    parts = by_semicolon.union(re.split(r"[,|>\n]", "\n".join(by_semicolon)))
    return set(fold_all(map(str.strip, parts))) - {""}


def kind_of(cell: str) -> Kind:
    if value_of(cell) is not None:
        return "number"
    return "time" if _TIME.search(cell) else "address" if _ADDRESS.fullmatch(cell) else "text"


class Numbers(NamedTuple):
    """What the cells with some codes are worth, as arrays that a code indexes."""

    # The place of its number among all of them, from 1; 0 if it is no number.
    level: Ints
    is_positive: Flags
    # Its number if that can be a rank, 0 for zero or no number, and else -1.
    whole: Ints

    @classmethod
    def of(cls, codes: Ints, words: list[str]) -> Numbers:
        used = np.flatnonzero(in_use(codes.ravel(), words)).tolist()
        values = {code: value for code in used if (value := value_of(words[code])) is not None}
        levels = {value: place for place, value in enumerate(sorted(set(values.values())), 1)}
        level, whole = np.zeros((2, len(words)), np.int32)
        is_positive = np.zeros(len(words), bool)
        level[[*values]] = [levels[value] for value in values.values()]
        is_positive[[*values]] = [value > 0 for value in values.values()]
        whole[[*values]] = [
            int(v) if 0 <= v <= 10**9 and v == int(v) else -1 for v in values.values()
        ]
        return cls(level, is_positive, whole)


def rankings(wholes: Ints, strict: bool = False) -> Flags:
    """For each row, whether its numbers are 1 2 3, or unless `strict` 1 1 2 or 1 1 3 too."""
    values = np.sort(wholes, axis=1)
    fits = (values == 0) | (values == (values != 0).cumsum(axis=1))
    if not strict:
        steps = np.diff(values, axis=1, prepend=0)
        fits |= (steps == 0) | (steps == 1)
    return np.asarray((fits & (values >= 0)).all(axis=1))


def is_ranking(values: list[Decimal], strict: bool = False) -> bool:
    """Whether the sorted values are 1 2 3, or unless `strict` have ties, as 1 1 2 or 1 1 3."""
    steps = enumerate(zip([Decimal(0), *values], values, strict=False), 1)
    return all(
        value == place or (not strict and value in (before, before + 1))
        for place, (before, value) in steps
    )


def _place(text: str) -> int | None:
    """'1st Floor' and 'Room 2' are names, so any word beside the place must mean 'choice'."""
    found = _PLACE.fullmatch(with_places_in_digits(text)) if len(text) < 80 else None
    if found is None:
        return None
    words = [word for word in (found["before"], found["after"]) if word]
    if not all(CHOICE.search(word) or word.strip() in ("prio", "place") for word in words):
        return None
    ending = (found["ending"] or "").strip()
    is_ordinal = found["word"] in ORDINAL_WORDS or len(ending) > 1 or ending == "°"
    if not (words or is_ordinal):
        return None
    return _PLACES[found["word"]] if found["word"] else int(found["digits"])
