"""`certify explain`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, MatchingArgument, Reading, load, reads_input
from certify.formats.files import STANDARD_STREAM, require_writable, write_text


@reads_input
def explain(
    instance: InstanceArgument,
    matching: MatchingArgument,
    output: Annotated[
        str,
        typer.Option("--output", "-o", metavar="FILE.html", help="The page; - is standard output."),
    ],
    title: Annotated[
        str | None, typer.Option(help="The page's name. By default, that of the instance file.")
    ] = None,
    exercise: Annotated[
        Literal["dual", "rival", "margin"] | None,
        typer.Option(
            metavar="TASK",
            help="Write an exercise that holds no answer: dual (prove that the matching is "
            "popular), rival (beat it) or margin (find and prove the largest lead).",
        ),
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Write the lesson for this instance, as one HTML file that needs no network.

    Exit 0: written, whatever the verdict. 2: bad input. 3: no answer.
    """
    from certify.explain import page

    inputs = (instance, matching, *reading.files)
    require_writable(output, inputs)
    with terminal.interruptible():
        loaded = load(instance, matching, reading)
        title = title or Path(instance).name
        text = page(loaded.instance, loaded.matching, title=title, exercise=exercise)
    write_text(output, text, inputs)
    if output != STANDARD_STREAM:
        terminal.say(f"Wrote {output}.")
