"""Keep a rival easy to read: a solver also moves agents where that wins no vote."""

from collections import defaultdict
from collections.abc import Mapping

Edge = tuple[int, int]


def without_idle_changes(
    given: Mapping[Edge, int], rival: Mapping[Edge, int], gains: Mapping[Edge, int]
) -> dict[Edge, int]:
    """Undo each connected group of changes that gains exactly nothing.

    Both matchings map their edges to amounts in one unit. Groups share no agent, so the result
    is again a matching, and it weighs as much as `rival`. Its edges are in increasing order.
    """
    change = {edge: rival.get(edge, 0) - given.get(edge, 0) for edge in {*given, *rival}}
    changed_at = defaultdict(list)
    for edge, amount in change.items():
        for agent in edge if amount else ():
            changed_at[agent].append(edge)
    result = dict(given)
    while changed_at:
        group, stack = set(), changed_at.popitem()[1]
        while stack:
            edge = stack.pop()
            group.add(edge)
            stack += changed_at.pop(edge[0], []) + changed_at.pop(edge[1], [])
        if sum(change[edge] * gains[edge] for edge in group):
            result.update((edge, rival.get(edge, 0)) for edge in group)
    return {edge: amount for edge, amount in sorted(result.items()) if amount}
