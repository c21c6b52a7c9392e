"""Engines 2 and 3, which optimise over the perfect matchings of the looped graph.

Importing this package loads numpy only; each solver library loads on first use.
"""

from lp.cutting.rounds import solve_cutting
from lp.errors import NoAnswerError, ProofError, SolverError, TooLargeError
from lp.explicit import solve_explicit
from lp.market import Market
from lp.models import build_lp1, build_lp2, evaluate_lp2, fits_explicit
from lp.results import BestRival, Cut, Dual, Evaluation, Round, Row, Solution
from lp.weighted import best_rival

__all__ = [
    "BestRival",
    "Cut",
    "Dual",
    "Evaluation",
    "Market",
    "NoAnswerError",
    "ProofError",
    "Round",
    "Row",
    "Solution",
    "SolverError",
    "TooLargeError",
    "best_rival",
    "build_lp1",
    "build_lp2",
    "evaluate_lp2",
    "fits_explicit",
    "solve_cutting",
    "solve_explicit",
]
