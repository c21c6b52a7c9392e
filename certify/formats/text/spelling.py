"""The ways in which people type one and the same name or number."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property

from certify.errors import InputError, listing, quote
from certify.formats.text.source import warn
from certify.model.limits import require_size

# What stands in a cell in place of a name, unless an agent is called so.
NOBODY = {"", "-", "--", "-1", "none", "null", "nil", "na", "n/a", "nan", "single", "unmatched"}
# A phrase such as 'None of these' or '-- please select --' refuses to choose, in general words.
_REFUSALS = {
    *("no", "not", "none", "nothing", "nobody", "noone", "neither", "don't", "dont", "doesn't"),
    *("any", "anyone", "anybody", "anything", "either", "whatever", "indifferent", "undecided"),
    *("select", "choose", "blank", "empty", "na", "nan", "null", "egal", "keine", "kein"),
    *("aucun", "aucune", "ninguno", "ninguna", "geen", "tbd", "tba", "idk", "skip", "unsure"),
    "undefined",
}
_GENERAL_WORDS = {
    *("preference", "preferences", "choice", "choices", "option", "options", "answer", "response"),
    *("opinion", "selection", "selected", "applicable", "interested", "sure", "care", "mind"),
    *("matter", "know", "of", "the", "these", "them", "those", "above", "other", "others", "else"),
    *("more", "further", "particular", "one", "i", "have", "do", "a", "an", "is", "fine", "will"),
    *("please", "second", "third", "angabe", "wahl", "choix", "idea", "yet"),
    *(
        "fourth",
        "fifth",
        "item",
        "wunsch",
        "präferenz",
        "préférence",
        "preferencia",
        "voorkeur",
        "de",
    ),
}
_DITTO = re.compile(r"""["“”〃]|''|ditto|idem|s\. ?o\.|same|(?:same as|as|see) above""")
_TOTALS = {
    *("total", "totals", "sum", "average", "mean", "grand total"),
    *("gesamt", "summe", "insgesamt", "totaal", "totale"),
}
_WITH_POINT = re.compile(r"(-?[0-9]+)\.0+")
_WITH_EXPONENT = re.compile(r"([1-9])(?:\.([0-9]+))?E\+([01][0-9])")
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_TYPOGRAPHIC = str.maketrans("‘’‐‑–—−", "''-----")
MAX_COUNT_DIGITS = 18
_FEW_QUESTIONS = 30


def tidy(text: str) -> str:
    """`text` without the differences that nobody means: blanks, Unicode form, 7.0 for 7."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = " ".join(text.split())
    if has_number_marks(text):
        if whole := _WITH_POINT.fullmatch(text):
            return whole[1]
        if (scaled := _WITH_EXPONENT.fullmatch(text)) and len(scaled[2] or "") <= int(scaled[3]):
            return scaled[1] + (scaled[2] or "").ljust(int(scaled[3]), "0")
    return text


def has_number_marks(text: str) -> bool:
    """False only if no word of `text` is a whole number in a spreadsheet's spelling."""
    # A single character is found many times faster than two.
    return ("." in text and ".0" in text) or ("+" in text and "E+" in text)


def fold(text: str) -> str:
    """The key under which names agree that differ in letter case or typography only."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHIC)
    return tidy(text.casefold())


def fold_all(texts: Iterable[str]) -> list[str]:
    """`fold` of each text, where all are tidy already."""
    return [text.lower() if text.isascii() else fold(text) for text in texts]


def without_accents(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))


def is_nobody(text: str) -> bool:
    return fold(text) in NOBODY


def is_filler(text: str) -> bool:
    """Whether a cell of a form may stand for no choice: 'No preference', 'Any', '?', '0'."""
    folded = fold(text)
    if folded in NOBODY or folded in ("0", "n.a.", "n.a", "\\n") or not folded.strip("-_.?/* "):
        return True
    words = set(re.findall(r"[\w']+", folded))
    return not words.isdisjoint(_REFUSALS) and words - _REFUSALS <= _GENERAL_WORDS


def may_be_filler(text: str) -> bool:
    """Whether a phrase such as 'No other lab' refuses to choose, or is the title of something."""
    first, *rest = fold(text).split() or [""]
    if not rest:
        return first in ("false", "other")
    return first in (*_REFUSALS, "sin", "sans", "pas") or (first == "i" and rest[0].isalpha())


def is_ditto(text: str) -> bool:
    return _DITTO.fullmatch(fold(text)) is not None


def is_total(text: str) -> bool:
    return fold(text).removesuffix(":") in _TOTALS


def is_number(text: str) -> bool:
    return text.isascii() and text.isdigit()


def whole_number(text: str, what: str, line: int | None = None) -> int:
    if not is_number(text):
        raise InputError(f"{what} must be a whole number; got {quote(text)}", line=line)
    if len(text) > MAX_COUNT_DIGITS:
        raise InputError(f"{what} is beyond the limit of {MAX_COUNT_DIGITS} digits", line=line)
    return int(text)


def require_count(agents: int, line: int) -> None:
    try:
        require_size(agents)
    except InputError as error:
        raise InputError(error.cause, line=line) from None


class Speller:
    """Finds a name that is typed a little differently, provided that only one name fits."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._respelt: dict[str, str] = {}
        self._asked = 0

    @cached_property
    def _keys(self) -> str:
        """The folded names, each between line feeds."""
        spaced = f" {' '.join(self.names)} "
        is_tidy = spaced.isascii() and spaced.isprintable() and "  " not in spaced
        if is_tidy and not has_number_marks(spaced):
            return "\n".join(["", *self.names, ""]).lower()
        return "\n".join(["", *map(fold, self.names), ""])

    @cached_property
    def _folded(self) -> dict[str, list[int]]:
        return grouped(self._keys.split("\n")[1:-1])

    def fits(self, text: str) -> list[int]:
        # Most files ask only about a few headings, which must not cost a list for every name.
        self._asked += 1
        if self._asked <= _FEW_QUESTIONS and f"\n{fold(text)}\n" not in self._keys:
            return []
        found = self._folded.get(fold(text), [])
        return [index for index in found if tidy(self.names[index]) == tidy(text)] or found

    def find(self, text: str) -> int | None:
        found = self.fits(text)
        if len(found) > 1:
            options = listing([quote(self.names[index]) for index in found])
            raise InputError(f"{quote(text)} could be any of {options}; spell it exactly")
        if found and tidy(self.names[found[0]]) != tidy(text):
            self._respelt[text] = self.names[found[0]]
        return found[0] if found else None

    def report(self) -> None:
        if self._respelt:
            changes = [f"{quote(old)} as {quote(new)}" for old, new in self._respelt.items()]
            warn(f"read {listing(changes, most=3)}")


def grouped(keys: Iterable[str]) -> dict[str, list[int]]:
    """The positions at which each key stands."""
    groups: dict[str, list[int]] = {}
    for position, key in enumerate(keys):
        groups.setdefault(key, []).append(position)
    return groups
