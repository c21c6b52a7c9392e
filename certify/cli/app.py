"""The list of commands, and the one place where outcomes become exit codes."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from certify.cli import terminal
from certify.errors import InputError, NoAnswerError

# Each is the function of that name in the module certify.cli.commands.<name>.
COMMANDS = (
    "verify",
    "check",
    "find",
    "explain",
    "export",
    "convert",
    "generate",
    "batch",
    "crosscheck",
)
BAD_INPUT, NO_ANSWER, INTERRUPTED = 2, 3, 130
_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run one command. Exit codes 0 and 1 are answers, so no failure may end with them."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # By default the collector walks a large instance's names again and again, to find nothing.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        with terminal.reporting():
            code = _run(arguments)
            sys.stdout.flush()
    except InputError as error:
        code = _fail("error", str(error), BAD_INPUT)
    except NoAnswerError as error:
        code = _fail("no answer", str(error), NO_ANSWER)
    except KeyboardInterrupt:
        code = INTERRUPTED
    except MemoryError:
        code = _fail("no answer", "out of memory", NO_ANSWER)
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = NO_ANSWER
    except Exception as error:
        if os.environ.get("CERTIFY_DEBUG"):
            sys.excepthook(type(error), error, error.__traceback__)
        fault = f"{type(error).__name__}: {error} (CERTIFY_DEBUG=1 shows where)"
        code = _fail("no answer, unexpected failure", fault, NO_ANSWER)
    # The process is about to end, and need not search its objects for garbage first.
    atexit.register(gc.freeze)
    sys.exit(code)


def _run(arguments: list[str]) -> int:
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
        # Typer answers a closed pipe or an early end of input with 1, which here is a verdict.
        if isinstance(stop.__context__, BrokenPipeError):
            raise stop.__context__ from None
        if isinstance(stop.__context__, typer.Abort):
            return NO_ANSWER
        return stop.code if isinstance(stop.code, int) else NO_ANSWER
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


def _fail(kind: str, message: str, code: int) -> int:
    terminal.note(f"{kind}: {message}")
    return code
