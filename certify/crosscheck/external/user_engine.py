"""A user's function or command, run in another process and under a time limit."""

from __future__ import annotations

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from tempfile import TemporaryDirectory
from typing import IO, Self

from certify.crosscheck.cases.case import Case, documents
from certify.errors import InputError, quote
from certify.formats import instance_text, matching_text
from certify.formats.other_tools.writing import FOREIGN_FORMATS, Foreign, foreign_instance

_FUNCTION = re.compile(r"([\w.]+|.+\.py):[^\W\d]\w*")
_SECONDS_TO_LOAD = 120
# The files that a command can ask for, by writing their names in braces.
_FILES: dict[str, Callable[[Case], str]] = {
    "instance.json": lambda case: json.dumps(documents(case)[0]),
    "matching.json": lambda case: json.dumps(documents(case)[1]),
    "instance.txt": lambda case: instance_text(case.instance),
    "matching.txt": lambda case: matching_text(case.matching),
}
# Only a finder can ask for these. They may rename the agents, and a matching would have to follow.
_FOREIGN_FILES = {f"instance.{format}": format for format in FOREIGN_FORMATS}


class CrashError(Exception):
    """The engine raised, died, or gave something that is no answer."""


class TimeLimitError(Exception):
    """The engine was stopped."""


class UserEngine:
    """`target` is MODULE:FUNCTION, FILE.py:FUNCTION, or a command, which no shell ever sees.

    It runs in `folder`, where the campaign was started, if this machine has that folder. With
    `finds` it is a finder, which gets an instance alone.
    """

    def __init__(self, target: str, time_limit: float, folder: Path, finds: bool = False) -> None:
        self._target, self._time_limit, self.finds = target, time_limit, finds
        self._flag = "--finder" if finds else "--against"
        self._folder = folder = folder if folder.is_dir() else Path.cwd()
        self._files = _FILES | dict.fromkeys(_FOREIGN_FILES if finds else (), self._foreign_text)
        self._words = None if _names_function(target, folder) else self._command_words()
        self._engine_process: _EngineProcess | None = None

    def __enter__(self) -> Self:
        try:
            self._engine_process = self._start()
        except (CrashError, TimeLimitError) as error:
            raise InputError(f"{self._flag} cannot load {quote(self._target)}: {error}") from None
        return self

    def __exit__(self, *_: object) -> None:
        if self._engine_process is not None:
            self._engine_process.stop()

    def ask(self, case: Case) -> object:
        """What the function returned, or the text that the command printed or wrote."""
        if self._words is None:
            request = {"lists": case.lists, "pairs": None if self.finds else case.pairs}
            quotas = {"capacities": case.capacities, "lower_quotas": case.lower_quotas}
            return self._exchange(request | quotas)
        with TemporaryDirectory(prefix="certify-") as folder:
            words, output = self._words, None
            for name, text_of in self._files.items():
                if any(f"{{{name}}}" in word for word in words):
                    path = Path(folder, name)
                    if self.finds and name.startswith("matching"):
                        output = path
                    else:
                        path.write_text(text_of(case), encoding="utf-8")
                    words = [word.replace(f"{{{name}}}", str(path)) for word in words]
            printed = self._exchange({"words": words, "finds": self.finds})
            if output is not None and output.is_file():
                return output.read_text(encoding="utf-8", errors="replace")
            if output is not None and not str(printed).strip():
                raise CrashError(f"it neither wrote {{{output.name}}} nor printed an answer")
            return printed

    def foreign(self, case: Case) -> Foreign | None:
        """The instance in another program's format, if the command asks for one."""
        for name in (name for name in _FOREIGN_FILES if f"{{{name}}}" in self._target):
            try:
                return foreign_instance(case.instance, _FOREIGN_FILES[name])
            except InputError as error:
                reason = str(error).removeprefix("--to ")
                raise InputError(f"choose other --families for {{{name}}}: {reason}") from None
        return None

    def _foreign_text(self, case: Case) -> str:
        foreign = self.foreign(case)
        return foreign.text if foreign else ""

    def _command_words(self) -> list[str]:
        try:
            words = split_command(self._target, windows=sys.platform == "win32")
        except ValueError as error:
            raise InputError(f"{self._flag} cannot read {quote(self._target)}: {error}") from None
        program = words[0] if words else ""
        is_path = any(separator in program for separator in (os.sep, "/"))
        if shutil.which(self._folder / program if is_path else program) is None:
            raise InputError(
                f"{self._flag} finds no program {quote(program)}; "
                "a Python function is written FILE.py:FUNCTION or MODULE:FUNCTION"
            )
        asked = re.findall(r"\{((?:instance|matching)[-.\w]*)\}", self._target)
        for name in (name for name in asked if name not in self._files):
            known = ", ".join(f"{{{file}}}" for file in self._files)
            raise InputError(f"{self._flag} has no file {{{name}}}; choose from {known}")
        if len(_FOREIGN_FILES.keys() & asked) > 1:
            raise InputError(f"{self._flag} takes the format of only one other program")
        appended = ["{instance.json}"] if self.finds else ["{instance.json}", "{matching.json}"]
        return words if asked else [*words, *appended]

    def _exchange(self, request: object) -> object:
        if self._engine_process is None or self._engine_process.stopped:
            self._engine_process = self._start()
        self._engine_process.send(request)
        return self._engine_process.receive(self._time_limit)

    def _start(self) -> _EngineProcess:
        process = _EngineProcess([] if self._words else [self._target], self._folder)
        try:
            process.receive(_SECONDS_TO_LOAD)
        except BaseException:
            process.stop()
            raise
        return process


class _EngineProcess:
    """It has a process group of its own, so that stopping it stops all that it started."""

    def __init__(self, arguments: list[str], folder: Path) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("engine_process.py")), *arguments],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.stopped = False
        # Lines from the process, and then an empty one when it has ended.
        self._replies: SimpleQueue[bytes] = SimpleQueue()
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()

    def send(self, request: object) -> None:
        # If the process has died, `receive` says so.
        with suppress(OSError):
            if pipe := self._process.stdin:
                pipe.write(json.dumps(request).encode() + b"\n")
                pipe.flush()

    def receive(self, seconds: float) -> object:
        try:
            line = self._replies.get(timeout=seconds)
        except Empty:
            self.stop()
            raise TimeLimitError(f"no answer within {seconds:g} s") from None
        if not line.endswith(b"\n"):
            self.stop()
            code = self._process.returncode
            ending = f"signal {-code}" if code < 0 else f"exit code {code}"
            raise CrashError(f"its process ended with {ending}")
        reply = json.loads(line)
        if "crash" in reply:
            raise CrashError(reply["crash"])
        return reply["answer"]

    def stop(self) -> None:
        if self.stopped:
            return
        self.stopped = True
        # The group is ended before the process is waited for, while its number is still ours.
        with suppress(OSError):
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        with suppress(OSError):
            if self._process.stdin:
                self._process.stdin.close()

    def _listen(self, pipe: IO[bytes]) -> None:
        with pipe:
            for line in pipe:
                self._replies.put(line)
        self._replies.put(b"")


def _names_function(target: str, folder: Path) -> bool:
    """A blank makes it a command, unless it is part of the name of a file."""
    found = _FUNCTION.fullmatch(target)
    return found is not None and (" " not in target or (folder / found[1]).is_file())


def split_command(command: str, windows: bool) -> list[str]:
    """As a shell would. On Windows, backslashes and apostrophes are ordinary parts of a path."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if windows:
        lexer.escape, lexer.quotes = "", '"'
    return list(lexer)
