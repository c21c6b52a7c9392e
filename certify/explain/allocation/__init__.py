"""An allocation for people who use no mathematics: a summary, a workbook, a report, a complaint.

`roster` says who are the people and what they got. The other modules each give it one form.
"""

from certify.explain.allocation.outcome import Outcome
from certify.explain.allocation.page import report
from certify.explain.allocation.sheets import tables, workbook
from certify.explain.allocation.words import summary

__all__ = ["Outcome", "report", "summary", "tables", "workbook"]
