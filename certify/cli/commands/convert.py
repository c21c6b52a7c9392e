"""`certify convert`: any format that we read, in one that we write."""

from __future__ import annotations

from typing import Annotated

import typer

from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, Reading, load, load_instance, reads_input
from certify.formats.files import STANDARD_STREAM, require_writable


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
            "--to",
            metavar="text|json|TOOL",
            help="TOOL is graphmatching, algmatch or algmatch-hr. By default the file's "
            "ending decides; a matching may go to .xlsx or .csv.",
        ),
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Write an instance, or a matching of it, in another format."""
    from certify.formats import writers

    writers.format_for(output, to, is_matching=matching is not None)
    inputs = [instance, matching, *reading.files]
    require_writable(output, inputs)
    if matching is None:
        loaded = load_instance(instance, reading)
        terminal.note(loaded.summary)
        writers.save_instance(loaded.instance, output, inputs, to)
    else:
        loaded = load(instance, matching, reading)
        terminal.note(loaded.summary)
        writers.save_matching(loaded.matching, output, inputs, to)
