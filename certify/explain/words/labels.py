"""Names and numbers as short text, and the room that such text takes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from certify.errors import printable
from certify.model.names import Names

# A short label has at most so many characters, and is at most so many ems wide.
_LONGEST_SHORT, _WIDEST_SHORT = 12, 7
_LONGEST_FULL = 200


class Labels:
    """A short label for each agent. Those of the `drawn` agents differ from one another."""

    def __init__(self, names: Names, drawn: Iterable[int]) -> None:
        self._names = names
        short = {agent: _narrowed(self.full(agent)) for agent in drawn}
        uses = Counter(short.values())
        while max(uses.values(), default=1) > 1:
            short = {
                agent: f"{text[:5].rstrip('…')}…#{agent + 1}" if uses[text] > 1 else text
                for agent, text in short.items()
            }
            uses = Counter(short.values())
        self._short = short

    def full(self, agent: int) -> str:
        text = printable(self._names.labels[agent])
        return _shortened(" ".join(text.split()) or f'"{text}"', _LONGEST_FULL)

    def short(self, agent: int) -> str:
        return self._short.get(agent) or _narrowed(self.full(agent))

    @property
    def single_letters(self) -> bool:
        """Whether two labels side by side still read as two."""
        return len(self._short) == len(self._names) and all(
            len(text) == 1 and text.isalpha() for text in self._short.values()
        )


def number(value: int | Fraction) -> str:
    """With a true minus sign."""
    text = f"{int(value):,}" if value == int(value) else str(value)
    return text.replace("-", "−")


def signed(value: int | Fraction) -> str:
    return "+" * bool(value > 0) + number(value)


def text_width(text: str, size: float) -> int:
    """An upper estimate, which holds for wide sans-serif fonts too."""
    return round(size * sum(map(_character_width, text)))


def has_known_width(text: str) -> bool:
    """Latin, Greek and Cyrillic. Other text must be fitted to its estimate by force."""
    return all(ord(character) < 0x530 or character in "…−" for character in text)


def _character_width(character: str) -> float:
    if character in "iljtfrI.,:;'!|/() ":
        return 0.42
    if character in "mwMW@%…" or ord(character) >= 0x400:
        return 1.0
    return 0.64 if character.islower() or character.isdigit() else 0.8


def _narrowed(text: str) -> str:
    options = (_shortened(text, longest) for longest in range(_LONGEST_SHORT, 0, -1))
    return next(option for option in options if text_width(option, 10) <= 10 * _WIDEST_SHORT)


def _shortened(text: str, longest: int) -> str:
    """Names that share a start often differ in their end, so the middle goes."""
    return text if len(text) <= longest else f"{text[: longest - 4]}…{text[-3:]}"
