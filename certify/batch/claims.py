"""Which matchings to verify against which instances: from a folder or from a manifest."""

from __future__ import annotations

import csv
import io
import json
import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from certify.errors import InputError, listing, quote
from certify.formats.files import STANDARD_STREAM, display_name, read_bytes

_MARK = ".matching"
_COLUMNS = ("instance", "matching")


@dataclass(frozen=True)
class Claim:
    """Two paths, or as much as is known of them and the reason why that is not enough."""

    name: str
    instance: str | None
    matching: str | None
    fault: str | None = None


def find_claims(source: str, instance: str | None) -> list[Claim]:
    """`instance` serves every matching of a folder, and each row of a manifest that names none."""
    if instance is not None and (instance == STANDARD_STREAM or not Path(instance).is_file()):
        raise InputError("--instance needs a file", display_name(instance))
    if source != STANDARD_STREAM and Path(source).is_dir():
        claims = list(_in_folder(Path(source), instance))
        hint = "it holds no file" if instance else f"no file is named like NAME{_MARK}.txt"
    else:
        claims, hint = list(_in_manifest(source, instance)), "it has no rows"
    if not claims:
        raise InputError(f"there is nothing to verify: {hint}", display_name(source))
    return claims


def _in_folder(root: Path, shared: str | None) -> Iterator[Claim]:
    unreadable: list[OSError] = []
    for place, folders, names in os.walk(root, onerror=unreadable.append):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        files = [Path(place, name) for name in sorted(names) if not name.startswith(".")]
        by_stem = defaultdict[str, list[Path]](list)
        for path in files:
            by_stem[path.stem].append(path)
        for path in files:
            name = path.relative_to(root).as_posix()
            stem, mark, _ = f"{path.name}.".partition(f"{_MARK}.")
            if shared is None and mark:
                yield _beside(name, path, stem, by_stem[stem])
            elif shared is not None and path.resolve() != Path(shared).resolve():
                yield Claim(name, shared, str(path))
    for error in unreadable:
        yield Claim(error.filename, None, None, f"the folder cannot be read: {error.strerror}")


def _beside(name: str, matching: Path, stem: str, candidates: list[Path]) -> Claim:
    """NAME.matching.txt belongs to NAME.txt, or else to the only other file NAME.*."""
    candidates = [path for path in candidates if path != matching]
    fitting = [path for path in candidates if path.suffix == matching.suffix] or candidates
    if len(fitting) == 1:
        return Claim(name, str(fitting[0]), str(matching))
    fault = f"there is no instance {quote(f'{stem}.*')} beside it"
    if fitting:
        fault = f"its instance could be any of {listing([quote(path.name) for path in fitting])}"
    return Claim(name, None, str(matching), fault)


def _in_manifest(path: str, shared: str | None) -> Iterator[Claim]:
    try:
        text = read_bytes(path).decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("a manifest must be UTF-8 text", display_name(path)) from None
    is_json = text.lstrip().startswith("{") or path.endswith(".jsonl")
    for line, row in _json_rows(text) if is_json else _csv_rows(text, path, shared):
        yield _claim_of(row, f"{display_name(path)}, line {line}", Path(path).parent, shared)


def _json_rows(text: str) -> Iterator[tuple[int, object]]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            try:
                yield number, json.loads(line)
            except (ValueError, RecursionError):
                yield number, None


def _csv_rows(text: str, path: str, shared: str | None) -> Iterator[tuple[int, object]]:
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    stream = io.StringIO(text, newline="")
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        heading = [cell.strip().lower() for cell in next(reader, [])]
        for column in (name for name in _COLUMNS[shared is not None :] if name not in heading):
            raise csv.Error(f"a manifest needs a heading with the column '{column}'")
        for cells in reader:
            if any(map(str.strip, cells)):
                yield reader.line_num, dict(zip(heading, map(str.strip, cells), strict=False))
    except csv.Error as error:
        # After an open quote it is unknown where the later rows begin.
        raise InputError(str(error), display_name(path), max(reader.line_num, 1)) from None


def _claim_of(row: object, place: str, base: Path, shared: str | None) -> Claim:
    if not isinstance(row, dict):
        return Claim(place, None, None, f"{place}: this is not a JSON object")
    paths = {"instance": shared, "matching": None}
    for column in _COLUMNS:
        if value := row.get(column):
            paths[column] = str(base / value) if isinstance(value, str) else None
    name = row.get("name")
    name = str(row.get("matching") or place if name in (None, "") else name)
    missing = [column for column, path in paths.items() if path is None or not _is_path(path)]
    if missing:
        return Claim(name, None, None, f"{place}: it gives no path for the {missing[0]}")
    return Claim(name, paths["instance"], paths["matching"])


def _is_path(text: str) -> bool:
    try:
        return b"\0" not in os.fsencode(text)
    except UnicodeError:
        return False
