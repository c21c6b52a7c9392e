"""The order among rivals, as whole numbers that add up over the pairs.

A rival must grant a wish, and then more votes are better. Among equals, the gentler one is taken:
it breaks few pairs, leaves few people with nothing, and gives good ranks.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from certify.errors import NoAnswerError
from certify.model.arrays import Flags, Ints
from certify.model.matching import Matching

# What a pair is worth, less its two ranks. One old pair outweighs two new ones, so no chain of
# moves is made for the sake of the tie-break alone.
_OLD_PAIR, _NEW_PAIR, _LAST_RANK_TOLD_APART = 40, 10, 4
# Without lower quotas a wish displaces two pairs at most. Each of their ends may lose two votes.
_MOST_VOTES_FOR_A_WISH = 8
_LARGEST_NUMBER = 2**60


@dataclass(frozen=True, eq=False)
class Worth:
    """Everything is per arc, and the two arcs of an edge agree in `held` and `extra`."""

    owners: Ints
    held: Flags
    # What a rival earns by having this pair, apart from votes.
    extra: Ints
    vote: int

    @classmethod
    def of(cls, matching: Matching, wishes: Ints) -> Worth:
        """`wishes` are arcs of one agent, of which no matching can hold two."""
        instance = matching.instance
        owners = np.arange(len(instance)).repeat(np.diff(instance.indptr))
        held = np.zeros(len(owners), np.bool_)
        held[matching.arcs] = True
        ranks = np.minimum(instance.ranks, _LAST_RANK_TOLD_APART).astype(np.int64)
        both = wishes
        if not instance.one_sided:
            ranks += np.minimum(instance.back_ranks, _LAST_RANK_TOLD_APART)
            mirrors = instance.indptr[instance.neighbours[wishes]] + instance.back_places[wishes]
            both = np.stack([wishes, mirrors])
        pairs = min(instance.edge_count, int(instance.capacities[: instance.voters].sum()))
        vote = _OLD_PAIR * pairs + 1
        at_stake = 8 * pairs if instance.lower_quotas.any() else _MOST_VOTES_FOR_A_WISH
        bonus = vote * (at_stake + 2)
        # The flow search multiplies gains by its number of nodes.
        if bonus * 8 * (len(instance) + len(matching)) > _LARGEST_NUMBER:
            raise NoAnswerError("this market is too large for `why`")
        extra = np.where(held, _OLD_PAIR, _NEW_PAIR) - ranks
        extra[both] += bonus
        return cls(owners, held, extra, vote)
