"""`certify convert`: any format that we read, as native text or JSON."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, Reading, load, load_instance, reads_input
from certify.errors import InputError, quote
from certify.formats.files import STANDARD_STREAM, require_writable
from certify.formats.native import writing

_UNWRITTEN_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ri", ".soc", ".soi", ".toc", ".toi")


@reads_input
def convert(
    instance: InstanceArgument,
    matching: Annotated[
        str | None,
        typer.Argument(metavar="[MATCHING]", help="If given, it is written and not the instance."),
    ] = None,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Where to write.")
    ] = STANDARD_STREAM,
    to: Annotated[
        str | None,
        typer.Option(
            "--to", metavar="text|json", help="By default JSON for a .json file, else text."
        ),
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Write an instance, or a matching of it, as native text or JSON."""
    if to not in (None, "text", "native", "json"):
        raise InputError(f"--to must be text or json; got {quote(to)}")
    if Path(output).suffix.lower() in _UNWRITTEN_SUFFIXES:
        raise InputError(
            "convert writes native text or JSON; end the name in .txt or .json", output
        )
    inputs = [instance, matching, *reading.files]
    require_writable(output, inputs)
    as_json = writing.is_json(output) if to is None else to == "json"
    if matching is None:
        loaded = load_instance(instance, reading)
        pieces = (writing.json_instance if as_json else writing.native_instance)(loaded.instance)
    else:
        loaded = load(instance, matching, reading)
        pieces = (writing.json_matching if as_json else writing.native_matching)(loaded.matching)
    terminal.note(loaded.summary)
    writing.write_pieces(pieces, output, inputs)
