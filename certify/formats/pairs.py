"""Matchings from files. Plain pairs are read here; other forms load their readers on demand."""

from __future__ import annotations

import logging
import re

import numpy as np

from certify.errors import InputError
from certify.formats.directory import Directory, Stated
from certify.formats.options import Reading
from certify.formats.source import Source
from certify.formats.tokens import RESERVED, ranked_names
from certify.instance import Instance
from certify.matching import Matching

_WORD = rf"[^\s{re.escape(RESERVED)}]++"


def matching_of(source: Source, instance: Instance, reading: Reading) -> Matching:
    logging.getLogger("certify").info("reading %s", source.name)
    directory = Directory(instance, typed=True, counts_from=reading.matching_from)
    with source.blamed():
        if not source.is_workbook and reading.pair_columns is None:
            if type(instance) is Instance and reading.matching_from is None:
                matching = plain_matching(source.text, instance)
                if matching is not None:
                    return matching
            if (pairs := _native_pairs(source, instance)) is not None:
                return directory.matching(pairs)
            if _is_document(source):
                from certify.formats.json_text import interpret
                from certify.formats.pair_objects import stated_pairs

                return directory.matching(interpret(source, lambda d: stated_pairs(d, directory)))
        from certify.formats.pair_tables import table_pairs

        return directory.matching(table_pairs(source, directory, reading))


def plain_matching(text: str, instance: Instance) -> Matching | None:
    """The quick way for lines of two unquoted names, spelt exactly. None if anything is amiss."""
    if "#" in text:
        text = re.sub(r"(?m)^#.*", "", text)
    if not re.fullmatch(rf"(?:\s*+{_WORD}[ \t,]++{_WORD}[ \t]*+(?:\n|\Z))*+\s*+", text):
        return None
    words, names = text.replace(",", " ").split(), instance.names
    # Reading an instance has built the table by name, which for text is the table by label.
    index = names.by_name if set(map(type, names.values)) == {str} else names.by_label
    try:
        agents = np.fromiter(map(index.__getitem__, words), np.int64, len(words))
        return Matching.from_index_pairs(instance, agents)
    except (KeyError, InputError):
        return None


def _native_pairs(source: Source, instance: Instance) -> list[Stated] | None:
    """The pairs, if every line has two names of the instance: what `write_matching` writes."""
    pairs, labels = [], instance.names.by_label
    for line, text in source.content():
        try:
            names, _ = ranked_names(text, line) if text[0] not in "[{" else ([], None)
        except InputError:
            return None
        if len(names) != 2 or names[0] not in labels or names[1] not in labels:
            return None
        pairs.append(Stated(names[0], names[1], line))
    return pairs


def _is_document(source: Source) -> bool:
    """JSON or a pasted print(), as opposed to lines such as `{a, b}` or `[1, 2] [3, 4]`."""
    _, first = next(source.content())
    if first in ("None", "null") or source.suffix == ".json":
        return True
    return first[0] in "[{" and not re.match(r"[\[{][^\[\](){}:]*,[^\[\](){}:]*[\]}]", first)
