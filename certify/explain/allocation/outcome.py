"""What a summary, a workbook or a report is about."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from certify.explain.allocation.roster import Roster
from certify.finding.allocation.result import Allocation
from certify.finding.why import Rival
from certify.verification.result import Result


class Outcome:
    """An answer of `allocate`, or one of `verify` on an allocation that was made elsewhere.

    `details` holds, by agent index, the other cells of a person's row, such as an e-mail address.
    `unranked_last` says that the lists were completed with a tie of all that was not ranked.
    """

    def __init__(
        self,
        answer: Allocation | Result,
        details: Mapping[int, Mapping[str, str]] | None = None,
        unranked_last: bool = False,
    ) -> None:
        self.allocation = answer if isinstance(answer, Allocation) else None
        self.result = answer.result if isinstance(answer, Allocation) else answer
        self.details = details or {}
        self.roster = Roster(self.result.matching, unranked_last)

    @cached_property
    def rival(self) -> Rival | None:
        """The allocation that beats this one, if any does."""
        pairs = self.result.certificate.rival
        return None if pairs is None else Rival.checked(self.result.matching, pairs)
