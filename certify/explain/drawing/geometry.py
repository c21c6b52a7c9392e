"""Plane geometry. A point is a complex number, and y grows downwards."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple


class Box(NamedTuple):
    centre: complex
    width: float
    height: float

    @classmethod
    def around(cls, points: Iterable[complex]) -> Box:
        xs, ys = zip(*[(p.real, p.imag) for p in points] or [(0.0, 0.0)], strict=True)
        centre = complex(min(xs) + max(xs), min(ys) + max(ys)) / 2
        return cls(centre, max(xs) - min(xs), max(ys) - min(ys))

    @property
    def corners(self) -> tuple[complex, complex]:
        half = complex(self.width, self.height) / 2
        return self.centre - half, self.centre + half

    def grown(self, margin: float) -> Box:
        return Box(self.centre, self.width + 2 * margin, self.height + 2 * margin)

    def overlaps(self, other: Box) -> bool:
        apart = 2 * (self.centre - other.centre)
        return (
            abs(apart.real) < self.width + other.width
            and abs(apart.imag) < self.height + other.height
        )

    def is_hit(self, route: Sequence[complex]) -> bool:
        """Whether a polyline passes through it."""
        for start, end in pairwise(route):
            along, apart = end - start, start + end - 2 * self.centre
            if (
                abs(apart.real) < self.width + abs(along.real)
                and abs(apart.imag) < self.height + abs(along.imag)
                and abs(along.real * apart.imag - along.imag * apart.real)
                <= self.width * abs(along.imag) + self.height * abs(along.real)
            ):
                return True
        return False


def turn(a: complex, b: complex, c: complex) -> float:
    """Twice the signed area of the triangle."""
    return ((b - a).conjugate() * (c - a)).imag


def cross(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether the segments ab and cd cross. Sharing an end does not count."""
    return turn(a, b, c) * turn(a, b, d) < -1e-6 and turn(c, d, a) * turn(c, d, b) < -1e-6


def nearest(point: complex, start: complex, end: complex) -> complex:
    """The point of a segment that is nearest to `point`."""
    if start == end:
        return start
    return start + (end - start) * min(1.0, max(0.0, ((point - start) / (end - start)).real))


def convex_hull(points: Iterable[complex]) -> list[complex]:
    ordered = sorted(set(points), key=lambda p: (p.real, p.imag))
    hull: list[complex] = []
    for sweep in (ordered, ordered[::-1]):
        side: list[complex] = []
        for point in sweep:
            while len(side) > 1 and turn(side[-2], side[-1], point) <= 0:
                side.pop()
            side.append(point)
        hull += side[:-1]
    return hull or ordered


def distance_to_hull(point: complex, hull: Sequence[complex]) -> float:
    sides = list(pairwise([*hull, hull[0]]))
    if len(hull) > 2 and all(turn(a, b, point) >= 0 for a, b in sides):
        return 0.0
    return min(abs(point - nearest(point, a, b)) for a, b in sides)


def snapped(point: complex) -> complex:
    """Whole coordinates keep the last bits of a float out of every later choice."""
    return complex(round(round(point.real, 3)), round(round(point.imag, 3)))
