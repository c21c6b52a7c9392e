"""The exact search: branch and cut over the matchings, with rivals as the cuts.

Floating point picks the rivals and the splits. A case is closed only by an integer `Bound`, so
rounding can cost time or end in `NoAnswerError`, but cannot lose a matching.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from certify.errors import NoAnswerError
from certify.finding.deadline import Deadline, LimitError
from certify.finding.exact.bounds import Bound, Sought, prove_empty
from certify.finding.exact.columns import Case, Columns, Floats
from certify.finding.exact.relaxation import Relaxation
from certify.finding.exact.separation import BestRivals, overfull_odd_sets, require_searchable
from certify.model.arrays import Ints
from certify.model.instance import Instance

_TOLERANCE = 1e-6
# Cuts converge slowly, so a fractional point is split after this many rounds, or once no rival
# leads by this much more than the relaxation knows.
_ROUNDS = 40
_LEAST_GAIN = 0.1
# A rival against the running mean of the points cuts deeper than one against the latest.
_MEMORY = 0.6

_log = logging.getLogger("certify")


@dataclass(frozen=True)
class Split:
    """Two cases: the voter has this slot or an earlier one; or it has a later one."""

    voter: int
    slot: int


class Search:
    """Rivals carry over from one call of `matchings` to the next.

    `rivals`, as arrays of mates, restricts the search to these; by default any matching is one.
    """

    def __init__(
        self, instance: Instance, deadline: Deadline, rivals: Sequence[Ints] | None = None
    ) -> None:
        require_searchable(len(instance), instance.edge_count)
        self.columns = Columns(instance)
        # After a call that yielded nothing, the proof of that: the tree of cases, in preorder.
        self.proof: list[Split | Bound] = []
        self._best_rival: Callable[[Floats], Ints]
        if rivals is None:
            self._best_rival = BestRivals(self.columns)
        else:
            given = [self.columns.from_mates(mates) for mates in rivals]
            self._best_rival = lambda votes: max(given, key=lambda rival: votes[rival].sum())
        self._relaxation = Relaxation(self.columns, deadline)

    def matchings(self, sought: Sought, most_cases: float = math.inf) -> Iterator[Ints]:
        """The mates of each matching that is sought, once. The caller verifies them."""
        # The size row shares its slack with the rivals, who are allowed to lead.
        most = None if sought.singles is None else sought.singles - sought.lead
        self._relaxation.limit_singles(most)
        self.proof = []
        cases = [self.columns.everything()]
        while cases:
            _log.info("searching: %d cases seen, %d open", len(self.proof), len(cases))
            if len(self.proof) >= most_cases:
                raise LimitError(f"the search needs more than {most_cases} cases")
            case = cases.pop()
            outcome = self._examine(case, sought)
            if isinstance(outcome, Split):
                cases += reversed(self.columns.halves(case, outcome.voter, outcome.slot))
            if isinstance(outcome, Split | Bound):
                self.proof.append(outcome)
            else:
                yield self.columns.mates(outcome)
                cases += self._without(case, outcome)

    def _examine(self, case: Case, sought: Sought) -> Split | Bound | Ints:
        columns, relaxation = self.columns, self._relaxation
        allowed = columns.allowed(case)
        relaxation.enter(allowed)
        mean = None
        for done in count():
            solved = relaxation.solve()
            if solved.point is None or solved.lead > sought.lead + _TOLERANCE:
                bound = prove_empty(columns, allowed, sought, solved)
                return bound or self._split(case, solved.point)
            point = solved.point
            if np.abs(point - point.round()).max() < _TOLERANCE:
                matching = np.flatnonzero(point.round())
                votes = columns.votes(columns.indicator(matching))
                rival = self._best_rival(votes)
                if votes[rival].sum() <= sought.lead:
                    return matching
                relaxation.add_rival(rival)
                continue
            mean = point if mean is None else _MEMORY * mean + (1 - _MEMORY) * point
            if done >= _ROUNDS or not self._cut(point, mean, solved.lead):
                break
        return self._split(case, point)

    def _cut(self, point: Floats, mean: Floats, lead: float) -> bool:
        """Add rows that the point breaks. Returns whether there were any."""
        columns = self.columns
        odd_sets = [] if columns.instance.one_sided else overfull_odd_sets(columns, point)
        for agents in odd_sets:
            self._relaxation.add_odd_set(agents)
        votes = columns.votes(point)
        for against in (columns.votes(mean), votes):
            rival = self._best_rival(against)
            if votes[rival].sum() > max(lead, 0) + _LEAST_GAIN:
                self._relaxation.add_rival(rival)
                return True
        return bool(odd_sets)

    def _split(self, case: Case, point: Floats | None) -> Split:
        """Cut the list that the point spreads over most, where that halves it best."""
        columns = self.columns
        owners, slots = columns.owners, np.arange(len(columns.owners))
        divides = (case.low[owners] <= slots) & (slots < case.high[owners])
        if not divides.any():
            raise NoAnswerError("HiGHS gave multipliers that prove nothing in exact arithmetic")
        # Every earlier voter adds 1 to the running sum.
        above = (0 * slots if point is None else point[columns.of_slot]).cumsum() - owners
        balance = (np.minimum(above, 1 - above).clip(0) + _TOLERANCE**2) * divides
        voter = int(np.bincount(owners, balance).argmax())
        return Split(voter, int((balance * (owners == voter)).argmax()))

    def _without(self, case: Case, matching: Ints) -> Iterator[Case]:
        """Disjoint cases that hold all other matchings, by the first voter to differ."""
        columns = self.columns
        for voter, slot in enumerate(columns.slots(matching).tolist()):
            # The partner of an earlier voter cannot be the first.
            if columns.entries[slot] >= voter:
                possible = columns.allowed(case)[columns.of_slot]
                for low, high in ((slot + 1, case.high[voter]), (case.low[voter], slot - 1)):
                    if possible[low : high + 1].any():
                        yield case.narrowed(voter, low, high)
            case = case.narrowed(voter, slot, slot)
