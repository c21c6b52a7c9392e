"""The two loops that touch every byte and every token. No value in them leaves 63 bits.

The key of a token is its bytes if they are at most seven, and otherwise a hash with the bit _LONG.
A row of the table holds a key (0 in a free row), and then the code together with the place of its
text. So one cache miss settles the look-up of a short name.
"""

from __future__ import annotations

from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import Ints, inlined

# The classes of bytes. INNER counts within a word but not at its ends; BLANK only separates.
LETTER, INNER, QUOTE, BLANK, COMMENT, MARK = range(6)
# The kinds of tokens. That of a mark is its own byte.
WORD, QUOTED = 1, 2
NEWLINE, DOUBLE_QUOTE, BACKSLASH = b'\n"\\'
CODE_BITS = 28
TABLE_IS_FULL = -1
_LONG, _HASH_MASK, _HALF = 1 << 60, (1 << 40) - 1, (1 << 30) - 1
# So many look-ups are under way at once, so that their cache misses overlap.
_AHEAD = 24


def cut(
    data: Ints, classes: Ints, escape: int, salt: int, state: Ints, spans: Ints, kinds: Ints
) -> int:
    """Cut tokens until `kinds` is full or the data, whose last byte is a line feed, ends.

    `spans` gets the start, end and key of each. The first 256 `classes` hold up to the first mark
    of a line and the rest after it; `state` keeps the position and which half is in use.
    """
    position, half = state[0], state[1]
    count = 0
    while position < len(data) and count < len(kinds):
        byte = data[unsigned(position)]
        group = classes[unsigned(half + byte)]
        start = end = position
        kind, key = WORD, 0
        if group == LETTER:
            # In CSV, where quotes are doubled, one within a cell is a letter.
            last = QUOTE if escape == DOUBLE_QUOTE else INNER
            while group <= last:
                key = (key & (1 << 48) - 1) << 8 | byte
                position += 1
                byte = data[unsigned(position)]
                group = classes[unsigned(half + byte)]
            end = position
            while classes[unsigned(half + data[unsigned(end - 1)])] == INNER:
                end -= 1
                key >>= 8
            if position - start > 7:
                key = _key(data, start, end, salt)
        elif group in (INNER, BLANK):
            position += 1
            continue
        elif group == QUOTE:
            position, kind = _quoted(data, classes, escape, position)
            if kind != DOUBLE_QUOTE:
                start, end = (start + 1, position - 1) if kind == QUOTED else (start, position)
                key = _key(data, start, end, salt)
        else:
            kind = byte
            position += 1
            if group == COMMENT:
                while data[position] != NEWLINE:
                    position += 1
                # It leaves a mark only where it may be meant as a part of a name.
                if start == 0 or classes[256 + data[start - 1]] != LETTER:
                    continue
        if kind > QUOTED:
            half = 0 if kind == NEWLINE else 256
        place = unsigned(count)
        spans[place, 0], spans[place, 1], spans[place, 2], kinds[place] = start, end, key, kind
        count += 1
    state[0], state[1] = position, half
    return count


def number(
    data: Ints, spans: Ints, salt: int, table: Ints, spelt: Ints, state: Ints, codes: Ints
) -> int:
    """Give each token its code; a new text gets the next one and goes to `spelt`, ended by NUL.

    `state` keeps the number of codes and of bytes in `spelt`. Marks and empty texts have code 0.
    """
    mask = len(table) // 2 - 1
    words, written = state[0], state[1]
    for token in range(len(codes)):
        if token + _AHEAD < len(codes):
            prefetch(table, 2 * (_home(spans[unsigned(token + _AHEAD), 2], salt) & mask))
        place = unsigned(token)
        start, end, key = spans[place, 0], spans[place, 1], spans[place, 2]
        if key == 0:
            codes[place] = 0
            continue
        slot = _home(key, salt) & mask
        while table[unsigned(2 * slot)] != 0 and not (
            table[unsigned(2 * slot)] == key
            and (key < _LONG or _is_at(data, start, end, spelt, table[2 * slot + 1] >> CODE_BITS))
        ):
            slot = slot + 1 & mask
        if table[unsigned(2 * slot)] == 0:
            if words * 3 > mask * 2:
                return TABLE_IS_FULL
            table[2 * slot], table[2 * slot + 1] = key, written << CODE_BITS | words
            for position in range(start, end):
                spelt[unsigned(written)] = data[unsigned(position)]
                written += 1
            words, written = words + 1, written + 1
        codes[place] = table[unsigned(2 * slot + 1)] & (1 << CODE_BITS) - 1
    state[0], state[1] = words, written
    return 0


@inlined
def _quoted(data: Ints, classes: Ints, escape: int, start: int) -> tuple[int, int]:
    """The end and kind of the token. A WORD needs unquoting; an open quote is only a mark."""
    kind, position = QUOTED, start + 1
    while position < len(data) - 1:
        byte = data[unsigned(position)]
        if byte == NEWLINE and escape == BACKSLASH:
            break
        if byte == escape and (escape == BACKSLASH or data[position + 1] == escape):
            kind = WORD
            position += 1 if data[position + 1] == NEWLINE else 2
            continue
        position += 1
        if byte == DOUBLE_QUOTE:
            while escape == DOUBLE_QUOTE and classes[data[position]] <= QUOTE:
                kind = WORD  # a cell goes on after its closing quote
                position += 1
            return position, kind
    return start + 1, DOUBLE_QUOTE


@inlined
def _key(data: Ints, start: int, end: int, salt: int) -> int:
    key = 0
    if end - start <= 7:
        for position in range(start, end):
            key = key << 8 | data[unsigned(position)]
        return key
    for position in range(start, end):
        key = (key * (salt >> 8 | 1) + data[unsigned(position)]) & _HASH_MASK
    return key | _LONG


@inlined
def _home(key: int, salt: int) -> int:
    mixed = (key & _HALF) * salt + (key >> 30) * 0x7FEB352D
    mixed = ((mixed ^ mixed >> 29) & 0x7FFFFFFF) * 0x2C1B3C6D
    return mixed ^ mixed >> 30


@inlined
def _is_at(data: Ints, start: int, end: int, spelt: Ints, place: int) -> bool:
    for position in range(start, end):
        if spelt[unsigned(place)] != data[unsigned(position)]:
            return False
        place += 1
    return bool(spelt[unsigned(place)] == 0)
