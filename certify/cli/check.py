"""`certify check`."""

from typing import Annotated

import typer

from certify.checker import CheckReport, check_document
from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, Reading, load, reads_input
from certify.errors import InputError, counted, listing, quote
from certify.files import display_name
from certify.formats import read_json


@reads_input
def check(
    instance: InstanceArgument,
    matching: Annotated[
        str | None, typer.Argument(metavar="MATCHING", help="The pairs; - is standard input.")
    ] = None,
    certificate: Annotated[
        str | None, typer.Argument(metavar="CERTIFICATE", help="The proof, as JSON.")
    ] = None,
    none: Annotated[
        str | None,
        typer.Option(
            "--none",
            metavar="CERTIFICATE",
            help="Check a proof from `certify find` that no matching is popular, or none stable.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    *,
    reading: Reading,
) -> None:
    """Check a certificate from anywhere, in exact arithmetic.

    Exit 0: it proves its verdict, whichever that is. 1: it does not. 2: bad input.
    """
    if none is not None and matching is None:
        from certify.cli.check_none import check_none

        raise typer.Exit(check_none(instance, none, as_json, reading))
    if none is not None or matching is None or certificate is None:
        raise InputError("give INSTANCE MATCHING CERTIFICATE, or INSTANCE --none CERTIFICATE")
    with terminal.interruptible():
        loaded = load(instance, matching, reading)
        try:
            report = check_document(loaded.matching, read_json(certificate))
        except InputError as error:
            raise error.located(display_name(certificate)) from None
    if report.ignored_keys:
        keys = listing([quote(key) for key in report.ignored_keys])
        terminal.note(f"warning: unknown keys in the certificate, which are not checked: {keys}")
    if as_json:
        terminal.say_json(report.to_dict() | {"read": loaded.facts})
    else:
        _describe(report)
        terminal.say(loaded.summary)
    raise typer.Exit(0 if report.valid else 1)


def _describe(report: CheckReport) -> None:
    claim = "popular" if report.claims_popular else "not popular"
    if report.valid:
        terminal.say(f"Valid: the certificate proves that the matching is {claim}.", "bold green")
        for what, value in (
            ("the dual is feasible, with objective", report.objective),
            ("the rival leads by", report.rival_lead),
            ("the half-integral rival leads by", report.fractional_lead),
        ):
            if value is not None:
                terminal.say(f"  {what} {value}")
        return
    faults = counted(report.violation_count, "violation")
    terminal.say(
        f"Invalid: the certificate does not prove that the matching is {claim} ({faults}).",
        "bold red",
    )
    for violation in report.violations:
        terminal.say(f"  {violation.message}")
    if hidden := report.violation_count - len(report.violations):
        terminal.say(f"  and {hidden:,} more")
