"""A number or date as its cell shows it, so that a name typed from the screen finds its agent."""

from __future__ import annotations

import re
from datetime import date, datetime, time

# The built-in formats whose look depends on the reader's country. Their dates are read as ISO.
LOCAL_DATES = (14, 22)
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_PART = re.compile(r'(?i)"[^"]*"|\\.|\[[^\]]*\]|[_*].|AM/PM|y+|m+|d+|h+|s+|.')


def shown(value: object, pattern: str = "") -> str:
    """`value` in the number format `pattern`. Nothing is rounded: scores count in full."""
    if isinstance(value, date | time):
        return _moment(value, _parts(pattern))
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and value >= 0 and "0" in pattern:
        return _identifier(str(value), _parts(pattern))
    return str(value)


def _parts(pattern: str) -> list[str]:
    parts = _PART.findall(pattern)
    # What follows a semicolon is for negative numbers. Colours and padding show no text.
    return [part for part in parts[: [*parts, ";"].index(";")] if part[0] not in "[_*"]


def _literal(part: str) -> str:
    return part[1:-1] if part[0] == '"' else part.removeprefix("\\")


def _identifier(digits: str, parts: list[str]) -> str:
    """Formats such as 000 and "S"0 make a name. Those of amounts leave the number as it is."""
    places = [position for position, part in enumerate(parts) if part in ("0", "#")]
    is_amount = not places or any(part in (".", ",", "%", "E", "/", "?") for part in parts)
    if is_amount or not (parts.count("0") > 1 or _literal(parts[0])[:1].isalpha()):
        return digits
    digits, texts = digits.zfill(parts.count("0")), list(map(_literal, parts))
    for position in reversed(places[1:]):
        texts[position], digits = digits[-1:], digits[:-1]
    texts[places[0]] = digits
    return "".join(texts)


def _moment(value: date | time, parts: list[str]) -> str:
    if isinstance(value, time):
        moment, plain = datetime.combine(date.min, value), str(value).removesuffix(":00")
    else:
        moment = value if isinstance(value, datetime) else datetime.combine(value, time.min)
        plain = str(moment).removesuffix(" 00:00:00")
    codes = [part.lower() for part in parts]
    fields = [position for position, code in enumerate(codes) if code[0] in "ymdhs"]
    texts = list(map(_literal, parts))
    hour = (moment.hour - 1) % 12 + 1 if "am/pm" in codes else moment.hour
    numbers = {"m": moment.month, "d": moment.day, "h": hour, "s": moment.second}
    letters = f" {''.join(codes[position][0] for position in fields)} "
    for place, position in enumerate(fields):
        letter, length = codes[position][0], len(codes[position])
        if letter == "y":
            texts[position] = str(moment.year)[-2 if length < 3 else 0 :]
        elif length > 2:
            word = _MONTHS[moment.month - 1] if letter == "m" else _DAYS[moment.weekday()]
            texts[position] = word[:3] if length == 3 else word
        else:
            # After hours or before seconds, m is the minute.
            is_minute = letter == "m" and (letters[place] == "h" or letters[place + 2] == "s")
            texts[position] = str(moment.minute if is_minute else numbers[letter]).zfill(length)
    if "am/pm" in codes:
        texts[codes.index("am/pm")] = "AM" if moment.hour < 12 else "PM"
    return "".join(texts) if fields else plain
