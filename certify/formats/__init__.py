"""Instances and matchings as files. docs/formats.md gives the grammars."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from certify.errors import InputError
from certify.files import display_name, read_bytes, write_text
from certify.instance import Instance
from certify.matching import Matching

__all__ = [
    "instance_text",
    "matching_text",
    "read_instance",
    "read_json",
    "read_matching",
    "write_instance",
    "write_matching",
]


def read_instance(
    path: str | Path, *, format: str | None = None, one_sided: bool = False
) -> Instance:
    text = read_bytes(path).decode("utf-8-sig", "replace")
    lines = [line for raw in text.splitlines() if (line := raw.split("#")[0].strip())]
    try:
        if text.lstrip().startswith("{"):
            return Instance(json.loads(text), one_sided=one_sided)
        if lines and lines[0].isdigit():
            lines = [f"{i}: {row}" for i, row in enumerate(lines[1 : int(lines[0]) + 1], 1)]
        lists = {}
        for line in lines:
            owner, _, rest = line.partition(":")
            found = re.findall(r"[(\[{]([^)\]}]*)[)\]}]|([^\s,]+)", rest)
            lists[owner.strip()] = [name or tie.replace(",", " ").split() for tie, name in found]
        return Instance(lists, one_sided=one_sided)
    except InputError as error:
        raise error.located(display_name(path)) from None


def read_matching(path: str | Path, instance: Instance) -> Matching:
    text = read_bytes(path).decode("utf-8-sig", "replace")
    rows = [line.split("#")[0].replace(",", " ").split() for line in text.splitlines()]
    try:
        return Matching(instance, json.loads(text) if text.startswith("[") else filter(None, rows))
    except InputError as error:
        raise error.located(display_name(path)) from None


def read_json(path: str | Path) -> object:
    try:
        return json.loads(read_bytes(path))
    except ValueError as error:
        raise InputError(f"is not JSON: {error}", display_name(path)) from None


def instance_text(instance: Instance) -> str:
    def entry(choice: Any) -> str:
        return f"({' '.join(map(str, choice))})" if isinstance(choice, list) else str(choice)

    return "".join(
        f"{owner}: {' '.join(map(entry, row))}\n" for owner, row in instance.to_dict().items()
    )


def matching_text(matching: Matching) -> str:
    return "".join(f"{u} {v}\n" for u, v in matching)


def write_instance(
    instance: Instance, path: str | Path, inputs: Iterable[str | Path | None] = ()
) -> None:
    as_json = str(path).endswith(".json")
    write_text(path, json.dumps(instance.to_dict()) if as_json else instance_text(instance), inputs)


def write_matching(
    matching: Matching, path: str | Path, inputs: Iterable[str | Path | None] = ()
) -> None:
    as_json = str(path).endswith(".json")
    write_text(path, json.dumps(matching.pairs) if as_json else matching_text(matching), inputs)
