"""The G_M* test on top of networkx, once with a plausible bug and once without.

certify crosscheck --against examples/against/engine.py:forgets_stars
certify crosscheck --against examples/against/engine.py:is_popular
certify crosscheck --against examples/against/engine.py:clones_seats --families hospitals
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


def clones_seats(lists, pairs, capacities=None):
    """Treats each seat of a hospital as an agent with the hospital's list, which is wrong."""
    seats = {u: [f"{u}/{i}" for i in range((capacities or {}).get(u, 1))] for u in lists}
    clones = {s: [t for v in lists[u] for t in seats[v]] for u in lists for s in seats[u]}
    held = [(seats[u].pop(0), seats[v].pop(0)) for u, v in pairs]
    # A resident may not trade its seat for another one of the same hospital.
    twins = {frozenset(pair) for pair in pairs}
    for s, choices in clones.items():
        choices[:] = [
            t
            for t in choices
            if {s, t} in map(set, held) or {s.split("/")[0], t.split("/")[0]} not in twins
        ]
    return is_popular(clones, held)


if __name__ == "__main__":
    instance, matching = (json.loads(Path(path).read_text()) for path in sys.argv[1:])
    print("popular" if is_popular(instance, matching) else "not-popular")
