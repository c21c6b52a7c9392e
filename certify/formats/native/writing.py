"""Instances and matchings as native text or JSON, in pieces, so that large ones fit in memory."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from certify.formats.files import replacing
from certify.formats.native.documents import INSTANCE_FORMAT, INSTANCE_VERSION
from certify.formats.native.lists import ITEMS, ONE_SIDED
from certify.formats.text.spelling import has_number_marks, tidy
from certify.formats.text.tokens import RESERVED
from certify.model.arrays import row_blocks
from certify.model.instance import Instance
from certify.model.matching import Matching

_AWKWARD = re.compile(rf"[ @`{re.escape(RESERVED)}]")


def write_pieces(
    pieces: Iterable[str], path: str | Path, inputs: Iterable[str | Path | None]
) -> None:
    with replacing(path, inputs) as stream:
        for piece in pieces:
            stream.write(piece.encode())


def is_json(path: str | Path) -> bool:
    return str(path).lower().endswith(".json")


def native_instance(instance: Instance) -> Iterator[str]:
    names = _native_names(instance.names.labels)
    declares_items = instance.one_sided or not len(instance)
    if declares_items:
        yield f"{ONE_SIDED}\n"
    for block in _lists(instance, names, " ", "({})".format):
        yield "".join(f"{owner}: {text}\n" if text else f"{owner}:\n" for owner, text in block)
    if declares_items:
        yield f"{ITEMS}\n" + "".join(f"{item}\n" for item in _items(instance, names))


def json_instance(instance: Instance) -> Iterator[str]:
    names = list(map(_json_string, instance.names.labels))
    if instance.one_sided:
        yield f'{{"format": "{INSTANCE_FORMAT}", "version": {INSTANCE_VERSION}, '
        yield '"one_sided": true, "lists": '
    yield "{"
    for position, block in enumerate(_lists(instance, names, ", ", "[{}]".format)):
        yield "," * (position > 0) + ",".join(f"\n  {owner}: [{text}]" for owner, text in block)
    yield "\n}"
    if instance.one_sided:
        yield (
            ', "capacities": {'
            + ",".join(f"\n  {item}" for item in _items(instance, names))
            + "\n}}"
        )
    yield "\n"


def native_matching(matching: Matching) -> Iterator[str]:
    names = _native_names(matching.instance.names.labels)
    yield "".join(f"{names[u]} {names[v]}\n" for u, v in matching.index_pairs.tolist())


def json_matching(matching: Matching) -> Iterator[str]:
    labels = matching.instance.names.labels
    pairs = (
        ", ".join(_json_string(labels[end]) for end in p) for p in matching.index_pairs.tolist()
    )
    yield "[" + ",".join(f"\n  [{pair}]" for pair in pairs) + "\n]\n"


def _lists(
    instance: Instance, names: Sequence[str], separator: str, tie: Callable[[str], str]
) -> Iterator[list[tuple[str, str]]]:
    """Blocks of voters, each with the text of its list."""
    table = np.array(names, object)

    def tied(entries: list[str], ranks: list[int]) -> Iterator[str]:
        for _, group in groupby(zip(ranks, entries, strict=True), lambda entry: entry[0]):
            members = [name for _, name in group]
            yield tie(separator.join(members)) if len(members) > 1 else members[0]

    for rows, arcs, _ in row_blocks(instance.indptr[: instance.voters + 1]):
        entries = table[instance.neighbours[arcs]].tolist()
        bounds = pairwise((instance.indptr[rows.start : rows.stop + 1] - arcs.start).tolist())
        if instance.tie_ranks is None:
            texts = [separator.join(entries[a:b]) for a, b in bounds]
        else:
            ranks = instance.tie_ranks[arcs].tolist()
            texts = [separator.join(tied(entries[a:b], ranks[a:b])) for a, b in bounds]
        yield list(zip(names[rows], texts, strict=True))


def _items(instance: Instance, names: Sequence[str]) -> Iterator[str]:
    seats = instance.capacities[instance.voters :].tolist()
    return (f"{name}: {count}" for name, count in zip(names[instance.voters :], seats, strict=True))


def _native_names(labels: Sequence[str]) -> Sequence[str]:
    whole = "".join(labels)
    if whole.isascii() and not has_number_marks(whole) and _is_plain(whole) and all(labels):
        return labels
    return [label if _is_plain(label) else _json_string(label) for label in labels]


def _is_plain(label: str) -> bool:
    return (
        bool(label) and label.isprintable() and not _AWKWARD.search(label) and tidy(label) == label
    )


def _json_string(label: str) -> str:
    return json.dumps(label, ensure_ascii=not label.isprintable())
