"""An instance with its matching, and an account of what was read."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from certify.errors import InputError, counted
from certify.formats.choose import Read, instance_of
from certify.formats.matchings.pair_files import matching_of, read_pairs
from certify.formats.options import Reading
from certify.formats.text.source import Source
from certify.model.instance import Instance
from certify.model.matching import Matching


@dataclass(frozen=True)
class Loaded:
    instance: Instance
    # None without a file of pairs: under lower quotas, not even the empty set is a matching.
    given: Matching | None
    # What was read: one line for people, and the same for JSON.
    summary: str
    facts: dict[str, Any]
    read: Read

    @property
    def details(self) -> dict[int, dict[str, str]]:
        return self.read.details

    @property
    def matching(self) -> Matching:
        return Matching.from_index_pairs(self.instance, []) if self.given is None else self.given


def load_sources(first: Source, second: Source | None, reading: Reading) -> Loaded:
    """The instance in `first`, and the matching in `second` if there is one."""
    if second is None:
        return _loaded(instance_of(first, reading), None)
    try:
        read = instance_of(first, reading)
        pairs = read_pairs(second, read.instance, reading)
        return _loaded(read, pairs.matching, pairs.unused)
    except InputError:
        if not _fit_as(second, first, reading):
            raise
    raise InputError(
        f"the files are in the wrong order: {second.name} is the instance and comes first, "
        f"then the matching {first.name}"
    )


def _fit_as(instance: Source, matching: Source, reading: Reading) -> bool:
    with warnings.catch_warnings(action="ignore"):
        try:
            read = instance_of(instance, reading)
            matching_of(matching, read.instance, reading)
        except InputError:
            return False
    return read.instance.edge_count > 0


def _loaded(read: Read, matching: Matching | None, unused: Sequence[str] = ()) -> Loaded:
    instance = read.instance
    facts: dict[str, Any] = {
        "format": read.format,
        "agents": len(instance),
        "edges": instance.edge_count,
        "dropped": read.dropped,
        "one_sided": instance.one_sided,
        "ties": instance.has_ties,
    }
    agents = counted(len(instance), "agent")
    if instance.one_sided:
        items = counted(len(instance) - instance.voters, "item")
        agents += f" ({counted(instance.voters, 'voter')} and {items}, one-sided)"
    summary = (
        f"Read {read.label}: {agents}, {counted(instance.edge_count, 'edge')}, "
        f"{counted(read.dropped, 'entry', 'entries')} dropped"
    )
    if matching is not None:
        facts["pairs"] = len(matching)
        summary += f"; {counted(len(matching), 'pair')}"
    if read.tables:
        facts["tables"] = [table.to_dict() for table in read.tables]
    notes = [note for table in read.tables for note in table.notes(len(read.tables) > 1)]
    if unused:
        facts["unused_in_matching"] = list(unused)
        notes.append(f"Not used in the matching: {'; '.join(unused)}.")
    return Loaded(instance, matching, " ".join([f"{summary}.", *notes]), facts, read)
