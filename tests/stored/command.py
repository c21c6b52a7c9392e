"""Run `certify` through its public entry point."""

import gc
import io
import os
import shlex
from contextlib import redirect_stdout
from unittest.mock import patch

from certify.cli import main


def run(line):
    """The exit code and the standard output of `certify LINE`."""
    output, thresholds = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), gc.get_threshold()
    # So wide that the help wraps no line.
    with redirect_stdout(output), patch.dict(os.environ, COLUMNS="400"):
        try:
            main(shlex.split(line))
        except SystemExit as stop:
            output.flush()
            return stop.code, output.buffer.getvalue().decode()
        finally:
            gc.set_threshold(*thresholds)
    raise AssertionError("main() must end with an exit code")


def lost(released, current, where=""):
    """The places at which `current` lacks or changes something. Objects may gain keys."""
    if isinstance(released, dict) and isinstance(current, dict):
        for key, value in released.items():
            if key in current:
                yield from lost(value, current[key], f"{where}/{key}")
            else:
                yield f"{where}/{key} is gone"
    elif isinstance(released, list) and isinstance(current, list) and len(released) == len(current):
        for index, (old, new) in enumerate(zip(released, current, strict=True)):
            yield from lost(old, new, f"{where}/{index}")
    elif type(released) is not type(current) or released != current:
        yield f"{where} was {released!r} and is {current!r}"
