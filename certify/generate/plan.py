"""Build an instance backwards: a matching and a witness first, then edges that it covers."""

from __future__ import annotations

import numpy as np

from certify.model.arrays import Ints, offsets
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching

# Where an entry stands in its list, seen from the owner's partner.
BETTER, PARTNER, WORSE = 0, 1, 2


class Plan:
    """Agents 2i and 2i + 1 are partners, up to `matched`; the others are single.

    A family sets `alpha` and `odd_set`, and adds edges. Of two edges with the same ends, the one
    that was added first counts.
    """

    def __init__(self, agents: int, singles: int, rng: np.random.Generator) -> None:
        self.agents, self.rng = agents, rng
        self.matched = (agents - singles) // 2 * 2
        self.alpha = np.zeros(agents, np.int8)
        # Agents with equal numbers form an odd set with y = 2.
        self.odd_set = np.arange(agents, dtype=np.int32)
        # Whether the votes below are kept; if not, every list is shuffled whole.
        self.keep_votes = True
        # Whether each partner is tied with the entry just above it.
        self.tie_partners = False
        self._ends: list[Ints] = []
        self._places: list[Ints] = []
        pairs = np.arange(self.matched).reshape(-1, 2).T
        self._append(pairs, np.full(pairs.shape, PARTNER))

    @property
    def edge_count(self) -> int:
        return sum(ends.shape[1] for ends in self._ends)

    def add(self, u: Ints | int, v: Ints | int, weight: Ints | int) -> None:
        """Edges of weight -2, 0 or 2. At weight 0 a single votes yes, or else a coin decides."""
        u, v, weight = np.broadcast_arrays(*np.atleast_1d(u, v, weight))
        coin = self.rng.integers(0, 2, len(u), np.bool_)
        u_wants = (u >= self.matched) | (coin & (v < self.matched))
        wants = np.where(weight == 0, [u_wants, ~u_wants], weight > 0)
        self._append(np.stack([u, v]), np.where(wants, np.int8(BETTER), np.int8(WORSE)))

    def add_covered(self, u: Ints, v: Ints, heaviest: int = 2) -> None:
        """Give each edge one of the weights that the witness covers, at random; drop it if none."""
        cover = self.alpha[u] + self.alpha[v] + np.int8(2) * (self.odd_set[u] == self.odd_set[v])
        singles = (u >= self.matched).astype(np.int8) + (v >= self.matched)
        low, high = singles - 1, np.minimum(cover, heaviest) // 2
        possible = (low <= high) & (u != v)
        halves = self.rng.integers(low[possible], high[possible] + 1, dtype=np.int8)
        self.add(u[possible], v[possible], 2 * halves)

    def random_ends(self, degree: int) -> tuple[Ints, Ints]:
        """Ends for the edges that a mean degree of `degree` still lacks; all, if it is n - 1."""
        if degree >= self.agents - 1:
            u, v = np.triu_indices(self.agents, 1)
        else:
            count = max(self.agents * degree // 2 - self.edge_count, 0)
            u, v = self.rng.integers(0, self.agents, (2, count), np.int32)
        return u, v

    def build(self, ties: float) -> tuple[Instance, Matching]:
        """Rename the agents at random, and turn the votes into lists."""
        renamed = self.rng.permutation(self.agents).astype(np.int32)
        ends, places = np.concatenate(self._ends, axis=1), np.concatenate(self._places, axis=1)
        keys = ends.min(axis=0).astype(np.int64) * self.agents + ends.max(axis=0)
        first = np.unique(keys, return_index=True)[1]
        del keys
        ends, places = renamed[ends[:, first]], places[:, first].ravel() * self.keep_votes
        owners, entries = ends.ravel(), ends[::-1].ravel()
        indptr, order, ranks = arrange(
            self.agents, owners, places, ties, self.rng, self.tie_partners
        )
        instance = Instance.from_arrays(indptr, entries[order], ranks=ranks)
        mates = np.full(self.agents, SINGLE)
        mates[renamed[: self.matched]] = renamed[np.arange(self.matched) ^ 1]
        return instance, Matching.from_mates(instance, mates)

    def _append(self, ends: Ints, places: Ints) -> None:
        self._ends.append(ends.astype(np.int32))
        self._places.append(places.astype(np.int8))


def arrange(
    agents: int,
    owners: Ints,
    places: Ints,
    ties: float,
    rng: np.random.Generator,
    tie_partners: bool = False,
) -> tuple[Ints, Ints, Ints | None]:
    """Make lists of entries with these owners: where each starts, the entries' order, the ranks."""
    # Sorting by owner and place, then by a random number, shuffles each side of the partner.
    shuffled = rng.permutation(len(owners))
    keys = (owners[shuffled].astype(np.int64) * 3 + places[shuffled]) << 32
    keys |= np.arange(len(keys))
    keys.sort()
    order = shuffled[keys & 0xFFFFFFFF]
    del keys, shuffled
    ranks = None
    if ties or tie_partners:
        # Tying the partner to better entries only takes votes from rivals; to worse ones, not.
        partners = places[order] == PARTNER
        apart = (rng.random(len(order)) >= ties) & ~(partners & tie_partners)
        apart[1:] |= partners[:-1]
        ranks = apart.cumsum()
    return offsets(np.bincount(owners, minlength=agents)), order, ranks
