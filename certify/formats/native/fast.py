"""Large native text without a Python object per edge.

It covers strict lists of unquoted names that are spelt exactly. For anything else, errors included,
it returns None and the general reader takes over.
"""

from __future__ import annotations

import codecs
import re
import unicodedata

import numpy as np

from certify.errors import InputError
from certify.formats.detect import marked_format
from certify.formats.native import fast_kernels as kernels
from certify.formats.options import Reading
from certify.formats.text.source import Source
from certify.formats.text.spelling import has_number_marks, tidy
from certify.formats.text.tokens import RESERVED
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.limits import MAX_AGENTS, MAX_ENTRIES
from certify.model.matching import Matching
from certify.model.names import NamesInLines, line_starts
from combinatorial.kernel import runner

_BLOCK_BYTES = 1 << 17
_LONGEST_NAME = 9 * kernels.WORD_BYTES


def fast_instance(source: Source, reading: Reading, compiled: bool = True) -> Instance | None:
    parsed = _parse(_bytes(source.data), compiled) if _is_covered(source, reading) else None
    if parsed is None:
        return None
    source.release()
    names, indptr, neighbours = parsed
    try:
        # The name table has already refused any name that occurs twice.
        return Instance.from_arrays(indptr, neighbours, names=NamesInLines(names))
    except InputError:
        return None


def _is_covered(source: Source, reading: Reading) -> bool:
    data = source.data
    plain = not (reading.one_sided or reading.files or reading.separator or reading.by)
    if not plain or reading.format not in (None, "native"):
        return False
    head = data[:100_000].decode("utf-8-sig", "replace").replace("\r", "\n")
    if reading.format is None and marked_format(source.suffix, head):
        return False
    # Look before loading the compiler.
    looks_native = re.match(rf"(?:\s|#.*)*+[^\s{re.escape(RESERVED)}]+ *:", head)
    return looks_native is not None and _is_utf8(data)


def fast_matching(source: Source, instance: Instance, compiled: bool = True) -> Matching | None:
    """The matching in lines of two names."""
    spelt = instance.names.lines()
    if spelt is None or not _is_utf8(source.data) or not _is_tidy(spelt):
        return None
    data = _bytes(source.data)
    starts = np.append(0, _line_ends(data)[:-1] + 1)
    lists = _lists(data, starts, np.frombuffer(bytearray(spelt.encode()), np.uint8), compiled)
    if lists is None or not np.isin(np.diff(lists[0]), (0, 2)).all():
        return None
    try:
        return Matching.from_index_pairs(instance, lists[1])
    except InputError:
        return None


def _is_utf8(data: bytes) -> bool:
    try:
        return b"\0" not in data and (data.isascii() or bool(data.decode()))
    except UnicodeDecodeError:
        return False


def _bytes(content: bytes) -> Ints:
    """The content without a byte-order mark, and with a line feed at its end."""
    mark = len(codecs.BOM_UTF8) if content.startswith(codecs.BOM_UTF8) else 0
    return np.frombuffer(content if content.endswith(b"\n") else content + b"\n", np.uint8)[mark:]


def _parse(data: Ints, compiled: bool) -> tuple[bytes, Ints, Ints] | None:
    ends = _line_ends(data)
    # These sizes are upper bounds; the pages that stay untouched take no memory.
    starts, spelt = np.empty(len(ends), np.int64), np.zeros(len(data) + 1, np.uint8)
    agents = runner(kernels.find_owners, compiled)(data, _byte_classes(), ends, starts, spelt)
    if not 0 < agents <= MAX_AGENTS:
        return None
    spelt = spelt[: agents * (_LONGEST_NAME + 1) + 1]
    spelt = spelt[: spelt.argmin()]  # up to the first byte that was not written
    text = spelt.tobytes().decode("utf-8", "ignore")
    if text.count("\n") != agents or not _is_tidy(text):
        return None
    lists = _lists(data, starts[:agents], spelt, compiled)
    return lists and (text.encode(), *lists)


def _lists(data: Ints, starts: Ints, spelt: Ints, compiled: bool) -> tuple[Ints, Ints] | None:
    """In CSR form, the names from each start to its line end. `spelt` has all names, one a line."""
    classes = _byte_classes()
    lengths = np.diff(line_starts(spelt)) - 1
    agents = len(lengths)
    letters = bytes(np.flatnonzero(classes == kernels.LETTER).tolist())
    not_letters = spelt.tobytes().translate(None, delete=letters)
    if not 0 < agents == len(not_letters) or lengths.min() < 1 or lengths.max() > _LONGEST_NAME:
        return None
    width = -(-int(lengths.max()) // kernels.WORD_BYTES)
    table = np.zeros((width + 1) << (2 * agents - 1).bit_length(), np.int64)
    keys, homes = np.zeros(kernels.QUEUE * width, np.int64), np.zeros(kernels.QUEUE, np.int64)
    if runner(kernels.fill_table, compiled)(spelt, classes, agents, table, width, keys, homes) < 0:
        return None
    indptr = np.zeros(len(starts) + 1, np.int64)
    neighbours = np.empty(min(len(data) // 2, MAX_ENTRIES), np.int32)
    entries = runner(kernels.read_lists, compiled)(
        data, classes, starts, table, width, keys, homes, indptr, neighbours
    )
    known = entries >= 0 and neighbours[:entries].min(initial=0) >= 0
    return (indptr, neighbours[:entries]) if known else None


def _line_ends(data: Ints) -> Ints:
    found = []
    for start in range(0, len(data), _BLOCK_BYTES):
        block = data[start : start + _BLOCK_BYTES]
        (low,) = (block <= ord("\r")).nonzero()
        found.append(start + low[(block[low] == ord("\n")) | (block[low] == ord("\r"))])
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
    if "@" in names and "\n@" in "\n" + names:
        return False
    if has_number_marks(names) and any(tidy(name) != name for name in names.split("\n")):
        return False
    return names.isascii() or (
        names.replace("\n", "").isprintable() and unicodedata.is_normalized("NFC", names)
    )
