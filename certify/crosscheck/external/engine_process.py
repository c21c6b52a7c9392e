"""The process in which a user's engine runs, so that a crash or an endless loop costs one case.

    python -P engine_process.py [MODULE:FUNCTION | FILE.py:FUNCTION]

It answers each line of JSON on standard input with one on standard output, after a first line that
says whether it is ready. A reply is {"answer": ...} or {"crash": reason}. It needs only the
standard library, so it starts quickly.
"""

import importlib.util
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path
from queue import SimpleQueue
from typing import Any, TextIO

_MOST_OUTPUT_BYTES = 1 << 24
_SHOWN_BYTES = 300


class CommandError(Exception):
    """The command ended without an answer."""


def main(target: str | None = None) -> None:
    requests, replies = _take_over_streams()
    try:
        engine = _run_command if target is None else _calling(_load(target))
    except BaseException as error:
        print(json.dumps({"crash": _describe(error)}), file=replies, flush=True)
        return
    print(json.dumps({"answer": "ready"}), file=replies, flush=True)
    while True:
        request = json.loads(requests.get())
        try:
            reply = json.dumps({"answer": engine(request)}, default=plain)
        except BaseException as error:
            reply = json.dumps({"crash": _describe(error)})
        print(reply, file=replies, flush=True)


def _take_over_streams() -> tuple[SimpleQueue[str], TextIO]:
    """Keep the pipes from the user's code, which may print; and end when the campaign does."""
    source, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    requests: SimpleQueue[str] = SimpleQueue()

    def listen() -> None:
        for line in source:
            requests.put(line)
        if sys.platform != "win32" and os.getpgrp() == os.getpid():
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    return requests, replies


def _load(target: str) -> Any:
    place, _, name = target.rpartition(":")
    if place.endswith(".py"):
        sys.path.insert(0, str(Path(place).resolve().parent))
        spec: Any = importlib.util.spec_from_file_location(Path(place).stem, place)
        module = importlib.util.module_from_spec(spec)
        sys.modules.setdefault(spec.name, module)
        spec.loader.exec_module(module)
    else:
        sys.path.insert(0, str(Path.cwd()))
        module = importlib.import_module(place)
    if not callable(getattr(module, name, None)):
        raise LookupError(f"{place} has no function {name}")
    return getattr(module, name)


def _calling(function: Callable[..., object]) -> Callable[[Any], object]:
    def call(case: Any) -> object:
        quotas = {key: case[key] for key in ("capacities", "lower_quotas") if case[key] is not None}
        pairs = [] if case["pairs"] is None else [[tuple(pair) for pair in case["pairs"]]]
        return function(case["lists"], *pairs, **quotas)

    return call


def _run_command(request: Any) -> str:
    """What it printed. Exit 1 alone is no answer, since that is how many programs crash.

    A finder may print nothing: its matching is empty, or in a file.
    """
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(request["words"], stdout=subprocess.PIPE, stderr=errors) as process,
    ):
        output = process.stdout.read(_MOST_OUTPUT_BYTES) if process.stdout else b""
        if len(output) == _MOST_OUTPUT_BYTES:
            process.kill()
            raise CommandError(f"it printed more than {_MOST_OUTPUT_BYTES:,} bytes")
        code = process.wait()
        errors.seek(max(errors.seek(0, os.SEEK_END) - _SHOWN_BYTES, 0))
        last_words = errors.read().decode(errors="replace").strip().splitlines()[-1:]
    if (code in (0, 1) and output.strip()) or (code == 0 and request["finds"]):
        return output.decode(errors="replace")
    ending = f"signal {-code}" if code < 0 else f"exit code {code}"
    missing = "answer" if request["finds"] else "verdict"
    raise CommandError(": ".join([f"it ended with {ending} and no {missing}", *last_words]))


def plain(value: Any) -> object:
    """Results of certify, numpy's values, fractions, sets and generators, as JSON."""
    for method in ("to_dict", "tolist"):
        if hasattr(value, method):
            return getattr(value, method)()
    return (
        list(value) if isinstance(value, Iterable) and not isinstance(value, bytes) else str(value)
    )


def _describe(error: BaseException) -> str:
    if isinstance(error, CommandError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [f for f in frames if f.filename != __file__ and not f.filename.startswith("<")]
    place = [f" ({Path(frame.filename).name}, line {frame.lineno})" for frame in theirs[-1:]]
    return "".join([f"{type(error).__name__}: {error}"[:_SHOWN_BYTES], *place])


if __name__ == "__main__":
    main(*sys.argv[1:])
