"""The linear relaxation of one case, kept warm in HiGHS. It only advises: see `bounds`.

minimise    t
voter:      its columns add up to 1          item:     at most its seats
rival N:    the lead of N over x  <=  t      odd set:  at most (|Z| - 1) / 2 inside
size:       the single voters, less the most that are allowed  <=  t
"""

from __future__ import annotations

from dataclasses import dataclass

import highspy
import numpy as np

from certify.errors import NoAnswerError
from certify.finding.deadline import Deadline
from certify.finding.exact.columns import Columns, Floats
from certify.finding.simplex import new_solver, solve
from certify.model.arrays import Flags, Ints

_INFINITY = highspy.kHighsInf
_IDLE_SOLVES = 12
_ZERO = 1e-9


@dataclass(eq=False)
class Row:
    is_rival: bool
    # The columns of a rival, or the agents of an odd set.
    members: Ints
    # For how many solves in a row its multiplier has been 0.
    idle: int = 0


@dataclass(frozen=True, eq=False)
class Solved:
    # None, with an infinite `lead`, if not even a fractional matching fits the case.
    point: Floats | None
    lead: float
    # The multipliers of the agents' rows, of the size row, and of the added rows that have one.
    of_agents: Floats
    of_size: float
    of_rows: list[tuple[Row, float]]


class Relaxation:
    def __init__(self, columns: Columns, deadline: Deadline) -> None:
        self._columns, self._deadline = columns, deadline
        self._rows: list[Row] = []
        self._size_row = len(columns.instance)
        self._highs = new_solver()
        count = len(columns)
        self._highs.addVars(count, np.zeros(count), np.full(count, _INFINITY))
        # No mixture beats all rivals, so this bound only matters while rivals are lacking.
        self._highs.addVar(-1, _INFINITY)
        self._highs.changeColCost(count, 1)
        for agent, seats in enumerate(columns.seats.tolist()):
            least = 1 if agent < columns.instance.voters else -_INFINITY
            most = _INFINITY if columns.never_full[agent] else seats
            self._add(least, most, (columns.tails == agent) | (columns.heads == agent), 0)
        self._add(-_INFINITY, _INFINITY, columns.is_edge - 1.0, 1)

    def limit_singles(self, most: int | None) -> None:
        self._highs.changeRowBounds(
            self._size_row, -_INFINITY if most is None else -most, _INFINITY
        )

    def enter(self, allowed: Flags) -> None:
        """Turn to another case, and drop the rows that have long been of no use."""
        count = len(allowed)
        most = np.where(allowed, _INFINITY, 0)
        self._highs.changeColsBounds(count, np.arange(count), np.zeros(count), most)
        idle = np.flatnonzero([row.idle > _IDLE_SOLVES for row in self._rows])
        self._highs.deleteRows(len(idle), idle + self._size_row + 1)
        self._rows = [row for row in self._rows if row.idle <= _IDLE_SOLVES]

    def add_rival(self, rival: Ints) -> None:
        # Adding 1 to every vote clears the many entries that both ends rank below the rival's.
        columns = self._columns
        shifted = columns.votes(columns.indicator(rival)) + columns.voting_ends
        self._add(columns.instance.voters, _INFINITY, shifted, 1)
        self._rows.append(Row(True, rival))

    def add_odd_set(self, agents: Ints) -> None:
        self._add(-_INFINITY, len(agents) // 2, self._columns.spanned(agents), 0)
        self._rows.append(Row(False, agents))

    def solve(self) -> Solved:
        solved = self._attempt()
        if solved is None:
            self._highs.clearSolver()
            solved = self._attempt()
        if solved is None:
            status = self._highs.modelStatusToString(self._highs.getModelStatus())
            raise NoAnswerError(f"HiGHS failed on a relaxation, with the status '{status}'")
        return solved

    def _attempt(self) -> Solved | None:
        highs = self._highs
        status = solve(highs, self._deadline)
        if status == highspy.HighsModelStatus.kOptimal:
            solution = highs.getSolution()
            values = np.array(solution.col_value)
            return self._solved(values[:-1], float(values[-1]), np.array(solution.row_dual))
        if status == highspy.HighsModelStatus.kInfeasible:
            _, has_ray, ray = highs.getDualRay()
            return self._solved(None, np.inf, np.array(ray)) if has_ray else None
        return None

    def _solved(self, point: Floats | None, lead: float, duals: Floats) -> Solved:
        added = list(zip(self._rows, duals[self._size_row + 1 :].tolist(), strict=True))
        for row, dual in added:
            row.idle = 0 if abs(dual) > _ZERO else row.idle + 1
        used = [(row, dual) for row, dual in added if not row.idle]
        return Solved(point, lead, duals[: self._size_row], float(duals[self._size_row]), used)

    def _add(self, least: float, most: float, coefficients: Ints, of_lead: int) -> None:
        dense = np.append(coefficients, of_lead).astype(np.float64)
        (support,) = dense.nonzero()
        self._highs.addRow(least, most, len(support), support, dense[support])
