"""What the engines return. All of it is immutable and exact, unless a field says otherwise."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

Pairs = tuple[tuple[int, int], ...]
"""A matching: pairs (u, v) with u < v, in increasing order."""

Shares = tuple[tuple[int, int, Fraction], ...]
"""A half-integral matching: edges (u, v, x) with u < v and x either 1/2 or 1."""

OddSet = tuple[int, ...]
"""An odd number of agents, at least three, in increasing order."""

Method = Literal["support", "grown", "padberg-rao"]


@dataclass(frozen=True)
class BestRival:
    """The answer of engine 2. The matching is popular exactly when `margin` is 0."""

    margin: int
    pairs: Pairs
    """A whole matching that wins by `margin`; the given matching itself if that is 0."""
    reproducible: bool = True
    """False if another call may return other pairs with the same margin."""


@dataclass(frozen=True)
class Dual:
    """A point of LP2."""

    alpha: tuple[Fraction, ...]
    odd_sets: tuple[tuple[OddSet, Fraction], ...]
    """The sets with y > 0, each with its y."""


@dataclass(frozen=True)
class Cut:
    """An odd-set row added to the relaxation, and the way it was found.

    The round's point breaks every `support` and `padberg-rao` cut. A `grown` cut is added ahead
    of need, and may hold.
    """

    agents: OddSet
    method: Method


@dataclass(frozen=True)
class Round:
    """One solve of the cutting-plane method."""

    bound: float
    """The solver's optimum, rounded to six places. It is for display and proves nothing."""
    cuts: tuple[Cut, ...]
    """The rows added after this solve; none after the last."""


@dataclass(frozen=True)
class Solution:
    """The answer of engine 3. The matching is popular exactly when `margin` is 0."""

    margin: int
    rival: Pairs
    """A whole matching that wins by `margin`; the given matching itself if that is 0."""
    dual: Dual
    """Feasible for LP2, with an objective below `margin` + 1. If `fractional_optimum` equals
    `margin`, it has no odd sets and its objective is `margin`."""
    fractional_optimum: Fraction
    """The optimum of LP1 without odd sets: 0 exactly for a fractionally popular matching."""
    fractional_rival: Shares
    """A whole half-integral matching that attains `fractional_optimum`."""
    rounds: tuple[Round, ...] = ()
    """The course of the cutting-plane method; empty for the explicit models."""


@dataclass(frozen=True)
class Row:
    """A row of LP2 at a given point. It reads `left` >= `right`."""

    name: str
    """The row's name in the model: `edge_U_V` or `loop_V`."""
    agents: tuple[int, ...]
    """The two ends of the edge, or the one agent of the loop."""
    left: Fraction
    right: Fraction

    @property
    def holds(self) -> bool:
        """Whether the point satisfies this row."""
        return self.left >= self.right


@dataclass(frozen=True)
class Evaluation:
    """LP2 at a given point."""

    rows: tuple[Row, ...]
    objective: Fraction
    feasible: bool
    """Every row holds and no y is negative."""
