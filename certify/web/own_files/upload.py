"""The files and reading flags of a request. A file's name is only ever a label."""

from __future__ import annotations

import base64
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from certify.errors import InputError, printable, quote
from certify.formats.loading import Loaded, load_sources
from certify.formats.options import COMMON_FLAGS, RARE_FLAGS, Reading, flag
from certify.formats.text.source import Source
from certify.web.messages import field

# Flags that name a file are left out: the browser sends such a file's content instead.
OPTIONS = {name: f for name, f in (COMMON_FLAGS | RARE_FLAGS).items() if f[1] != "FILE"}
_ROLES = ("instance", "other_side", "capacities", "matching")


@dataclass(frozen=True)
class Upload:
    # The name and the content of the file in each role.
    files: Mapping[str, tuple[str, bytes]]
    options: Mapping[str, Any]

    @classmethod
    def of(cls, request: object) -> Upload:
        given = field(request, "files", dict)
        files = {role: _file(given[role]) for role in _ROLES if role in given}
        if "instance" not in files:
            raise InputError("The file with the lists is missing.")
        return cls(files, {}).adding(field(request, "options", dict, {}))

    def adding(self, options: Mapping[str, object]) -> Upload:
        typed = {name: _option(name, value) for name, value in options.items()}
        return replace(self, options={**self.options, **typed})

    def without_matching(self) -> Upload:
        return replace(self, files={r: f for r, f in self.files.items() if r != "matching"})

    def sources(self) -> dict[str, Source]:
        encoding = self.options.get("encoding")
        return {role: Source(name, data, encoding) for role, (name, data) in self.files.items()}

    def load(self) -> Loaded:
        sources = self.sources()
        instance, matching = sources.pop("instance"), sources.pop("matching", None)
        return load_sources(instance, matching, Reading(**{**self.options, **sources}))

    def command(self, name: str, *outputs: str) -> str:
        """The command line that reads the same, from a folder that holds the files."""
        paths = {r: "./" * f[0].startswith("-") + f[0] for r, f in self.files.items()}
        words = [paths.pop(role) for role in ("instance", "matching") if role in paths]
        for option, value in {**paths, **self.options}.items():
            words += [flag(option)] if value is True else [flag(option), str(value)]
        return shlex.join(["certify", name, *words, *outputs])


def _file(given: object) -> tuple[str, bytes]:
    name = printable(field(given, "name", str).replace("\\", "/").rpartition("/")[2])
    try:
        return name, base64.b64decode(field(given, "data", str), validate=True)
    except ValueError:
        raise InputError("did not arrive whole; choose it again", name) from None


def _option(name: str, value: object) -> object:
    if name not in OPTIONS:
        raise InputError(f"{quote(name)} is no option of this page")
    kind = OPTIONS[name][0]
    if (kind is bool) != (value is True) or not isinstance(value, str | int):
        raise InputError(f"{flag(name)} cannot be {quote(value)}")
    try:
        return kind(value)
    except ValueError:
        raise InputError(f"{flag(name)} takes a whole number; got {quote(value)}") from None
