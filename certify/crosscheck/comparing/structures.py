"""G_M, its stars, and a direct search for the two structures of the fractional theorem.

It works on names and dictionaries, and shares no code with engine 1. The theorem holds for
structures in G_M, which has no edge of weight -2; it fails for structures in G.
"""

from __future__ import annotations

from certify.crosscheck.cases.case import Case, partners
from certify.crosscheck.comparing.oracle import count_votes


class VoteGraph:
    """G_M of a case with strict lists in which everyone votes."""

    def __init__(self, case: Case) -> None:
        votes = count_votes(case)
        self.mates = {u: held[0] for u, held in partners(case).items() if held}
        # The edges outside the matching, and those of them that block.
        self.neighbours = {
            u: [v for v in votes[u] if votes[u][v] > 0 or votes[v][u] > 0] for u in votes
        }
        self.blockers = {u: [v for v in votes[u] if votes[u][v] + votes[v][u] == 2] for u in votes}
        leaves = {u: [v for v in self.blockers[u] if len(self.blockers[v]) == 1] for u in votes}
        # The leaves of each star, by its middle.
        self.stars = {middle: found for middle, found in leaves.items() if len(found) >= 2}

    def fractional_structure(self) -> str | None:
        """Which of "a" and "b" is met first, or None if neither exists. O(m) per blocking edge."""
        found = (self._search(x, v) for x, others in self.blockers.items() for v in others)
        return next(filter(None, found), None)

    def _search(self, x: str, first: str) -> str | None:
        """Follow alternating paths x - first - M(first) - ... depth first, each pair once.

        Once is enough. An odd cycle needs an edge between two far ends of pairs, and depth first
        search meets the first such edge while both are on the current path.
        """
        if first not in self.mates:
            return None
        leaves = self.stars.get(x, [])
        closing = set(leaves) if first in leaves else set()
        start = self.mates[first]
        seen = {x, self.mates.get(x), first, start}
        # The far end of each pair on the current path, with the edges that it has yet to try.
        path = {start: iter(self.neighbours[start])}
        while path:
            end = next(reversed(path))
            if end in closing:
                return "a"
            other = next(path[end], None)
            if other is None:
                del path[end]
            elif other in path:
                return "b"
            elif other not in seen and other in self.mates:
                far_end = self.mates[other]
                seen |= {other, far_end}
                path[far_end] = iter(self.neighbours[far_end])
        return None
