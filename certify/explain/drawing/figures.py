"""The figures of a story. An agent has the same place in all of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from certify.checker.popularity.ballots import Exchange
from certify.errors import counted
from certify.explain.drawing.canvas import Canvas
from certify.explain.drawing.geometry import Box
from certify.explain.drawing.layout import Places, lay_out
from certify.explain.drawing.scene import Node, Scene
from certify.explain.drawing.search import Search
from certify.explain.words.labels import number, signed
from certify.explain.words.ledger import Edge, Pair, pair
from certify.explain.words.seats import LabelProof
from certify.explain.words.story import Story

_STYLES = {2: "blocking", 1: "gaining", 0: "neutral", -1: "losing", -2: "losing"}
# With more edges than this, only those that a figure is about carry their weight.
_MOST_LABELLED = 20
# Half the width of a node that needs no more room than the layout leaves anyway.
_PLAIN_REACH = 29
# What labels may take beside the outermost nodes, and above or below them.
_LABEL_ROOM = 76 + 56j


class Figures:
    def __init__(
        self, story: Story, places: Places | None = None, with_search: bool = True
    ) -> None:
        """Agents keep their `places` from an earlier figure, unless most of them have none."""
        self._story = story
        anatomy = story.anatomy if with_search else None
        self.search = None if anatomy is None else Search(story, anatomy)
        nodes = [self._node(agent) for agent in story.focus.agents]
        if places and 2 * len(places) > len(nodes):
            self._nodes = _kept(nodes, places, story.focus.edges)
        else:
            places = self._laid_out(nodes)
            self._nodes = [replace(node, centre=places[node.number]) for node in nodes]
        # A line between agents takes the same way in all figures of G.
        self._routes: dict[Pair, complex] = {}

    @property
    def places(self) -> Places:
        return {node.number: node.centre for node in self._nodes}

    def steady(self, scene: Scene) -> Scene:
        """With every edge, in a frame that does not change as labels come and go."""
        room = Box.around(corner for node in self._nodes for corner in node.box.corners)
        room = Box(
            room.centre, room.width + 2 * _LABEL_ROOM.real, room.height + 2 * _LABEL_ROOM.imag
        )
        lines = tuple(replace(line, quiet=False) for line in scene.lines)
        return replace(scene, lines=lines, frame=Box.around([*room.corners, *scene.frame.corners]))

    def g(self, weights: bool = True) -> Scene:
        canvas = self._canvas(self._story.edges, show_all=True)
        if weights:
            self._label_weights(canvas)
        return canvas.scene("The graph G with the matching M")

    def gm(self) -> Scene:
        kept = [edge for edge in self._story.edges if edge.weight > -2]
        return self._canvas(kept, show_all=True).scene(
            "G_M: the graph without its edges of weight −2"
        )

    def gm_star(self, with_path: bool = False) -> Scene:
        path = self._searched.anatomy.augmenting_path if with_path else None
        canvas = self._star_canvas([pair(*ends) for ends in pairwise(path or ())])
        return canvas.scene("The auxiliary graph G_M*" + " and an augmenting path" * bool(path))

    def three_graphs(self) -> list[Scene]:
        """G, G_M and G_M* in one frame."""
        scenes = [self.g(weights=False), self.gm(), self.gm_star()]
        frame = Box.around(corner for scene in scenes for corner in scene.frame.corners)
        return [replace(scene, frame=frame) for scene in scenes]

    def stepper(self) -> Scene:
        """The last frame of the search, with room for all the others."""
        search = self._searched
        last = search.frames[-1]
        canvas = self._star_canvas(last.band)
        for key, members in search.blossoms.items():
            canvas.add_bubble(key, members, hidden=key not in last.blossoms)
        for node in canvas.nodes:
            canvas.label_node(node, last.badges[node], room="out")
        return canvas.scene("The search in G_M*")

    def proof(self) -> Scene:
        if labels := self._story.result.certificate.labels:
            return self.labelled(LabelProof(self._story, labels))
        return self.dual() if self._story.result.popular else self.rival()

    def labelled(self, proof: LabelProof) -> Scene:
        canvas = self._canvas(self._story.edges)
        lines = {line.ends: line for line in canvas.lines}
        for row in proof.pairs():
            canvas.label_pair(lines[pair(row.a, row.b)], proof.text(row.label))
        return canvas.scene("The matching M, with the label of each pair")

    def rival(self) -> Scene:
        return self._rival

    @cached_property
    def _rival(self) -> Scene:
        story = self._story
        canvas = self._canvas(story.edges, story.new_pairs)
        for agent in story.focus.agents:
            if story.instance.capacities[agent] > 1 and agent in story.exchanges:
                canvas.label_node(agent, _votes_of(story.exchanges[agent]))
            elif vote := int(story.ballot[agent]):
                canvas.label_node(agent, "for" if vote > 0 else "against")
        if not story.instance.has_several_seats:
            self._label_weights(canvas, only_marked=True)
        return canvas.scene("A rival matching, and who votes for and against it")

    def dual(self) -> Scene:
        return self._dual

    @cached_property
    def _dual(self) -> Scene:
        story = self._story
        best = [e.ends for e in story.edges if story.best.mates[e.u] == e.v]
        canvas = self._canvas(story.edges, () if story.result.popular else best)
        bubbles = []
        for z in story.sets:
            depth = sum(set(other.members) < set(z.members) for other in story.sets)
            bubbles.append(canvas.add_bubble(f"z{z.number}", z.members, depth))
        for agent in story.focus.agents:
            canvas.label_node(agent, signed(story.alpha(agent)))
        for z, bubble in zip(story.sets, bubbles, strict=True):
            part = f" ({len(bubble.members)} of {len(z.members):,})" * (bubble.members != z.members)
            canvas.label_bubble(bubble, f"Z{z.number}{part}: y = {number(z.y)}")
        self._label_weights(canvas)
        return canvas.scene("The dual: alpha at each agent, and the odd sets with their y")

    def fractional(self) -> Scene:
        story = self._story
        canvas = self._canvas(story.edges, story.shares)
        cut = story.cut
        if cut is not None and not canvas.nodes.keys().isdisjoint(cut.members):
            canvas.label_bubble(canvas.add_bubble("cut", cut.members), "the cut")
        for line in canvas.lines:
            if line.ends in story.shares:
                canvas.label_line(line, number(story.shares[line.ends]))
        for agent in story.focus.agents:
            if share := story.loop_shares.get(agent):
                canvas.label_node(agent, "alone" if share == 1 else "half alone")
        return canvas.scene("A half-integral matching that wins")

    def workbench(self, room: str) -> Scene:
        """Every edge, the minor ones hidden, and on each agent an empty badge of this `room`."""
        story = self._story
        canvas = self._canvas(story.edges)
        drawn = set(story.focus.edges)
        for ends in story.ledger.pairs(np.arange(len(story.ledger))):
            if ends not in drawn:
                canvas.add_line(ends, _style(story.ledger.edge(ends)), quiet=True)
        for agent in story.focus.agents:
            canvas.label_node(agent, "", room)
        self._label_weights(canvas)
        return canvas.scene("The graph G, showing your entries")

    def _laid_out(self, nodes: list[Node]) -> Places:
        story, shown = self._story, set(self._story.focus.agents)
        crowded = len(shown) <= 12 < len(story.focus.edges) // 2
        links = [*(story.focus.edges if crowded else story.focus.backbone), *story.focus.gaps]
        matched = {edge.ends for edge in story.edges if edge.matched}
        return lay_out(
            story.focus.agents,
            {(u, v): 6 if (u, v) in matched else 1 for u, v, *_ in links},
            [[v for v in z.members if v in shown] for z in story.sets],
            stretch=max([1, *(node.box.width / 2 / _PLAIN_REACH for node in nodes)]),
        )

    def _node(self, agent: int) -> Node:
        instance, text = self._story.instance, self._story.labels.short(agent)
        seats, fewest = int(instance.capacities[agent]), int(instance.lower_quotas[agent])
        quota = f" {fewest}..{seats}" if fewest else "" if seats == 1 else f" ×{seats}"
        return Node(agent, "agent" if agent < instance.voters else "item", text, quota)

    def _canvas(
        self, edges: Sequence[Edge], marked: Collection[Pair] = (), show_all: bool = False
    ) -> Canvas:
        canvas, marked = Canvas(self._nodes, self._routes), set(marked)
        for edge in edges:
            minor = edge.ends not in self._story.focus.backbone or (
                edge.weight == -2 and len(edges) > _MOST_LABELLED
            )
            quiet = minor and not show_all and edge.ends not in marked
            canvas.add_line(edge.ends, _style(edge), edge.ends in marked, quiet)
        for u, v, skipped in self._story.focus.gaps:
            canvas.label_line(canvas.add_line((u, v), "gap"), f"{skipped:,}")
        return canvas

    def _label_weights(self, canvas: Canvas, only_marked: bool = False) -> None:
        few = len(self._story.edges) <= _MOST_LABELLED
        for line, edge in zip(canvas.lines, self._story.edges, strict=False):
            telling = not edge.matched and not line.quiet and (few or edge.weight > 0)
            if line.marked if only_marked else telling:
                canvas.label_line(line, signed(edge.weight))

    @property
    def _searched(self) -> Search:
        if self.search is None:
            raise ValueError(f"no G_M* is drawn for {counted(len(self._story.instance), 'agent')}")
        return self.search

    @cached_property
    def _star_nodes(self) -> list[Node]:
        search = self._searched
        # The singles hold their places while the others are found, so nothing seems to move.
        canvas = Canvas(self._nodes)
        for node in search.added_nodes:
            near = [v for ends in search.edges if node.number in ends for v in ends]
            if node.number == search.anatomy.u and (singles := search.singles):
                place = canvas.nodes[singles[0]].centre
                canvas.nodes[node.number] = replace(node, centre=place)
            else:
                canvas.add_node(node, near, search.edges)
        return [canvas.nodes[v] for v in search.anatomy.nodes]

    def _star_canvas(self, marked: Collection[Pair]) -> Canvas:
        search, canvas = self._searched, Canvas(self._star_nodes)
        for u, v in search.edges:
            style = "added" if v > len(self._story.instance) else "neutral"
            if search.anatomy.graph.mates[u] == v:
                style = "matched"
            canvas.add_line((u, v), style, (u, v) in marked)
        return canvas


def _kept(nodes: list[Node], places: Places, edges: Sequence[Pair]) -> list[Node]:
    """The nodes at their places. One that has none, or has outgrown it, gets a free one."""
    staying: list[Node] = []
    for node in (replace(n, centre=places[n.number]) for n in nodes if n.number in places):
        if not any(node.box.overlaps(other.box) for other in staying):
            staying.append(node)
    canvas = Canvas(staying)
    for node in nodes:
        if node.number not in canvas.nodes:
            canvas.add_node(node, [v for ends in edges if node.number in ends for v in ends], edges)
    return [canvas.nodes[node.number] for node in nodes]


def _votes_of(exchanges: list[Exchange]) -> str:
    votes = Counter(exchange.vote for exchange in exchanges)
    cast = [
        f"{votes[vote]:,} {word}" for vote, word in ((1, "for"), (-1, "against")) if votes[vote]
    ]
    return ", ".join(cast) or "abstains"


def _style(edge: Edge) -> str:
    return "matched" if edge.matched else _STYLES[edge.weight]
