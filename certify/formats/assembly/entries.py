"""Look up the entries of a draft's lists, and account for each one that is left out."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, counted, did_you_mean, listing, quote
from certify.formats.assembly.draft import Draft, Row
from certify.formats.text.source import warn
from certify.formats.text.spelling import Speller, is_nobody
from certify.model.arrays import Ints, offsets

SIDES_HINT = (
    "if the listed items do not vote, use --one-sided (one_sided=True) for one seat each, "
    "or give their seats with --capacities FILE; "
    "if their lists are in another file, use --other-side"
)
_DROP_HINT = "; if it takes no part, use --drop-unknown"
_REPEATED = "repeated in a list (the first mention counts)"
_UNKNOWN = "naming nobody who has a list"
_OWN = "ending the owner's own list"


class Lists(NamedTuple):
    """Lists in CSR form, as `Instance.from_arrays` takes them."""

    indptr: Ints
    neighbours: Ints
    ranks: Ints | None


class Entries:
    """Lists in CSR form, as they grow side by side."""

    def __init__(self, drop_unknown: bool, fillers: set[str]) -> None:
        self.drop_unknown = drop_unknown
        self.fillers = fillers
        self._skipped: dict[str, None] = {}
        self.lengths: list[int] = []
        self.neighbours = array("i")
        # The ranks of the lists that have ties, by the position of their first entry.
        self.ties: dict[int, list[int]] = {}
        self._left_out: dict[str, list[str]] = {}

    def add(self, draft: Draft, targets: Sequence[str], first: int, same_side: bool) -> None:
        """Append the lists of `draft`. They name `targets`, which are numbered from `first`."""
        index = {name: number for number, name in enumerate(targets, first)}
        speller = Speller(targets)
        rows = self._without_owners(draft.rows) if same_side else draft.rows
        for row in rows:
            try:
                numbers, ranks = list(map(index.__getitem__, row.entries)), row.ranks
                plain = not draft.from_form or len(set(numbers)) == len(numbers)
            except KeyError:
                plain = False
            if not plain:
                try:
                    numbers, ranks = self._careful(row, draft, index, speller, first, same_side)
                except InputError as error:
                    raise InputError(error.cause, draft.file, row.line) from None
            if ranks is not None:
                self.ties[len(self.neighbours)] = ranks
            self.lengths.append(len(numbers))
            self.neighbours.extend(numbers)
        speller.report()

    def lists(self) -> Lists:
        ranks = np.arange(len(self.neighbours)) if self.ties else None
        if ranks is not None:
            for start, tied in self.ties.items():
                ranks[start : start + len(tied)] = tied
        indptr = offsets(np.array(self.lengths, np.int64))
        return Lists(indptr, np.frombuffer(self.neighbours, np.intc), ranks)

    def report(self) -> int:
        """Warn of the entries that were left out, and count them."""
        if phrases := [quote(name) for name in self._skipped if not is_nobody(name)]:
            warn(f"read {listing(phrases, most=3)} as no choice; --fillers names others, or none")
        for why, cases in self._left_out.items():
            amount = counted(len(cases), "entry", "entries")
            warn(f"dropped {amount} {why}: {listing(cases, most=3)}")
        return sum(map(len, self._left_out.values()))

    def _careful(
        self,
        row: Row,
        draft: Draft,
        index: dict[str, int],
        speller: Speller,
        first: int,
        same_side: bool,
    ) -> tuple[list[int], list[int] | None]:
        numbers: list[int] = []
        ranks: list[int] = []
        seen: set[int] = set()
        for name, rank in zip(row.entries, row.ranks or range(len(row.entries)), strict=True):
            number = index.get(name)
            if number is None and (found := speller.find(name)) is not None:
                number = first + found
            if number is None and name in self.fillers:
                self._skipped[name] = None
                continue
            if number is None and not self.drop_unknown:
                raise InputError(_unknown(name, row, draft, speller.names, same_side))
            if number is None or (draft.from_form and number in seen):
                self._leave_out(_UNKNOWN if number is None else _REPEATED, row, name)
                continue
            seen.add(number)
            numbers.append(number)
            ranks.append(rank)
        return numbers, ranks if row.ranks and ranks else None

    def _without_owners(self, rows: list[Row]) -> list[Row]:
        """Some tools end every list with its owner, to stand for being single."""
        if not all(row.entries[-1:] == [row.owner] and not row.ranks for row in rows):
            return rows
        if all(len(row.entries) == 1 for row in rows):
            return rows
        for row in rows:
            self._leave_out(_OWN, row, row.owner)
        return [row._replace(entries=row.entries[:-1]) for row in rows]

    def _leave_out(self, why: str, row: Row, name: str) -> None:
        self._left_out.setdefault(why, []).append(f"{quote(row.owner)} lists {quote(name)}")


def _unknown(name: str, row: Row, draft: Draft, targets: Sequence[str], same_side: bool) -> str:
    message = f"unknown agent {quote(name)} in the list of {quote(row.owner)}"
    suggestion = did_you_mean(name, targets)
    if not same_side:
        return f"{message}: it is not on the other side{suggestion or _DROP_HINT}"
    listers = {other.owner for other in draft.rows if other.entries}
    if draft.apart or not any(listers.intersection(other.entries) for other in draft.rows):
        return f"{message}: it has no list; {SIDES_HINT}"
    return f"{message}: it has no list{suggestion or _DROP_HINT}"
