"""Keep a rival easy to read: a search also moves agents where that gains nothing."""

from __future__ import annotations

import numpy as np

from combinatorial.kernel import Ints, inlined, runner
from combinatorial.profile import SINGLE, nodes
from combinatorial.search import NONE


def without_idle_changes(
    given: Ints, best: Ints, profits: Ints, mutual: bool, compiled: bool
) -> Ints:
    """The mates `best`, with each path or cycle of changes undone whose `profits` add up to 0.

    A node's profit is the gain of its pair in `best` less that in `given`. Unless the mates are
    `mutual`, they are items. One who joins an item is then linked with one who leaves it, so that
    each path or cycle can be undone alone.
    """
    count = len(given)
    groups = np.arange(count, dtype=np.int32)
    if mutual:
        links = given, best
    else:
        successors, leavers, nexts = nodes(3 * count, NONE).reshape(3, count)
        runner(_hand_over_seats, compiled)(given, best, leavers, nexts, successors)
        links = successors, successors
    totals = np.zeros(count, np.int64)
    runner(_add_up_groups, compiled)(*links, profits, groups, totals)
    return np.where(totals.take(groups) > 0, best, given)


def _hand_over_seats(given: Ints, best: Ints, leavers: Ints, nexts: Ints, successors: Ints) -> None:
    """`leavers` and `nexts` stack up those who leave each item."""
    for node in range(len(given)):
        item = given[node]
        if item != SINGLE and item != best[node]:
            nexts[node], leavers[item] = leavers[item], node
    for node in range(len(given)):
        item = best[node]
        if item != SINGLE and item != given[node] and leavers[item] != NONE:
            successors[leavers[item]] = node
            leavers[item] = nexts[leavers[item]]


def _add_up_groups(first: Ints, second: Ints, profits: Ints, groups: Ints, totals: Ints) -> None:
    """Name the group of each node, given two links from it, and add up the profits of each."""
    for node in range(len(groups)):
        for other in (first[node], second[node]):
            if other != NONE:
                one, two = _find(groups, node), _find(groups, other)
                groups[max(one, two)] = min(one, two)
    for node in range(len(groups)):
        groups[node] = groups[groups[node]]
        totals[groups[node]] += profits[node]


@inlined
def _find(groups: Ints, node: int) -> int:
    while groups[node] != node:
        groups[node] = groups[groups[node]]
        node = groups[node]
    return node
