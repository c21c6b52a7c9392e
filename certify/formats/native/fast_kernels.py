"""The loops of the fast reader. They give up on whatever is not plain `owner: names` text.

A name is packed into words of seven bytes, so that no value leaves 63 bits and the interpreted and
compiled forms agree. A row of the name table holds an agent's index plus 1 (0 is a free row) and
then its words: one cache miss settles a look-up.
"""

from __future__ import annotations

from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import Ints, inlined

# The classes of bytes.
LETTER, BLANK, COMMA, NEWLINE, COLON, COMMENT, OTHER = range(7)
GIVE_UP = -1
WORD_BYTES = 7
# So many look-ups are under way at once, so that their cache misses overlap.
QUEUE = 32
# More collisions than this do not happen by chance.
_MOST_PROBES = 1000
_LINE_FEED, _SPACE = b"\n "
_HALF = (1 << 28) - 1


def find_owners(data: Ints, classes: Ints, ends: Ints, starts: Ints, names: Ints) -> int:
    """Note where each list starts, and copy its owner and a line feed to `names`.

    `ends` are the positions of the line ends, the last byte among them. Returns the agents.
    """
    agents = written = 0
    for line in range(len(ends)):
        position = ends[line - 1] + 1 if line else 0
        while classes[data[position]] == BLANK:
            position += 1
        if classes[data[position]] in (NEWLINE, COMMENT):
            continue
        if classes[data[position]] != LETTER:
            return GIVE_UP
        while classes[data[position]] == LETTER:
            names[written] = data[position]
            written += 1
            position += 1
        names[written] = _LINE_FEED
        written += 1
        while data[position] == _SPACE:
            position += 1
        if classes[data[position]] != COLON:
            return GIVE_UP
        starts[agents] = position + 1
        agents += 1
    return agents


def fill_table(
    names: Ints, classes: Ints, agents: int, table: Ints, width: int, keys: Ints, homes: Ints
) -> int:
    """Enter each name in the table, whose number of rows is a power of two.

    The rows of QUEUE names are fetched together, while those wait in `keys` and `homes`.
    """
    mask = len(table) // (width + 1) - 1
    position = 0
    for first in range(0, agents, QUEUE):
        waiting = min(QUEUE, agents - first)
        for place in range(waiting):
            position = _pack(names, classes, position, keys, place * width, width) + 1
            homes[place] = _hash(keys, place * width, width) & mask
            prefetch(table, homes[place] * (width + 1))
        for place in range(waiting):
            row = _find_row(table, homes[place], mask, keys, place * width, width)
            if row == GIVE_UP or table[row] != 0:
                return GIVE_UP
            table[row] = first + place + 1
            for word in range(width):
                table[row + 1 + word] = keys[place * width + word]
    return agents


def read_lists(
    data: Ints,
    classes: Ints,
    starts: Ints,
    table: Ints,
    width: int,
    keys: Ints,
    homes: Ints,
    indptr: Ints,
    neighbours: Ints,
) -> int:
    """Fill the CSR arrays and return the number of entries. An unknown name becomes GIVE_UP."""
    # Most names fit one word. With a constant width, the compiler drops the loops over words.
    if width == 1:
        return _read_lists(data, classes, starts, table, 1, keys, homes, indptr, neighbours)
    return _read_lists(data, classes, starts, table, width, keys, homes, indptr, neighbours)


@inlined
def _read_lists(
    data: Ints,
    classes: Ints,
    starts: Ints,
    table: Ints,
    width: int,
    keys: Ints,
    homes: Ints,
    indptr: Ints,
    neighbours: Ints,
) -> int:
    """Entry e waits in place e mod QUEUE of `keys` and `homes` while its row is fetched."""
    mask = len(table) // (width + 1) - 1
    entries = 0
    for agent in range(len(starts)):
        position = starts[agent]
        while True:
            kind = classes[data[unsigned(position)]]
            if kind in (NEWLINE, COMMENT):
                break
            if kind > COMMA or entries == len(neighbours):
                return GIVE_UP
            if kind != LETTER:
                position += 1
                continue
            place = entries & QUEUE - 1
            if entries >= QUEUE:
                row = _find_row(table, homes[place], mask, keys, place * width, width)
                neighbours[unsigned(entries - QUEUE)] = _agent_in(table, row)
            position = _pack(data, classes, position, keys, place * width, width)
            if position == GIVE_UP or classes[data[unsigned(position)]] > NEWLINE:
                return GIVE_UP
            homes[place] = _hash(keys, place * width, width) & mask
            prefetch(table, homes[place] * (width + 1))
            prefetch(table, homes[place] * (width + 1) + 2 * width + 1)
            entries += 1
        indptr[agent + 1] = entries
    for entry in range(max(entries - QUEUE, 0), entries):
        place = entry & QUEUE - 1
        row = _find_row(table, homes[place], mask, keys, place * width, width)
        neighbours[entry] = _agent_in(table, row)
    return entries


@inlined
def _agent_in(table: Ints, row: int) -> int:
    agent: int = table[unsigned(row)] - 1 if row != GIVE_UP else GIVE_UP
    return agent


@inlined
def _pack(data: Ints, classes: Ints, position: int, keys: Ints, first: int, width: int) -> int:
    """Pack the name at `position` into `width` words; return its end, or GIVE_UP if too long."""
    for word in range(width):
        value = 0
        for _ in range(WORD_BYTES):
            byte = data[unsigned(position)]
            if classes[byte] != LETTER:
                break
            value = value << 8 | byte
            position += 1
        keys[unsigned(first + word)] = value
    return GIVE_UP if classes[data[unsigned(position)]] == LETTER else position


@inlined
def _hash(keys: Ints, first: int, width: int) -> int:
    mixed = 0
    for word in range(first, first + width):
        key = keys[unsigned(word)]
        mixed += (key & _HALF) * 0x5BD1E995 + (key >> 28) * 0x7FEB352D
        mixed = ((mixed ^ mixed >> 29) & 0x7FFFFFFF) * 0x2C1B3C6D
    return (mixed ^ mixed >> 30) & 0x3FFFFFFF


@inlined
def _find_row(table: Ints, slot: int, mask: int, keys: Ints, first: int, width: int) -> int:
    """Where the row with this key starts, or else the free row that it would take."""
    for _ in range(_MOST_PROBES):
        row = slot * (width + 1)
        difference = 0
        for word in range(width):
            difference |= table[unsigned(row + 1 + word)] ^ keys[unsigned(first + word)]
        if difference == 0 or table[row] == 0:
            return row
        slot = slot + 1 & mask
    return GIVE_UP
