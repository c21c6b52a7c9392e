"""`certify export`."""

from typing import Annotated

import typer

from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, MatchingArgument, Reading, load, reads_input
from certify.export.kinds import Figure, Kind
from certify.export.kinds import export as export_text
from certify.formats.files import STANDARD_STREAM, require_writable, write_text


@reads_input
def export(
    instance: InstanceArgument,
    matching: MatchingArgument,
    kind: Annotated[Kind, typer.Option("--as", help="What to write.")],
    output: Annotated[
        str,
        typer.Option("--output", "-o", metavar="FILE", help="An LP in a .mps file is in MPS form."),
    ] = STANDARD_STREAM,
    figure: Annotated[
        Figure | None, typer.Option(help="For tikz and dot: what to draw. By default, the proof.")
    ] = None,
    margin: Annotated[
        bool, typer.Option("--margin", help="Use the best rival, and prove that it is the best.")
    ] = False,
    *,
    reading: Reading,
) -> None:
    """Write the linear programs, the proof or a figure for other tools.

    Exit 0: written, whatever the verdict. 2: bad input. 3: no answer.
    """
    inputs = (instance, matching, *reading.files)
    require_writable(output, inputs)
    with terminal.interruptible():
        loaded = load(instance, matching, reading)
        text = export_text(
            loaded.instance,
            loaded.matching,
            kind,
            figure=figure,
            margin=margin,
            mps=output.lower().endswith(".mps"),
        )
    write_text(output, text, inputs)
    if output != STANDARD_STREAM:
        terminal.say(f"Wrote {output}.")
