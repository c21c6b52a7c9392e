"""A case under construction: a matching and votes, from which the lists follow."""

from __future__ import annotations

from typing import Any

from certify.certificates.popularity import FORMAT, POPULAR, VERSION
from certify.crosscheck.cases.case import Case, Entry, agent_name, entries
from certify.crosscheck.cases.randomness import RandomSource

FOR, INDIFFERENT, AGAINST = 1, 0, -1


class Draft:
    """Agents are numbers. Those with `seats` are the items of a one-sided market."""

    def __init__(self, agents: int, rng: RandomSource) -> None:
        self.agents, self.rng = agents, rng
        self.mates: dict[int, int] = {}
        # votes[u][v] is the vote of u on trading its partner for v.
        self.votes: list[dict[int, int]] = [{} for _ in range(agents)]
        self.seats: dict[int, int] = {}
        # A dual of objective 0: alpha, each odd set with its y, and the sets that hold each agent.
        self.alpha = [0] * agents
        self.odd_sets: list[tuple[list[int], int]] = []
        self.sets_of: list[set[int]] = [set() for _ in range(agents)]
        # Whether that dual covers every edge.
        self.covered = True

    def match(self, u: int, v: int) -> None:
        self.mates[u], self.votes[u][v] = v, INDIFFERENT
        if v not in self.seats:
            self.mates[v], self.votes[v][u] = u, INDIFFERENT

    def add_odd_set(self, agents: list[int], y: int) -> None:
        for agent in agents:
            self.sets_of[agent].add(len(self.odd_sets))
        self.odd_sets.append((agents, y))

    def is_free(self, u: int, v: int) -> bool:
        return u != v and v not in self.votes[u]

    def cover(self, u: int, v: int) -> int:
        """The left side of the edge's row in LP2."""
        shared = self.sets_of[u] & self.sets_of[v]
        return self.alpha[u] + self.alpha[v] + sum(self.odd_sets[i][1] for i in shared)

    def possible_weights(self, u: int, v: int) -> tuple[int, ...]:
        """With strict lists, heaviest last. A single agent votes for any partner."""
        return (-2, 0, 2)[(u not in self.mates) + (v not in self.mates) :]

    def join(self, u: int, v: int, weight: int) -> None:
        """Add an edge of one of its `possible_weights`, unless the two are joined already."""
        if not self.is_free(u, v):
            return
        if weight == 0 and u in self.mates and (v not in self.mates or self.rng.one_in(2)):
            u, v = v, u
        self.votes[u][v] = FOR if weight >= 0 else AGAINST
        self.votes[v][u] = FOR if weight > 0 else AGAINST

    def join_with_ties(self, u: int, v: int, weight: int) -> None:
        """As `join`, for any weight. There is no edge if the singles' votes make it heavier."""
        of_u, of_v = ((AGAINST, INDIFFERENT, FOR) if w in self.mates else (FOR,) for w in (u, v))
        ways = [(vote, weight - vote) for vote in of_u if weight - vote in of_v]
        if ways and self.is_free(u, v):
            self.votes[u][v], self.votes[v][u] = self.rng.pick(ways)

    def finish(self, ties: bool = False) -> Case:
        """Order each side of the partner at random, and hide the roles behind shuffled names."""
        order = self.rng.shuffled(range(self.agents))
        names = {agent: agent_name(place) for place, agent in enumerate(order)}
        pairs = [(u, self.mates[u]) for u in order if u < self.mates.get(u, u)]
        return Case(
            {names[u]: self._list_of(u, names, ties) for u in order if u not in self.seats},
            [(names[u], names[v]) for u, v in pairs],
            {names[v]: self.seats[v] for v in order if v in self.seats} or None,
            self._witness(names) if self.covered else None,
        )

    def _list_of(self, voter: int, names: dict[int, str], ties: bool) -> list[Entry]:
        sides: dict[int, list[str]] = {FOR: [], INDIFFERENT: [], AGAINST: []}
        for other, vote in self.votes[voter].items():
            sides[vote].append(names[other])
        tiers: list[list[str]] = []
        for vote, side in sides.items():
            for place, name in enumerate(self.rng.shuffled(side)):
                if place and (vote == INDIFFERENT or (ties and self.rng.one_in(3))):
                    tiers[-1].append(name)
                else:
                    tiers.append([name])
        return entries(tiers)

    def _witness(self, names: dict[int, str]) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            "verdict": POPULAR,
            "alpha": {name: self.alpha[v] for v, name in names.items() if self.alpha[v]},
            "odd_sets": [{"agents": [names[v] for v in z], "y": y} for z, y in self.odd_sets],
            "structured": all(y == 2 for _, y in self.odd_sets),
        }
