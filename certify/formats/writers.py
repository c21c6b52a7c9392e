"""Which format an output gets, by its name or by request, and writing it."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from certify.errors import InputError, quote
from certify.formats.files import replacing
from certify.formats.native import writing
from certify.formats.other_tools.writing import FOREIGN_FORMATS, foreign_instance, foreign_matching
from certify.formats.workbooks.writing import TABLE_SUFFIXES, write_tables
from certify.model.instance import Instance
from certify.model.matching import Matching

# Endings that promise a format. No other content is ever written under them.
_PROMISING = (
    *TABLE_SUFFIXES,
    *(".xls", ".xlsm", ".ods", ".ri", ".soc", ".soi", ".toc", ".toi", ".cat", ".pdf", ".docx"),
)
_Inputs = Iterable[str | Path | None]


def format_for(path: str | Path, to: str | None = None, *, is_matching: bool) -> str:
    """The format to write, or an InputError. Call it before long work."""
    suffix, known = Path(path).suffix.lower(), ("text", "json", *FOREIGN_FORMATS)
    if to not in (None, "native", *known):
        raise InputError(f"--to must be one of {', '.join(known)}; got {quote(to)}")
    if is_matching and to is None and suffix in TABLE_SUFFIXES:
        return "table"
    if suffix in _PROMISING:
        if to is not None:
            raise InputError(
                f"--to {to} does not fit this name; end it in .txt or .json", str(path)
            )
        fault = (
            "a matching is written as native text, JSON or a table; end the name in .txt, .json, "
            ".xlsx or .csv"
            if is_matching
            else "an instance is written as native text or JSON; end the name in .txt or .json"
        )
        raise InputError(fault, str(path))
    return to or ("json" if suffix == ".json" else "text")


def save_instance(
    instance: Instance, path: str | Path, inputs: _Inputs = (), to: str | None = None
) -> None:
    kind = format_for(path, to, is_matching=False)
    if kind in FOREIGN_FORMATS:
        _write([foreign_instance(instance, kind).announced()], path, inputs)
    else:
        pieces = writing.json_instance if kind == "json" else writing.native_instance
        _write(pieces(instance), path, inputs)


def save_matching(
    matching: Matching, path: str | Path, inputs: _Inputs = (), to: str | None = None
) -> None:
    kind = format_for(path, to, is_matching=True)
    if kind == "table":
        from certify.formats.matchings.writing import matching_table

        write_tables({"Matching": matching_table(matching)}, path, inputs)
    elif kind in FOREIGN_FORMATS:
        _write([foreign_matching(matching, kind)], path, inputs)
    else:
        pieces = writing.json_matching if kind == "json" else writing.native_matching
        _write(pieces(matching), path, inputs)


def _write(pieces: Iterable[str], path: str | Path, inputs: _Inputs) -> None:
    with replacing(path, inputs) as stream:
        for piece in pieces:
            stream.write(piece.encode())
