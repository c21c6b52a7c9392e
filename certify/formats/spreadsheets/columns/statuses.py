"""Cells which say that their row does not count, such as 'withdrawn'."""

from __future__ import annotations

import re
from collections.abc import Collection

from certify.errors import quote
from certify.formats.spreadsheets.columns.table import Column, Table
from certify.formats.text.source import warn

YES, NO = {"1", "true", "yes", "x"}, {"0", "false", "no", ""}
TURNED_DOWN = re.compile(
    r"(?i)wait(?:ing)?[- ]?list.*|waiting|rejected|declined|withdrawn|cancell?ed|closed|inactive"
)
_IN_FORCE = re.compile(r"(?:is )?(?:active|valid|confirmed|eligible|enrolled|open|offered)\??")
_MOST_STATUSES = 10


def warn_of_statuses(table: Table, used: Collection[Column]) -> None:
    """Only the user can say whether such rows count, so they are read."""
    for column in table.besides(used):
        cells = column.folded if len(column.sample) <= _MOST_STATUSES else frozenset()
        marks = set(filter(TURNED_DOWN.fullmatch, cells))
        if _IN_FORCE.fullmatch(column.words) and cells <= YES | NO:
            marks = NO.intersection(cells) - {""}
        if marks:
            cell, line = table.first_cell(column, marks)
            warn(
                f"line {line} is read, although it says {quote(cell)} under {column.title}; if "
                "such rows do not count, delete them"
            )
