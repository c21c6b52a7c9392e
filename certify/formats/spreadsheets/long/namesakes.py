"""In a long table, two people of one name must not have their rows merged into one list."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from certify.errors import quote
from certify.formats.assembly.draft import AmbiguousError, Offer
from certify.formats.spreadsheets.columns.owners import Owner, full_name
from certify.formats.spreadsheets.columns.table import Column, Table
from certify.formats.spreadsheets.values import Numbers
from certify.formats.text.tables import coded


def whole_owner(table: Table, owner: Column, partner: Column) -> Owner:
    """`owner`, and the column with the rest of the name unless others list the part alone."""
    if (named := table.reading.name_column) is not None:
        return Owner(tuple(table.all_named(str(named), "--name-column")))
    whole = full_name(table.besides([partner]))
    listed = table.sheet.partner_names or (frozenset() if table.context.sided else partner.folded)
    if whole and owner in whole.columns and listed.isdisjoint(owner.folded):
        return whole
    return Owner((owner,))


def as_one_column(owner: Owner) -> Column:
    """Its texts continue those of the table, so the codes of other columns stay valid."""
    first = owner.columns[0]
    if len(owner.columns) == 1:
        return first
    texts, codes = coded(owner.names, first.texts)
    return replace(first, codes=codes, texts=texts)


def require_no_namesakes(table: Table, owner: Column, ranks: Column, unused: list[Column]) -> None:
    """Someone's several first choices are a tie, unless another column splits them into lists."""
    is_first = (Numbers.of(ranks.codes, ranks.texts).whole[ranks.codes] == 1) & (owner.codes > 0)
    firsts = np.bincount(owner.codes[is_first], minlength=1)
    if table.reading.name_column is not None or firsts.max() < 2 or is_first.all():
        return
    for column in unused:
        lists = owner.codes.astype(np.int64) * len(column.texts) + column.codes
        if len(np.unique(lists[is_first])) == is_first.sum() == len(np.unique(lists)):
            row = np.flatnonzero(is_first & (firsts[owner.codes] > 1))[-1]
            meanings = {"they are two people": [owner, column], "it is a tie": [owner]}
            offers = [
                Offer(label, table.context.own_flags(name_column=table.address(columns)))
                for label, columns in meanings.items()
            ]
            doubt = f"{quote(owner.cells[row])} has several first choices, in rows that differ"
            raise AmbiguousError.between(
                f"{doubt} in {column.title}", offers, int(table.body.numbers[row])
            )
