"""`certify export`."""

from enum import StrEnum
from typing import Annotated

import typer

from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, MatchingArgument, Reading, load, reads_input
from certify.formats.files import STANDARD_STREAM, require_writable, write_text


class Kind(StrEnum):
    LP1 = "lp1"
    LP2 = "lp2"
    VIPR = "vipr"
    TIKZ = "tikz"
    DOT = "dot"


class Figure(StrEnum):
    PROOF = "proof"
    G = "g"
    GM = "gm"
    GM_STAR = "gm-star"
    FRACTIONAL = "fractional"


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
    from certify.export import export as export_text

    inputs = (instance, matching, *reading.files)
    require_writable(output, inputs)
    with terminal.interruptible():
        loaded = load(instance, matching, reading)
        text = export_text(
            loaded.instance,
            loaded.matching,
            kind.value,
            figure=None if figure is None else figure.value,
            margin=margin,
            mps=output.lower().endswith(".mps"),
        )
    write_text(output, text, inputs)
    if output != STANDARD_STREAM:
        terminal.say(f"Wrote {output}.")
