"""The arguments and flags of every command that reads an instance."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Annotated, Any

import typer

from certify.formats import read_instance, read_matching
from certify.instance import Instance
from certify.matching import Matching

InstanceArgument = Annotated[str, typer.Argument(metavar="INSTANCE", help="The preference lists.")]
MatchingArgument = Annotated[
    str, typer.Argument(metavar="MATCHING", help="The pairs; - is standard input.")
]


@dataclass(frozen=True)
class Reading:
    format: str | None = None
    one_sided: bool = False

    @property
    def files(self) -> tuple[str, ...]:
        return ()


@dataclass(frozen=True)
class Loaded:
    instance: Instance
    matching: Matching
    summary: str
    facts: dict[str, Any]


_OPTIONS = {
    "format": Annotated[str | None, typer.Option("--format", rich_help_panel="Reading")],
    "one_sided": Annotated[bool, typer.Option("--one-sided", rich_help_panel="Reading")],
}


def reads_input(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the keyword-only parameter `reading` of a command by the reading flags."""
    signature = inspect.signature(command, eval_str=True)
    parameters = [p for p in signature.parameters.values() if p.name != "reading"] + [
        inspect.Parameter(
            f.name, inspect.Parameter.KEYWORD_ONLY, default=f.default, annotation=_OPTIONS[f.name]
        )
        for f in fields(Reading)
    ]

    @functools.wraps(command)
    def with_flags(*args: Any, **values: Any) -> None:
        reading = Reading(**{name: values.pop(name) for name in _OPTIONS if name in values})
        command(*args, **values, reading=reading)

    with_flags.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {p.name: p.annotation for p in parameters}
    return with_flags


def load_instance(path: str, reading: Reading) -> Loaded:
    instance = read_instance(path, format=reading.format, one_sided=reading.one_sided)
    facts = {
        "format": "native",
        "agents": len(instance),
        "edges": instance.edge_count,
        "dropped": len(instance.dropped),
    }
    summary = "Read native text: {agents} agents, {edges} edges, {dropped} entries dropped.".format(
        **facts
    )
    return Loaded(instance, Matching(instance, []), summary, facts)


def load(instance_path: str, matching_path: str, reading: Reading) -> Loaded:
    loaded = load_instance(instance_path, reading)
    matching = read_matching(matching_path, loaded.instance)
    summary = f"{loaded.summary[:-1]}; {len(matching)} pairs."
    return Loaded(loaded.instance, matching, summary, loaded.facts | {"pairs": len(matching)})
