"""The order in time of a few answers, from the stamps that forms put beside them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

_CLOCK = re.compile(r"(?<!\d)(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)?\s?([ap]m)?")
_DATE = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})")
_MONTHS = (
    *("jan|ene", "f[eé][bv]", "m[aä]r|mrt", "a[pbv]r", "ma[yi]|mei", "jun|juin"),
    *("jul|juil", "aug|ao[uû]|ago", "sep", "o[ck]t", "nov", "d[eéi][cz]"),
)
_MONTH = rf"(?:{'|'.join(f'({stems})' for stems in _MONTHS)})[^\W\d]*"
_DAY = r"\b(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR = r"[-/., ]+(?P<year>\d{4}|\d\d)\b"
_SPELT_DATES = (
    re.compile(rf"\b{_MONTH}[-/. ]+{_DAY}{_YEAR}"),
    re.compile(rf"(?=\d+\D*?\b{_MONTH}){_DAY}[-/. ]+[^\W\d]+{_YEAR}"),
)
# A spreadsheet's count of days, or seconds or milliseconds since 1970.
_COUNT = re.compile(r"[45]\d{4}(?:\.\d+)?|[12]\d{9}(?:\d{3}|\.\d+)?")
_HEADING = re.compile(r"(?i)time|date|stamp|submit|creat|zeit|datum")
# Where year, month and day may stand in a date of numbers.
_DATE_ORDERS = ((0, 1, 2), (2, 0, 1), (2, 1, 0))

Moment = tuple[float, ...]


def order_in_time(rows: Sequence[Mapping[str, str]]) -> list[int] | None:
    """The positions of `rows`, earliest first, if one of their columns leaves no doubt of that."""
    # A date alone may be about something else, so a column with the time of day goes first.
    for heading in sorted(rows[0], key=lambda heading: not _CLOCK.search(rows[0][heading])):
        cells = [row[heading][:100].lower() for row in rows]
        if not (_HEADING.search(heading) or all(map(_CLOCK.search, cells))):
            continue
        orders = {
            tuple(sorted(range(len(rows)), key=moments.__getitem__))
            for moments in _readings(cells)
            if len(set(moments)) > 1
        }
        if len(orders) == 1:
            return list(orders.pop())
    return None


def _readings(cells: list[str]) -> Iterator[list[Moment]]:
    if all(map(_COUNT.fullmatch, cells)):
        yield [(float(cell),) for cell in cells]
        return
    for order in _DATE_ORDERS:
        dates = [date for cell in cells if (date := _date(cell, order))]
        if len(dates) == len(cells):
            yield [date + _clock(cell) for date, cell in zip(dates, cells, strict=True)]


def _date(cell: str, order: tuple[int, int, int]) -> Moment | None:
    if found := _DATE.match(cell):
        year, month, day = (int(found[part + 1]) for part in order)
        return (year, month, day) if month <= 12 and day <= 31 else None
    for pattern in _SPELT_DATES:
        if found := pattern.search(_CLOCK.sub("", cell)):
            month = next(number for number in range(1, 13) if found[number])
            return int(found["year"]) % 100, month, int(found["day"])
    return None


def _clock(cell: str) -> Moment:
    if (found := _CLOCK.search(cell)) is None:
        return ()
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    return hour % 12 + 12 * (found[4] == "pm") if found[4] else hour, minute, second
