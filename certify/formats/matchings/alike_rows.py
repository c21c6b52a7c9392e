"""In a long table most rows are alike, so a few of each kind show which columns hold the pairs."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from certify.formats.bulk.splitting import positions_among
from certify.formats.matchings.agent_lookup import AgentLookup, Stated
from certify.formats.matchings.pair_columns import Columns
from certify.formats.matchings.struck_rows import may_strike
from certify.formats.text.tables import Line, Lines
from certify.model.arrays import Ints

ROWS_LOOKED_AT = 1000
_MOST_COLUMNS = 40
_EMPTY, _TEXT, _ONE_SEAT, _SEVERAL_SEATS = range(4)


class AlikeRows:
    """`examples` has the first rows, the first of each kind, and all that name no agent exactly.

    Two rows are of a kind if each column holds the same sort of cell, and the same names repeat.
    """

    def __init__(self, rows: Lines, lookup: AgentLookup) -> None:
        self.examples, self._others = rows, rows[:0]
        if len(rows) <= ROWS_LOOKED_AT or rows.width > _MOST_COLUMNS:
            return
        self._sorts = _sorts(rows.cells.words, lookup)
        columns = [rows.cells.column(k) for k in range(rows.width)]
        traits = [self._sorts[column] for column in columns]
        naming = [k for k, sorts in enumerate(traits) if (sorts > _TEXT).any()]
        is_example = np.maximum.reduce(traits) <= _TEXT
        # Where names are the rule, any other text may be a slip, a filler or several names.
        for sorts in traits:
            if (sorts > _TEXT).sum() > (sorts == _TEXT).sum():
                is_example |= sorts == _TEXT
        traits += [columns[j] == columns[k] for j, k in combinations(naming, 2)]
        texts, strikes = np.flatnonzero(self._sorts == _TEXT), np.zeros(len(self._sorts), bool)
        strikes[texts] = [may_strike(rows.cells.words[code]) for code in texts.tolist()]
        # A word such as 'waitlisted' must be seen, wherever it first stands.
        for column in columns if strikes.any() else ():
            places = np.flatnonzero(strikes[column])
            is_example[places[np.unique(column[places], return_index=True)[1]]] = True
        kinds = np.column_stack(traits).view(f"V{len(traits)}").ravel()
        is_example[np.unique(kinds, return_index=True)[1]] = is_example[:ROWS_LOOKED_AT] = True
        self.examples, self._others = rows.select(is_example), rows.select(~is_example)

    def other_pairs(self, columns: Columns | None, examples: list[Line]) -> list[Stated] | None:
        """The pairs of the other rows; None if they need the same care as the examples."""
        others = self._others
        if not len(others):
            return []
        if columns is None or columns.agent is None or columns.is_label or columns.partners[1:]:
            return None
        left, right = (self._sorts[others.cells.column(k)] for k in sorted(columns.used))
        # An empty cell may continue the one above it.
        if (left <= _TEXT).any() or (right == _TEXT).any():
            return None
        if any(row.cell(max(columns.used)) and not row.cell(min(columns.used)) for row in examples):
            return None
        ends = others.column(columns.agent), others.column(columns.partners[0])
        return list(map(Stated, *ends, others.numbers.tolist()))


def _sorts(words: list[str], lookup: AgentLookup) -> Ints:
    instance = lookup.instance
    agents = positions_among(words, instance.names.labels)
    takes_several = (instance.capacities > 1) | (np.arange(len(instance)) >= instance.voters)
    sorts = np.append(np.where(takes_several, _SEVERAL_SEATS, _ONE_SEAT), _TEXT)[agents]
    sorts[0] = _EMPTY
    return sorts.astype(np.uint8)
