"""`certify check`."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

import typer

from certify.checker import CheckReport, check_document
from certify.checker.popularity.required import REQUIREMENTS
from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, Reading, load, load_instance, reads_input
from certify.errors import InputError, counted, listing, quote
from certify.explain.words.claims import statement
from certify.formats import read_json
from certify.formats.files import display_name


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
            help="Check a proof from `certify find` that no matching is popular, or is stable, "
            "or meets the quotas.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    require: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CLAIM",
            help=f"Also fail unless the certificate proves this: {', '.join(REQUIREMENTS)}. "
            "It may be given several times.",
        ),
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Check a certificate from anywhere, in exact arithmetic.

    Exit 0: it proves its verdict, whichever that is. 1: it does not. 2: bad input.
    """
    if unknown := [name for name in require or () if name not in REQUIREMENTS or none]:
        choice = "with --none" if none else f"here; choose from {', '.join(REQUIREMENTS)}"
        raise InputError(f"--require {quote(unknown[0])} means nothing {choice}")
    if none is not None and matching is None:
        raise typer.Exit(_check_none(instance, none, as_json, reading))
    if none is not None or matching is None or certificate is None:
        raise InputError("give INSTANCE MATCHING CERTIFICATE, or INSTANCE --none CERTIFICATE")
    with terminal.interruptible():
        loaded = load(instance, matching, reading)
        report = _checked(
            certificate, partial(check_document, loaded.matching, required=require or ())
        )
    if as_json:
        terminal.say_json(report.to_dict() | {"read": loaded.facts})
    else:
        _describe(report)
        terminal.say(loaded.summary)
    raise typer.Exit(0 if report.valid else 1)


def _check_none(instance: str, certificate: str, as_json: bool, reading: Reading) -> int:
    from certify.finding import check_none

    with terminal.interruptible():
        loaded = load_instance(instance, reading)
        report = _checked(certificate, partial(check_none, loaded.instance))
    claim = report.claim
    if as_json:
        terminal.say_json(report.to_dict() | {"read": loaded.facts})
    elif report.valid:
        terminal.say(f"Valid: the certificate proves that {claim}.", "bold green")
        terminal.say(f"  {report.argument}\n{loaded.summary}")
    else:
        terminal.say(f"Invalid: the certificate does not prove that {claim}.", "bold red")
        terminal.say(f"  {report.violations[0]}\n{loaded.summary}")
    return 0 if report.valid else 1


def _checked(path: str, checker: Callable[[Any], Any]) -> Any:
    try:
        report = checker(read_json(path))
    except InputError as error:
        raise error.located(display_name(path)) from None
    if keys := listing([quote(key) for key in report.ignored_keys]):
        terminal.note(f"warning: unknown keys in the certificate, which are not checked: {keys}")
    return report


def _describe(report: CheckReport) -> None:
    claim = "popular" if report.claims_popular else "not popular"
    claim += "".join(f", and that {statement(*further)}" for further in report.claims)
    if report.valid:
        terminal.say(f"Valid: the certificate proves that the matching is {claim}.", "bold green")
        for what, value in (
            ("the dual is feasible, with objective", report.objective),
            ("in no case does a rival lead by more than", report.case_bound),
            ("the rival leads by", report.rival_lead),
            ("the half-integral rival leads by", report.fractional_lead),
        ):
            if value is not None:
                terminal.say(f"  {what} {value}")
        return
    faults = counted(report.violation_count, "violation")
    lacking = any(violation.rule == "required" for violation in report.violations)
    failed = "what is required" if lacking else f"that the matching is {claim}"
    terminal.say(f"Invalid: the certificate does not prove {failed} ({faults}).", "bold red")
    for violation in report.violations:
        terminal.say(f"  {violation.message}")
    if hidden := report.violation_count - len(report.violations):
        terminal.say(f"  and {hidden:,} more")
