"""Run the `certify` command inside the test process."""

import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest import mock

import pytest

from certify.cli import main


@dataclass
class Outcome:
    code: int
    out: str
    err: str


def certify(*arguments, stdin=b""):
    out, err, source = (
        io.TextIOWrapper(io.BytesIO(content), "utf-8", write_through=True)
        for content in (b"", b"", stdin)
    )
    with (
        redirect_stdout(out),
        redirect_stderr(err),
        mock.patch.object(sys, "stdin", source),
        pytest.raises(SystemExit) as stop,
    ):
        main([str(argument) for argument in arguments])
    return Outcome(stop.value.code, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())
