"""Markets with two sides, several seats and lower quotas, planted around seat labels.

The matching and a label for each pair come first, and then edges that the labels cover, by the two
rules of docs/capacities.md. A few edges may just fail to be covered. No verdict is claimed here.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from certify.crosscheck.cases.case import Case, Entry, agent_name, entries
from certify.crosscheck.cases.draft import AGAINST, FOR, INDIFFERENT
from certify.crosscheck.cases.randomness import RandomSource

# A level, and an agent or _ANYONE as its tag.
_Label = tuple[int, int]
_ANYONE = -1
# Brute force tries every pairing of the partners who come with those who leave.
_MOST_PARTNERS = 4
# The rank of a free seat, which votes for any partner.
_NOBODY = 1_000


@dataclass(frozen=True)
class Kind:
    """Which market to build. In a one-sided one, side A are the items."""

    several_seats_on_a: bool = False
    several_seats_on_b: bool = False
    ties: bool = False
    lower_quotas: bool = False
    one_sided: bool = False


def seated(rng: RandomSource, agents: int, kind: Kind, traps: int = 0) -> Case:
    """A case with up to `traps` empty-seat traps, as far as the agents go round."""
    market = _Seating(rng, max(agents, 2), kind, traps)
    uncovered_left = rng.pick((0, 0, 1, 1, 2, 3, agents))
    for _ in range(agents + rng.below(2 * agents + 1)):
        a, b = rng.pick(market.side_a), rng.pick(market.side_b)
        uncovered = uncovered_left > 0 and rng.one_in(2)
        if b not in market.ranks[a]:
            uncovered_left -= market.join(a, b, uncovered)
    return market.finish()


class _Seating:
    def __init__(self, rng: RandomSource, agents: int, kind: Kind, traps: int) -> None:
        self.rng, self.kind, self.agents = rng, kind, range(agents)
        few = min(max(1 + rng.below(agents // 2), 2 * bool(traps)), agents // 2)
        if kind.several_seats_on_a == kind.several_seats_on_b:
            few = max(agents // 2 - rng.below(2), few)
        split = few if kind.one_sided else agents - few
        self.side_a, self.side_b = range(split), range(split, agents)
        # Partners have the even ranks 2, 4, ..., so that other entries fit between them.
        self.ranks: list[dict[int, int]] = [{} for _ in self.agents]
        self.partners: list[list[int]] = [[] for _ in self.agents]
        self.labels: dict[tuple[int, int], _Label] = {}

        cycles = self._pair_for_traps(traps)
        self._pair_the_rest()
        self.free = [self._free_seats(v) for v in self.agents]
        self.lower = [self._lower_quota(v) for v in self.agents]
        for v in self.agents:
            self._rank_partners(v)
        for cycle in cycles:
            self._set_trap(cycle)
        for a in self.side_a:
            for b in self.partners[a]:
                if (a, b) not in self.labels:
                    self.labels[a, b] = self._some_label(a, b)

    def join(self, a: int, b: int, uncovered: bool) -> bool:
        """Lower the ranks of a new edge until it is covered. Returns whether it was left short."""
        worst = [max(self.ranks[v].values(), default=0) | 1 for v in (a, b)]
        step = 1 if self.kind.ties else 2
        ranks, last_uncovered = [1, 1], None
        if self.rng.one_in(3):
            ranks = [1 + step * self.rng.below((rank - 1) // step + 1) for rank in worst]
        while not self._covers(a, b, *ranks):
            last_uncovered = [*ranks]
            if not (ends := [end for end in (0, 1) if ranks[end] < worst[end]]):
                ranks = []
                break
            ranks[self.rng.pick(ends)] += step
        if chosen := (uncovered and last_uncovered) or ranks:
            self.ranks[a][b], self.ranks[b][a] = chosen
        return uncovered and last_uncovered is not None

    def finish(self) -> Case:
        order = self.rng.shuffled(self.agents)
        names = {agent: agent_name(place) for place, agent in enumerate(order)}
        seats = {v: len(self.partners[v]) + self.free[v] for v in order}
        stated = [v for v in order if self._has_several_seats(v) or self.lower[v]]
        return Case(
            {names[v]: self._list_of(v, names) for v in order if self._votes(v)},
            [(names[b], names[a]) for b in self.side_b for a in self.partners[b]],
            {names[v]: seats[v] for v in stated} or None,
            lower_quotas={names[v]: self.lower[v] for v in order if self.lower[v]} or None,
        )

    def _votes(self, v: int) -> bool:
        return not self.kind.one_sided or v in self.side_b

    def _has_several_seats(self, v: int) -> bool:
        return self.kind.several_seats_on_a if v in self.side_a else self.kind.several_seats_on_b

    def _pair(self, a: int, b: int) -> None:
        self.partners[a].append(b)
        self.partners[b].append(a)

    def _pair_for_traps(self, traps: int) -> list[list[tuple[int, int]]]:
        """The pairs of each trap."""
        unused = list(zip(self.side_a, self.side_b, strict=False))
        cycles: list[list[tuple[int, int]]] = []
        while len(cycles) < traps and len(unused) >= 2:
            length = 2 + self.rng.below(3) * (self.kind.ties or not self.kind.one_sided)
            cycles.append(unused[:length])
            del unused[:length]
        for a, b in (pair for cycle in cycles for pair in cycle):
            self._pair(a, b)
        return cycles

    def _pair_the_rest(self) -> None:
        def has_room(v: int) -> bool:
            return len(self.partners[v]) < (_MOST_PARTNERS if self._has_several_seats(v) else 1)

        few, many = sorted((self.side_a, self.side_b), key=len)
        again = self.kind.several_seats_on_a and self.kind.several_seats_on_b
        for u in [*many, *(u for u in many if again and self.rng.one_in(2))]:
            others = [v for v in few if has_room(v) and v not in self.partners[u]]
            if others and has_room(u) and not self.rng.one_in(5):
                self._pair(u, self.rng.pick(others))

    def _free_seats(self, v: int) -> int:
        if not self._has_several_seats(v):
            return 1 - len(self.partners[v])
        return self.rng.pick((0, 0, 0, 1, 2) if self.partners[v] else (1, 1, 1, 2, 2, 0))

    def _lower_quota(self, v: int) -> int:
        load = len(self.partners[v])
        if not self.kind.lower_quotas or (not self._has_several_seats(v) and self.rng.below(4)):
            return 0
        return self.rng.pick((0, load, load, max(load - 1, 0)))

    def _rank_partners(self, v: int) -> None:
        """A trap's partner ranks last, where the edges of the trap disturb no other seat."""
        rank = 0
        for partner in reversed(self.partners[v]):
            rank += 0 if rank and self.kind.ties and self.rng.one_in(3) else 2
            self.ranks[v][partner] = rank

    def _set_trap(self, cycle: list[tuple[int, int]]) -> None:
        """Each agent of A moves on to the next agent of B, and the first of those loses by it.

        That ties the vote. The rival would win if that agent could put the newcomer on a free seat
        and empty the other one, since its vote would then be 0.
        """
        (first, host), (last, _) = cycle[0], cycle[-1]
        level = int(self._votes(first) and not (self.kind.ties and self.rng.one_in(3)))
        self.labels |= dict.fromkeys(cycle, (level, host)) | {cycle[0]: (-1, host)}
        votes = [(level, FOR)]
        for _ in cycle[2:]:
            vote = self.rng.pick((FOR, AGAINST, INDIFFERENT)[: 2 + self.kind.ties])
            votes.append((vote, -vote) if self._votes(last) else (INDIFFERENT, INDIFFERENT))
        votes.append((-level, AGAINST))
        steps = pairwise([*cycle, cycle[0]])
        for ((a, left), (displaced, b)), (of_a, of_b) in zip(steps, votes, strict=True):
            if b not in self.ranks[a]:
                self.ranks[a][b] = self.ranks[a][left] - of_a
                self.ranks[b][a] = self.ranks[b][displaced] - of_b
            self.free[a] = self.free[b] = 0
        self.free[host] = 1 + self.rng.below(2)
        self.lower[host] = min(self.lower[host], len(self.partners[host]) - 1)

    def _some_label(self, a: int, b: int) -> _Label:
        """One that keeps rule 1, whose halves lapse for an agent at its lower quota."""
        at_quota_a, at_quota_b = (len(self.partners[v]) == self.lower[v] for v in (a, b))
        lowest, highest = -1 - 2 * at_quota_b, self._votes(a) + 2 * at_quota_a
        if self.rng.one_in(6):
            return self.rng.pick(((-1, b), (1 + self._votes(a), a)))
        return lowest + self.rng.below(highest - lowest + 1), _ANYONE

    def _covers(self, a: int, b: int, rank_at_a: int, rank_at_b: int) -> bool:
        """Rule 2 for the edge ab with these ranks."""
        seats_a = [(self.labels[a, v], self.ranks[a][v]) for v in self.partners[a]]
        seats_b = [(self.labels[v, b], self.ranks[b][v]) for v in self.partners[b]]
        seats_a += [((0, a), _NOBODY)] * bool(self.free[a])
        seats_b += [((1, b), _NOBODY)] * bool(self.free[b])
        for (level, tag), held in seats_a:
            level += self._votes(a) * ((rank_at_a < held) - (rank_at_a > held))
            for (ceiling, allowed), other in seats_b:
                excess = level + (rank_at_b < other) - (rank_at_b > other) - ceiling
                if excess > 0 or (excess == 0 and allowed not in (tag, _ANYONE)):
                    return False
        return True

    def _list_of(self, voter: int, names: dict[int, str]) -> list[Entry]:
        ranks, ties, last = self.ranks[voter], list[list[str]](), 0
        for other in sorted(self.rng.shuffled(ranks), key=ranks.__getitem__):
            if ranks[other] == last and self.kind.ties and (last % 2 == 0 or self.rng.one_in(3)):
                ties[-1].append(names[other])
            else:
                ties.append([names[other]])
            last = ranks[other]
        return entries(ties)
