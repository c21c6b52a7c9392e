"""Look up the entries of a draft's lists, and account for each one that is left out."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, counted, did_you_mean, listing, quote
from certify.formats.assembly.draft import Draft
from certify.formats.assembly.fillers import fillers_among
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.splitting import texts_of
from certify.formats.options import Reading
from certify.formats.text.source import warn
from certify.formats.text.spelling import Speller, is_nobody
from certify.model.arrays import Flags, Ints, offsets

SIDES_HINT = (
    "if the listed items do not vote, use --one-sided (one_sided=True) for one seat each, "
    "or give their seats with --capacities FILE; "
    "if their lists are in another file, use --other-side"
)
_DROP_HINT = "; if it takes no part, use --drop-unknown"
_REPEATED = "repeated in a list (the first mention counts)"
_UNKNOWN = "naming nobody who has a list"
_OWN = "ending the owner's own list"
_SHOWN = 3
# What a name is, if not an agent.
_STRANGER, _FILLER = -1, -2


class Lists(NamedTuple):
    """Lists in CSR form, as `Instance.from_arrays` takes them."""

    indptr: Ints
    neighbours: Ints
    ranks: Ints | None


class Entries:
    """Lists in CSR form, as they grow side by side. Each distinct name is looked up once."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._parts: list[Lists] = []
        self._skipped: dict[str, None] = {}
        self._left_out: Counter[str] = Counter()
        self._examples: dict[str, list[str]] = {}

    def add(self, draft: Draft, targets: Rows, first: int, same_side: bool) -> None:
        """Append the lists of `draft`. They name `targets`, which are numbered from `first`."""
        rows = self._without_owners(Rows.of(draft.rows)) if same_side else Rows.of(draft.rows)
        numbers = targets.positions_of(rows.words)
        neighbours = numbers[rows.entries]
        if neighbours.min(initial=0) < 0:
            self._look_closer(draft, rows, numbers, targets, same_side)
            neighbours = numbers[rows.entries]
            self._leave_out(_UNKNOWN, rows, neighbours == _STRANGER)
            rows, neighbours = rows.keeping(neighbours >= 0), neighbours[neighbours >= 0]
        if draft.from_form and (repeated := rows.repeats(neighbours)).any():
            self._leave_out(_REPEATED, rows, repeated)
            rows, neighbours = rows.keeping(~repeated), neighbours[~repeated]
        neighbours += first
        self._parts.append(Lists(rows.indptr, neighbours, rows.ranks))

    def lists(self, agents: int) -> Lists:
        """The lists of so many agents. Those that were not added list nobody."""
        parts = self._parts
        lengths = np.concatenate([np.diff(part.indptr) for part in parts])
        indptr = offsets(np.pad(lengths, (0, agents - len(lengths))))
        if len(parts) == 1:
            return parts[0]._replace(indptr=indptr)
        ranks = None
        if any(part.ranks is not None for part in parts):
            ranks = np.concatenate(
                [np.arange(len(p.neighbours)) if p.ranks is None else p.ranks for p in parts]
            )
        return Lists(indptr, np.concatenate([part.neighbours for part in parts]), ranks)

    def report(self) -> int:
        """Warn of the entries that were left out, and count them."""
        if phrases := [quote(name) for name in self._skipped if not is_nobody(name)]:
            warn(f"read {listing(phrases, most=3)} as no choice; --fillers names others, or none")
        for why, total in self._left_out.items():
            amount = counted(total, "entry", "entries")
            warn(f"dropped {amount} {why}: {listing(self._examples[why], total, _SHOWN)}")
        return self._left_out.total()

    def _look_closer(
        self, draft: Draft, rows: Rows, numbers: Ints, targets: Rows, same_side: bool
    ) -> None:
        """Put into `numbers` what each listed word means that is no target's exact name."""
        codes, mentions = rows.first_mentions()
        is_open = numbers[codes] < 0
        codes, mentions = codes[is_open], mentions[is_open]
        names = texts_of(codes, rows.words)
        speller, fillers = Speller(targets.names), fillers_among(names, draft, self._reading)
        for name, code, mention in zip(names, codes.tolist(), mentions.tolist(), strict=True):
            try:
                if (found := speller.find(name)) is not None:
                    numbers[code] = found
                elif name in fillers:
                    numbers[code], self._skipped[name] = _FILLER, None
                elif not self._reading.drop_unknown:
                    owner = rows.row_with(mention).owner
                    raise InputError(_unknown(name, owner, draft, targets, same_side))
            except InputError as error:
                raise InputError(error.cause, draft.file, rows.row_with(mention).line) from None
        speller.report()

    def _without_owners(self, rows: Rows) -> Rows:
        """Some tools end every list with its owner, to stand for being single."""
        if not 0 < len(rows) < len(rows.entries):
            return rows
        last = rows.indptr[1:] - 1
        if not rows.lengths.all() or (rows.entries[last] != rows.owners).any():
            return rows
        if rows.ranks is not None and any(row.ranks for row in rows):
            return rows
        is_own = np.zeros(len(rows.entries), bool)
        is_own[last] = True
        self._leave_out(_OWN, rows, is_own)
        return rows.keeping(~is_own)

    def _leave_out(self, why: str, rows: Rows, entries: Flags) -> None:
        (positions,) = entries.nonzero()
        if len(positions):
            self._left_out[why] += len(positions)
            self._examples.setdefault(why, []).extend(
                f"{quote(rows.row_with(k).owner)} lists {quote(rows.words[rows.entries[k]])}"
                for k in positions[:_SHOWN].tolist()
            )


def _unknown(name: str, owner: str, draft: Draft, targets: Rows, same_side: bool) -> str:
    message = f"unknown agent {quote(name)} in the list of {quote(owner)}"
    suggestion = did_you_mean(name, targets.names)
    if not same_side:
        return f"{message}: it is not on the other side{suggestion or _DROP_HINT}"
    if draft.apart or not targets.lists_and_is_listed.any():
        return f"{message}: it has no list; {SIDES_HINT}"
    return f"{message}: it has no list{suggestion or _DROP_HINT}"
