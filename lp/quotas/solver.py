"""Engine 3: solve each case in HiGHS. The solver only proposes; integer arithmetic decides."""

import numpy as np

from lp.errors import ProofError
from lp.highs import find_vertex, new_solver
from lp.market import Floats, Ints
from lp.quotas.market import QuotaMarket
from lp.quotas.program import seat_program
from lp.quotas.split import Case, Optimum

# Below this, floats are exact on whole numbers, and sums of a few stay far within 64 bits.
LARGEST_VALUE = 2**52


class SeatSolver:
    """The program of a market, kept in HiGHS so that each case starts from the last."""

    def __init__(self, market: QuotaMarket) -> None:
        program = seat_program(market)
        columns = program.columns
        self.edges = len(program.pairs)
        self.undecided = list(program.choices)
        self._pairs, self._closed_in = program.pairs, program.closed_in
        self._choices = np.array([*program.choices.values()], np.int32).reshape(-1, 2)
        self._right = np.array([right for _, right in program.rows], np.int64)
        self._upper = np.array([column.upper for column in columns], np.int64)
        # One vote outweighs all pairs together, so keeping pairs only breaks ties.
        self._vote = len(program.given) + 1
        self._gains = np.array([column.votes * self._vote for column in columns], np.int64)
        self._gains[program.given] += 1
        entries = [(j, i, a) for j, column in enumerate(columns) for i, a in column.entries.items()]
        self._column, self._row, self._entry = np.array(entries, np.int32).reshape(-1, 3).T.copy()

        self._highs = new_solver(len(columns))
        self._highs.addRows(len(self._right), self._right, self._right, 0, [], [], [])
        starts = self._column.searchsorted(np.arange(len(columns)))
        bounds = np.zeros(len(columns)), self._upper
        matrix = len(entries), starts, self._row, self._entry
        # HiGHS minimises.
        self._highs.addCols(len(columns), -self._gains, *bounds, *matrix)

    def solve(self, case: Case) -> Optimum:
        """The best rival in which the agents of `case` keep to their roles."""
        if not self.edges:
            return Optimum(0, (), {}, {})
        upper = self._upper.copy()
        if self.undecided:
            upper[self._closed_in(case)] = 0
            chosen = self._choices.ravel()
            self._highs.changeColsBounds(len(chosen), chosen, np.zeros(len(chosen)), upper[chosen])
        solution = find_vertex(self._highs, "the program of seats")
        x, prices = _whole(np.array(solution.col_value)), -_whole(np.array(solution.row_dual))
        self._require_optimal(x, prices, upper)
        taken, emptied = x[self._choices].T.tolist()
        return Optimum(
            votes=int(self._gains @ x) // self._vote,
            pairs=tuple(self._pairs[edge] for edge in x[: self.edges].nonzero()[0].tolist()),
            taken=dict(zip(self.undecided, taken, strict=True)),
            emptied=dict(zip(self.undecided, emptied, strict=True)),
        )

    def _require_optimal(self, x: Ints, prices: Ints, upper: Ints) -> None:
        """Confirm that `x` is feasible, and that the prices leave no column worth moving."""
        left = np.zeros(len(self._right), np.int64)
        np.add.at(left, self._row, self._entry * x[self._column])
        if ((x < 0) | (x > upper)).any() or (left != self._right).any():
            raise ProofError("the LP solver's solution does not round to a matching")
        profit = self._gains.copy()
        np.subtract.at(profit, self._column, self._entry * prices[self._row])
        if (((profit > 0) & (x < upper)) | ((profit < 0) & (x > 0))).any():
            raise ProofError("the LP solver's dual does not round to a proof of its optimum")


def _whole(values: Floats) -> Ints:
    if not (np.abs(values) < LARGEST_VALUE).all():
        raise ProofError("the LP solver returned a value that is out of range or not a number")
    whole: Ints = np.rint(values).astype(np.int64)
    return whole
