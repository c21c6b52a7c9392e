"""The questions that the exact search answers about one part. Importing this loads the solver."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from certify.certificates.nonexistence import NoneCertificate
from certify.finding.deadline import Deadline, LimitError
from certify.finding.exact.bounds import Sought
from certify.finding.exact.search import Search
from certify.finding.parts import Part
from certify.finding.proofs import by_rivals
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE

# A one-sided market has a quick proof without rivals, so only this much is spent on finding some:
# list entries, each counted once per seat of its item; and cases.
_MOST_ENTRIES_FOR_RIVALS = 600
_MOST_CASES_FOR_RIVALS = 60


def popular_mates(
    instance: Instance, part: Part, known: Ints | None, largest: bool, deadline: Deadline
) -> Ints | NoneCertificate:
    """A popular matching of a part in which everyone votes. `known` is one to improve on."""
    if known is not None and _singles(known) < 2:
        return known
    search = Search(part.instance, deadline)
    best = next(search.matchings(Sought()), None) if known is None else known
    if best is None:
        return by_rivals(instance, part, search)
    while largest and _singles(best) >= 2:
        larger = next(search.matchings(Sought(singles=_singles(best) - 2)), None)
        if larger is None:
            break
        best = larger
    return best


def rivals_if_cheap(instance: Instance, part: Part, deadline: Deadline) -> NoneCertificate | None:
    """For a part of a one-sided market that is known to have no popular matching."""
    market = part.instance
    suitors = np.bincount(market.neighbours, minlength=len(market))
    if suitors @ np.minimum(market.capacities, suitors) > _MOST_ENTRIES_FOR_RIVALS:
        return None
    try:
        search = Search(market, deadline)
        next(search.matchings(Sought(), _MOST_CASES_FOR_RIVALS), None)
    except LimitError:
        return None
    # Had the search found a matching after all, this proof would fail its check.
    return by_rivals(instance, part, search)


def all_popular(instance: Instance, deadline: Deadline) -> Iterator[Ints]:
    return Search(instance, deadline).matchings(Sought())


def _singles(mates: Ints) -> int:
    return int((mates == SINGLE).sum())
