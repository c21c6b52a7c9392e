"""`certify crosscheck`."""

from pathlib import Path
from typing import Annotated

import typer

from certify.cli import terminal


def crosscheck(
    exhaustive: int | None = None,
    cases: int = 500,
    families: str = "planted,near-miss,random,ties,one-sided",
    min_agents: int = 5,
    max_agents: int = 60,
    seed: int = 0,
    thin: int = 1,
    state: Path | None = None,
    revision: str | None = None,
    workers: Annotated[int | None, typer.Option(help="Local processes.")] = None,
    scheduler: str | None = None,
) -> None:
    """Compare the engines, the checkers and brute force on many cases."""
    from certify.crosscheck.campaign import run_campaign
    from certify.crosscheck.settings import Settings
    from certify.workers import Workers

    settings = Settings(
        exhaustive, cases, tuple(families.split(",")), min_agents, max_agents, seed, thin
    )
    finished = run_campaign(settings, Workers(workers, scheduler), state, revision)
    faults = finished.section("fault")
    terminal.say(f"{finished.total('cases'):,} cases, {sum(faults.values()):,} with a fault.")
    raise typer.Exit(1 if faults else 0)
