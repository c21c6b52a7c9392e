"""LP1 with some of its odd-set rows, kept in HiGHS so that each solve starts from the last."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lp.highs import find_vertex, new_solver
from lp.looped import LoopedGraph
from lp.market import Floats, Ints
from lp.results import OddSet

# Ten times what HiGHS allows itself, so that a row it holds is never seen as violated.
TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Point:
    """An optimal vertex and its dual, in floating point."""

    value: float
    x: Floats
    alpha: Floats
    y: dict[OddSet, float]
    """The positive values only."""
    tight: NDArray[np.bool_]
    """Whether each edge gains, and its row of LP2 holds with equality."""


class Relaxation:
    """The loops are the slacks of the degree rows, and only edges that gain have a column.

    HiGHS minimises the negated gains. The price of agent v's row is then w_M(vv) - alpha_v.
    """

    def __init__(self, graph: LoopedGraph) -> None:
        self.odd_sets: list[OddSet] = []
        self._graph = graph
        self._edges = np.flatnonzero(graph.gains)
        self._column_of = np.full(len(graph.gains), -1, np.int32)
        self._column_of[self._edges] = np.arange(len(self._edges))
        self._highs = new_solver(len(self._edges))
        self._add_rows(graph.with_modest_capacities().capacities.tolist(), [])
        self._add_columns()

    def add(self, odd_sets: Sequence[OddSet]) -> None:
        """Add a row for each set."""
        columns = [self._column_of[self._graph.spanned(agents)] for agents in odd_sets]
        self._add_rows([len(z) // 2 for z in odd_sets], [row[row >= 0] for row in columns])
        self.odd_sets += odd_sets

    def solve(self) -> Point:
        """Find an optimal vertex."""
        graph, solution = self._graph, find_vertex(self._highs, "LP1")
        x, tight = np.zeros(len(graph.gains)), np.zeros(len(graph.gains), np.bool_)
        x[self._edges] = solution.col_value
        tight[self._edges] = np.array(solution.col_dual) < TOLERANCE
        prices = np.array(solution.row_dual)
        y = zip(self.odd_sets, (-prices[graph.agents :]).tolist(), strict=True)
        return Point(
            value=graph.weight_of(x),
            x=x,
            alpha=graph.loops - prices[: graph.agents],
            y={agents: value for agents, value in y if value > TOLERANCE},
            tight=tight,
        )

    def _add_columns(self) -> None:
        graph, count = self._graph, len(self._edges)
        costs = -graph.gains[self._edges].astype(np.float64)
        bounds = np.zeros(count), np.full(count, np.inf)
        starts = np.arange(0, 2 * count, 2, dtype=np.int32)
        rows = np.column_stack((graph.tails, graph.heads))[self._edges].astype(np.int32).ravel()
        self._highs.addCols(count, costs, *bounds, len(rows), starts, rows, np.ones(len(rows)))

    def _add_rows(self, limits: list[int], entries: list[Ints]) -> None:
        count = len(limits)
        bounds = np.full(count, -np.inf), np.array(limits, np.float64)
        starts = np.cumsum([0, *map(len, entries)], dtype=np.int32)
        columns = np.concatenate(entries) if entries else np.empty(0, np.int32)
        self._highs.addRows(count, *bounds, len(columns), starts, columns, np.ones(len(columns)))
