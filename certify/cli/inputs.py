"""The arguments and flags of every command that reads an instance."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from certify.errors import InputError
from certify.formats.files import STANDARD_STREAM
from certify.formats.loading import Loaded, load_sources
from certify.formats.options import COMMON_FLAGS, RARE_FLAGS, Reading, flag
from certify.formats.text.source import Source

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

_PANELS = {"Reading": COMMON_FLAGS, "Reading, where a file is ambiguous": RARE_FLAGS}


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
    return load_sources(Source.open(path, reading.encoding), None, reading)


def load(instance_path: str, matching_path: str, reading: Reading) -> Loaded:
    _require_one_stream(instance_path, matching_path, *reading.files)
    first, second = (Source.open(path, reading.encoding) for path in (instance_path, matching_path))
    return load_sources(first, second, reading)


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
