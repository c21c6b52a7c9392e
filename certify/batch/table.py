"""Rows as JSON Lines or as CSV."""

from __future__ import annotations

import csv
import io
import json
import unicodedata
from collections.abc import Iterable
from dataclasses import fields

from certify.batch.rows import Row
from certify.errors import printable

_STAMP = {"format": "certify-batch", "version": 1}
_CSV_COLUMNS = [field.name for field in fields(Row) if field.name != "certificate"]
_FORMULA_STARTS = ("=", "+", "-", "@")


def json_line(row: Row) -> str:
    return json.dumps(vars(row) | _STAMP) + "\n"


def csv_heading() -> str:
    return _csv_line([*_CSV_COLUMNS, *_STAMP])


def csv_line(row: Row) -> str:
    return _csv_line([*(getattr(row, column) for column in _CSV_COLUMNS), *_STAMP.values()])


def _csv_line(values: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_cell, values))
    return line.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return json.dumps(value)
    if not isinstance(value, str):
        return value
    # Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
    return ";".join(map(_as_text, printable(value).split(";")))


def _as_text(text: str) -> str:
    """An apostrophe before whatever a spreadsheet would evaluate, full-width signs included."""
    start = unicodedata.normalize("NFKC", text).lstrip(' "')
    return f"'{text}" if start.startswith(_FORMULA_STARTS) else text
