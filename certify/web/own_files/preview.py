"""How the files were read, in a few rows that can be compared with the spreadsheet by eye."""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby, islice

import numpy as np

from certify.errors import InputError, InputWarning
from certify.formats.assembly.account import Account, ColumnRole
from certify.formats.assembly.draft import AmbiguousError, Offer
from certify.formats.loading import Loaded
from certify.formats.options import ALLOWED, TABLE_FORMATS, flag
from certify.formats.text.source import Source
from certify.formats.text.tables import cell_lines
from certify.model.instance import Instance
from certify.web.own_files.upload import OPTIONS, Upload

_MOST_ROWS, _MOST_COLUMNS, _MOST_LISTS, _MOST_ENTRIES, _MOST_OFFERS = 6, 40, 5, 12, 6


@dataclass(frozen=True)
class Table:
    file: str
    columns: list[ColumnRole]
    # The line, the role and the cells of each row that is shown.
    rows: list[tuple[int, str, list[str]]]
    more_rows: int = 0
    more_columns: int = 0


@dataclass(frozen=True)
class Agent:
    name: str
    # None for an item of a one-sided market.
    ties: list[list[str]] | None
    more: int
    fewest: int
    seats: int


@dataclass(frozen=True)
class Preview:
    """Either `loaded` or `error` is set."""

    loaded: Loaded | None
    error: InputError | None
    warnings: list[str]

    @classmethod
    def of(cls, upload: Upload) -> Preview:
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
            try:
                loaded = upload.load()
            except InputError as error:
                return cls(None, error, [])
        return cls(loaded, None, list(dict.fromkeys(str(w.message) for w in caught or ())))

    @property
    def doubt(self) -> str:
        """The error, without the list of flags if those are offered as buttons."""
        if isinstance(self.error, AmbiguousError):
            return str(self.error).rsplit("\n", len(self.error.readings))[0]
        return str(self.error)

    def offers(self, upload: Upload) -> list[tuple[Offer, Preview | None]]:
        """The readings to choose from, the first few with what each would give."""
        if isinstance(self.error, AmbiguousError):
            return [
                (offer, Preview.of(upload.adding(offer.flags)) if place < _MOST_OFFERS else None)
                for place, offer in enumerate(self.error.readings)
            ]
        named = named_in(str(self.error or self.warnings))
        new = [offer for offer in named if offer.flags.keys().isdisjoint(upload.options)]
        offers: list[tuple[Offer, Preview | None]] = []
        for offer in new:
            then = Preview.of(changed := upload.adding(offer.flags))
            if isinstance(then.error, AmbiguousError) and len(new) == 1:
                # Two questions in a row become one.
                offers += [
                    (Offer(second.label, {**offer.flags, **second.flags}), result)
                    for second, result in then.offers(changed)
                ]
            elif then.loaded or then.doubt != self.doubt:
                offers.append((offer, then))
        return offers

    @property
    def lacks_a_side(self) -> bool:
        """Whether the reader suspects that the lists name others than their owners."""
        return f"{flag('capacities')} FILE" in self.doubt and "did you mean" not in self.doubt

    def tables(self) -> list[Table]:
        return [_table(account) for account in self.loaded.read.tables] if self.loaded else []

    def sides(self) -> list[tuple[list[Agent], int]]:
        """The first few agents of each side, and how many follow."""
        if self.loaded is None:
            return []
        instance = self.loaded.instance
        sides = np.zeros(len(instance), int) if instance.sides is None else instance.sides
        groups = [np.flatnonzero(sides == side).tolist() for side in (0, 1)]
        # Roommates may happen to fall into two sides. A file with two sides keeps them apart.
        if not (instance.one_sided or instance.has_quotas or (np.diff(sides) >= 0).all()):
            groups = [list(range(len(instance)))]
        return [
            ([_agent(instance, v) for v in group[:_MOST_LISTS]], len(group[_MOST_LISTS:]))
            for group in groups
            if group
        ]

    def pairs(self) -> list[list[str]]:
        if self.loaded is None or self.loaded.given is None:
            return []
        labels, pairs = self.loaded.instance.names.labels, self.loaded.given.index_pairs
        return [[labels[u], labels[v]] for u, v in pairs[:_MOST_LISTS].tolist()]


def named_in(message: str) -> list[Offer]:
    """The settings that a message suggests, such as --one-sided or --repeats last."""
    offers = []
    for name, (kind, _, meaning) in OPTIONS.items():
        for value in [True] if kind is bool else ALLOWED.get(name, ()):
            words = flag(name) if value is True else rf"{flag(name)} (\w+(\||,? or |, ))*{value}"
            if re.search(rf"{words}(?![\w-])", message):
                label = meaning.partition(": ")[0].removesuffix(".")
                label += f": {value}" * (len(ALLOWED.get(name, ())) > 1)
                offers.append(Offer(label, {name: value}))
    return offers[:_MOST_OFFERS]


def as_given(sources: Mapping[str, Source], error: InputError, sheet: str | None) -> Table | None:
    """The start of the file that could not be read, and the line at fault."""
    source = next((s for s in sources.values() if s.name == error.file), sources["instance"])
    is_table = source.is_workbook or source.suffix[1:] in TABLE_FORMATS
    try:
        if is_table and (lines := cell_lines(source, None, sheet, "--sheet")) is not None:
            rows = ((line.number, line.cells) for line in lines if line.cells)
        else:
            rows = ((number, [text]) for number, text in source.content())
        shown = list(islice(rows, _MOST_ROWS))
        shown += islice((row for row in rows if row[0] == error.line), 1)
    except InputError:
        return None
    width = min(_MOST_COLUMNS, max((len(cells) for _, cells in shown), default=0))
    marked = [(n, "at fault" * (n == error.line), [*c, *[""] * width][:width]) for n, c in shown]
    return Table(source.name, [], marked)


def _table(account: Account) -> Table:
    """The first rows, and the first of those that are not used."""
    columns, rows, answers, others = list(account.columns[:_MOST_COLUMNS]), [], 0, 0
    for line, role, cells in account.rows():
        answers, others = answers + (role == "answer"), others + (role != "answer")
        if (answers if role == "answer" else others) <= _MOST_ROWS:
            padded = [*cells, *[""] * (columns[-1].number if columns else 0)]
            rows.append((line, role, [padded[column.number - 1] for column in columns]))
    hidden = answers + others - len(rows), len(account.columns) - len(columns)
    return Table(account.file, columns, rows, *hidden)


def _agent(instance: Instance, agent: int) -> Agent:
    labels, (start, end) = instance.names.labels, instance.indptr[agent : agent + 2].tolist()
    arcs = range(start, min(end, start + _MOST_ENTRIES))
    ties = [
        [labels[instance.neighbours[arc]] for arc in tie]
        for _, tie in groupby(arcs, lambda arc: instance.ranks[arc])
    ]
    quotas = int(instance.lower_quotas[agent]), int(instance.capacities[agent])
    return Agent(labels[agent], ties if agent < instance.voters else None, end - arcs.stop, *quotas)
