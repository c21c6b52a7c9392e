"""Numbers in a grid that are off its scale: facts about the owners, sums, or codes."""

from __future__ import annotations

import re
from itertools import product

import numpy as np

from certify.formats.spreadsheets.columns.table import Column
from certify.formats.spreadsheets.values import Numbers, rankings
from certify.formats.text.source import warn
from certify.model.arrays import Ints

_SAMPLE_ROWS = 60
_FEWEST_ROWS = 5
_FEWEST_ROWS_WITH_TIES = 30
_FEWEST_ITEMS = 3
_MOST_AT_AN_EDGE = 3
_MOST_COLUMNS_TRIED_ALONE = 40


def stray_columns(columns: list[Column]) -> list[Column]:
    """Those without which most rows become rankings, or whose numbers dwarf all the others."""
    if len(columns) <= _FEWEST_ITEMS or len(columns[0].codes) < _FEWEST_ROWS:
        return []
    wholes, count = sample_of(columns), len(columns)
    if rankings(wholes, strict=True).mean() > 0.5:
        return []
    # In a few rows, one item may be in every tie by chance.
    if len(wholes) < _FEWEST_ROWS_WITH_TIES and rankings(wholes).all():
        return []
    edges = product(range(_MOST_AT_AN_EDGE + 1), repeat=2)
    parts = [[*range(left), *range(count - right, count)] for left, right in edges]
    parts += [[k] for k in range(count) if count <= _MOST_COLUMNS_TRIED_ALONE]
    for part in sorted(filter(None, parts), key=len):
        # A fact is there for nearly everyone, and what is left must be more than a first choice.
        if count - len(part) >= _FEWEST_ITEMS and (wholes[:, part] != 0).mean(axis=0).min() >= 0.8:
            rest = np.delete(wholes, part, axis=1)
            if (rankings(rest, strict=True) & (rest.max(axis=1) > 1)).mean() >= 0.8:
                return [columns[k] for k in part]
    is_large = wholes.min(axis=0) > 3 * np.median(wholes.max(axis=0))
    is_whole = wholes.min() >= 0 and np.median(wholes.max(axis=0)) > 0
    return [columns[k] for k in np.flatnonzero(is_large & is_whole)]


def is_off_the_scale(columns: list[Column], position: int) -> bool:
    """Whether most numbers of the first or the last row are above all those of the other rows."""
    wholes = sample_of(columns)
    others = np.delete(wholes, position, axis=0)
    if len(others) < _FEWEST_ROWS or others.min() < 0:
        return False
    return bool((wholes[position] > others.max()).mean() > 0.5)


def warn_of_code(columns: list[Column]) -> None:
    """Surveys write 99 for no answer."""
    *lower, highest = np.unique(sample_of(columns)).tolist()
    if lower and lower[-1] <= len(columns) < highest and re.fullmatch("99+", str(highest)):
        warn(f"{highest} is read as a rank like any other; if it means no choice, empty its cells")


def sample_of(columns: list[Column]) -> Ints:
    """The numbers in the first rows and the last one, as `Numbers.whole` gives them."""
    count = len(columns[0].codes)
    rows = [*range(min(count - 1, _SAMPLE_ROWS)), count - 1]
    cells = np.array([column.codes[rows] for column in columns]).T
    return np.asarray(Numbers.of(cells, columns[0].texts).whole[cells])
