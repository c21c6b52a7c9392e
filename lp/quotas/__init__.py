"""Engines 2 and 3 for markets with two sides, in which agents have capacities and lower quotas.

An agent with several seats compares the partners who come with those who leave. It may take a
free seat or empty a held one, but no rival makes it do both. Once each agent is told which, the
best rival is a flow (`flow`) or the optimum of a linear program (`program`). `split` runs
through the cases.
"""

from lp.quotas.flow import SeatFlow
from lp.quotas.market import QuotaMarket
from lp.quotas.solver import SeatSolver
from lp.quotas.split import Verdict, decide

__all__ = ["QuotaMarket", "SeatFlow", "SeatSolver", "Verdict", "decide"]
