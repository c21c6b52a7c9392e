"""The best that a search has so far. It outlives the time limit and Ctrl-C."""

from __future__ import annotations

import numpy as np

from certify.finding.parts import Part
from certify.model.arrays import Ints


class Progress:
    def __init__(self) -> None:
        # Whether no popular matching has more pairs, should this one be popular.
        self.largest = False
        # Why a smaller margin may have been missed, other than for lack of time.
        self.gaps: list[str] = []
        self._pairs: Ints | None = None
        # By the first agent of a part: what replaces its pairs, and its lowest possible margin.
        self._replaced: dict[int, tuple[Ints, Ints]] = {}
        self._floors: dict[int, int] = {}
        self._floor = 0

    def start_from(self, pairs: Ints) -> None:
        self._pairs = pairs

    def improve(self, part: Part, pairs: Ints) -> None:
        """`pairs` are in the part's own numbers."""
        self._replaced[int(part.agents[0])] = (part.agents, part.agents[pairs])

    def rule_out_below(self, margin: int, part: Part | None = None) -> None:
        if part is None:
            self._floor = margin
        else:
            self._floors[int(part.agents[0])] = margin

    @property
    def floor(self) -> int:
        """No matching has a smaller margin."""
        return max(self._floor, sum(self._floors.values()))

    @property
    def pairs(self) -> Ints | None:
        if self._pairs is None or not self._replaced:
            return self._pairs
        agents, pairs = zip(*self._replaced.values(), strict=True)
        kept = ~np.isin(self._pairs[:, 0], np.concatenate(agents))
        return np.concatenate([self._pairs[kept], *pairs])
