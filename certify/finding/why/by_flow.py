"""The rival of the most worth in a market with two sides: a circulation of the largest gain.

A unit of flow is a chain of moves. It runs along a new pair from side A to side B, and back along
a pair that is broken. The list of an agent is cut at its partners into stretches, each a node, so
that the way from a broken pair to a new one earns that agent's vote.

A flow may let a voter both fill a free seat and empty another, where the vote would compare the
two partners. Such a voter is mixed, and is then made to only grow or to only shrink.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from certify.finding.parts import on_side
from certify.finding.why.worth import Worth
from certify.model.arrays import Flags, Ints
from certify.model.matching import Matching
from combinatorial.kernel import worth_compiling
from combinatorial.two_sided.circulation import Circulation, best_circulation

# The limits count work and not seconds, so that the same input gives the same answer.
MAX_SPLITS, _MAX_SPLITS_TIMES_ARCS = 2048, 10_000_000
_PASSES = 30


def best_pairs(matching: Matching, worth: Worth, popular: bool) -> tuple[Ints, bool]:
    """The pairs, and whether a better rival is ruled out. It always is if `popular`."""
    network = _Network(matching, worth)
    root = network.best_flow()
    if not len(network.mixed(root)):
        return network.pairs(root), True
    best = max((network.directed(root, *case) for case in network.single_chain_cases()), key=_gain)
    if popular:
        return network.pairs(best), True
    waiting = [root]
    for _ in range(min(MAX_SPLITS, _MAX_SPLITS_TIMES_ARCS // len(root.places))):
        if not waiting:
            break
        flow = waiting.pop()
        voter = network.mixed(flow)[:1]
        cases = [network.directed(flow, voter, np.array([grows])) for grows in (True, False)]
        best = max([best, *(case for case in cases if not len(network.mixed(case)))], key=_gain)
        least = best.gain
        waiting = [case for case in waiting + sorted(cases, key=_gain) if case.gain > least]
    return network.pairs(best), not waiting


def _gain(flow: Circulation) -> int:
    return flow.gain


class _Network:
    """The arcs start with one per agent to fill seats, one to empty seats, and one per edge."""

    def __init__(self, matching: Matching, worth: Worth) -> None:
        instance = self.instance = matching.instance
        self.worth, self.on_a = worth, on_side(instance, 0)
        (self.edges,) = self.on_a[worth.owners].nonzero()
        self.free = instance.capacities - matching.loads
        self.spare = matching.loads - instance.lower_quotas
        self.compiled = worth_compiling(_PASSES * (len(self.edges) + 8 * len(instance)))

    def best_flow(self) -> Circulation:
        instance, worth, on_a = self.instance, self.worth, self.on_a
        agents, held = np.arange(len(instance)), worth.held[self.edges]
        extra, votes = worth.extra[self.edges], worth.vote * (agents < instance.voters)
        at_a, at_b, last = self._stretches()
        a, b = (ends[held] for ends in self._ends())
        # A broken pair is entered from side B and left towards side A.
        entries = last[-1] + 1 + np.arange(len(a))
        exits, emptying = entries + len(a), last[-1] + 1 + 2 * len(a) + agents
        terminal, plenty = emptying[-1] + 1, len(self.edges) + 1
        tails, heads = at_a.copy(), at_b.copy()
        tails[held], heads[held] = entries, exits
        worse = np.setdiff1d(np.arange(1, last[-1] + 1), last + 1)
        upwards = on_a[last.searchsorted(worse)]

        def outer(nodes: Ints, starts: Flags) -> tuple[Ints, Ints]:
            return np.where(starts, terminal, nodes), np.where(starts, nodes, terminal)

        groups: list[tuple[Ints | int, ...]] = [
            (*outer(last, on_a), votes, np.minimum(self.free, plenty)),
            (*outer(emptying, ~on_a), -votes, self.spare),
            (tails, heads, np.where(held, -extra, extra), 1),
            (worse - ~upwards, worse - upwards, 0, plenty),
            (exits, at_a[held] - 1, votes[a], 1),
            (exits, at_a[held], 0, 1),
            (exits, last[a], -votes[a], 1),
            (exits, emptying[a], 0, 1),
            (at_b[held] - 1, entries, votes[b], 1),
            (at_b[held], entries, 0, 1),
            (last[b], entries, -votes[b], 1),
            (emptying[b], entries, 0, 1),
        ]
        tails, heads, gains, capacities = (
            np.concatenate(column, dtype=np.int64)
            for column in zip(*(np.broadcast_arrays(*group) for group in groups), strict=True)
        )
        # Votes alone are settled in a few rounds, and leave little for the tie-breaks to change.
        prices = np.zeros(terminal + 1, np.int64)
        whole_votes = np.sign(gains) * (abs(gains) // worth.vote)
        rough = best_circulation(tails, heads, whole_votes, capacities, prices, self.compiled)
        prices = rough.potentials * worth.vote
        return best_circulation(tails, heads, gains, capacities, prices, self.compiled)

    def mixed(self, flow: Circulation) -> Ints:
        both = flow.flows(slice(2 * len(self.instance))).reshape(2, -1)
        return np.flatnonzero(both[:, : self.instance.voters].all(axis=0))

    def directed(self, flow: Circulation, voters: Ints, grow: Flags) -> Circulation:
        """The best flow in which each of `voters` only grows if `grow` says so, else shrinks."""
        return flow.without(voters + grow * len(self.instance), self.compiled)

    def single_chain_cases(self) -> Iterator[tuple[Ints, Flags]]:
        """Directions for all who can be mixed, such that any one chain keeps to some of them.

        A chain changes the loads of its two ends alone, and their numbers differ in some bit.
        Against a popular matching one chain is enough, since no other adds a vote.
        """
        (voters,) = ((self.free > 0) & (self.spare > 0))[: self.instance.voters].nonzero()
        numbers = np.arange(len(voters))
        for bit in range((len(voters) - 1).bit_length() + 1):
            for side in (0, 1):
                yield voters, (numbers >> bit & 1) == side

    def pairs(self, flow: Circulation) -> Ints:
        first = 2 * len(self.instance)
        switched = flow.flows(slice(first, first + len(self.edges))) > 0
        pairs: Ints = np.column_stack(self._ends())[switched != self.worth.held[self.edges]]
        return pairs

    def _ends(self) -> tuple[Ints, Ints]:
        return self.worth.owners[self.edges], self.instance.neighbours[self.edges].astype(np.int64)

    def _stretches(self) -> tuple[Ints, Ints, Ints]:
        """The nodes of each edge at its two ends, and the last node of each agent.

        An agent has a node for each rank that it holds, and one before, between and after those.
        """
        instance, (a, b), size = self.instance, self._ends(), len(self.instance)
        back = 0 if instance.one_sided else instance.back_ranks[self.edges]
        keys = np.stack([a * size + instance.ranks[self.edges], b * size + back])
        cuts = np.unique(keys[:, self.worth.held[self.edges]])
        at_a, at_b = cuts.searchsorted(keys) + cuts.searchsorted(keys, "right") + keys // size
        agents = np.arange(size)
        return at_a, at_b, 2 * cuts.searchsorted((agents + 1) * size) + agents
