"""Engine 1 in weighted form: margins, ties and one-sided markets, each with its dual.

`gains`, `margin` and `scores` know about votes. The other modules take any graph with whole gains.
"""

from combinatorial.weighted.assignment import heaviest_assignment
from combinatorial.weighted.gains import Market
from combinatorial.weighted.graph import Cover, Graph, OddSets
from combinatorial.weighted.margin import Margin, find_margin
from combinatorial.weighted.matching import heaviest_matching
from combinatorial.weighted.scores import BestScore, find_best_score

__all__ = [
    "BestScore",
    "Cover",
    "Graph",
    "Margin",
    "Market",
    "OddSets",
    "find_best_score",
    "find_margin",
    "heaviest_assignment",
    "heaviest_matching",
]
