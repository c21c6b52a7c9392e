"""The search in G_M* as a series of frames, each of which says all that is on show."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import pairwise
from string import ascii_letters
from typing import Any

from certify.explain.drawing.scene import Node, edge_key
from certify.explain.words.ledger import Pair, pair
from certify.explain.words.story import Story
from certify.model.matching import SINGLE
from combinatorial import Anatomy


@dataclass(frozen=True)
class Frame:
    # "start", "grow", "blossom", "augment" or "end". `edge` and `nodes` are as in `Anatomy.steps`.
    kind: str
    edge: tuple[int, ...] = ()
    nodes: tuple[int, ...] = ()
    # "out" or "in" for each node that the search has reached.
    labels: dict[int, str] = field(default_factory=dict)
    badges: dict[int, str] = field(default_factory=dict)
    band: tuple[Pair, ...] = ()
    # The keys of the outermost blossoms.
    blossoms: tuple[str, ...] = ()

    def for_script(self) -> dict[str, Any]:
        return {
            "labels": self.labels,
            "badges": self.badges,
            "band": [edge_key(ends) for ends in self.band],
            "blossoms": self.blossoms,
        }


class Search:
    def __init__(self, story: Story, anatomy: Anatomy) -> None:
        self.anatomy = anatomy
        self.singles = [v for v, mate in enumerate(story.mates.tolist()) if mate == SINGLE]
        taken = {story.labels.short(agent) for agent in story.focus.agents}
        # What the added nodes are called: b and u as in the paper, unless an agent has that name.
        self.b = next(letter for letter in "bqt" + ascii_letters if letter not in taken)
        self.u = next(letter for letter in "uzo" + ascii_letters if letter not in {*taken, self.b})
        self.added_nodes = _added_nodes(story, anatomy, self.b, self.u)
        self.blossoms: dict[str, tuple[int, ...]] = {}
        self.frames = self._replay()
        # An edge of G_M* is drawn if it is new, or stands for one in focus, or the search took it.
        u = anatomy.graph.u
        drawn = {pair(*(u if v in self.singles else v for v in e)) for e in story.focus.edges}
        drawn.update(ends for frame in self.frames for ends in frame.band)
        self.edges = [ends for ends in anatomy.edges if ends[1] > u or ends in drawn]

    def _replay(self) -> list[Frame]:
        roots = tuple(self.anatomy.graph.roots.tolist())
        labels = dict.fromkeys(roots, "out")
        frames = [Frame("start", (), roots, labels, labels)]
        for step in self.anatomy.steps:
            band, blossoms = (*frames[-1].band, pair(*step.edge)), frames[-1].blossoms
            if step.kind == "grow":
                labels = labels | dict(zip(step.nodes, ("in", "out"), strict=True))
                band = (*band, pair(*step.nodes))
            elif step.kind == "blossom":
                labels = labels | dict.fromkeys(step.nodes, "out")
                key = f"blossom{len(self.blossoms)}"
                self.blossoms[key] = step.nodes
                blossoms = (*(b for b in blossoms if self.blossoms[b][0] not in step.nodes), key)
            else:
                band = tuple(pair(*ends) for ends in pairwise(step.nodes))
            frames.append(Frame(step.kind, step.edge, step.nodes, labels, labels, band, blossoms))
        sets = self.anatomy.decomposition
        badges = {
            v: "D" if v in sets.d else "A" if v in sets.a else "C" for v in self.anatomy.nodes
        }
        return [*frames, replace(frames[-1], kind="end", badges=badges)]


def _added_nodes(story: Story, anatomy: Anatomy, b: str, u: str) -> list[Node]:
    short = story.labels.short
    taken = {short(agent) for agent in story.focus.agents}
    nodes = []
    if anatomy.u is not None:
        nodes.append(Node(anatomy.u, "added", u))
    for index, star in enumerate(anatomy.stars, 1):
        name = "S" if len(anatomy.stars) == 1 else f"S{index}"
        nodes.append(Node(star.node, "added", b, name + "′" * (name in taken)))
    return nodes + [Node(node, "added", b, short(v)) for node, v in anatomy.blocking_nodes]
