"""Matchings from files. Plain pairs are read here; other forms load their readers on demand."""

from __future__ import annotations

import logging
import re
from typing import NamedTuple

from certify.formats.matchings.agent_lookup import AgentLookup
from certify.formats.native.typed_text import typed_pairs
from certify.formats.objects.pairs import stated_pairs
from certify.formats.options import TABLE_FORMATS, Reading
from certify.formats.text.source import Source, without_collection
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import Matching


class ReadPairs(NamedTuple):
    matching: Matching
    # What the file holds beside the pairs, each as a phrase such as "column 'Rank'".
    unused: list[str]


def matching_of(source: Source, instance: Instance, reading: Reading) -> Matching:
    return read_pairs(source, instance, reading).matching


def read_pairs(source: Source, instance: Instance, reading: Reading) -> ReadPairs:
    logging.getLogger("certify").info("reading %s", source.name)
    lookup = AgentLookup(instance, True, reading.matching_from, reading.unlisted == "single")
    with source.blamed(), without_collection():
        if not source.is_workbook and reading.pair_columns is None and not _has_hash_cell(source):
            if (typed := _native_pairs(source, instance)) is not None:
                return ReadPairs(lookup.matching_of_names(*typed), [])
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
    return (
        is_table and b"#" in source.utf8 and bool(re.search(r"(?m)^#[^\s,;]+[,;\t]", source.text))
    )


def _native_pairs(source: Source, instance: Instance) -> tuple[Ints, Ints] | None:
    """The agents and lines, if each line has two exact names: what `write_matching` writes."""
    text = source.utf8
    # In CSV, quotes and backslashes mean something else.
    if source.suffix[1:] in TABLE_FORMATS and (b"\\" in text or b'""' in text):
        return None
    if re.match(rb"\s*[\[{]", text):
        return None
    typed = typed_pairs(text, instance.names)
    if typed is None or (typed[0][:1] >= instance.voters).sum() == 2:  # items head their columns
        return None
    return typed


def _is_document(source: Source) -> bool:
    """JSON or a pasted print(), as opposed to lines such as `{a, b}` or `[1, 2] [3, 4]`."""
    _, first = next(source.content())
    if first in ("None", "null") or source.suffix == ".json":
        return True
    return first[0] in "[{" and not re.match(r"[\[{][^\[\](){}:]*,[^\[\](){}:]*[\]}]", first)
