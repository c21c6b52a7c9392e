"""The source of every choice in a case: a seed in campaigns, Hypothesis in `certify.strategies`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class RandomSource(ABC):
    """Builders make 0 the plainest outcome of every draw, since that is where shrinking leads."""

    @abstractmethod
    def below(self, bound: int) -> int:
        """One of 0 .. bound - 1."""

    def one_in(self, odds: int) -> bool:
        return self.below(odds) == odds - 1

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        result: list[T] = []
        for item in items:
            result.insert(len(result) - self.below(len(result) + 1), item)
        return result


class SeededRandom(RandomSource):
    """Uses only `Random.random`, whose sequence Python keeps the same in all versions."""

    def __init__(self, *seed: object) -> None:
        self.uniform = Random("/".join(map(str, seed))).random

    def below(self, bound: int) -> int:
        return int(self.uniform() * bound)

    def size(self, fewest: int, most: int) -> int:
        """A number of agents n, with a chance proportional to 1 / (n (n + 1))."""
        inverse = 1 / fewest - self.uniform() * (1 / fewest - 1 / (most + 1))
        return min(max(int(1 / inverse), fewest), most)
