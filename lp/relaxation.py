"""LP1 with some of its odd-set rows, kept in HiGHS so that each solve starts from the last."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lp.errors import SolverError
from lp.looped import LoopedGraph
from lp.market import Floats
from lp.results import OddSet

TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Point:
    """An optimal vertex and its dual, in floating point."""

    value: float
    x: Floats
    alpha: Floats
    y: dict[OddSet, float]
    tight: NDArray[np.bool_]


class Relaxation:
    """The loops are the slacks of the degree rows, and only edges that gain have a column."""

    def __init__(self, graph: LoopedGraph) -> None:
        import highspy

        self._graph = graph
        self._edges = np.flatnonzero(graph.gains)
        self._column_of = np.full(len(graph.gains), -1, np.int32)
        self._column_of[self._edges] = np.arange(len(self._edges))
        self.odd_sets: list[OddSet] = []
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("solver", "simplex")
        self._add_rows(graph.with_modest_capacities().capacities.tolist(), [])
        count = len(self._edges)
        ends = np.column_stack((graph.tails, graph.heads))[self._edges].astype(np.int32).ravel()
        self._highs.addCols(
            count,
            -graph.gains[self._edges].astype(np.float64),
            np.zeros(count),
            np.full(count, np.inf),
            2 * count,
            np.arange(0, 2 * count, 2, dtype=np.int32),
            ends,
            np.ones(2 * count),
        )

    def add(self, odd_sets: Sequence[OddSet]) -> None:
        """Add a row for each set."""
        columns = [self._column_of[self._graph.spanned(agents)] for agents in odd_sets]
        self._add_rows([len(z) // 2 for z in odd_sets], [row[row >= 0] for row in columns])
        self.odd_sets += odd_sets

    def solve(self) -> Point:
        """Find an optimal vertex."""
        import highspy

        graph = self._graph
        x = np.zeros(len(graph.gains))
        if not len(self._edges):
            return Point(0.0, x, graph.loops.astype(np.float64), {}, x > 0)
        self._highs.run()
        status = self._highs.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise SolverError(f"HiGHS found no optimum of LP1: {status}")
        solution = self._highs.getSolution()
        x[self._edges] = solution.col_value
        tight = np.zeros(len(x), np.bool_)
        tight[self._edges] = np.array(solution.col_dual) < TOLERANCE
        prices = -np.array(solution.row_dual)
        y = zip(self.odd_sets, prices[graph.agents :].tolist(), strict=True)
        return Point(
            value=float(graph.gains @ x + graph.loops.sum()),
            x=x,
            alpha=prices[: graph.agents] + graph.loops,
            y={agents: value for agents, value in y if value > TOLERANCE},
            tight=tight,
        )

    def _add_rows(self, limits: list[int], rows: list) -> None:
        count = len(limits)
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        columns = np.concatenate([np.empty(0, np.int32), *rows])
        self._highs.addRows(
            count,
            np.full(count, -np.inf),
            np.array(limits, np.float64),
            len(columns),
            starts,
            columns,
            np.ones(len(columns)),
        )
