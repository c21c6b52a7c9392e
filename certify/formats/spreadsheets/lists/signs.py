"""Signs that columns which look like choices hold something else."""

from __future__ import annotations

import re
from itertools import chain, islice

from certify.errors import InputError, listing, quote
from certify.formats.assembly.draft import UnsupportedError
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.table import Column, Table, texts_in
from certify.formats.spreadsheets.values import is_rank_word
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, is_ditto, is_filler

LONGEST_SCALE = 7
_SAMPLE_COLUMNS, _SAMPLE_ROWS = 20, 200


def require_choices(table: Table, columns: list[Column]) -> None:
    """Refuse or warn at each sign, unless the user says that these are choices."""
    if table.reading.format == "choices":
        return
    _require_no_ranks(table, columns)
    _require_rows_of_choosers(table, columns)
    _warn_of_stand_ins(table, columns)
    if not headings.is_choice(columns[0].words):
        require_no_scale(table, columns)


def _require_no_ranks(table: Table, columns: list[Column]) -> None:
    """Items called '1st choice' show that the headings are the items."""
    cells = [cell for column in columns[:_SAMPLE_COLUMNS] for cell in column.sample]
    words = [cell for cell in cells if is_rank_word(cell)]
    is_headed = all(headings.is_choice(column.words) for column in columns)
    if len(words) * 2 > len(cells) and not is_headed:
        raise InputError(
            f"{quote(words[0])} is a rank and no name; use --format ranks, or --format choices if "
            "it is a name",
            line=table.first_cell(next(c for c in columns if words[0] in c.counts))[1],
        )


def _require_rows_of_choosers(table: Table, columns: list[Column]) -> None:
    """Under 'First choice of' stand those who choose the row's owner."""
    if all(re.search(r"(?:choice|wish|pick) (?:of|by):?$", c.words) for c in columns):
        raise UnsupportedError(
            f"{columns[0].title} seems to name those who choose, with a row for each item; give "
            "each of them a row with their choices; if the rows do choose, use --format choices",
            line=table.header.number,
        )


def _warn_of_stand_ins(table: Table, columns: list[Column]) -> None:
    """Ditto marks, and the header of a second table, whose columns may mean something else."""
    samples = [(column, cell) for column in columns[:_SAMPLE_COLUMNS] for cell in column.sample]
    ranks = [(column, cell) for column, cell in samples if is_rank_word(cell)]
    for found, sign in (
        (
            [found for found in samples if is_ditto(found[1])],
            "stands for the one above, write that",
        ),
        (ranks if len(ranks) * 2 <= len(samples) else [], "heads another table, merge the two"),
    ):
        for column, cell in found[:1]:
            line = table.first_cell(column, {fold(cell)})[1]
            warn(f"{quote(cell)} on line {line} is read as a name; if it {sign}")


def require_no_scale(table: Table, columns: list[Column]) -> None:
    """A few words that repeat within most rows are ratings, and the headings are the items."""
    words = texts_in(columns)
    if len(columns) < 2 or not 0 < len(words) <= LONGEST_SCALE:
        return
    rows = islice(zip(*(column.cells for column in columns), strict=True), _SAMPLE_ROWS)
    lists = [[cell for cell in row if not is_filler(cell)] for row in rows]
    are_ticks = (
        len(set(chain.from_iterable(lists))) == 1
        and len(lists) > 1
        and all(c.counts for c in columns)
    )
    if are_ticks or sum(len(set(row)) < len(row) for row in lists) * 2 >= len(lists):
        cell, line = table.first_cell(next(column for column in columns if column.counts))
        raise UnsupportedError(
            f"cells such as {quote(cell)} repeat within a row, so they seem to rate the columns; "
            f"give {listing(list(map(quote, words)))} best first with --scale, and any that "
            "means unacceptable with --fillers; if they are names, use --format choices",
            line=line,
        )
