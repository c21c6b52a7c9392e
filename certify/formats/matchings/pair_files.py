"""Matchings from files. Plain pairs are read here; other forms load their readers on demand."""

from __future__ import annotations

import logging
import re
from typing import NamedTuple

from certify.errors import InputError
from certify.formats.matchings.agent_lookup import AgentLookup, Stated
from certify.formats.objects.pairs import stated_pairs
from certify.formats.options import TABLE_FORMATS, Reading
from certify.formats.text.source import Source
from certify.formats.text.tokens import ranked_names
from certify.model.instance import Instance
from certify.model.matching import Matching

# A matching of this size belongs to an instance that needs compiled code anyway.
FAST_BYTES = 500_000


class ReadPairs(NamedTuple):
    matching: Matching
    # What the file holds beside the pairs, each as a phrase such as "column 'Rank'".
    unused: list[str]


def matching_of(source: Source, instance: Instance, reading: Reading) -> Matching:
    return read_pairs(source, instance, reading).matching


def read_pairs(source: Source, instance: Instance, reading: Reading) -> ReadPairs:
    logging.getLogger("certify").info("reading %s", source.name)
    lookup = AgentLookup(instance, True, reading.matching_from, reading.unlisted == "single")
    with source.blamed():
        if not source.is_workbook and reading.pair_columns is None and not _has_hash_cell(source):
            is_plain = type(instance) is Instance and reading.matching_from is None
            if is_plain and len(source.data) >= FAST_BYTES:
                from certify.formats.native.fast import fast_matching

                if (matching := fast_matching(source, instance)) is not None:
                    return ReadPairs(matching, [])
            if (pairs := _native_pairs(source, instance)) is not None:
                return ReadPairs(lookup.matching(pairs), [])
            if _is_document(source):
                from certify.formats.text.json_text import interpret

                stated = interpret(source, lambda document: stated_pairs(document, lookup))
                return ReadPairs(lookup.matching(stated), [])
        from certify.formats.matchings.pair_tables import table_pairs

        pairs, unused = table_pairs(source, lookup, reading)
        return ReadPairs(lookup.matching(pairs), unused)


def _has_hash_cell(source: Source) -> bool:
    """In CSV, a row that starts like '#12,' or '#REF!,' is no comment."""
    is_table = source.suffix[1:] in TABLE_FORMATS
    return is_table and re.search(r"(?m)^#[^\s,;]+[,;\t]", source.text) is not None


def _native_pairs(source: Source, instance: Instance) -> list[Stated] | None:
    """The pairs, if every line has two names of the instance: what `write_matching` writes."""
    pairs, labels = [], instance.names.by_label
    # In CSV, quotes and backslashes mean something else.
    if source.suffix[1:] in TABLE_FORMATS and re.search(r'\\|""', source.text):
        return None
    for line, text in source.content():
        try:
            names, _ = ranked_names(text, line) if text[0] not in "[{" else ([], None)
        except InputError:
            return None
        if len(names) != 2 or names[0] not in labels or names[1] not in labels:
            return None
        if not pairs and min(labels[names[0]], labels[names[1]]) >= instance.voters:
            return None  # two items head their columns
        pairs.append(Stated(names[0], names[1], line))
    return pairs


def _is_document(source: Source) -> bool:
    """JSON or a pasted print(), as opposed to lines such as `{a, b}` or `[1, 2] [3, 4]`."""
    _, first = next(source.content())
    if first in ("None", "null") or source.suffix == ".json":
        return True
    return first[0] in "[{" and not re.match(r"[\[{][^\[\](){}:]*,[^\[\](){}:]*[\]}]", first)
