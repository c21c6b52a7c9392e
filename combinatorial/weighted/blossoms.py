"""The odd sets of the dual while it is being built."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.kernel import Ints
from combinatorial.search import NONE


@dataclass(frozen=True, eq=False)
class _Layer:
    """The members of blossoms that were made together, and what each had before."""

    members: Ints
    tops: Ints
    z: Ints
    layers: Ints


class Blossoms:
    """Nested sets, of which only the outermost are in view.

    No cycles are kept. Without any one of its parts, a blossom has a perfect matching of the
    others on tight edges, and a search finds that matching when the blossom is opened.
    """

    def __init__(self, count: int) -> None:
        # Per node: the member that stands for its outermost blossom, or else the node itself;
        self.tops = np.arange(count, dtype=np.int32)
        # the z of that blossom;
        self.z = np.zeros(count, np.int64)
        # and the layer in which it was made, or NONE.
        self.layers = np.full(count, NONE, np.int32)
        self._made: list[_Layer] = []

    def contract(self, bases: Ints) -> None:
        """Join the tops that have the same entry in `bases` into new blossoms with z = 0."""
        joined = bases[bases != np.arange(len(bases), dtype=bases.dtype)]
        if not len(joined):
            return
        is_base = np.zeros(len(bases), np.bool_)
        is_base[joined] = True
        tops = bases.take(self.tops)
        (members,) = is_base.take(tops).nonzero()
        layer = _Layer(members, self.tops[members], self.z[members], self.layers[members])
        self.tops, self.z[members], self.layers[members] = tops, 0, len(self._made)
        self._made.append(layer)

    def open(self, chosen: Ints) -> None:
        """Bring into view the parts of the outermost blossoms whose members are flagged."""
        for number in np.bincount(self.layers[chosen]).nonzero()[0].tolist():
            # The parts come from earlier layers, whose turn has passed.
            layer = self._made[number]
            (rows,) = (chosen[layer.members] & (self.layers[layer.members] == number)).nonzero()
            members = layer.members[rows]
            self.tops[members], self.z[members] = layer.tops[rows], layer.z[rows]
            self.layers[members] = layer.layers[rows]

    def outermost(self) -> tuple[Ints, Ints, Ints]:
        """The members of the blossoms in view, set by set; the sizes of the sets; their z."""
        (members,) = (self.layers != NONE).nonzero()
        tops = self.tops[members]
        sizes = np.bincount(tops)
        (named,) = sizes.nonzero()
        keys = tops.astype(np.int64) << 32 | members
        keys.sort()
        return keys & 0xFFFFFFFF, sizes[named], self.z[named]
