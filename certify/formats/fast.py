"""Large native text without a Python object per edge.

It covers strict lists of unquoted names that are spelt exactly. For anything else, errors included,
it returns None and the general reader takes over.
"""

from __future__ import annotations

import codecs
import re
import unicodedata

import numpy as np

from certify.arrays import Ints
from certify.errors import InputError
from certify.formats import fast_kernels as kernels
from certify.formats.detect import marked_format
from certify.formats.options import Reading
from certify.formats.source import Source
from certify.formats.tokens import RESERVED
from certify.instance import Instance
from certify.limits import MAX_AGENTS, MAX_ENTRIES
from combinatorial.kernel import runner

_BLOCK_BYTES = 1 << 17
_LONGEST_NAME = 9 * kernels.WORD_BYTES


def fast_instance(source: Source, reading: Reading, compiled: bool = True) -> Instance | None:
    parsed = _parse(source.data, compiled) if _is_covered(source, reading) else None
    if parsed is None:
        return None
    source.release()
    names, indptr, neighbours = parsed
    try:
        return Instance.from_arrays(indptr, neighbours, names=names)
    except InputError:
        return None


def _is_covered(source: Source, reading: Reading) -> bool:
    data = source.data
    plain = not (reading.one_sided or reading.files or reading.separator or reading.by)
    if not plain or reading.format not in (None, "native") or b"\0" in data:
        return False
    head = data[:100_000].decode("utf-8-sig", "replace").replace("\r", "\n")
    if reading.format is None and marked_format(source.suffix, head):
        return False
    # Look before loading the compiler.
    if not re.match(rf"(?:\s|#.*)*+[^\s{re.escape(RESERVED)}]+ *:", head):
        return False
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _parse(content: bytes, compiled: bool) -> tuple[list[str], Ints, Ints] | None:
    mark = len(codecs.BOM_UTF8) if content.startswith(codecs.BOM_UTF8) else 0
    data = np.frombuffer(content if content.endswith(b"\n") else content + b"\n", np.uint8)[mark:]
    classes, ends = _byte_classes(), _line_ends(data)
    # These sizes are upper bounds; the pages that stay untouched take no memory.
    starts, spelt = np.empty(len(ends), np.int64), np.zeros(len(data) + 1, np.uint8)
    agents = runner(kernels.find_owners, compiled)(data, classes, ends, starts, spelt)
    if not 0 < agents <= MAX_AGENTS:
        return None
    spelt = spelt[: agents * (_LONGEST_NAME + 1) + 1]
    spelt = spelt[: spelt.argmin()]
    name_ends = np.flatnonzero(spelt == ord("\n"))
    longest = int(np.diff(name_ends, prepend=-1).max(initial=0)) - 1
    if len(name_ends) < agents or longest > _LONGEST_NAME:
        return None
    text = spelt.tobytes().decode()
    if not _is_tidy(text):
        return None
    width = -(-longest // kernels.WORD_BYTES)
    table = np.zeros((width + 1) << (2 * agents - 1).bit_length(), np.int64)
    keys, homes = np.zeros(kernels.BATCH * width, np.int64), np.zeros(kernels.BATCH, np.int64)
    if runner(kernels.fill_table, compiled)(spelt, classes, agents, table, width, keys) < 0:
        return None
    indptr = np.zeros(agents + 1, np.int64)
    neighbours = np.empty(min(len(data) // 2, MAX_ENTRIES), np.int32)
    entries = runner(kernels.read_lists, compiled)(
        data, classes, starts[:agents], table, width, keys, homes, indptr, neighbours
    )
    return None if entries < 0 else (text[:-1].split("\n"), indptr, neighbours[:entries])


def _line_ends(data: Ints) -> Ints:
    found = []
    for start in range(0, len(data), _BLOCK_BYTES):
        block = data[start : start + _BLOCK_BYTES]
        found.append(start + np.flatnonzero((block == ord("\n")) | (block == ord("\r"))))
    return np.concatenate(found)


def _byte_classes() -> Ints:
    classes = np.full(256, kernels.LETTER, np.uint8)
    classes[[*range(32), 127, *(RESERVED + "`").encode()]] = kernels.OTHER
    for characters, kind in (
        (b" \t", kernels.BLANK),
        (b",", kernels.COMMA),
        (b"\r\n", kernels.NEWLINE),
        (b":", kernels.COLON),
        (b"#", kernels.COMMENT),
    ):
        classes[list(characters)] = kind
    return classes


def _is_tidy(names: str) -> bool:
    """Whether the general reader would leave all these names, one a line, as they are."""
    if names.startswith("@") or "\n@" in names or re.search(r"\.0+\n", names):
        return False
    return names.isascii() or (
        names.replace("\n", "").isprintable() and unicodedata.is_normalized("NFC", names)
    )
