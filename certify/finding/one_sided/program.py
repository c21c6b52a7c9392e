"""Branch and bound over the prices of a one-sided market.

    y(j, k)   1 if item j costs at least k          x(o, t)   1 if option o is held with regret t

    minimise  the regrets, plus the value of all seats
    voter:    its x add up to 1                     item:     from its lower quota to its capacity
    voter, item j that it lists, k:   the x that need j to cost at least k  <=  y(j, k)
    item j, k > 0:                    the x at j that need it to cost at least k  <=  seats y(j, k)

Holding o with regret t needs every option j to cost at least the vote for j over o, less t. Once
the y are whole the rest is a flow, so only prices are split. HiGHS solves the relaxations in
floating point, and a case is closed only by a bound that is worked out again in integers.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Iterator

import highspy
import numpy as np

from certify.finding.deadline import SizeError
from certify.finding.one_sided.market import Market
from certify.finding.simplex import new_solver, solve
from certify.model.arrays import Ints, offsets

MOST_COEFFICIENTS = 1_000_000

# Multipliers are rounded to this fraction of 1, and cut off so that no sum comes near 2^63.
_SCALE, _LARGEST_MULTIPLIER = 2**16, 2**10
_TOLERANCE = 1e-6

_log = logging.getLogger("certify")

# Given prices, the best value that a seating has under them.
Judge = Callable[[Ints], float]


class PriceProgram:
    """Prices run from `floor` to `ceiling`. Without lower quotas, 0 to 2 loses nothing."""

    def __init__(self, market: Market, floor: int, ceiling: int) -> None:
        self._market, self._floor, self._levels = market, floor, ceiling - floor
        # What the search has proved so far: no prices in the range give a smaller margin.
        self.margin_floor = 0
        voters, levels = market.voters, self._levels
        self._items = items = np.arange(voters, market.nobody)
        regrets = np.arange(-1 - ceiling, 2 - floor)
        counts = np.bincount(market.owners)[market.owners]
        if int(counts.sum()) * levels * levels > MOST_COEFFICIENTS:
            raise SizeError(f"this needs a program of more than {MOST_COEFFICIENTS:,} coefficients")

        # Every two options of one voter, and the price that the other needs at each regret.
        held = np.arange(len(counts)).repeat(counts)
        firsts = offsets(counts)[:-1]
        other = np.arange(len(held)) + (market.starts[market.owners] - firsts).repeat(counts)
        needs = np.sign(market.ranks[held] - market.ranks[other])[:, None] - regrets
        highest = np.where(market.is_single[other], 0, ceiling)[:, None]
        possible = np.logical_and.reduceat(needs <= highest, firsts)
        # The y come first, by item and level.
        self._ys = ys = len(items) * levels
        column_of = ys - 1 + possible.cumsum().reshape(possible.shape)
        self._options, regret_of = possible.nonzero()
        xs, at = column_of[possible], market.items[self._options]

        suitors = np.bincount(market.items, minlength=market.nobody + 1)
        least = market.whole.least
        most = np.where(market.is_voter, 1, np.minimum(market.whole.most, suitors))
        self._weights = np.sqrt(suitors[items]).repeat(levels)
        self._rows = rows = _Rows()
        rows.add(np.append(market.owners[self._options], at), np.tile(xs, 2), 1, least, most)
        y_costs = np.zeros((len(items), levels), np.int64)
        for level, k in enumerate(range(floor + 1, ceiling + 1)):
            y_of = (np.arange(market.nobody + 1) - voters) * levels + level
            pair, regret = (
                (needs >= k) & possible[held] & ~market.is_single[other, None]
            ).nonzero()
            watched, row = np.unique(other[pair], return_inverse=True)
            rows.bound(row, column_of[held[pair], regret], y_of[market.items[watched]], 1)
            if level:
                rows.bound(items - voters, y_of[items], y_of[items] - 1, 1)
            if k > 0:
                paying = (-regrets[regret_of] >= k) & (at != market.nobody)
                rows.bound(at[paying] - voters, xs[paying], y_of[items], most[items])
            y_costs[:, level] = (most if k > 0 else least)[items]
        self._margins = self._costs = np.append(y_costs, regrets[regret_of])
        self._base = floor * int(least[items].sum())
        self._highs = rows.solver(len(self._costs))
        self._set_costs(self._margins, self._base)

    def keep_margin_and_minimise(self, margin: int, costs: Ints) -> None:
        """From now on, minimise these costs of the options among the seatings of this margin."""
        (support,) = self._margins.nonzero()
        most = margin - self._base
        self._highs.addRow(-highspy.kHighsInf, most, len(support), support, self._margins[support])
        self._set_costs(np.append(np.zeros(self._ys), costs[self._options]), 0)

    def better_prices(
        self, best: float, judge: Judge, most_cases: float = math.inf
    ) -> Iterator[Ints]:
        """Prices that the judge values ever lower. If the margin is minimised, none are missed."""
        levels, seen = self._levels, 0
        # The limits of the y, and the bound of the case that was split.
        cases = [(np.zeros(self._ys, np.int64), np.ones(self._ys, np.int64), 0.0)]
        while cases and seen < most_cases:
            seen += 1
            if self._costs is self._margins:
                self.margin_floor = int(min(best, *(bound for *_, bound in cases)))
                _log.info("margin %d so far, and none is below %d", best, self.margin_floor)
            low, high, known = cases.pop()
            y, bound = self._relax(low, high)
            bound = max(bound, known)
            if bound >= best:
                continue
            doubt = np.minimum(y, 1 - y) * (low < high)
            if doubt.max(initial=0) < _TOLERANCE:
                prices = np.zeros(self._market.nobody + 1, np.int64)
                prices[self._items] = self._floor + (y > 0.5).reshape(-1, levels).sum(axis=1)
                if (value := judge(prices)) < best:
                    best = value
                    yield prices
                if bound >= best or (low == high).all():
                    continue
                doubt = (low < high) * 1.0
            split = int((doubt * (self._weights + 1)).argmax())
            first = split - split % levels
            raised, lowered = low.copy(), high.copy()
            raised[first : split + 1], lowered[split : first + levels] = 1, 0
            halves = [(raised, high, bound), (low, lowered, bound)]
            cases += halves if y[split] < 0.5 else halves[::-1]

    def _relax(self, low: Ints, high: Ints) -> tuple[Ints, float]:
        """The y of the relaxation, and a lower bound for the case."""
        highs = self._highs
        highs.changeColsBounds(self._ys, np.arange(self._ys), low, high)
        status = solve(highs, self._market.deadline)
        solved, exact = status == highspy.HighsModelStatus.kOptimal, self._costs is self._margins
        if not solved:
            return (low + high) / 2, -math.inf if exact else math.inf
        solution = highs.getSolution()
        y = np.array(solution.col_value[: self._ys]).clip(low, high)
        if not exact:
            return y, math.ceil(highs.getObjectiveValue() - 0.01)
        duals = np.nan_to_num(solution.row_dual).clip(-_LARGEST_MULTIPLIER, _LARGEST_MULTIPLIER)
        return y, self._proved_bound(np.rint(duals * _SCALE).astype(np.int64), low, high)

    def _proved_bound(self, multipliers: Ints, low: Ints, high: Ints) -> int:
        """Weak duality. Every row and column has two limits, so any multipliers give a bound."""
        rows, columns, values, least, most = self._rows.arrays
        reduced = self._costs * _SCALE
        np.subtract.at(reduced, columns, values * multipliers[rows])
        of_ys, of_xs = np.split(reduced, [self._ys])
        total = np.minimum(multipliers * least, multipliers * most).sum()
        total += np.minimum(of_ys * low, of_ys * high).sum() + of_xs.clip(max=0).sum()
        return self._base - (-int(total) // _SCALE)

    def _set_costs(self, costs: Ints, offset: int) -> None:
        self._costs = costs
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs.astype(np.float64))
        self._highs.changeObjectiveOffset(offset)


class _Rows:
    """The rows of a program, gathered block by block."""

    def __init__(self) -> None:
        self._blocks: list[list[Ints]] = []
        self._count = 0
        # Per coefficient its row, column and value; per row its two limits.
        self.arrays: list[Ints] = []

    def add(self, rows: Ints, columns: Ints, values: Ints | int, least: Ints, most: Ints) -> None:
        values = np.broadcast_to(values, len(rows))
        self._blocks.append([rows + self._count, columns, values, least, most])
        self._count += len(least)

    def bound(self, rows: Ints, columns: Ints, bounding: Ints, factors: Ints | int) -> None:
        """The columns of row i add up to at most factors[i] times the column bounding[i]."""
        negated = -np.broadcast_to(factors, len(bounding))
        self.add(
            np.append(rows, np.arange(len(bounding))),
            np.append(columns, bounding),
            np.append(np.ones_like(rows), negated),
            negated,
            np.zeros_like(bounding),
        )

    def solver(self, columns: int) -> highspy.Highs:
        self.arrays = [np.concatenate(parts) for parts in zip(*self._blocks, strict=True)]
        rows, indices, values, least, most = self.arrays
        order, starts = rows.argsort(kind="stable"), offsets(np.bincount(rows, minlength=len(most)))
        highs = new_solver()
        highs.addVars(columns, np.zeros(columns), np.ones(columns))
        highs.addRows(len(most), least, most, len(rows), starts[:-1], indices[order], values[order])
        return highs
