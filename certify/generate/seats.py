"""Markets of applicants and hospitals with several seats, built backwards from their proof.

Every hospital gets a level, and an applicant has that of its hospital, or 0 if it has none. An
edge is kept only with votes that add up to at most the hospital's level less the applicant's.
Along any chain of moves the votes then add up to no more than its two ends lose.

The items of a one-sided market are hospitals that do not vote, and their levels are prices.
"""

from __future__ import annotations

import numpy as np

from certify.generate.plan import BETTER, PARTNER, WORSE, arrange
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.limits import require_size
from certify.model.matching import SINGLE, Matching

_SINGLE_APPLICANTS = 0.05
_HOSPITALS_WITH_ROOM = 0.2


class SeatedMarket:
    """The applicants come first and then the hospitals, of which the early ones are in demand."""

    def __init__(self, agents: int, seats: int, one_sided: bool) -> None:
        self.agents, self.one_sided = agents, one_sided
        self.hospitals = max(2, round(agents / (seats + 1)))
        self.applicants = agents - self.hospitals

    def build(
        self, degree: int, ties: float, lower_quotas: float, popular: bool, rng: np.random.Generator
    ) -> tuple[Instance, Matching]:
        """With `popular`, the votes keep to the levels. Otherwise every list is shuffled whole."""
        degree = min(degree, self.hospitals)
        require_size(self.agents, self.applicants * degree * (1 if self.one_sided else 2))
        posts = rng.integers(self.applicants, self.agents, self.applicants, np.int32)
        posts[rng.random(self.applicants) < _SINGLE_APPLICANTS] = SINGLE
        (placed,) = (posts != SINGLE).nonzero()
        pairs = np.stack([placed.astype(np.int32), posts[placed]])
        loads = np.bincount(pairs[1], minlength=self.agents)
        capacities, lowest = self._quotas(loads, lower_quotas, rng)
        ends = self._other_edges(posts, degree, rng)
        places: Ints = np.full(ends.shape, BETTER, np.int8)
        if popular:
            levels = self._levels(loads < capacities, (lowest > 0) & (lowest == loads), rng)
            ends, places = self._vote(ends, posts, levels, loads < capacities, rng)
        ends = np.concatenate([pairs, ends], axis=1)
        own = np.full(pairs.shape, PARTNER if popular else BETTER, np.int8)
        listing = 1 if self.one_sided else 2
        places = np.concatenate([own, places], axis=1)[:listing].ravel()
        indptr, order, ranks = arrange(self.agents, ends[:listing].ravel(), places, ties, rng)
        instance = Instance.from_arrays(
            indptr,
            ends[::-1].ravel()[order],
            ranks=ranks,
            voters=self.applicants if self.one_sided else None,
            capacities=capacities,
            lower_quotas=lowest,
        )
        return instance, Matching.from_index_pairs(instance, pairs.T)

    def _quotas(self, loads: Ints, chance: float, rng: np.random.Generator) -> tuple[Ints, Ints]:
        """Capacities and lower quotas that the loads meet. Half of the lower ones have no slack."""
        room = rng.integers(1, loads // 4 + 2) * (rng.random(self.agents) < _HOSPITALS_WITH_ROOM)
        capacities = np.maximum(loads + room, 1)
        capacities[: self.applicants] = 1
        slack = rng.integers(0, loads + 1) * rng.integers(0, 2, self.agents)
        return capacities, (loads - slack) * (rng.random(self.agents) < chance)

    def _other_edges(self, posts: Ints, degree: int, rng: np.random.Generator) -> Ints:
        applicants = rng.integers(0, self.applicants, self.applicants * max(degree - 1, 1))
        demand = rng.random(len(applicants)) ** 2
        keys = applicants << 32 | self.applicants + (demand * self.hospitals).astype(np.int64)
        keys.sort()
        keys = keys[np.append(True, keys[1:] != keys[:-1])]
        ends = np.stack([keys >> 32, keys & 0xFFFFFFFF]).astype(np.int32)
        return ends[:, ends[1] != posts[ends[0]]]

    def _levels(self, has_room: Ints, at_lower_quota: Ints, rng: np.random.Generator) -> Ints:
        """A hospital that may lose nobody can lie lower. Then only its quota keeps M popular."""
        lowest = (0 if self.one_sided else -1) - 2 * at_lower_quota
        return rng.integers(lowest, 2 - has_room).astype(np.int8)

    def _vote(
        self, ends: Ints, posts: Ints, levels: Ints, has_room: Ints, rng: np.random.Generator
    ) -> tuple[Ints, Ints]:
        """The edges that some votes cover, and where each stands in the lists of its two ends."""
        held, hospitals = posts[ends[0]], ends[1]
        single = held == SINGLE
        own = np.where(single, np.int8(0), levels[held])
        # A hospital votes +1 unless it prefers all whom it has, and for a free seat in any case.
        welcome = np.int8(not self.one_sided)
        allowed = levels[hospitals] - own
        most = np.where(has_room[hospitals], np.minimum(allowed, -own - 2 * welcome), allowed)
        most += welcome
        coins = rng.integers(0, 2, (2, len(own)), np.bool_)
        vote = np.where(single | (coins[0] & (most >= 1)), np.int8(1), np.int8(-1))
        welcomed = coins[1] & (vote + welcome <= allowed)
        places = np.where([vote > 0, welcomed], np.int8(BETTER), np.int8(WORSE))
        return ends[:, vote <= most], places[:, vote <= most]
