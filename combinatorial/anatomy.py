"""G_M*, its search and its Gallai-Edmonds decomposition as plain data, for teaching and tests.

Nodes are numbered as in `AuxiliaryGraph`. This module makes Python objects for every edge, and is
meant for instances that someone will look at.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from combinatorial.auxiliary import AuxiliaryGraph, build_auxiliary
from combinatorial.kernel import Ints
from combinatorial.paths import augmenting_path
from combinatorial.profile import SINGLE, Profile
from combinatorial.search import INNER, NONE, OUTER, UNREACHED, Forest, search

Edge = tuple[int, int]
Nodes = tuple[int, ...]


@dataclass(frozen=True)
class Star:
    node: int
    middle: int
    leaves: Nodes


@dataclass(frozen=True)
class Step:
    """One event of the search, caused by `edge`, whose first end is outer.

    "grow": `nodes` are the new inner node and its mate. "blossom": `nodes` are all members of the
    new blossom, its base first. "augment": `nodes` are the augmenting path.
    """

    kind: str
    edge: Edge
    nodes: Nodes


@dataclass(frozen=True)
class GallaiEdmonds:
    """D: nodes that some maximum matching misses. A: their other neighbours. C: the rest."""

    d: frozenset[int]
    a: frozenset[int]
    c: frozenset[int]
    components_of_d: tuple[Nodes, ...]


@dataclass(frozen=True)
class Anatomy:
    graph: AuxiliaryGraph
    blocking_edges: tuple[Edge, ...]
    stars: tuple[Star, ...]
    # Pairs (b_v, v).
    blocking_nodes: tuple[Edge, ...]
    # The node for all single agents; None if there are none.
    u: int | None
    nodes: Nodes
    # Every edge of G_M* once, the smaller node first, matching edges included.
    edges: tuple[Edge, ...]
    # The search from the blocking and star nodes.
    steps: tuple[Step, ...]
    # The nodes that it labelled. For a popular matching, this is X.
    x: frozenset[int]
    augmenting_path: Nodes | None
    decomposition: GallaiEdmonds


def dissect(profile: Profile, compiled: bool = False) -> Anatomy:
    """Everything that engine 1 sees. One more search for each edge that M is short of maximum."""
    graph = build_auxiliary(profile, compiled)
    forest = search(graph.starts, graph.targets, graph.mates, graph.roots, compiled)
    rows = [row.tolist() for row in np.split(graph.targets, graph.starts[1:-1])]
    pairs = [(v, mate) for v, mate in enumerate(profile.mates.tolist()) if mate != SINGLE]
    for v, mate in pairs:
        rows[v].append(mate)
    u = [graph.u] if len(pairs) < graph.u else []
    nodes = (*(v for v, _ in pairs), *u, *graph.roots.tolist())
    steps = _replay(forest, len(graph.roots))
    path = None
    if forest.meeting is not None:
        path = tuple(augmenting_path(forest, forest.meeting, compiled).tolist())
        steps.append(Step("augment", forest.meeting, path))
    return Anatomy(
        graph=graph,
        blocking_edges=tuple((v, w) for v in range(graph.u) for w in graph.blockers(v) if v < w),
        stars=tuple(
            Star(node, middle, tuple(rows[node]))
            for node, middle in enumerate(graph.middles.tolist(), graph.first_star)
        ),
        blocking_nodes=tuple(enumerate(graph.blocked.tolist(), graph.u + 1)),
        u=graph.u if u else None,
        nodes=nodes,
        edges=tuple(sorted({(v, w) for v in nodes for w in rows[v] if v < w})),
        steps=tuple(steps),
        x=frozenset(np.flatnonzero(forest.labels).tolist()),
        augmenting_path=path,
        decomposition=_decompose(rows, nodes, graph.mates.copy(), compiled),
    )


def _replay(forest: Forest, root_count: int) -> list[Step]:
    """The events, from the order in which nodes became outer. A blossom's nodes come in one run."""
    mates, grandparents = forest.mates.tolist(), forest.grandparents.tolist()
    near, far = forest.bridges_near.tolist(), forest.bridges_far.tolist()
    steps = []
    blossom_of: dict[int, Nodes] = {}
    for bridge, run in groupby(forest.order[root_count:].tolist(), lambda v: {near[v], far[v]}):
        nodes = list(run)
        if NONE in bridge:
            steps += [Step("grow", (grandparents[v], mates[v]), (mates[v], v)) for v in nodes]
            continue
        below = {w for v in nodes for w in (v, *blossom_of.get(mates[v], [mates[v]]))}
        # The last node absorbed hangs from the blossom that holds the new base.
        above = grandparents[mates[nodes[-1]]]
        blossom = (*blossom_of.get(above, [above]), *sorted(below))
        blossom_of.update(dict.fromkeys(blossom, blossom))
        steps.append(Step("blossom", (near[nodes[0]], far[nodes[0]]), blossom))
    return steps


def _decompose(rows: list[list[int]], nodes: Nodes, mates: Ints, compiled: bool) -> GallaiEdmonds:
    """Augment `mates` until it is maximum; a search from all exposed nodes then labels D and A."""
    starts = np.cumsum([0, *map(len, rows)])
    targets = np.array([node for row in rows for node in row], np.int32)
    members = np.array(nodes, np.int32)
    while True:
        forest = search(starts, targets, mates, members[mates[members] == SINGLE], compiled)
        if forest.meeting is None:
            break
        path = augmenting_path(forest, forest.meeting, compiled)
        mates[path[::2]], mates[path[1::2]] = path[1::2], path[::2]
    d, a, c = (
        members[forest.labels[members] == label].tolist() for label in (OUTER, INNER, UNREACHED)
    )
    components: dict[int, list[int]] = {}
    for node in d:
        components.setdefault(forest.bases[node], []).append(node)
    return GallaiEdmonds(
        frozenset(d), frozenset(a), frozenset(c), tuple(map(tuple, components.values()))
    )
