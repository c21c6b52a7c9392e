"""What it would take to give one person a better place. See docs/why.md.

`worth` puts votes and tie-breaks into one number, `by_flow` and `by_matching` find the rival of the
most worth, `chain` picks out the moves that the wish needs, and `complaint` has them counted.
"""

from certify.finding.why.chain import Move
from certify.finding.why.complaint import Complaint, Rival, why

__all__ = ["Complaint", "Move", "Rival", "why"]
