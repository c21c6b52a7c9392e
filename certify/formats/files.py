"""Reading and writing files without ever losing one."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from certify.errors import InputError

STANDARD_STREAM = "-"
_ANYONE_MAY_WRITE = 0o222


def display_name(path: str | Path) -> str:
    return "standard input" if str(path) == STANDARD_STREAM else str(path)


def read_bytes(path: str | Path) -> bytes:
    """The content of a file, or of standard input for "-"."""
    try:
        return sys.stdin.buffer.read() if str(path) == STANDARD_STREAM else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", display_name(path)) from None


def require_writable(path: str | Path, inputs: Iterable[str | Path | None] = ()) -> None:
    """Refuse an output that is one of the inputs or has no place. Call it before long work."""
    target = Path(path)
    if str(path) == STANDARD_STREAM:
        return
    with _naming_failures(path):
        if target.is_file():
            status = target.stat()
            if any(_is_file(source, status) for source in inputs if source is not None):
                raise InputError("is an input of this command; choose another file", str(path))
            # Replacing a file asks only its folder for permission, and root is never refused.
            if not (status.st_mode & _ANYONE_MAY_WRITE and os.access(target, os.W_OK)):
                raise InputError("cannot be written: it is read-only", str(path))
        if target.is_dir():
            raise InputError("cannot be written: it is a folder", str(path))
        if not target.parent.is_dir():
            raise InputError("cannot be written: its folder does not exist", str(path))


@contextmanager
def replacing(path: str | Path, inputs: Iterable[str | Path | None] = ()) -> Iterator[BinaryIO]:
    """A stream whose content becomes `path` whole or not at all. "-" is standard output."""
    require_writable(path, inputs)
    if str(path) == STANDARD_STREAM:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with _naming_failures(path):
        if Path(path).exists() and not Path(path).is_file():
            # A device or pipe, such as /dev/null, must not be replaced by a file.
            with Path(path).open("wb") as stream:
                yield stream
        else:
            with _draft_of(Path(path).resolve()) as stream:
                yield stream


def write_text(path: str | Path, text: str, inputs: Iterable[str | Path | None] = ()) -> None:
    with replacing(path, inputs) as stream:
        stream.write(text.encode("utf-8", "backslashreplace"))


def _is_file(source: str | Path, status: os.stat_result) -> bool:
    try:
        place = sys.stdin.fileno() if str(source) == STANDARD_STREAM else source
        return os.path.samestat(os.stat(place), status)  # noqa: PTH116
    except (OSError, ValueError, AttributeError):  # no such file, or no standard input
        return False


@contextmanager
def _naming_failures(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from None


@contextmanager
def _draft_of(target: Path) -> Iterator[BinaryIO]:
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
