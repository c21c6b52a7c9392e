"""A finished figure, which SVG, TikZ and DOT all render. Lengths are in CSS pixels."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from certify.explain.drawing.geometry import Box
from certify.explain.words.labels import text_width
from certify.explain.words.ledger import Pair

NODE_HEIGHT = 34
NODE_FONT, SUBSCRIPT_FONT, TAG_FONT = 17, 12, 13


def edge_key(ends: Pair) -> str:
    return f"e{min(ends)}-{max(ends)}"


@dataclass(frozen=True)
class Node:
    number: int
    # "agent", "item", or "added" for the nodes that only G_M* has.
    kind: str
    text: str
    subscript: str = ""
    centre: complex = 0j

    @cached_property
    def text_width(self) -> int:
        return text_width(self.text, NODE_FONT) + text_width(self.subscript, SUBSCRIPT_FONT)

    @cached_property
    def box(self) -> Box:
        return Box(self.centre, max(NODE_HEIGHT, self.text_width + 12), NODE_HEIGHT)

    @property
    def spine(self) -> tuple[complex, complex]:
        """The segment that gives the node's outline when drawn with a round pen."""
        reach = (self.box.width - NODE_HEIGHT) // 2
        return self.centre - reach, self.centre + reach


@dataclass(frozen=True)
class Line:
    """A quadratic curve, which is straight unless a node is in its way."""

    ends: Pair
    # "matched", "blocking", "gaining", "neutral", "losing", "added" or "gap".
    style: str
    start: complex
    control: complex
    end: complex
    # On a broad band: what the figure is about.
    marked: bool = False
    # Hidden until the reader's own choices bring it in.
    quiet: bool = False

    @property
    def key(self) -> str:
        return edge_key(self.ends)

    @property
    def straight(self) -> bool:
        return self.control == (self.start + self.end) / 2

    @cached_property
    def route(self) -> list[complex]:
        return [self.start, self.end] if self.straight else [self.at(i / 8) for i in range(9)]

    def at(self, t: float) -> complex:
        return (1 - t) ** 2 * self.start + 2 * t * (1 - t) * self.control + t**2 * self.end


@dataclass(frozen=True)
class Bubble:
    """The outline of a set of nodes: `shapes` drawn `reach` wide, joined by narrow `corridors`."""

    key: str
    members: tuple[int, ...]
    shapes: tuple[tuple[complex, ...], ...]
    corridors: tuple[Line, ...]
    reach: int
    hidden: bool = False

    @property
    def rim(self) -> list[complex]:
        """Points on the shapes' sides, near which a label can go."""
        sides = [side for shape in self.shapes for side in pairwise([*shape, shape[0]])]
        return [point for a, b in sides for point in ((a + b) / 2, a)]


@dataclass(frozen=True)
class Tag:
    """A small label of the node, line or bubble with the key `owner`."""

    owner: str
    # "badge" on a node, "weight" on a line, "pair" at a pair, "set" at a bubble.
    kind: str
    text: str
    box: Box


@dataclass(frozen=True)
class Scene:
    title: str
    nodes: tuple[Node, ...]
    lines: tuple[Line, ...]
    bubbles: tuple[Bubble, ...]
    tags: tuple[Tag, ...]
    frame: Box
