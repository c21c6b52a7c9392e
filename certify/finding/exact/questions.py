"""The questions that the exact search answers about one part. Importing this loads the solver."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

import numpy as np

from certify.certificates.nonexistence import NoneCertificate
from certify.finding.deadline import Deadline, LimitError
from certify.finding.exact.bounds import Sought
from certify.finding.exact.search import Search
from certify.finding.one_sided import allocate
from certify.finding.parts import Part
from certify.finding.proofs import by_rivals
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching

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


def least_unpopular(instance: Instance, deadline: Deadline) -> tuple[Ints, int]:
    """The mates of a matching of smallest margin, and that margin."""
    if instance.one_sided and isinstance(popular := allocate(instance, deadline), Matching):
        return popular.mates, 0
    search = Search(instance, deadline)
    goals = (Sought(lead, up_to_twins=True) for lead in count(1 if instance.one_sided else 0))
    return next((mates, sought.lead) for sought in goals for mates in search.matchings(sought))


def all_popular(instance: Instance, deadline: Deadline) -> Iterator[Ints]:
    return Search(instance, deadline).matchings(Sought())


def _singles(mates: Ints) -> int:
    return int((mates == SINGLE).sum())
