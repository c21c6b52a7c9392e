"""Engine 1 for markets with two sides: the label search, and the margin by a case split."""

from combinatorial.two_sided.case_split import Margin, bound_margin
from combinatorial.two_sided.labels import ANYONE
from combinatorial.two_sided.market import SIDE_A, Market
from combinatorial.two_sided.verdict import Popular, Unpopular, decide

__all__ = ["ANYONE", "SIDE_A", "Margin", "Market", "Popular", "Unpopular", "bound_margin", "decide"]
