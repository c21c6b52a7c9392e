"""Engine 3 on many cases at once. On one small case, most of its time goes into setting up.

The cases lie side by side in one market. No edge joins two of them, so a rival is best for the
whole only if it is best in each case.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from certify.errors import NoAnswerError
from certify.verification.engines import lp_package

with lp_package():
    import lp
    from lp.looped import looped_graph


class Optimum(NamedTuple):
    """What engine 3 says about one case."""

    margin: int
    fractional: Fraction
    needed_cuts: bool


class Bundle:
    """Markets in which everyone votes and has one seat."""

    def __init__(self, markets: Sequence[lp.Market]) -> None:
        self._markets = markets
        self._starts = [0, *accumulate(market.agents for market in markets)]

    @cached_property
    def optima(self) -> list[Optimum]:
        solution = lp.solve_cutting(self._union)
        margins = self._leads((u, v, Fraction(1)) for u, v in solution.rival)
        fractional = self._leads(solution.fractional_rival)
        if (sum(margins), sum(fractional)) != (solution.margin, solution.fractional_optimum):
            raise NoAnswerError("in a bundle, the rivals of engine 3 do not attain its optima")
        cut = {self._part(cut.agents[0]) for step in solution.rounds for cut in step.cuts}
        return [Optimum(int(margins[i]), lead, i in cut) for i, lead in enumerate(fractional)]

    @cached_property
    def _union(self) -> lp.Market:
        parts, agents = list(zip(self._markets, self._starts, strict=False)), self._starts[-1]
        return lp.Market(
            np.concatenate([[0], *(np.diff(m.indptr) for m in self._markets)]).cumsum(),
            np.concatenate([m.neighbours + start for m, start in parts]),
            np.concatenate([m.ranks for m in self._markets]),
            np.concatenate([np.where(m.mates < 0, -1, m.mates + start) for m, start in parts]),
            agents,
            np.ones(agents, np.int64),
        )

    @cached_property
    def _gains(self) -> dict[tuple[int, int], int]:
        graph = looped_graph(self._union)
        ends = zip(graph.tails.tolist(), graph.heads.tolist(), strict=True)
        return dict(zip(ends, graph.gains.tolist(), strict=True))

    def _leads(self, rival: Iterable[tuple[int, int, Fraction]]) -> list[Fraction]:
        """In each case: the gains of the rival's edges, less one for each agent with a partner."""
        doubled = [-2 * int(np.count_nonzero(market.mates >= 0)) for market in self._markets]
        for u, v, x in rival:
            doubled[self._part(u)] += self._gains[u, v] * 2 * x.numerator // x.denominator
        return [Fraction(lead, 2) for lead in doubled]

    def _part(self, agent: int) -> int:
        return bisect_right(self._starts, agent) - 1
