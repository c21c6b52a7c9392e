"""A graph with whole gains, and the dual that bounds the weight of its matchings."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from combinatorial.hints import unsigned
from combinatorial.kernel import Ints, runner
from combinatorial.profile import SINGLE

# A doubled dual is at most twice the largest gain, and two of them are added in 64 bits.
MAX_GAIN = 2**60


@dataclass(frozen=True, eq=False)
class Graph:
    """Node v has the arcs starts[v]:starts[v + 1], each with a head and a gain.

    The arrays must be valid, since compiled kernels check no bounds: 64-bit `starts`, 32-bit
    `heads`, no loops or parallel arcs, and gains from 1 to MAX_GAIN. The searches try earlier
    arcs first.
    """

    starts: Ints
    heads: Ints
    gains: Ints

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def largest_gain(self) -> int:
        return int(self.gains.max(initial=0))

    def duals(self, value: int) -> Ints:
        """One number for each node, with room for twice the largest gain. Bytes stay in cache."""
        return np.full(len(self), value, np.int8 if self.largest_gain < 64 else np.int64)

    def gains_of(self, mates: Ints, compiled: bool) -> Ints:
        """Per node, the gain of its arc to its mate, or 0 if there is none."""
        held = np.zeros(len(self), self.gains.dtype)
        runner(_look_up_gains, compiled)(self.starts, self.heads, self.gains, mates, held)
        return held

    def keep_tight_arcs(
        self, y: Ints, scale: int, starts: Ints, targets: Ints, compiled: bool
    ) -> None:
        """List the arcs whose two y add up to `scale` times the gain. Needs one spare target."""
        runner(_keep_tight_arcs, compiled)(
            self.starts, self.heads, self.gains, y, scale, starts, targets
        )


@dataclass(frozen=True, eq=False)
class OddSets:
    """Set i is members[starts[i]:starts[i + 1]], and has the value z[i]. No two sets cross."""

    starts: Ints = field(default_factory=lambda: np.zeros(1, np.int64))
    members: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    z: Ints = field(default_factory=lambda: np.zeros(0, np.int64))


@dataclass(frozen=True, eq=False)
class Cover:
    """A dual solution. Its y is a multiple of 1/2, and is given doubled.

    For each edge, y of its two ends and z of the odd sets that hold both add up to at least its
    gain. So no matching weighs more than the sum of capacity(v) y(v) and (|Z| - 1) / 2 z(Z).
    """

    y_2x: Ints
    odd_sets: OddSets = field(default_factory=OddSets)


def _keep_tight_arcs(
    starts: Ints, heads: Ints, gains: Ints, y: Ints, scale: int, tight_starts: Ints, targets: Ints
) -> None:
    size = 0
    for node in range(len(y)):
        own = y[node]
        for arc in range(unsigned(starts[node]), unsigned(starts[node + 1])):
            head = heads[arc]
            targets[unsigned(size)] = head
            size += own + y[unsigned(head)] == scale * gains[arc]
        tight_starts[node + 1] = size


def _look_up_gains(starts: Ints, heads: Ints, gains: Ints, mates: Ints, held: Ints) -> None:
    for node in range(len(held)):
        mate = mates[node]
        if mate != SINGLE:
            for arc in range(unsigned(starts[node]), unsigned(starts[node + 1])):
                if heads[arc] == mate:
                    held[node] = gains[arc]
                    break
