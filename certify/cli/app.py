"""The list of commands, and the exit code for each outcome that is foreseen."""

from __future__ import annotations

import gc
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from certify.cli import BAD_INPUT, NO_ANSWER, streams, terminal
from certify.errors import InputError, NoAnswerError

# Each is the function of that name in the module certify.cli.commands.<name>.
COMMANDS = (
    "verify",
    "check",
    "find",
    "allocate",
    "why",
    "explain",
    "serve",
    "export",
    "convert",
    "generate",
    "batch",
    "crosscheck",
)
_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


def run(arguments: list[str]) -> int:
    """Run one command, and return its exit code. An unexpected failure is raised."""
    # By default the collector walks a large instance's names again and again, to find nothing.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    with streams.guarded():
        try:
            _require_own_engine()
            with terminal.reporting():
                code = _dispatch(arguments)
            sys.stdout.flush()
        except InputError as error:
            return _fail("error", error, BAD_INPUT)
        except NoAnswerError as error:
            return _fail("no answer", error, NO_ANSWER)
        except streams.OutputLostError as error:
            # A reader such as `head` leaves on purpose.
            return NO_ANSWER if error.reader_left else _fail("no answer", error, NO_ANSWER)
    return code


def _require_own_engine() -> None:
    spec = find_spec("combinatorial")
    if spec and spec.origin and not Path(spec.origin).with_name("kernel.py").exists():
        raise NoAnswerError(
            f"{spec.origin} shadows the package 'combinatorial' that holds engine 1; "
            "rename it, or run from another folder"
        )


def _dispatch(arguments: list[str]) -> int:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    # Loading only the command that is asked for keeps the start quick.
    for name in [name for name in COMMANDS if arguments[:1] == [name]] or COMMANDS:
        app.command(name)(getattr(import_module(f"certify.cli.commands.{name}"), name))
    try:
        app(args=arguments, prog_name="certify")
    except SystemExit as stop:
        # Typer exits in response to an exception. Any other exit is a library's, and no verdict.
        reason = stop.__context__
        if isinstance(reason, typer.Exit):
            return reason.exit_code
        if getattr(reason, "exit_code", None) == BAD_INPUT:
            return BAD_INPUT
        if reason is not None:
            raise reason.__cause__ or reason from None
        raise
    return 0


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        terminal.say(f"certify {version('popular-certify')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Decide whether a matching is popular, with a proof that anyone can check.

    Exit codes: 0 yes, 1 no, 2 bad input or usage, 3 no answer.
    """


def _fail(kind: str, error: Exception, code: int) -> int:
    terminal.note(f"{kind}: {error}")
    return code
