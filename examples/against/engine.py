"""The G_M* test on top of networkx, once with a plausible bug and once without.

certify crosscheck --against examples/against/engine.py:forgets_stars
certify crosscheck --against examples/against/engine.py:is_popular
certify crosscheck --against "python examples/against/engine.py"
"""

import json
import sys
from pathlib import Path

import networkx as nx


def is_popular(lists, pairs, stars=True):
    """M is popular exactly when it is a maximum matching of G_M*."""
    mate = {u: v for pair in pairs for u, v in (pair, pair[::-1])}

    def wants(u, v):
        return u not in mate or lists[u].index(v) < lists[u].index(mate[u])

    def node(v):
        return v if v in mate else ("singles",)

    blockers = {u: [v for v in lists[u] if wants(u, v) and wants(v, u)] for u in lists}
    graph = nx.Graph(pairs)
    for u in lists:
        graph.add_edges_from((node(u), node(v)) for v in lists[u] if wants(u, v) != wants(v, u))
        if stars and len(blockers[u]) == 1:
            # Leaves with the same middle share a node, since only one of them can have it.
            graph.add_edge(node(u), ("star", blockers[u][0]))
        elif blockers[u]:
            graph.add_edge(node(u), ("blocking", u))
    return len(nx.max_weight_matching(graph)) == len(pairs)


def forgets_stars(lists, pairs):
    """Gives every end of a blocking edge a node of its own."""
    return is_popular(lists, pairs, stars=False)


if __name__ == "__main__":
    instance, matching = (json.loads(Path(path).read_text()) for path in sys.argv[1:])
    print("popular" if is_popular(instance, matching) else "not-popular")
