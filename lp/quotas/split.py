"""The split into agents that only grow and agents that only shrink.

A voter is *undecided* if it has both a free seat and a partner that it may lose. Left alone, it
would seat a newcomer on the free seat (+1) and empty another (-1), where it must compare the
two. That overstates its vote, so a case which leaves someone undecided gives an upper bound.
"""

import heapq
import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Protocol

from lp.results import Pairs

Case = Mapping[int, bool]
"""For some undecided agents: True if it empties no seat, False if it takes no free seat."""

# The search for the margin solves at most so many cases, and so many edges in all of them.
MAX_CASES = 4_096
MAX_EDGES_SOLVED = 100_000

logger = logging.getLogger("lp")


@dataclass(frozen=True)
class Optimum:
    """The best rival within a case."""

    votes: int
    """No rival of the case leads by more. Unless an agent does both, `pairs` leads by so much."""
    pairs: Pairs
    taken: Mapping[int, int]
    """How many free seats each undecided agent takes."""
    emptied: Mapping[int, int]
    """How many held seats each undecided agent empties."""

    @property
    def doing_both(self) -> list[int]:
        """The agents whose vote may be overstated."""
        return [agent for agent, seats in self.taken.items() if seats and self.emptied[agent]]


class Engine(Protocol):
    """Something that finds the best rival within a case."""

    edges: int
    undecided: list[int]

    def solve(self, case: Case) -> Optimum:
        """The optimum; of several, one that keeps the most pairs of the given matching."""


@dataclass(frozen=True)
class Verdict:
    """The margin lies between `lead` and `bound`. Both are 0 exactly for a popular matching."""

    lead: int
    rival: Pairs
    """A whole matching that meets every quota and wins by `lead`; the given one if that is 0."""
    bound: int
    cases: int
    """How many flows or programs were solved."""


def decide(engine: Engine, margin: bool = False) -> Verdict:
    """Decide popularity in at most 3 + 2 ceil(log k) solves, for k undecided agents.

    With `margin`, go on to narrow the bounds until they meet or the allowance of cases is spent.
    """
    logger.info("solving with nobody told to grow or shrink")
    root = engine.solve({})
    if not root.doing_both:
        return Verdict(root.votes, root.pairs, root.votes, 1)
    for solved, case in enumerate(covering_cases(engine.undecided), 2):
        logger.info("solving case %d", solved)
        best = engine.solve(case)
        if best.votes > 0:
            break
    else:
        return Verdict(0, best.pairs, 0, solved)
    if margin and best.votes < root.votes:
        return _branch_and_bound(engine, root, best, solved)
    return Verdict(best.votes, best.pairs, root.votes, solved)


def covering_cases(agents: Sequence[int]) -> Iterator[Case]:
    """Cases among which any two agents play every combination of roles.

    That is enough for the verdict. A rival's changes fall into paths and cycles of seats, and if
    it wins then one of these wins alone. A path changes the load only of the agents at its ends.
    """
    for grows in (True, False):
        yield dict.fromkeys(agents, grows)
    for bit in range((len(agents) - 1).bit_length()):
        for value in (0, 1):
            yield {agent: index >> bit & 1 == value for index, agent in enumerate(agents)}


def _branch_and_bound(engine: Engine, root: Optimum, best: Optimum, solved: int) -> Verdict:
    """Always split the case with the highest bound, on an agent that does both in it."""
    # Giving everyone the role of its net change keeps the root's rival, which is often the best.
    netted = engine.solve({v: root.taken[v] >= root.emptied[v] for v in engine.undecided})
    best, solved = max(best, netted, key=lambda optimum: optimum.votes), solved + 1
    allowance = solved + min(MAX_CASES, MAX_EDGES_SOLVED // engine.edges)
    # Of equal bounds the newest comes first, so that the search gets down to a rival.
    age = count(0, -1)
    waiting: list[tuple[int, int, Case, int]] = [(-root.votes, next(age), {}, root.doing_both[0])]
    while waiting and -waiting[0][0] > best.votes and solved + 2 <= allowance:
        bound, _, parent, agent = heapq.heappop(waiting)
        logger.info("case %d: margin from %d to %d", solved, best.votes, -bound)
        for grows in (True, False):
            case = {**parent, agent: grows}
            optimum, solved = engine.solve(case), solved + 1
            if both := optimum.doing_both:
                heapq.heappush(waiting, (-optimum.votes, next(age), case, both[0]))
            elif optimum.votes > best.votes:
                best = optimum
    return Verdict(
        best.votes, best.pairs, max(best.votes, -waiting[0][0] if waiting else 0), solved
    )
