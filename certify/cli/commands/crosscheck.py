"""`certify crosscheck`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from certify.cli import terminal
from certify.cli.parallel import SchedulerOption, WorkersOption
from certify.errors import InputError
from certify.formats.files import STANDARD_STREAM, require_writable, write_text

if TYPE_CHECKING:
    from certify.crosscheck.campaigns.state import State

_CASES, _AGAINST, _FILES = "Cases", "Your code", "Files"


def _option(panel: str, metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


def _switch(name: str, text: str) -> Any:
    return typer.Option(name, help=text, rich_help_panel=_CASES)


def crosscheck(
    exhaustive: Annotated[
        int | None, _option(_CASES, "N", "Every vote pattern on up to N agents, up to renaming.")
    ] = None,
    ties: Annotated[bool, _switch("--ties", "With --exhaustive: allow ties.")] = False,
    sample: Annotated[
        int | None,
        _option(
            _CASES,
            "K",
            "With --exhaustive: compare engine 1 with brute force in bulk, and all else on "
            "1 pattern in K. By default 10,000 on 7 agents, and otherwise 1.",
        ),
    ] = None,
    cases: Annotated[int | None, _option(_CASES, "N", "Seeded cases; by default 500.")] = None,
    families: Annotated[
        str | None,
        _option(
            _CASES,
            "A,B",
            "From planted, near-miss, random, ties, one-sided, partner-ties, nested, chain, "
            "two-sided, two-sided-ties, hospitals, many-to-many, hospital-ties, lower-quotas, "
            "many-to-many-quotas, one-sided-quotas, empty-seat; or all. "
            "By default the first five, or the first three for your own code.",
        ),
    ] = None,
    min_agents: Annotated[int | None, _option(_CASES, "N", "By default 5.")] = None,
    max_agents: Annotated[
        int | None, _option(_CASES, "N", "By default 60, or 12 with --finder.")
    ] = None,
    seed: Annotated[int, _option(_CASES, "N", "The same seed gives the same cases.")] = 0,
    thin: Annotated[int, _option(_CASES, "K", "Run the costly comparisons on 1 case in K.")] = 1,
    fast: Annotated[
        bool, _switch("--fast", "With --thin: run the engines in their cheapest form on the rest.")
    ] = False,
    claims: Annotated[
        bool, _switch("--claims", "Also compare dominant, among-largest and the factor.")
    ] = False,
    against: Annotated[
        str | None, _option(_AGAINST, "ENGINE", "FILE.py:FUNCTION, MODULE:FUNCTION or a command.")
    ] = None,
    finder: Annotated[
        str | None, _option(_AGAINST, "FINDER", "Test code that finds matchings; given as ENGINE.")
    ] = None,
    goal: Annotated[
        str, _option(_AGAINST, "any|largest|stable", "What the finder promises.")
    ] = "any",
    time_limit: Annotated[float, _option(_AGAINST, "SECONDS", "For each case.")] = 10.0,
    state: Annotated[
        Path | None, _option(_FILES, "FILE", "Keep progress here, and resume from it.")
    ] = None,
    revision: Annotated[
        str | None, _option(_FILES, "TEXT", "The commit under test, for the record.")
    ] = None,
    save: Annotated[Path, _option(_FILES, "FOLDER", "For shrunk cases.")] = Path("disagreements"),
    report: Annotated[
        list[Path] | None,
        _option(_FILES, "STATE", "Run nothing; report on this campaign in Markdown. Repeatable."),
    ] = None,
    output: Annotated[
        str | None, _option(_FILES, "FILE", "For --report.", "--output", "-o")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the totals as JSON.")] = False,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Compare the engines, the checkers, brute force and your own code on many cases.

    Exit 0: all agree. 1: a disagreement. 2: bad usage. 3: the campaign could not finish.
    """
    from certify.crosscheck.campaigns.campaign import run_campaign
    from certify.crosscheck.campaigns.settings import settings_from_flags
    from certify.workers import Workers

    seeded = {"cases": cases, "families": families}
    seeded |= {"min_agents": min_agents, "max_agents": max_agents}
    if report:
        given = (exhaustive, sample, against, finder, state, *seeded.values())
        if any((as_json, ties, fast, claims, goal != "any")) or any(
            value is not None for value in given
        ):
            raise InputError("--report runs no campaign, and takes no other flag than -o")
        _write_report(report, output)
        return
    if output is not None:
        raise InputError("-o goes with --report; --state keeps the totals of a campaign")
    _require_places(state, save)
    settings = settings_from_flags(
        seeded,
        exhaustive=exhaustive,
        seed=seed,
        thin=thin,
        against=against,
        time_limit=time_limit,
        ties=ties,
        finder=finder,
        goal=goal,
        fast=fast,
        claims=claims,
        sample=1 if sample is None and _began_without_sample(state) else sample,
    )
    finished = run_campaign(settings, Workers(workers, scheduler), state, revision)
    _announce(finished, save, as_json)
    raise typer.Exit(1 if finished.examples else 0)


def _require_places(state: Path | None, save: Path) -> None:
    if str(state) == STANDARD_STREAM:
        raise InputError("--state needs a file; --json prints the totals too")
    if state is not None:
        require_writable(state)
    if save.exists() and not save.is_dir():
        raise InputError("--save needs a folder, and this is a file", str(save))


def _began_without_sample(state: Path | None) -> bool:
    """Such a campaign goes on as it began, although the default for its size may differ."""
    from certify.crosscheck.campaigns.state import read_state

    return state is not None and state.exists() and not read_state(state).settings.in_bulk


def _announce(state: "State", save_in: Path, as_json: bool) -> None:
    from certify.crosscheck.campaigns.findings import findings_of, save
    from certify.crosscheck.campaigns.summary import account, summary

    if not as_json:
        headline, *details = summary(state)
        terminal.say(headline, "bold red" if state.examples else "bold green")
        terminal.say("\n".join(details))
    saved = {}
    for finding in findings_of(state):
        kind, folder = finding.fault.kind, save(finding, save_in)
        saved[kind] = str(folder)
        if not as_json:
            terminal.say("\n".join(["", *account(finding, state.total(f"fault/{kind}"), folder)]))
    if as_json:
        outcome = {"agree": not saved, "cases": state.total("cases"), "saved": saved}
        terminal.say_json(outcome | state.to_dict())


def _write_report(paths: list[Path], output: str | None) -> None:
    from certify.crosscheck.campaigns.report import render
    from certify.crosscheck.campaigns.state import read_state

    words = [word for path in paths for word in ("--report", str(path))]
    command = shlex.join(["certify", "crosscheck", *words, *(("-o", output) if output else ())])
    text = render([read_state(path) for path in paths], command)
    write_text(output or STANDARD_STREAM, text, paths)
