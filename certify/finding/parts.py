"""Split an instance where no edge crosses. Margins and sizes add up over the parts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from certify.model.arrays import Flags, Ints, offsets
from certify.model.instance import Instance
from certify.model.matching import SINGLE

# Up to this many agents the search is quick anyway, and rivals are best given whole.
MOST_UNSPLIT = 16


@dataclass(frozen=True, eq=False)
class Part:
    """Some agents, and the instance that they form by themselves. `lowered` needs them in order."""

    agents: Ints
    instance: Instance

    def lifted(self, mates: Ints) -> Ints:
        """Partners within the part, under their numbers in the whole instance."""
        return np.where(mates == SINGLE, SINGLE, self.agents[mates])

    def lowered(self, mates: Ints) -> Ints:
        """The part's share of a matching of the whole instance, under its own numbers."""
        own = mates[self.agents]
        return np.where(own == SINGLE, SINGLE, self.agents.searchsorted(own))


def part_labels(instance: Instance) -> Ints:
    """For each agent, the smallest agent of its part."""
    if len(instance) <= MOST_UNSPLIT:
        return np.zeros(len(instance), np.int64)
    owners = np.arange(len(instance)).repeat(np.diff(instance.indptr))
    return component_labels(len(instance), owners, instance.neighbours)


def on_side(instance: Instance, side: int) -> Flags:
    """For an instance that has two sides."""
    flags: Flags = np.asarray(instance.sides) == side
    return flags


def touched(labels: Ints, chosen: Flags | Ints) -> Flags:
    """Which agents share a part with a chosen one."""
    return np.isin(labels, labels[chosen])


def parts_among(instance: Instance, labels: Ints, wanted: Flags) -> Iterator[Part]:
    """The parts of the `wanted` agents that have an edge, smallest first."""
    (agents,) = (wanted & touched(labels, np.diff(instance.indptr) > 0)).nonzero()
    for members in sorted(groups(agents, labels[agents]), key=len):
        yield part_of(instance, members)


def part_of(instance: Instance, agents: Ints) -> Part:
    if len(agents) == len(instance):
        return Part(agents, instance)
    lengths = instance.indptr[agents + 1] - instance.indptr[agents]
    indptr = offsets(lengths)
    arcs = np.arange(indptr[-1]) + (instance.indptr[agents] - indptr[:-1]).repeat(lengths)
    alone = Instance.from_arrays(
        indptr,
        agents.searchsorted(instance.neighbours[arcs]),
        ranks=None if instance.tie_ranks is None else instance.tie_ranks[arcs],
        voters=int(agents.searchsorted(instance.voters)),
        capacities=instance.capacities[agents],
        lower_quotas=instance.lower_quotas[agents],
    )
    return Part(agents, alone)


def groups(members: Ints, labels: Ints) -> list[Ints]:
    """The members of each label, in their order."""
    order = labels.argsort(kind="stable")
    starts = np.flatnonzero(np.diff(labels[order])) + 1
    return np.split(members[order], starts) if len(members) else []


def component_labels(nodes: int, tails: Ints, heads: Ints) -> Ints:
    """The smallest node of each node's component.

    Whole-array steps keep this quick on millions of edges, and open to Ctrl-C.
    """
    labels = np.arange(nodes)
    while (apart := labels[tails] != labels[heads]).any():
        tails, heads = labels[tails[apart]], labels[heads[apart]]
        np.minimum.at(labels, np.maximum(tails, heads), np.minimum(tails, heads))
        while not np.array_equal(labels, jumped := labels[labels]):
            labels = jumped
    return labels
