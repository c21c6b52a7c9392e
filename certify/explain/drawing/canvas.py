"""Put a figure together. A label only ever goes where no other label or node is."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from certify.explain.drawing.geometry import Box, convex_hull, cross, distance_to_hull, snapped
from certify.explain.drawing.scene import NODE_HEIGHT, TAG_FONT, Bubble, Line, Node, Scene, Tag
from certify.explain.words.labels import text_width
from certify.explain.words.ledger import Pair

_TAG_HEIGHT = 19
# Upwards first, since the first of several equally good places is taken.
_DIRECTIONS = sorted(
    (cmath.rect(1, math.tau * step / 16) for step in range(16)),
    key=lambda d: (round(d.imag, 3), -round(d.real, 3)),
)
_ON_SQUARE = [d / max(abs(d.real), abs(d.imag)) for d in _DIRECTIONS]
_ON_TOP = ("matched", "blocking")
_BENDS = (0, 30, -30, 55, -55, 85, -85, 120, -120, 170, -170)


class Canvas:
    """Add nodes first, then lines, then bubbles, then labels in order of importance."""

    def __init__(self, nodes: Iterable[Node], controls: dict[Pair, complex] | None = None) -> None:
        """Canvases with the same nodes can share `controls`, which remembers how lines bend."""
        self._controls = {} if controls is None else controls
        self.nodes = {node.number: node for node in nodes}
        self.lines: list[Line] = []
        self._bubbles: list[Bubble] = []
        self._tags: list[Tag] = []
        self._taken = [node.box for node in self.nodes.values()]
        # What a line keeps clear of, for each node.
        self._rooms = {v: node.box.grown(3) for v, node in self.nodes.items()}
        # The route of each line that shows, with its bounds.
        self._routes: list[tuple[Box, list[complex]]] = []

    def add_node(self, node: Node, neighbours: Sequence[int], edges: Sequence[Pair]) -> None:
        """Find a free place near `neighbours` that disturbs few of `edges`."""
        anchors = [self.nodes[v].centre for v in neighbours if v in self.nodes]
        segments = [
            (self.nodes[u].centre, self.nodes[v].centre)
            for u, v in edges
            if u in self.nodes and v in self.nodes
        ]
        whole = Box.around(corner for box in self._taken for corner in box.corners)
        middle = sum(anchors) / len(anchors) if anchors else whole.centre

        def cost(box: Box) -> int:
            total = 200.0 * sum(box.grown(8).is_hit(segment) for segment in segments)
            for anchor in anchors:
                link = (anchor, box.centre)
                total += abs(anchor - box.centre) ** 2 / 150 / len(anchors)
                total += 25 * sum(cross(*link, *segment) for segment in segments)
                total += 90 * sum(other.grown(6).is_hit(link) for other in self._taken)
            crowding = sum(box.grown(45).overlaps(other) for other in self._taken)
            return round(total + 6 * crowding + 8 * (not whole.overlaps(box)))

        hub = Box(middle, max(box.width for box in self._taken), NODE_HEIGHT)
        for first in count(30, 90):
            rings = (_ring(hub, node.box, gap) for gap in range(first, first + 90, 30))
            if free := [box for ring in rings for box in ring if self._is_free(box, 22)]:
                box = min(free, key=cost)
                self.nodes[node.number] = replace(node, centre=box.centre)
                self._taken.append(box)
                self._rooms[node.number] = box.grown(3)
                return

    def add_line(self, ends: Pair, style: str, marked: bool = False, quiet: bool = False) -> Line:
        start, end = (self.nodes[v].centre for v in ends)
        if ends not in self._controls:
            self._controls[ends] = self._control(ends)
        line = Line(ends, style, start, self._controls[ends], end, marked, quiet)
        self.lines.append(line)
        if not quiet:
            self._routes.append((Box.around(route := line.route), route))
        return line

    def add_bubble(
        self, key: str, members: Iterable[int], depth: int = 0, hidden: bool = False
    ) -> Bubble:
        """Their convex hull if it holds nobody else; otherwise each member, joined along edges."""
        inside = tuple(v for v in members if v in self.nodes)
        reach = NODE_HEIGHT // 2 + 9 + 6 * min(depth, 3)
        spines = tuple(self.nodes[v].spine for v in inside)
        hull = convex_hull(point for spine in spines for point in spine)
        strangers = (p for v, node in self.nodes.items() if v not in inside for p in node.spine)
        if all(distance_to_hull(p, hull) > reach + NODE_HEIGHT / 2 for p in strangers):
            bubble = Bubble(key, inside, (tuple(hull),), (), reach, hidden)
        else:
            corridors = [c for c in self.lines if set(c.ends) <= set(inside) and not c.quiet]
            bubble = Bubble(key, inside, spines, tuple(corridors), reach, hidden)
        self._bubbles.append(bubble)
        return bubble

    def label_node(self, node: int, text: str, room: str = "") -> None:
        """`room` is the longest text that a script may put there later."""
        size = _tag_box(max(text, room, key=lambda t: text_width(t, TAG_FONT)))
        self._place(Tag(f"v{node}", "badge", text, size), [self.nodes[node].box])

    def label_bubble(self, bubble: Bubble, text: str) -> None:
        hubs = [Box(point, 2 * bubble.reach, 2 * bubble.reach) for point in bubble.rim]
        self._place(Tag(bubble.key, "set", text, _tag_box(text)), hubs)

    def label_pair(self, line: Line, text: str) -> None:
        """On the line if there is room, and otherwise beside its middle."""
        if not self.label_line(line, text, "pair"):
            self._place(Tag(line.key, "pair", text, _tag_box(text)), [Box(line.at(0.5), 4, 4)])

    def label_line(self, line: Line, text: str, kind: str = "weight") -> bool:
        """On the line itself. If it has no free stretch, the label is left to the tables."""
        spots = (line.at(0.5 + step / 20) for step in sorted(range(-6, 7), key=abs))
        size = _tag_box(text)
        boxes = [Box(snapped(spot), size.width, size.height) for spot in spots]
        near = self._near(boxes, 1)
        if free := [box for box in boxes if not near.boxes_on(box.grown(1))]:
            self._keep(Tag(line.key, kind, text, min(free, key=near.lines_through)))
        return bool(free)

    def scene(self, title: str) -> Scene:
        points = [corner for box in self._taken for corner in box.corners]
        points += [point for line in self.lines for point in line.route]
        for bubble in self._bubbles:
            points += Box.around(bubble.rim).grown(bubble.reach).corners
        return Scene(
            title,
            tuple(self.nodes.values()),
            tuple(sorted(self.lines, key=lambda line: line.style in _ON_TOP)),
            tuple(sorted(self._bubbles, key=lambda bubble: -len(bubble.members))),
            tuple(self._tags),
            Box.around(points).grown(14),
        )

    def _control(self, ends: Pair) -> complex:
        """The least bend that takes a line past the most nodes."""
        start, end = (self.nodes[v].centre for v in ends)
        others = [room for v, room in self._rooms.items() if v not in ends]
        middle, sideways = (start + end) / 2, 1j * (end - start) / abs(end - start)
        options = []
        for bend in _BENDS:
            control = snapped(middle + bend * sideways) if bend else middle
            route = Line(ends, "", start, control, end).route
            bounds = Box.around(route)
            options.append((sum(b.is_hit(route) for b in others if b.overlaps(bounds)), control))
            if not options[-1][0]:
                break
        return min(options, key=lambda option: option[0])[1]

    def _place(self, tag: Tag, hubs: list[Box]) -> None:
        """As close to one of `hubs` as there is room, and there off the lines and other bubbles."""
        hulls = [(s, b.reach) for b in self._bubbles for s in b.shapes if tag.kind == "set"]

        def cost(box: Box, near: _Surroundings, to_beat: float) -> int:
            # A badge at a corner of a round node would seem to float.
            offset = box.centre - hubs[0].centre
            askew = tag.kind == "badge" and min(abs(offset.real), abs(offset.imag)) > 1
            # The cheap terms come first, and mostly settle it.
            total = 3 * askew + 2 * near.boxes_on(box.grown(14))
            if total < to_beat:
                total += 6 * near.lines_through(box.grown(1))
            if total < to_beat:
                total += 3 * sum(distance_to_hull(box.centre, h) < reach for h, reach in hulls)
            return total

        for gap in count(1, 8):
            best, least = None, math.inf
            for box, near in self._free_around(hubs, tag.box, gap):
                if (price := cost(box, near, least)) < least:
                    best, least = box, price
                if not least:
                    break
            if best is not None:
                self._keep(replace(tag, box=best))
                return

    def _free_around(
        self, hubs: list[Box], size: Box, gap: int
    ) -> Iterator[tuple[Box, _Surroundings]]:
        for hub in dict.fromkeys(hubs):
            ring = list(_ring(hub, size, gap))
            near = self._near(ring, 14)
            yield from ((box, near) for box in ring if not near.boxes_on(box))

    def _keep(self, tag: Tag) -> None:
        self._tags.append(tag)
        self._taken.append(tag.box)

    def _is_free(self, box: Box, margin: float) -> bool:
        return not any(map(box.grown(margin).overlaps, self._taken))

    def _near(self, boxes: list[Box], margin: float) -> _Surroundings:
        region = Box.around(box.centre for box in boxes)
        size = boxes[0].grown(margin)
        region = Box(region.centre, region.width + size.width, region.height + size.height)
        routes = [r for r in self._routes if region.overlaps(r[0]) and region.is_hit(r[1])]
        return _Surroundings(list(filter(region.overlaps, self._taken)), routes)


class _Surroundings(NamedTuple):
    """All that a label could touch at any of its candidate places, which is seldom much."""

    taken: list[Box]
    routes: list[tuple[Box, list[complex]]]

    def boxes_on(self, box: Box) -> int:
        return sum(map(box.overlaps, self.taken))

    def lines_through(self, box: Box) -> int:
        return sum(box.is_hit(route) for bounds, route in self.routes if box.overlaps(bounds))


def _tag_box(text: str) -> Box:
    return Box(0j, max(_TAG_HEIGHT, text_width(text, TAG_FONT) + 6), _TAG_HEIGHT)


def _ring(hub: Box, size: Box, gap: float) -> Iterator[Box]:
    """Boxes like `size` all round `hub`, `gap` away from it."""
    across, down = (hub.width + size.width) / 2 + gap, (hub.height + size.height) / 2 + gap
    for on_square in _ON_SQUARE:
        offset = complex(on_square.real * across, on_square.imag * down)
        yield Box(snapped(hub.centre + offset), size.width, size.height)
