"""Look for a matching as heavy as a fractional optimum, when cuts no longer lower the bound.

With many ties the bound is often right long before the solver happens on an integral vertex.
A matching of tight edges is optimal once it covers every agent and fills every odd set that
has a price. This is a heuristic: its result is weighed exactly like any other.
"""

from typing import TYPE_CHECKING

import numpy as np

from lp.cutting.relaxation import TOLERANCE, Point
from lp.looped import LoopedGraph
from lp.market import Floats

if TYPE_CHECKING:
    import networkx as nx


def rounded(graph: LoopedGraph, point: Point) -> Floats:
    """Keep the whole edges of `point`, and rematch ever wider regions around what they lack."""
    import networkx as nx

    tight: nx.Graph[int] = nx.Graph()
    tight.add_nodes_from(range(graph.agents))
    gains = graph.gains[point.tight].tolist()
    for (u, v), gain in zip(graph.ends(point.tight), gains, strict=True):
        tight.add_edge(u, v, weight=gain)
    mates = _both_ways(graph.ends(point.x > 1 - TOLERANCE))
    radius, exhausted = 1, False
    while not exhausted and (lacking := _lacking(graph, point, mates)):
        layers = list(nx.bfs_layers(tight, lacking))
        region = {agent for layer in layers[: radius + 1] for agent in layer}
        region |= {mates[agent] for agent in region if agent in mates}
        mates = {u: v for u, v in mates.items() if u not in region} | _rematched(tight, region)
        radius, exhausted = 2 * radius, radius + 1 >= len(layers)
    return np.array([mates.get(u) == v for u, v in graph.ends()], np.float64)


def _lacking(graph: LoopedGraph, point: Point, mates: dict[int, int]) -> list[int]:
    """The agents at which `mates` breaks complementary slackness."""
    priced = np.flatnonzero(point.alpha > graph.loops + TOLERANCE).tolist()
    lacking = {agent for agent in priced if agent not in mates}
    for members in map(set, point.y):
        unpaired = {agent for agent in members if mates.get(agent) not in members}
        if len(unpaired) > 1:
            lacking |= unpaired
    return sorted(lacking)


def _rematched(tight: "nx.Graph[int]", region: set[int]) -> dict[int, int]:
    import networkx as nx

    # The matcher's time is more than linear, so each connected part goes to it alone.
    parts = nx.connected_components(tight.subgraph(region))
    return _both_ways(
        [pair for part in parts for pair in nx.max_weight_matching(tight.subgraph(part).copy())]
    )


def _both_ways(pairs: list[tuple[int, int]]) -> dict[int, int]:
    return dict(pairs) | {v: u for u, v in pairs}
