"""Find odd-set rows of LP1 that a point breaks.

Any odd set gives a valid row, so a slip of floating point here cannot make an answer wrong.
"""

from collections import defaultdict
from collections.abc import Iterator

from lp.cutting.relaxation import TOLERANCE
from lp.looped import LoopedGraph
from lp.market import Floats
from lp.results import OddSet

# Flows are computed in integers, as networkx asks; this many units make 1.
FLOW_UNITS = 2**30

Support = dict[int, dict[int, float]]
"""For each agent, the value of x on its edges with 0 < x < 1."""


def fractional_components(graph: LoopedGraph, x: Floats) -> list[Support]:
    """The connected components of the edges with 0 < x < 1."""
    edges = (x > TOLERANCE) & (x < 1 - TOLERANCE)
    support: Support = defaultdict(dict)
    for (u, v), value in zip(graph.ends(edges), x[edges].tolist(), strict=True):
        support[u][v] = support[v][u] = value
    components = []
    for root in list(support):
        component, stack = {}, [root]
        while stack:
            agent = stack.pop()
            if agent in support:
                component[agent] = support.pop(agent)
                stack += component[agent]
        if component:
            components.append(component)
    return components


def is_violated(component: Support, agents: set[int]) -> bool:
    """Whether `agents` is an odd set that spans too much of x."""
    inside_2x = sum(value for u in agents for v, value in component[u].items() if v in agents)
    return len(agents) % 2 == 1 and inside_2x > len(agents) - 1 + TOLERANCE


def padberg_rao(component: Support) -> Iterator[OddSet]:
    """Violated odd sets within a component; at least one if there is any.

    Join each agent to an outside node by an edge that carries its loop. An odd set is violated
    exactly when less than 1 leaves it, and the least such cut is a cut of a Gomory-Hu tree.
    """
    import networkx as nx

    outside = -1
    network: nx.Graph[int] = nx.Graph()
    for u, edges in component.items():
        network.add_edge(u, outside, capacity=round(max(0, 1 - sum(edges.values())) * FLOW_UNITS))
        for v, value in edges.items():
            network.add_edge(u, v, capacity=round(value * FLOW_UNITS))
    tree = nx.gomory_hu_tree(network)
    below = {agent: {agent} for agent in tree}
    for parent, child in reversed(list(nx.bfs_edges(tree, outside))):
        agents = below.pop(child)
        if tree[parent][child]["weight"] < FLOW_UNITS and is_violated(component, agents):
            yield tuple(sorted(agents))
        below[parent] |= agents
