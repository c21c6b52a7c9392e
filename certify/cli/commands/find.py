"""`certify find`."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, Reading, load_instance, reads_input
from certify.errors import InputError
from certify.formats import write_matching
from certify.formats.files import STANDARD_STREAM, require_writable, write_text

if TYPE_CHECKING:
    from certify.finding import Finding

_EXIT_CODES = {"found": 0, "none": 1, "unknown": 3}
_STYLES = {"found": "bold green", "none": "bold red", "unknown": "bold yellow"}
# How long a step that does not watch the clock may overrun the time limit.
_GRACE_SECONDS = 1.0


def _goal(flag: str, text: str) -> object:
    return typer.Option(flag, help=text, rich_help_panel="Goal (at most one)")


@reads_input
def find(
    instance: InstanceArgument,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="MATCHING", help="Write the matching here."),
    ] = None,
    stable: Annotated[bool, _goal("--stable", "A stable matching; strict lists only.")] = False,
    largest: Annotated[bool, _goal("--largest", "A popular matching of the most pairs.")] = False,
    every: Annotated[bool, _goal("--all", "Every popular matching of a small instance.")] = False,
    least_unpopular: Annotated[
        bool, _goal("--least-unpopular", "If none is popular, a matching of smallest margin.")
    ] = False,
    proposing: Annotated[
        str | None,
        typer.Option(
            metavar="first|second",
            help="The side that proposes, and so is favoured. The first agent is on the first.",
        ),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Then give up, with exit 3.")
    ] = None,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the proof of either answer here.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    *,
    reading: Reading,
) -> None:
    """Find a popular matching, or prove that none exists.

    Exit 0: found. 1: none exists. 2: bad input. 3: no answer.
    """
    from certify.finding import Finding
    from certify.finding.deadline import Deadline
    from certify.finding.goals import find_before

    flags = {"stable": stable, "largest": largest, "all": every, "least-unpopular": least_unpopular}
    goal, *others = [goal for goal, wanted in flags.items() if wanted] or ["any"]
    if others:
        raise InputError(f"--{goal} and --{others[0]} are different goals; give one of them")
    inputs = (instance, *reading.files)
    _require_outputs(output, certificate, every, as_json, inputs)
    deadline = Deadline(time_limit)

    def give_up() -> None:
        _show(Finding("unknown", goal, (str(deadline.error()),)), as_json, output)

    with terminal.interruptible(), _hard_stop(time_limit, give_up):
        loaded = load_instance(instance, reading)
        answer = find_before(loaded.instance, goal, deadline, proposing)
    if output is not None and answer.matching is not None:
        write_matching(answer.matching, output, inputs)
    if certificate is not None and answer.certificate is not None:
        write_text(certificate, answer.certificate.to_json(), inputs)
    _show(answer, as_json, output, loaded.summary, loaded.facts)
    raise typer.Exit(_EXIT_CODES[answer.status])


def _require_outputs(
    output: str | None, certificate: str | None, every: bool, as_json: bool, inputs: tuple[str, ...]
) -> None:
    paths = [path for path in (output, certificate) if path is not None]
    if every and paths:
        raise InputError("--all writes no file; --json prints every matching with its certificate")
    if certificate == STANDARD_STREAM or (output == STANDARD_STREAM and as_json):
        raise InputError("only one thing can go to standard output; --json holds them all")
    if len({Path(path).resolve() for path in paths}) < len(paths):
        raise InputError("the matching and the certificate need different files")
    for path in paths:
        require_writable(path, inputs)
    if output is not None:
        from certify.formats.writers import format_for

        format_for(output, is_matching=True)


def _show(
    answer: "Finding",
    as_json: bool,
    output: str | None,
    summary: str | None = None,
    facts: object = None,
) -> None:
    from certify.explain.words.finding import narrate, why_empty

    if warning := why_empty(answer):
        terminal.note(warning)
    if as_json:
        terminal.say_json(answer.to_dict() | {"read": facts})
        return
    verdict, *reasons = narrate(answer) + ([summary] if summary else [])
    if output == STANDARD_STREAM:
        terminal.note("\n".join([verdict, *reasons]))
        return
    terminal.say(verdict, _STYLES[answer.status])
    for line in reasons:
        terminal.say(line)


@contextmanager
def _hard_stop(seconds: float | None, last_words: Callable[[], None]) -> Iterator[None]:
    """End the process after the limit, even inside a reader, a compiler or an engine."""
    if seconds is None or seconds + _GRACE_SECONDS > threading.TIMEOUT_MAX:
        yield
        return

    def stop() -> None:
        try:
            last_words()
            sys.stdout.flush()
        finally:
            os._exit(_EXIT_CODES["unknown"])

    timer = threading.Timer(seconds + _GRACE_SECONDS, stop)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        # If it has already fired, nothing more may be written or printed.
        timer.join()
