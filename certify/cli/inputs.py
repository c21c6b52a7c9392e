"""The arguments and flags of every command that reads an instance, and what was read."""

from __future__ import annotations

import functools
import inspect
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from certify.errors import InputError, counted
from certify.formats.choose import Read, instance_of
from certify.formats.files import STANDARD_STREAM
from certify.formats.matchings.pair_files import matching_of, read_pairs
from certify.formats.options import FORMATS, Reading, flag
from certify.formats.text.source import Source
from certify.model.instance import Instance
from certify.model.matching import Matching

__all__ = [
    "InstanceArgument",
    "Loaded",
    "MatchingArgument",
    "Reading",
    "load",
    "load_instance",
    "reads_input",
]

InstanceArgument = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="The preference lists; the format is detected.")
]
MatchingArgument = Annotated[
    str, typer.Argument(metavar="MATCHING", help="The pairs; - is standard input.")
]

# For each field of Reading: its type, the word for its value, and its help.
_Flags = dict[str, tuple[type, str | None, str]]
_COMMON: _Flags = {
    "format": (str, "NAME", f"The instance's format: {', '.join(FORMATS)}."),
    "one_sided": (bool, None, "The listed items have no lists and do not vote."),
    "two_sided": (bool, None, "Both sides vote, also with --capacities."),
    "other_side": (str, "FILE", "The lists of the second side."),
    "capacities": (str, "FILE", "The seats of each item; one-sided unless --two-sided."),
    "drop_unknown": (bool, None, "Drop entries that name someone without a list."),
    "repeats": (str, "first|last", "Which answer counts when someone answered twice."),
    "unranked": (str, "last", "Partners that someone did not rank are tied in last place."),
    "unlisted": (str, "single", "In a matching, someone placed outside their list is single."),
}
_RARE: _Flags = {
    "encoding": (str, "NAME", "The code page of files that are not Unicode."),
    "separator": (str, "NAME", "Between names: comma, semicolon, tab or blank."),
    "by": (str, "WAY", "Each agent's list is one of the rows or columns."),
    "count_from": (int, "0|1", "The first agent's number in a file without IDs."),
    "zero": (str, "WORD", "A grid's 0 or less is listed or unlisted."),
    "groups": (str, "WORD", "Names in a cell or bracket are a tie, order or name."),
    "header_row": (int, "N", "The row of the headings; 0 if there is none."),
    "name_column": (str, "COLUMN", "The column, or the two, that name each row's owner."),
    "columns": (str, "A,B,...", "The columns of the choices, best first."),
    "side_column": (str, "COLUMN", "The column that tells two sides apart."),
    "capacity_column": (str, "COLUMN", "The column of the capacities, or none."),
    "minimum_column": (str, "COLUMN", "The column of the lower quotas, or none."),
    "fillers": (str, "A,B,...", "The cells that mean no choice, or none."),
    "other_header_row": (str, "N", "--header-row for the second side alone, or auto."),
    "other_name_column": (str, "COLUMN", "--name-column for the second side alone, or auto."),
    "other_columns": (str, "A,B,...", "--columns for the second side alone, or auto."),
    "sheet": (str, "NAME", "The instance's sheet in a workbook."),
    "other_sheet": (str, "NAME", "The second side's sheet."),
    "matching_sheet": (str, "NAME", "The matching's sheet."),
    "matching_from": (int, "0|1", "The first agent's number in the matching."),
    "pair_columns": (str, "A,B", "The matching's two columns."),
}
_PANELS = {"Reading": _COMMON, "Reading, where a file is ambiguous": _RARE}


@dataclass(frozen=True)
class Loaded:
    instance: Instance
    # None after `load_instance`: under lower quotas, not even the empty set is a matching.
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


def reads_input(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the keyword-only parameter `reading` of a command by the reading flags."""
    signature = inspect.signature(command, eval_str=True)
    flags = [
        _parameter(name, *description, panel)
        for panel, options in _PANELS.items()
        for name, description in options.items()
    ]
    parameters = [p for p in signature.parameters.values() if p.name != "reading"] + flags

    @functools.wraps(command)
    def with_flags(*args: Any, **values: Any) -> None:
        given = {p.name.removeprefix("reading_"): values.pop(p.name, p.default) for p in flags}
        command(*args, **values, reading=Reading(**given))

    # Typer builds the options from these two.
    with_flags.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {p.name: p.annotation for p in parameters}
    return with_flags


def load_instance(path: str, reading: Reading) -> Loaded:
    _require_one_stream(path, *reading.files)
    return _loaded(instance_of(Source.open(path, reading.encoding), reading), None)


def load(instance_path: str, matching_path: str, reading: Reading) -> Loaded:
    _require_one_stream(instance_path, matching_path, *reading.files)
    first, second = (Source.open(path, reading.encoding) for path in (instance_path, matching_path))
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


def _parameter(
    name: str, kind: type, metavar: str | None, text: str, panel: str
) -> inspect.Parameter:
    option = typer.Option(flag(name), metavar=metavar, help=text, rich_help_panel=panel)
    return inspect.Parameter(
        f"reading_{name}",
        inspect.Parameter.KEYWORD_ONLY,
        default=False if kind is bool else None,
        annotation=Annotated[kind if kind is bool else kind | None, option],
    )


def _require_one_stream(*paths: str) -> None:
    if list(map(str, paths)).count(STANDARD_STREAM) > 1:
        raise InputError("only one file can come from standard input")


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
