"""`certify verify`."""

from typing import Annotated

import typer

from certify import verification
from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, MatchingArgument, Reading, load, reads_input
from certify.errors import InputError
from certify.explain.words.verdict import narrate
from certify.formats.files import STANDARD_STREAM, require_writable, write_text
from certify.verification.verdicts import ClaimName, Engine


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
    claim: Annotated[
        ClaimName,
        typer.Option(
            metavar="NAME",
            help="popular; dominant, which also beats every larger matching; or among-largest, "
            "which has the most pairs and loses to no matching of that size.",
        ),
    ] = "popular",
    factor: Annotated[
        bool,
        typer.Option(
            "--factor", help="Also prove the largest ratio of votes for a rival to votes against."
        ),
    ] = False,
    *,
    reading: Reading,
) -> None:
    """Decide whether a matching is popular, and prove it.

    Exit 0: popular, or the other --claim holds. 1: not so. 2: bad input. 3: no answer.
    """
    inputs = (instance, matching, *reading.files)
    if certificate == STANDARD_STREAM:
        raise InputError("--certificate needs a file; --json prints the certificate too")
    if certificate is not None:
        require_writable(certificate, inputs)
    with terminal.interruptible():
        loaded = load(instance, matching, reading)
        result = verification.verify(
            loaded.instance, loaded.matching, engine, margin, claim=claim, factor=factor
        )
    if certificate is not None:
        write_text(certificate, result.certificate.to_json(), inputs)
    if as_json:
        terminal.say_json(result.to_dict() | {"read": loaded.facts})
    else:
        verdict, *reasons = narrate(result)
        terminal.say(verdict, "bold green" if result.holds else "bold red")
        terminal.say("\n".join([*reasons, loaded.summary]))
        if not (result.popular or result.holds):
            terminal.say("`certify find` looks for a popular matching of this instance.")
    raise typer.Exit(0 if result.holds else 1)
