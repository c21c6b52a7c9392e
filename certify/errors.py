"""What can go wrong, in the two ways a caller has to tell apart: bad input, and no answer."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence
from itertools import islice

_LONGEST_QUOTE = 60
_MOST_SUGGESTION_CANDIDATES = 20_000


class InputError(ValueError):
    """An instance, matching, certificate or option that cannot be used as given."""

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        item: int | None = None,
    ) -> None:
        super().__init__(cause, file, line, item)
        self.cause = cause
        self.file = file
        self.line = line
        # The index of the agent (in an instance) or pair (in a matching) at fault, if there is
        # one. The model knows no lines; a reader turns this into one.
        self.item = item

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause

    def located(self, file: str, line: int | None = None) -> InputError:
        """The same error, with whichever of file and line it lacked."""
        return InputError(self.cause, self.file or file, self.line or line, self.item)


class NoAnswerError(RuntimeError):
    """A limit was reached, the engines disagree, or our own proof failed its check."""


class InputWarning(UserWarning):
    """Input that was usable, but not whole."""


def printable(text: str) -> str:
    """`text` with control characters spelt out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quote(value: object) -> str:
    """A user's name or value, as it stands in a message."""
    try:
        text = str(value)
    except (ValueError, RecursionError):  # a huge integer, or a list nested without end
        text = "..."
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "..."
    return f"'{printable(text)}'"


def listing(items: Sequence[str], total: int | None = None, most: int = 8) -> str:
    """The first few of `total` items, and how many are left out."""
    hidden = (len(items) if total is None else total) - len(items[:most])
    return ", ".join(items[:most]) + (f" and {hidden:,} more" if hidden else "")


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def did_you_mean(name: object, known: Iterable[str]) -> str:
    """A clause that suggests the closest known name, or nothing if none is close."""
    folded = {label.casefold(): label for label in islice(known, _MOST_SUGGESTION_CANDIDATES)}
    close = difflib.get_close_matches(quote(name)[1:-1].casefold(), folded, n=1, cutoff=0.7)
    return f"; did you mean {quote(folded[close[0]])}?" if close else ""
