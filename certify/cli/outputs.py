"""The files that a command writes beside what it prints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from certify.errors import InputError
from certify.formats.files import STANDARD_STREAM, require_writable

_PAGE_SUFFIXES = (".html", ".htm", "")


def require_outputs(paths: Mapping[str, str | None], inputs: Sequence[str]) -> None:
    """Before any long work, refuse a file that could not be written. `paths` is by flag."""
    flags: dict[Path, str] = {}
    for flag, path in paths.items():
        if path is None:
            continue
        if path == STANDARD_STREAM:
            hint = "; --json prints the certificate too" * (flag == "--certificate")
            raise InputError(f"{flag} needs a file{hint}")
        require_writable(path, inputs)
        if (first := flags.setdefault(Path(path).resolve(), flag)) != flag:
            raise InputError(f"{first} and {flag} need different files")
        if flag == "--report" and Path(path).suffix.lower() not in _PAGE_SUFFIXES:
            raise InputError("the report is a web page; end its name in .html", path)


def title_of(path: str) -> str:
    """A page that is sent round names the file, but not the folders above it."""
    return "" if path == STANDARD_STREAM else Path(path).name
