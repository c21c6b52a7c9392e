"""Numbers in a mixed radix, and a sieve for those that no renaming of digits makes smaller."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import prod

import numpy as np

from certify.model.arrays import Ints
from combinatorial.hints import unsigned
from combinatorial.kernel import runner, worth_compiling

# The sieve packs the three parts of a number into one word, with this many bits for each.
_BITS = 16
_MASK = (1 << _BITS) - 1
# So many numbers are sieved at a time, which keeps them in the processor's cache.
_BLOCK = 1 << 15


class Numbering:
    """Digit i is below `radices[i]`, and a renaming sends it to the place `renaming[i]`.

    A number is cut into a low, a middle and a high part. What a renaming adds to the number is the
    sum of what it adds to each part, and the parts are small enough to look that up.
    """

    def __init__(self, radices: Sequence[int], renamings: Sequence[Sequence[int]]) -> None:
        self.size = prod(radices)
        values = np.array([prod(radices[:place]) for place in range(len(radices))], np.int64)
        moves = values[np.array(renamings, np.int64)] - values
        cuts = [len(radices) * third // 3 for third in range(4)]
        parts = [slice(*ends) for ends in pairwise(cuts)]
        self._digits = [_all_digits(radices[part]) for part in parts]
        gains = [moves[:, part] @ digits for part, digits in zip(parts, self._digits, strict=True)]
        self._gains = np.hstack(gains)[moves.any(axis=1)]
        self._lows, self._middles = (digits.shape[1] for digits in self._digits[:2])

    def smallest(self, first: int, step: int) -> Ints:
        """Those of first, first + step, ... that no renaming makes smaller, in order."""
        sieve, kept = runner(_sieve, worth_compiling(self.size)), np.empty(_BLOCK, np.int64)
        tables = self._gains.ravel(), self._gains.shape[1], self._lows, self._middles
        found = [np.zeros(0, np.int64)]
        for start in range(first, self.size, step * _BLOCK):
            count = min(len(range(start, self.size, step)), _BLOCK)
            found.append(kept[: sieve(*tables, start, step, kept[:count])].copy())
        return np.concatenate(found)

    def digits(self, numbers: Ints) -> Ints:
        """One row for each place, and one column for each number."""
        rest, low = np.divmod(numbers, self._lows)
        high, middle = np.divmod(rest, self._middles)
        parts = zip(self._digits, (low, middle, high), strict=True)
        return np.vstack([digits.take(part, axis=1) for digits, part in parts])


def _all_digits(radices: Sequence[int]) -> Ints:
    return np.indices(radices[::-1], np.int8).reshape(len(radices), prod(radices))[::-1].copy()


def _sieve(
    gains: Ints, width: int, lows: int, middles: int, first: int, step: int, kept: Ints
) -> int:
    """Sieve as many numbers as `kept` holds. Returns how many are left, at its start.

    About one number in k survives k renamings, so it takes few tests to be rid of most. Their
    outcomes cannot be predicted, so the loops add them up instead of branching on them.
    """
    low, middle, high = first % lows, first // lows % middles, first // lows // middles
    low_step, middle_step, high_step = step % lows, step // lows % middles, step // lows // middles
    count = len(kept)
    for place in range(count):
        kept[place] = low | (lows + middle) << _BITS | (lows + middles + high) << 2 * _BITS
        carry = low + low_step >= lows
        low += low_step - carry * lows
        middle += middle_step + carry
        carry = middle >= middles
        middle -= carry * middles
        high += high_step + carry
    for row in range(0, len(gains), width):
        gain, left = gains[row : row + width], 0
        for place in range(count):
            parts = kept[unsigned(left)] = kept[unsigned(place)]
            total = gain[unsigned(parts & _MASK)] + gain[unsigned(parts >> _BITS & _MASK)]
            left += total + gain[unsigned(parts >> 2 * _BITS)] >= 0
        count = left
    for place in range(count):
        parts = kept[place]
        middle, high = (parts >> _BITS & _MASK) - lows, (parts >> 2 * _BITS) - lows - middles
        kept[place] = (parts & _MASK) + lows * (middle + middles * high)
    return count
