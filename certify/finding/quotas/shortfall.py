"""What the quotas allow, whatever the preferences: too few partners, and the most pairs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from certify.checker.nonexistence.quotas import need_and_supply
from certify.errors import counted, listing
from certify.finding.deadline import Deadline
from certify.finding.network import Network
from certify.finding.parts import on_side
from certify.model.arrays import Ints
from certify.model.instance import Instance


@dataclass(frozen=True, eq=False)
class Shortfall:
    instance: Instance
    agents: Ints

    def __str__(self) -> str:
        needed, available = need_and_supply(self.instance, self.agents.tolist())
        names = [self.instance.names.quoted(agent) for agent in self.agents[:8].tolist()]
        verb = "needs" if len(names) == 1 else "together need"
        return (
            f"{listing(names, len(self.agents))} {verb} {counted(needed, 'partner')} "
            f"but can have at most {available:,}"
        )


def shortfall(instance: Instance, deadline: Deadline) -> Shortfall | None:
    """By the theorem of Mendelsohn and Dulmage, it is enough to ask each side by itself."""
    if not instance.lower_quotas.any():
        return None
    network = _network(instance, deadline)
    usable = np.ones(len(network.tails), np.bool_)
    for asking in (on_side(instance, 0), on_side(instance, 1)):
        limits, chosen = np.where(asking, instance.lower_quotas, instance.capacities), ~usable
        if limits[asking].any() and network.grow(usable, chosen, limits, asking).any():
            # What one agent who is short reaches is the shortest reason.
            alone = np.zeros_like(asking)
            alone[(asking & (network.loads(chosen) < limits)).argmax()] = True
            reached = network.grow(usable, chosen, limits, alone)
            return Shortfall(instance, np.flatnonzero(reached & asking))
    return None


def most_pairs(instance: Instance, deadline: Deadline) -> int:
    """No matching has more. With two sides and quotas that can be met, one has as many."""
    if instance.sides is None:
        return len(instance) // 2
    network = _network(instance, deadline)
    chosen = np.zeros(len(network.tails), np.bool_)
    network.grow(~chosen, chosen, instance.capacities, on_side(instance, 0))
    return int(chosen.sum())


def _network(instance: Instance, deadline: Deadline) -> Network:
    owners = np.arange(len(instance)).repeat(np.diff(instance.indptr))
    (arcs,) = on_side(instance, 0)[owners].nonzero()
    return Network(len(instance), owners[arcs], instance.neighbours[arcs], deadline)
