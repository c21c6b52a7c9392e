"""Data frames, series and arrays as tables, which are then read as a spreadsheet would be.

pandas and polars are recognised by their shape, so neither is imported.
"""

from __future__ import annotations

import datetime
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from certify.errors import InputError
from certify.formats.text.source import Source

_MISSING = ("NoneType", "NAType", "NaTType")


def is_frame(obj: object) -> bool:
    return hasattr(obj, "columns") and (hasattr(obj, "itertuples") or hasattr(obj, "iter_rows"))


def is_series(obj: object) -> bool:
    """Whether it is a pandas Series, which maps its index to its values."""
    return all(hasattr(obj, name) for name in ("index", "items", "to_frame"))


def is_list(value: object) -> bool:
    """A list, a tuple, or an array of numpy, pandas or polars."""
    is_array = hasattr(value, "dtype") and len(getattr(value, "shape", ())) > 0
    return is_array or isinstance(value, list | tuple)


def is_missing(value: object) -> bool:
    is_nan = isinstance(value, float | np.floating) and value != value
    return is_nan or type(value).__name__ in _MISSING


def source_of(obj: Any, encoding: str | None = None) -> Source:
    """The file with this name, or the table in a frame, a series, an array or a list of rows."""
    if isinstance(obj, str | os.PathLike | Source):
        return Source.open(obj if isinstance(obj, Source) else os.fspath(obj), encoding)
    if is_series(obj):
        return Source.of_rows("the series", _pandas_rows(obj.to_frame(), has_header=False))
    if is_frame(obj):
        rows = _polars_rows(obj) if hasattr(obj, "iter_rows") else _pandas_rows(obj)
        return Source.of_rows("the data frame", rows)
    if is_list(obj) and all(map(is_list, obj)):
        # A row without cells would be a blank line, and not an agent who lists nobody.
        rows = [[*map(_text, row)] for row in obj]
        return Source.of_rows("the array", [row if any(row) else ["-"] for row in rows])
    raise InputError(f"expected a file's name, a data frame or rows; got {type(obj).__name__}")


def capacities_source(obj: Any, encoding: str | None = None) -> Source:
    """As `source_of`, and also from a mapping or a series of numbers."""
    if not (isinstance(obj, Mapping) or is_series(obj)):
        return source_of(obj, encoding)
    rows = [[_text(name), _text(number)] for name, number in obj.items()]
    return Source.of_rows("the capacities", [["Name", "Capacity"], *rows])


def _pandas_rows(frame: Any, has_header: bool = True) -> list[list[str]]:
    headings = [label[-1] if isinstance(label, tuple) else label for label in frame.columns]
    has_header &= not _counts_from_0(headings) or frame.columns.name is not None
    rows = [list(row) for row in frame.itertuples(index=False, name=None)]
    index, levels = list(frame.index), list(frame.index.names)
    # Row numbers that pandas gave of its own accord matter only if the cells are numbers too.
    if levels == [None] and frame.index.dtype.kind in "iu":
        has_text = any(isinstance(value, str) for row in rows[:1000] for value in row)
        is_default = _counts_from_0(index) and (has_text or not has_header)
        if is_default or (has_header and _has_name_column(headings)):
            return _table(headings if has_header else None, rows)
    labels = index if len(levels) > 1 else [(label,) for label in index]
    rows = [[*label, *row] for label, row in zip(labels, rows, strict=True)]
    return _table([*levels, *headings] if has_header else None, rows)


def _has_name_column(headings: list[Any]) -> bool:
    """Whether a column is headed like the owners' names, so that row numbers add nothing."""
    from certify.formats.spreadsheets.headings import name_likeness

    return any(name_likeness(_text(heading)) for heading in headings)


def _polars_rows(frame: Any) -> list[list[str]]:
    headings = list(frame.columns)
    is_named = headings != [f"column_{k}" for k in range(len(headings))]
    return _table(headings if is_named else None, [list(row) for row in frame.iter_rows()])


def _counts_from_0(labels: list[Any]) -> bool:
    return labels == list(range(len(labels)))


def _table(headings: list[Any] | None, rows: list[list[Any]]) -> list[list[str]]:
    """A column that holds lists becomes the columns 'Its heading 1', 'Its heading 2' and so on."""
    columns = list(zip(*rows, strict=True)) if rows else [()] * len(headings or ())
    head: list[str] = []
    cells: list[list[str]] = []
    for position, column in enumerate(columns):
        heading = _text(headings[position]) if headings else ""
        if not any(map(is_list, column)):
            head.append(heading)
            cells.append(list(map(_text, column)))
            continue
        lists = [list(value) if is_list(value) else [value] for value in column]
        for place in range(max(map(len, lists))):
            head.append(f"{heading} {place + 1}")
            cells.append([_text(row[place]) if place < len(row) else "" for row in lists])
    body = [list(row) for row in zip(*cells, strict=True)]
    return body if headings is None else [head, *body]


def _text(value: Any) -> str:
    if type(value) is str:
        return value
    if is_missing(value):
        return ""
    if is_list(value) or isinstance(value, set | frozenset):
        names = sorted(map(_text, value))
        return f"({', '.join(names)})" if len(names) > 1 else "".join(names)
    is_day = isinstance(value, datetime.datetime) and value.time() == datetime.time()
    return str(value.date() if is_day else value)
