"""The margin, by splitting on mixed voters: in one case the voter only grows, in the other it only
shrinks. The problem is NP-hard, so the split is bounded, and may end with two different bounds.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from combinatorial.kernel import Ints, worth_compiling
from combinatorial.two_sided.market import Market
from combinatorial.two_sided.network import build_network
from combinatorial.two_sided.relaxation import Relaxation, SeatPrices, relax

# The limits count work and not seconds, so that the same input gives the same certificate.
MAX_SPLITS = 2048
MAX_SPLITS_TIMES_SIZE = 10_000_000
# Rounds in which only the mixed voters get a direction, before all of them do.
_ROUNDING_STEPS = 4
# Solving a flow takes about this many steps for each list entry and agent.
_STEPS_PER_ENTRY = 20


@dataclass(frozen=True, eq=False)
class Margin:
    # All pairs of a matching that leads by `low`.
    rival: Ints
    low: int
    high: int
    # A tree in preorder. An agent is followed by its cases "only grows" and "only shrinks", and a
    # leaf shows that no rival of its case leads by more than `high`.
    cases: tuple[int | SeatPrices, ...]


@dataclass(eq=False)
class _Case:
    flow: Relaxation
    split: tuple[int, _Case, _Case] | None = None


def bound_margin(
    market: Market, winner: Ints, compiled: bool | None = None, splits: int | None = None
) -> Margin:
    """Bounds on the largest lead of any rival, given the pairs of one that wins.

    They are equal if 2 ** k - 1 `splits` are allowed, where k voters can fill and empty a seat.
    """
    if splits is None:
        splits = min(MAX_SPLITS, MAX_SPLITS_TIMES_SIZE // market.size)

    def compiles(flows: int) -> bool:
        steps = _STEPS_PER_ENTRY * market.size * flows
        return worth_compiling(steps) if compiled is None else compiled

    root = _Case(relax(market, build_network(market, compiles(1)), compiles(1)))
    best = _unmixed(root.flow, compiles(1))
    if best.bound == 0:
        voters = np.arange(market.voters)
        grow = np.bincount(winner.ravel(), minlength=len(market.sides)) > market.loads
        best = root.flow.restricted(voters, grow[voters], compiles(1))
    # The case with the highest bound comes first, and of equal ones the newest.
    leaves = [(-root.flow.bound, 0, root)]
    while leaves[0][2].flow.bound > best.bound and len(leaves) <= splits:
        flows = 2 * len(leaves)
        case = heapq.heappop(leaves)[2]
        voter = case.flow.mixing.argmax(axis=0, keepdims=True)
        grows, shrinks = (
            _Case(case.flow.restricted(voter, np.array([grow]), compiles(flows)))
            for grow in (True, False)
        )
        case.split = int(voter[0]), grows, shrinks
        for number, child in enumerate((grows, shrinks), flows):
            heapq.heappush(leaves, (-child.flow.bound, -number, child))
            if child.flow.bound > best.bound and not child.flow.mixing.any():
                best = child.flow
    high = leaves[0][2].flow.bound
    return Margin(best.rival(), best.bound, high, tuple(_preorder(root, high)))


def _unmixed(flow: Relaxation, compiled: bool) -> Relaxation:
    """A good flow without mixed voters: each keeps the direction in which it mostly went."""
    steps = 0
    while (mixed := flow.mixing > 0).any():
        steps += 1
        (voters,) = (mixed | (steps > _ROUNDING_STEPS)).nonzero()
        flow = flow.restricted(voters, (flow.filled >= flow.emptied)[voters], compiled)
    return flow


def _preorder(root: _Case, high: int) -> Iterator[int | SeatPrices]:
    """The tree, without the splits that `high` does not need."""
    waiting = [root]
    while waiting:
        case = waiting.pop()
        if case.split is None or case.flow.bound <= high:
            yield case.flow.prices()
        else:
            voter, grows, shrinks = case.split
            yield voter
            waiting += [shrinks, grows]
