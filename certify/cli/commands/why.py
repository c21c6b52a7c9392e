"""`certify why`."""

from typing import Annotated

import typer

from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, MatchingArgument, Reading, load, reads_input


@reads_input
def why(
    instance: InstanceArgument,
    matching: MatchingArgument,
    name: Annotated[str, typer.Argument(metavar="NAME", help="Who complains.")],
    wish: Annotated[
        str | None,
        typer.Argument(
            metavar="[WISH]", help="The place or partner that they want; else any better one."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    *,
    reading: Reading,
) -> None:
    """Tell what it would take to give someone a better place, and how that vote would go.

    Exit 0: answered. 2: bad input. 3: no answer.
    """
    from certify.explain.allocation.complaint import narrate
    from certify.finding import why as complaints
    from certify.formats.matchings.complainant import person_and_wish

    with terminal.interruptible():
        loaded = load(instance, matching, reading)
        complaint = complaints.why(loaded.matching, *person_and_wish(loaded.instance, name, wish))
    if as_json:
        terminal.say_json(complaint.to_dict() | {"read": loaded.facts})
        return
    situation, *lines = narrate(complaint, reading.unranked is not None)
    terminal.say(situation, "bold")
    terminal.say("\n".join(lines))
