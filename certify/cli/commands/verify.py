"""`certify verify`."""

from typing import Annotated

import typer

from certify import verification
from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, MatchingArgument, Reading, load, reads_input
from certify.errors import InputError
from certify.explain.words.verdict import narrate
from certify.formats.files import STANDARD_STREAM, require_writable, write_text
from certify.verification.verdicts import Engine


@reads_input
def verify(
    instance: InstanceArgument,
    matching: MatchingArgument,
    engine: Annotated[
        Engine,
        typer.Option(
            metavar="NAME",
            help="combinatorial, matching or lp; auto for the fastest that applies; "
            "all for every one that does, and they must agree.",
        ),
    ] = "auto",
    margin: Annotated[
        bool, typer.Option("--margin", help="Find the best rival, and prove that it is the best.")
    ] = False,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the proof here, as JSON.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    *,
    reading: Reading,
) -> None:
    """Decide whether a matching is popular, and prove it.

    Exit 0: popular. 1: not popular. 2: bad input. 3: no answer.
    """
    inputs = (instance, matching, *reading.files)
    if certificate == STANDARD_STREAM:
        raise InputError("--certificate needs a file; --json prints the certificate too")
    if certificate is not None:
        require_writable(certificate, inputs)
    with terminal.interruptible():
        loaded = load(instance, matching, reading)
        result = verification.verify(loaded.instance, loaded.matching, engine, margin)
    if certificate is not None:
        write_text(certificate, result.certificate.to_json(), inputs)
    if as_json:
        terminal.say_json(result.to_dict() | {"read": loaded.facts})
    else:
        verdict, *reasons = narrate(result)
        terminal.say(verdict, "bold green" if result.popular else "bold red")
        terminal.say("\n".join([*reasons, loaded.summary]))
        if not result.popular:
            terminal.say("`certify find` looks for a popular matching of this instance.")
    raise typer.Exit(0 if result.popular else 1)
