"""The votes on a rival, from the definition, where an agent may have any number of partners.

An agent sets those who come against those who leave, one by one, in the way that favours the rival
most. If their numbers differ, the rest are set against nobody, who is worse than anyone.
"""

from __future__ import annotations

from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np

from certify.checker.popularity.derived import confirmed_owners, ranks_at
from certify.model.matching import SINGLE, Matching

# A partner's rank, and the partner.
Ranked = tuple[int, int]


class Exchange(NamedTuple):
    """One vote of an agent: on a new partner in the place of an old one. Either may be SINGLE."""

    old: int
    new: int
    vote: int


def exchanges(matching: Matching, rival: Matching) -> dict[int, list[Exchange]]:
    """The votes of each voter whose partners differ in the rival, in the order of the voters."""
    leaving, coming = _only_in(matching, rival), _only_in(rival, matching)
    nobody = (len(matching.instance), SINGLE)
    return {
        voter: _best_pairing(leaving[voter], coming[voter], nobody)
        for voter in sorted({*leaving, *coming})
    }


def _only_in(matching: Matching, other: Matching) -> defaultdict[int, list[Ranked]]:
    """For each voter, its partners that it lacks in `other`, best first."""
    instance, own = matching.instance, ~np.isin(matching.arcs, other.arcs)
    owners, arcs = confirmed_owners(matching)[own], matching.arcs[own]
    ranks, partners = ranks_at(instance, owners, arcs), instance.neighbours[arcs]
    found = defaultdict(list)
    for owner, rank, partner in np.column_stack([owners, ranks, partners]).tolist():
        found[owner].append((rank, partner))
    return found


def _best_pairing(leaving: list[Ranked], coming: list[Ranked], nobody: Ranked) -> list[Exchange]:
    """Take a win at the top or at the bottom. Failing both, spend the worst on the best."""
    old = deque(leaving + [nobody] * (len(coming) - len(leaving)))
    new = deque(coming + [nobody] * (len(leaving) - len(coming)))
    pairing = []
    while old:
        if new[0][0] < old[0][0]:
            (held, goes), (offered, comes) = old.popleft(), new.popleft()
        elif new[-1][0] < old[-1][0]:
            (held, goes), (offered, comes) = old.pop(), new.pop()
        else:
            (held, goes), (offered, comes) = old.popleft(), new.pop()
        pairing.append(Exchange(goes, comes, (offered < held) - (offered > held)))
    return pairing
