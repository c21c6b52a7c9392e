"""A matching of the largest weight in any graph, with its dual: Edmonds' method, in stages.

An edge is tight if the dual covers its gain exactly. Every node starts with half of the largest
gain. A stage finds a maximum matching of the tight edges, with the blossoms contracted. It then
lowers the outer nodes and raises the inner ones and the outer blossoms, as far as the dual stays
feasible. Unmatched nodes are always outer, and when they reach 0 the matching is optimal.

They fall by at least 1/2 in each stage. So a largest gain of W takes at most W stages, and as a
stage adds one layer of blossoms, no node is in more than W odd sets.
"""

from __future__ import annotations

import numpy as np

from combinatorial.hints import unsigned
from combinatorial.kernel import Ints, runner
from combinatorial.profile import SINGLE, nodes
from combinatorial.search import INNER, NONE, OUTER
from combinatorial.weighted.blossoms import Blossoms
from combinatorial.weighted.cardinality import maximise
from combinatorial.weighted.graph import Cover, Graph, OddSets


def heaviest_matching(graph: Graph, compiled: bool) -> tuple[Ints, Cover]:
    """Each node's mate, and a cover of the same weight. `graph` has each edge in both rows."""
    state = _State(graph, compiled)
    # The doubled dual of the unmatched nodes.
    level = graph.largest_gain
    while level:
        level -= state.run_stage(level)
    cover = state.unfold()
    return state.mates, cover


class _State:
    """A dual, and a matching of tight edges that is up to date between the blossoms in view."""

    def __init__(self, graph: Graph, compiled: bool) -> None:
        self.graph, self.compiled = graph, compiled
        self.y_2x = graph.duals(graph.largest_gain)
        self.mates = nodes(len(graph), SINGLE)
        self.blossoms = Blossoms(len(graph))
        self._arcs = graph.starts, graph.heads, graph.gains, self.y_2x
        # Room for the tight arcs. The kernel writes one ahead.
        self._starts = np.zeros(len(graph) + 1, np.int64)
        self._targets = np.empty(len(graph.heads) + 1, np.int32)

    def run_stage(self, level: int) -> int:
        """Returns twice the step by which the dual moved."""
        blossoms = self.blossoms
        if (blossoms.layers == NONE).all():
            self.graph.keep_tight_arcs(self.y_2x, 2, self._starts, self._targets, self.compiled)
            labels, bases = maximise(self._starts, self._targets, self.mates, self.compiled)
        else:
            labels, bases = self._rematch(blossoms.tops)
            labels = labels.take(blossoms.tops)
        blossoms.contract(bases)
        inside = blossoms.layers != NONE
        shrinking = inside & (labels == INNER)
        step = int(blossoms.z.min(where=shrinking, initial=level))
        step = runner(_largest_step, self.compiled)(*self._arcs, blossoms.tops, labels, step)
        # As a number, a label is the direction in which y moves.
        self.y_2x += labels * self.y_2x.dtype.type(step)
        blossoms.z -= (labels * inside) * np.int64(step)
        self._open(shrinking & (blossoms.z == 0))
        return step

    def unfold(self) -> Cover:
        """Note the dual, and finish the matching inside the blossoms, from the outside in."""
        y_2x, blossoms = self.y_2x.astype(np.int64), self.blossoms
        sets = [blossoms.outermost()]
        while (inside := blossoms.layers != NONE).any():
            # Handing z to the members keeps the edges inside tight, and slackens those that leave.
            self.y_2x += blossoms.z.astype(self.y_2x.dtype)
            self._open(inside)
            sets.append(blossoms.outermost())
        members, sizes, z = map(np.concatenate, zip(*sets, strict=True))
        return Cover(y_2x, OddSets(np.append(0, sizes.cumsum()), members, z))

    def _open(self, chosen: Ints) -> None:
        """Open blossoms. In each, one part is matched to the outside, or none; match the others."""
        (members,) = chosen.nonzero()
        if not len(members):
            return
        tops, partners = self.blossoms.tops, self.mates[members]
        entrances = members[(partners != SINGLE) & (tops[partners] != tops[members])]
        self.blossoms.open(chosen)
        entered = np.zeros(len(tops), np.bool_)
        entered[tops[entrances]] = True
        taking_part = chosen & ~entered.take(tops)
        # A part that was entered gives up the sibling that it had.
        (stale,) = (taking_part[members] & (partners != SINGLE) & ~taking_part[partners]).nonzero()
        self.mates[members[stale]] = self.mates[partners[stale]] = SINGLE
        self._rematch(np.where(taking_part, tops, NONE))

    def _rematch(self, tops: Ints) -> tuple[Ints, Ints]:
        """Maximise the matching between the tops, leaving out nodes that have NONE."""
        count, starts = len(tops), self._starts
        firsts, nexts, before = nodes(3 * count, NONE).reshape(3, count)
        runner(_contract_tight_edges, self.compiled)(
            *self._arcs, tops, self.mates, firsts, nexts, starts, self._targets, before
        )
        after = before.copy()
        decomposition = maximise(starts, self._targets, after, self.compiled)
        runner(_lift_new_pairs, self.compiled)(
            *self._arcs, tops, self.mates, firsts, nexts, before, after
        )
        return decomposition


def _contract_tight_edges(
    starts: Ints,
    heads: Ints,
    gains: Ints,
    y_2x: Ints,
    tops: Ints,
    mates: Ints,
    firsts: Ints,
    nexts: Ints,
    tight_starts: Ints,
    targets: Ints,
    top_mates: Ints,
) -> None:
    """Write the graph and the matching on the tops. `firsts` and `nexts` chain their members."""
    for node in range(len(tops) - 1, -1, -1):
        top, mate = tops[node], mates[node]
        if top != NONE:
            nexts[node], firsts[top] = firsts[top], node
            if mate != SINGLE and tops[mate] != top:
                top_mates[top] = tops[mate]
    size = 0
    for top in range(len(tops)):
        node = firsts[top]
        while node != NONE:
            own, ahead = y_2x[node], size
            for arc in range(unsigned(starts[node]), unsigned(starts[node + 1])):
                head = heads[arc]
                targets[unsigned(ahead)] = head
                ahead += own + y_2x[unsigned(head)] == 2 * gains[arc]
            for place in range(unsigned(size), unsigned(ahead)):
                other = tops[unsigned(targets[place])]
                targets[unsigned(size)] = other
                size += (other != top) & (other != NONE)
            node = nexts[node]
        tight_starts[top + 1] = size


def _lift_new_pairs(
    starts: Ints,
    heads: Ints,
    gains: Ints,
    y_2x: Ints,
    tops: Ints,
    mates: Ints,
    firsts: Ints,
    nexts: Ints,
    before: Ints,
    after: Ints,
) -> None:
    """Give each new pair of tops a tight edge. Pairs inside a blossom yield to it."""
    for node in range(len(tops)):
        top, mate = tops[node], mates[node]
        if top != NONE and mate != SINGLE and before[top] != after[top] and tops[mate] != top:
            mates[node] = SINGLE
    for top in range(len(tops)):
        other = after[top]
        if other == before[top] or other < top:
            continue
        u, v = firsts[top], firsts[other]
        if nexts[u] != NONE or nexts[v] != NONE:
            v = NONE
            while v == NONE:
                for arc in range(starts[u], starts[u + 1]):
                    head = heads[arc]
                    if tops[head] == other and y_2x[u] + y_2x[head] == 2 * gains[arc]:
                        v = head
                        break
                else:
                    u = nexts[u]
            if mates[u] != SINGLE:
                mates[mates[u]] = SINGLE
            if mates[v] != SINGLE:
                mates[mates[v]] = SINGLE
        mates[u], mates[v] = v, u


def _largest_step(
    starts: Ints, heads: Ints, gains: Ints, y_2x: Ints, tops: Ints, labels: Ints, step: int
) -> int:
    """Twice the step, up to `step`, that leaves every edge at an outer node covered.

    Outer nodes are joined to unmatched ones by tight edges, so their doubled duals are all odd or
    all even, and the slack between two of them can be halved.
    """
    for node in range(len(tops)):
        if step == 1:
            break
        if labels[node] == OUTER:
            for arc in range(starts[node], starts[node + 1]):
                head = heads[arc]
                if labels[head] != INNER and tops[head] != tops[node]:
                    slack = y_2x[node] + y_2x[head] - 2 * gains[arc]
                    step = min(step, slack // 2 if labels[head] == OUTER else slack)
    return step
