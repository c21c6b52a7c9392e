"""`certify batch`."""

import os
from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from certify import cli
from certify.cli import terminal
from certify.cli.inputs import Reading, load, reads_input
from certify.cli.parallel import SchedulerOption, WorkersOption
from certify.errors import InputError, counted
from certify.formats.files import STANDARD_STREAM, replacing
from certify.model.matching import Matching
from certify.verification.choice import Engine

if TYPE_CHECKING:
    from certify.batch.claims import Claim


@reads_input
def batch(
    source: Annotated[
        str, typer.Argument(metavar="SOURCE", help="A folder, or a manifest in CSV or JSON Lines.")
    ],
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="The table.")
    ] = STANDARD_STREAM,
    table: Annotated[
        Literal["jsonl", "csv"] | None,
        typer.Option("--as", help="By default csv for FILE.csv, and otherwise jsonl."),
    ] = None,
    instance: Annotated[
        str | None, typer.Option(metavar="FILE", help="One instance for all the matchings.")
    ] = None,
    engine: Annotated[Engine, typer.Option(help="As for verify.")] = "auto",
    margin: Annotated[bool, typer.Option("--margin", help="As for verify.")] = False,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    *,
    reading: Reading,
) -> None:
    """Verify many matchings, and write one table with a row for each.

    In a folder, NAME.matching.txt belongs to NAME.txt. A manifest has the columns instance and
    matching. Exit 0: every row has a verdict. 2: some input is bad. 3: some row has no answer.
    """
    from certify.batch.claims import find_claims
    from certify.batch.rows import BAD_INPUT, NO_ANSWER, STATUSES, Verifier
    from certify.batch.table import csv_heading, csv_line, json_line
    from certify.workers import Workers

    as_csv = table == "csv" if table else Path(output).suffix.lower() == ".csv"
    pool, claims = Workers(workers, scheduler), find_claims(source, instance)
    if STANDARD_STREAM in reading.files:
        raise InputError("a batch reads its files once for each row, so none can be standard input")
    if scheduler and not all(Path(path).is_absolute() for path in reading.files):
        raise InputError(f"with --scheduler, give the full paths of {', '.join(reading.files)}")
    verifier = Verifier(partial(_read, reading), engine, margin, not as_csv, Path.cwd())
    statuses = Counter[str]()
    with replacing(output, [source, *reading.files, *_files_of(claims)]) as stream:
        stream.write(csv_heading().encode() if as_csv else b"")
        for row in verifier.rows(claims, pool):
            stream.write((csv_line if as_csv else json_line)(row).encode())
            statuses[row.status] += 1
    counts = ", ".join(f"{statuses[status]:,} {status}" for status in STATUSES if statuses[status])
    terminal.note(f"{counted(len(claims), 'row')}: {counts}.")
    if statuses[NO_ANSWER] or statuses[BAD_INPUT]:
        raise typer.Exit(cli.NO_ANSWER if statuses[NO_ANSWER] else cli.BAD_INPUT)


def _read(reading: Reading, instance: str, matching: str) -> Matching:
    return load(instance, matching, reading).matching


def _files_of(claims: "list[Claim]") -> list[str]:
    paths = {path for claim in claims for path in (claim.instance, claim.matching) if path}
    return [path for path in paths if os.access(path, os.F_OK)]
