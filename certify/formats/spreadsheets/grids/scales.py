"""`--scale`: ratings in words, such as 'Love it' and 'If need be', as ranks."""

from __future__ import annotations

from dataclasses import replace

from certify.errors import InputError, quote
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.table import Table
from certify.formats.text.spelling import fold, is_filler
from certify.formats.text.tables import Line, Lines

_MOST_STRAY_WORDS = 5


def on_scale(table: Table) -> Table:
    """The table with a rank in place of each word, in the columns that hold mostly such words."""
    reading = table.reading
    if reading.scale is None:
        return table
    words = [word for word in map(fold, reading.scale.split(",")) if word]
    ranks = dict.fromkeys(map(fold, (reading.fillers or "").split(",")), "")
    ranks |= {word: f"choice {place}" for place, word in enumerate(words, 1)}
    rated = [
        column
        for column in table.besides(())
        if not column.folded.isdisjoint(ranks)
        and (
            column.share_among(ranks) > 0.5 or len(column.folded) <= len(ranks) + _MOST_STRAY_WORDS
        )
        and not headings.is_remark(column.heading)
    ]
    if not rated:
        raise InputError(f"--scale: no column holds {quote(reading.scale)}")
    for column in rated:
        if others := {word for word in column.folded.difference(ranks) if not is_filler(word)}:
            cell, line = table.first_cell(column, others)
            raise InputError(
                f"{quote(cell)} under {column.title} is not on the scale; add it to --scale, or "
                "to --fillers if it means unacceptable",
                line=line,
            )
    places = {column.index for column in rated}
    body = [
        Line(number, [ranks.get(fold(c), "") if k in places else c for k, c in enumerate(cells)])
        for number, cells, _ in table.body
    ]
    return replace(table, body=Lines.of(body))
