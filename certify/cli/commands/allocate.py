"""`certify allocate`."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from certify.cli import terminal
from certify.cli.inputs import InstanceArgument, Reading, load_instance, reads_input
from certify.cli.outputs import require_outputs, title_of
from certify.errors import InputError
from certify.formats.files import write_text

# The seconds for each agent that are kept back from the search, to write a file of each kind.
_WRITING_SECONDS = {".xlsx": 2.2e-4, ".csv": 3e-5, ".tsv": 3e-5, ".html": 5e-5}


@reads_input
def allocate(
    instance: InstanceArgument,
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write the allocation here: .xlsx or .csv."
        ),
    ] = None,
    report: Annotated[
        str | None, typer.Option(metavar="FILE.html", help="Also write a page to send round.")
    ] = None,
    seed: Annotated[
        int, typer.Option(metavar="N", help="The seed of the lottery between equal claims.")
    ] = 0,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Then keep the best allocation so far.")
    ] = 60,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the proof here, as JSON.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    *,
    reading: Reading,
) -> None:
    """Give people places or partners, in the way that is hardest to outvote.

    Ctrl-C ends the search and keeps the best allocation so far.

    Exit 0: written. 2: bad input, or quotas that cannot be met. 3: no answer.
    """
    from certify.explain import allocation
    from certify.explain.allocation.words import advice
    from certify.finding.allocation.allocating import allocate_before
    from certify.finding.deadline import Deadline
    from certify.formats.workbooks.writing import write_tables
    from certify.formats.writers import format_for, save_matching

    inputs = (instance, *reading.files)
    paths = {"-o": output, "--report": report, "--certificate": certificate}
    if output is None and report is None and not as_json:
        raise InputError("say where the allocation goes, as in -o allocation.xlsx")
    require_outputs(paths, inputs)
    is_table = output is not None and format_for(output, is_matching=True) == "table"
    stop = threading.Event()
    deadline = Deadline(time_limit, stop)
    with terminal.interruptible():
        loaded = load_instance(instance, reading)
    kinds = [Path(path).suffix.lower() for path in (output, report) if path is not None]
    deadline.shorten(sum(_WRITING_SECONDS.get(kind, 0) for kind in kinds) * len(loaded.instance))
    with _interrupt_sets(stop):
        answer = allocate_before(loaded.instance, seed, deadline)
        outcome = allocation.Outcome(answer, loaded.details, reading.unranked is not None)
        if output is not None and is_table:
            write_tables(allocation.tables(outcome), output, inputs)
        elif output is not None:
            save_matching(answer.matching, output, inputs)
        if report is not None:
            write_text(report, allocation.report(outcome, title_of(instance)), inputs)
        if certificate is not None:
            write_text(certificate, answer.certificate.to_json(), inputs)
    if as_json:
        terminal.say_json(answer.to_dict() | {"read": loaded.facts})
        return
    headline, *lines = allocation.summary(outcome)
    terminal.say(headline, "bold")
    written = ", ".join(path for path in paths.values() if path is not None)
    terminal.say("\n".join([*lines, *advice(outcome), loaded.summary, f"Wrote {written}."]))


@contextmanager
def _interrupt_sets(stop: threading.Event) -> Iterator[None]:
    """The first Ctrl-C only asks the search to stop, and cannot cut off a proof or a file."""
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield
        return

    def ask_to_stop(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
