"""Instances and matchings as native text or JSON, in pieces, so that large ones fit in memory."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from certify.formats.native.documents import INSTANCE_FORMAT
from certify.formats.native.lists import CAPACITIES, ITEMS, ONE_SIDED
from certify.formats.text.spelling import has_number_marks, tidy
from certify.formats.text.tokens import RESERVED
from certify.model.arrays import Ints, row_blocks
from certify.model.instance import Instance
from certify.model.matching import Matching

_AWKWARD = re.compile(rf"[ @`{re.escape(RESERVED)}]")


def native_instance(instance: Instance) -> Iterator[str]:
    names = _native_names(instance.names.labels)
    declares_items = instance.one_sided or not len(instance)
    if declares_items:
        yield f"{ONE_SIDED}\n"
    for block in list_texts(instance, names, " ", "({})".format):
        yield "".join(f"{owner}: {text}\n" if text else f"{owner}:\n" for owner, text in block)
    if declares_items:
        yield f"{ITEMS}\n" + _quota_lines(
            instance, names, np.arange(instance.voters, len(instance))
        )
    if len(voters := _voters_with_quotas(instance)):
        yield f"{CAPACITIES}\n" + _quota_lines(instance, names, voters)


def json_instance(instance: Instance) -> Iterator[str]:
    names = list(map(_json_string, instance.names.labels))
    is_wrapped = instance.one_sided or instance.has_quotas
    if is_wrapped:
        yield f'{{"format": "{INSTANCE_FORMAT}", "version": {1 + instance.has_quotas}, '
        yield '"one_sided": true, ' * instance.one_sided + '"lists": '
    yield "{"
    for position, block in enumerate(list_texts(instance, names, ", ", "[{}]".format)):
        yield "," * (position > 0) + ",".join(f"\n  {owner}: [{text}]" for owner, text in block)
    yield "\n}"
    # Every item is named, so that those that nobody lists are kept.
    named = (instance.capacities != 1) | (np.arange(len(instance)) >= instance.voters)
    for key, numbers, agents in (
        ("capacities", instance.capacities, np.flatnonzero(named)),
        ("lower_quotas", instance.lower_quotas, np.flatnonzero(instance.lower_quotas)),
    ):
        if len(agents):
            entries = zip(agents.tolist(), numbers[agents].tolist(), strict=True)
            yield f', "{key}": {{' + ",".join(f"\n  {names[v]}: {k}" for v, k in entries) + "\n}"
    yield "}\n" if is_wrapped else "\n"


def native_matching(matching: Matching) -> Iterator[str]:
    names = _native_names(matching.instance.names.labels)
    yield "".join(f"{names[u]} {names[v]}\n" for u, v in matching.index_pairs.tolist())


def json_matching(matching: Matching) -> Iterator[str]:
    labels = matching.instance.names.labels
    pairs = (
        ", ".join(_json_string(labels[end]) for end in p) for p in matching.index_pairs.tolist()
    )
    yield "[" + ",".join(f"\n  [{pair}]" for pair in pairs) + "\n]\n"


def list_texts(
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


def _voters_with_quotas(instance: Instance) -> Ints:
    unusual = (instance.capacities != 1) | (instance.lower_quotas > 0)
    return np.flatnonzero(unusual[: instance.voters])


def _quota_lines(instance: Instance, names: Sequence[str], agents: Ints) -> str:
    columns = (agents, instance.lower_quotas[agents], instance.capacities[agents])
    return "".join(
        f"{names[agent]}: {lower}..{upper}\n" if lower else f"{names[agent]}: {upper}\n"
        for agent, lower, upper in zip(*(column.tolist() for column in columns), strict=True)
    )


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
