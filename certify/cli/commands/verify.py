"""`certify verify`."""

from typing import Annotated

import typer

from certify import verification
from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, MatchingArgument, Reading, load, reads_input
from certify.cli.outputs import require_outputs, title_of
from certify.explain.words.verdict import narrate
from certify.formats.files import write_text
from certify.verification.choice import Engine
from certify.verification.verdicts import ClaimName

_NEXT = "`certify find` looks for a popular matching of this instance."
_NEXT_FOR_PLACES = "`certify allocate` makes an allocation that is popular, or as near as it can."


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
    report: Annotated[
        str | None,
        typer.Option(
            metavar="FILE.html", help="Write a page that sets the matching beside its best rival."
        ),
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
    require_outputs({"--certificate": certificate, "--report": report}, inputs)
    margin = margin or report is not None
    with terminal.interruptible():
        loaded = load(instance, matching, reading)
        result = verification.verify(
            loaded.instance, loaded.matching, engine, margin, claim=claim, factor=factor
        )
    if certificate is not None:
        write_text(certificate, result.certificate.to_json(), inputs)
    if report is not None:
        from certify.explain import allocation

        outcome = allocation.Outcome(result, unranked_last=reading.unranked is not None)
        write_text(report, allocation.report(outcome, title_of(matching)), inputs)
    if as_json:
        terminal.say_json(result.to_dict() | {"read": loaded.facts})
    else:
        verdict, *reasons = narrate(result)
        terminal.say(verdict, "bold green" if result.holds else "bold red")
        terminal.say("\n".join([*reasons, loaded.summary]))
        has_places = loaded.instance.one_sided or loaded.instance.has_quotas
        if not (result.popular or result.holds):
            terminal.say(_NEXT_FOR_PLACES if has_places else _NEXT)
    raise typer.Exit(0 if result.holds else 1)
