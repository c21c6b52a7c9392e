"""Every vote pattern on n agents, once up to renaming.

A pattern is a matching and, for each other two agents, no edge or the weight of their edge. It is
written as a number with one digit for each two agents, and the smallest number among all its
renamings stands for them all.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, permutations, product
from math import gcd, prod

from certify.crosscheck.cases.case import Case
from certify.crosscheck.cases.draft import Draft
from certify.crosscheck.cases.numbering import Numbering
from certify.crosscheck.cases.randomness import RandomSource
from certify.model.arrays import Ints

# Seven agents have 279,602,524 patterns, and eight more than 700,000,000,000.
MOST_AGENTS = 7
# With ties, six agents have more than 40,000,000.
MOST_AGENTS_WITH_TIES = 6


@dataclass(frozen=True)
class Shape:
    """The patterns in which agents 2i and 2i + 1 are partners for i < `pairs`."""

    agents: int
    pairs: int
    ties: bool = False

    @cached_property
    def slots(self) -> list[tuple[int, int]]:
        """The two agents of each digit."""
        partners = {(u, u + 1) for u in range(0, 2 * self.pairs, 2)}
        return [ends for ends in combinations(range(self.agents), 2) if ends not in partners]

    @cached_property
    def radices(self) -> list[int]:
        """No edge or one of the weights. A single end votes for the edge, which leaves fewer."""
        singles = [sum(end >= 2 * self.pairs for end in ends) for ends in self.slots]
        return [((6, 4, 2) if self.ties else (4, 3, 2))[count] for count in singles]

    @cached_property
    def renamings(self) -> list[list[int]]:
        """Where each renaming that keeps the matching sends the slots, the identity first."""
        place = {frozenset(ends): slot for slot, ends in enumerate(self.slots)}
        found = []
        for order, turns, singles in product(
            permutations(range(self.pairs)),
            product(((0, 1), (1, 0)), repeat=self.pairs),
            permutations(range(2 * self.pairs, self.agents)),
        ):
            new = [2 * pair + end for pair, turn in zip(order, turns, strict=True) for end in turn]
            new += singles
            found.append([place[frozenset((new[u], new[v]))] for u, v in self.slots])
        return found

    @cached_property
    def numbering(self) -> Numbering:
        return Numbering(self.radices, self.renamings)

    def slices(self, patterns_each: int) -> int:
        """Slice i holds the numbers that leave i when divided by this.

        It shares no factor with a radix, so that the slices are about equally full.
        """
        count = prod(self.radices) // (len(self.renamings) * patterns_each) + 1
        while gcd(count, 6) > 1:
            count += 1
        return count

    def patterns(self, index: int, patterns_each: int) -> Ints:
        """The number of each pattern in one slice, in order."""
        return self.numbering.smallest(index, self.slices(patterns_each))

    def case(self, digits: list[int], rng: RandomSource) -> Case:
        """Lists with this pattern. Chance settles all that it leaves open."""
        draft = Draft(self.agents, rng)
        draft.covered = False
        for u in range(0, 2 * self.pairs, 2):
            draft.match(u, u + 1)
        for (u, v), digit in zip(self.slots, digits, strict=True):
            if digit and self.ties:
                draft.join_with_ties(u, v, 3 - digit)
            elif digit:
                draft.join(u, v, draft.possible_weights(u, v)[digit - 1])
        return draft.finish(self.ties)

    def count(self) -> int:
        """By Burnside's lemma, without listing any pattern."""
        fixed = (prod(self.radices[slot] for slot in _cycle_starts(r)) for r in self.renamings)
        return sum(fixed) // len(self.renamings)


@cache
def shapes(most_agents: int, ties: bool = False) -> tuple[Shape, ...]:
    sizes = range(1, most_agents + 1)
    return tuple(Shape(n, pairs, ties) for n in sizes for pairs in range(n // 2 + 1))


def pattern_count(agents: int, ties: bool = False) -> int:
    """The number of patterns on exactly that many agents."""
    return sum(shape.count() for shape in shapes(agents, ties) if shape.agents == agents)


def _cycle_starts(permutation: list[int]) -> Iterator[int]:
    seen = set()
    for start in range(len(permutation)):
        if start not in seen:
            yield start
        while start not in seen:
            seen.add(start)
            start = permutation[start]
