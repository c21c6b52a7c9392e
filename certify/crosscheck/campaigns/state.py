"""What a campaign has done so far, and its file. docs/campaigns.md gives the format.

A chunk enters the totals and the list of finished chunks in one step, and the file is replaced
whole. So whenever a campaign is killed, its file counts each finished chunk exactly once.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from certify.crosscheck.campaigns.settings import Settings
from certify.errors import InputError
from certify.formats import read_json
from certify.formats.files import write_text

FORMAT = "certify-campaign"
VERSION = 1

# For each group of cases, how many of them have each key, such as "reached/star".
Totals = Mapping[str, Counter[str]]


@dataclass(frozen=True, order=True)
class Example:
    """A case that failed, by its size and its place in the campaign."""

    agents: int
    chunk: int
    position: int
    message: str


@dataclass(frozen=True)
class Outcome:
    """The result of one chunk."""

    chunk: int
    totals: Totals
    examples: Mapping[str, Example]
    cpu_seconds: float


@dataclass(frozen=True)
class Run:
    """One start of the campaign. It bears on no total."""

    revision: str | None
    software: dict[str, str]
    chunks: int = 0
    cpu_seconds: float = 0.0


@dataclass(frozen=True)
class State:
    settings: Settings
    # Every chunk before `done_below` is finished, and so are those in `done_beyond`.
    done_below: int = 0
    done_beyond: frozenset[int] = frozenset()
    totals: Totals = field(default_factory=dict)
    # The smallest case for each kind of fault, which the order of finishing cannot change.
    examples: Mapping[str, Example] = field(default_factory=dict)
    runs: tuple[Run, ...] = ()

    def chunks_left(self) -> Iterator[int]:
        ahead = range(self.done_below, self.settings.chunk_count)
        return (chunk for chunk in ahead if chunk not in self.done_beyond)

    def total(self, key: str) -> int:
        return sum(counts[key] for counts in self.totals.values())

    def section(self, prefix: str) -> dict[str, int]:
        """The totals of the keys "prefix/name", by name."""
        keys = {key for counts in self.totals.values() for key in counts}
        chosen = sorted(key for key in keys if key.startswith(f"{prefix}/"))
        return {key.partition("/")[2]: self.total(key) for key in chosen}

    def after(self, outcome: Outcome) -> State:
        """The state with one more chunk, which the latest run has finished."""
        below, beyond = self.done_below, self.done_beyond | {outcome.chunk}
        while below in beyond:
            below, beyond = below + 1, beyond - {below}
        totals, examples, run = dict(self.totals), dict(self.examples), self.runs[-1]
        for group, counts in outcome.totals.items():
            totals[group] = totals.get(group, Counter()) + counts
        for kind, example in outcome.examples.items():
            examples[kind] = min(example, examples.get(kind, example))
        seconds = round(run.cpu_seconds + outcome.cpu_seconds, 3)
        runs = (*self.runs[:-1], replace(run, chunks=run.chunks + 1, cpu_seconds=seconds))
        return State(self.settings, below, beyond, totals, examples, runs)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            "settings": self.settings.to_dict(),
            "done": {"below": self.done_below, "beyond": sorted(self.done_beyond)},
            "runs": [asdict(run) for run in self.runs],
            "examples": {kind: asdict(self.examples[kind]) for kind in sorted(self.examples)},
            "totals": {
                group: dict(sorted(self.totals[group].items())) for group in sorted(self.totals)
            },
        }


def write_state(state: State, path: str | Path) -> None:
    write_text(path, json.dumps(state.to_dict(), indent=1) + "\n")


def read_state(path: str | Path) -> State:
    document = read_json(path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'is not the state of a campaign: "format" must be "{FORMAT}"', str(path))
    if document.get("version") != VERSION:
        raise InputError(f'"version" must be {VERSION}, the only one this release reads', str(path))
    try:
        return _parse(document)
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"the state of this campaign is damaged: {fault}", str(path)) from None


def _parse(document: dict[str, Any]) -> State:
    settings, done = document["settings"], document["done"]
    state = State(
        Settings(**settings | {"families": tuple(settings["families"])}),
        _count(done["below"]),
        frozenset(map(_count, done["beyond"])),
        {
            group: Counter({key: _count(count) for key, count in counts.items()})
            for group, counts in document["totals"].items()
        },
        {kind: _example(**found) for kind, found in document["examples"].items()},
        tuple(
            Run(run["revision"], {**run["software"]}, _count(run["chunks"]), 0 + run["cpu_seconds"])
            for run in document["runs"]
        ),
    )
    if sum(run.chunks for run in state.runs) != state.done_below + len(state.done_beyond):
        raise ValueError("its runs do not add up to its finished chunks")
    if state.examples.keys() != state.section("fault").keys():
        raise ValueError("its examples do not match its faults")
    return state


def _example(agents: object, chunk: object, position: object, message: object) -> Example:
    return Example(_count(agents), _count(chunk), _count(position), str(message))


def _count(value: object) -> int:
    if type(value) is not int or value < 0:
        raise ValueError(f"{value!r:.60} is not a count")
    return value
