"""Instances and matchings as files. docs/formats.md and other-formats.md describe them."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from certify.formats.objects.conversion import as_instance
from certify.formats.objects.frames import capacities_source, source_of
from certify.formats.options import Reading
from certify.formats.text.source import Source
from certify.model.instance import Instance
from certify.model.matching import Matching

__all__ = [
    "instance_text",
    "matching_text",
    "read_instance",
    "read_json",
    "read_matching",
    "write_instance",
    "write_matching",
]

_Inputs = Iterable[str | Path | None]


def read_instance(
    path: Any, *, format: str | None = None, one_sided: bool = False, **options: Any
) -> Instance:
    """The instance in a file of any supported format; "-" is standard input.

    The format is detected. If two readings fit and differ, the `InputError` names them. `options`
    are the other reading flags, with `_` for `-`: `other_side="women.csv"`, `count_from=0`.

    A data frame of pandas or polars, or an array, may stand for any of the files, and
    `capacities` may be a dict or a series.
    """
    from certify.formats.choose import instance_of

    for option, opened in (("other_side", source_of), ("capacities", capacities_source)):
        if options.get(option) is not None:
            options[option] = opened(options[option], options.get("encoding"))
    reading = Reading(format=format, one_sided=one_sided, **options)
    return instance_of(source_of(path, reading.encoding), reading).instance


def read_matching(path: Any, instance: Instance, **options: Any) -> Matching:
    """The matching of `instance` in a file or data frame; `options` as for `read_instance`."""
    from certify.formats.matchings.pair_files import matching_of

    reading = Reading(**options)
    return matching_of(source_of(path, reading.encoding), as_instance(instance), reading)


def read_json(path: str | Path) -> object:
    """The JSON value in a file. Repeated keys, deep nesting and very long numbers are refused."""
    from certify.formats.text.json_text import parse_json

    source = Source.open(path)
    with source.blamed():
        return parse_json(source.text)


def instance_text(instance: Instance) -> str:
    """`instance` as native text, which reads back as the same instance."""
    from certify.formats.native.writing import native_instance

    return "".join(native_instance(instance))


def matching_text(matching: Matching) -> str:
    """`matching` as native text, a pair on each line."""
    from certify.formats.native.writing import native_matching

    return "".join(native_matching(matching))


def write_instance(instance: Instance, path: str | Path, inputs: _Inputs = ()) -> None:
    """Write JSON if `path` ends in .json, else native text: whole, and never over `inputs`."""
    from certify.formats.writers import save_instance

    save_instance(instance, path, inputs)


def write_matching(matching: Matching, path: str | Path, inputs: _Inputs = ()) -> None:
    """As `write_instance`, and as a table if `path` ends in .xlsx, .csv or .tsv."""
    from certify.formats.writers import save_matching

    save_matching(matching, path, inputs)
