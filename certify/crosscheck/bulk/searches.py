"""Engine 1's verdict on each pattern of a disjoint union, from engine 1's own code.

`build_auxiliary` takes the whole union. `search` cannot, since it ends at the first augmenting
path. So its kernel is started once for each pattern, from that pattern's roots. The patterns share
only the node u, which ends a search and is never labelled.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from certify.errors import NoAnswerError
from certify.model.arrays import Ints
from certify.model.matching import Matching
from certify.verification.engines import profile_of
from combinatorial import auxiliary, kernel, search
from combinatorial.search import NONE, OUTER


def popular_parts(union: Matching, agents: int) -> Ints:
    """For each `agents` agents in a row, whether the search from their roots finds no path."""
    graph = auxiliary.build_auxiliary(profile_of(union), compiled=True)
    # The arrays that `search` hands to its kernel, with the same types and first values.
    count = len(graph.mates)
    rows_of_mates = graph.starts.astype(np.int32).take(graph.mates)
    edges = graph.starts, graph.targets.view(np.uint32), graph.mates, rows_of_mates
    labels, queue = np.zeros(count, np.int8), np.empty(count, np.uint32)
    above, near, far, links, marks = np.full((5, count), NONE, np.int32)
    trees = above, near, far, links, np.arange(count, dtype=np.uint32), marks
    grow = _machine_code(search._grow_forest, *edges, labels, queue, 0, *trees)
    popular = np.empty(graph.u // agents, np.bool_)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "First-class function type feature is experimental")
        kernel.runner(_search_each, True)(
            grow, agents, graph.blocked, graph.middles, edges, labels, queue, trees, popular
        )
    return popular


def _machine_code(function: Callable[..., Any], *args: Any) -> Any:
    """The compiled form that engine 1 runs on such arguments, to be called by its address.

    A call by name would compile a copy into the caller, and keep that in the cache for too long.
    """
    kernel.runner(function, True)(*args)
    if function not in kernel._dispatchers:
        raise NoAnswerError("comparing patterns in bulk needs numba, which cannot compile here")
    from numba import typeof, types

    overloads = kernel._dispatchers[function].overloads
    return types.CompileResultWAP(overloads[tuple(map(typeof, args))])


def _search_each(
    grow: Callable[..., tuple[int, int, int]],
    agents: int,
    blocked: Ints,
    middles: Ints,
    edges: tuple[Ints, ...],
    labels: Ints,
    queue: Ints,
    trees: tuple[Ints, ...],
    popular: Ints,
) -> None:
    """A pattern's roots are its blocking nodes and then its star nodes, as if it stood alone."""
    first_blocking = len(popular) * agents + 1
    first_star = first_blocking + len(blocked)
    blocking = star = 0
    for pattern in range(len(popular)):
        roots, beyond = 0, (pattern + 1) * agents
        while blocking < len(blocked) and blocked[blocking] < beyond:
            queue[roots] = first_blocking + blocking
            roots, blocking = roots + 1, blocking + 1
        while star < len(middles) and middles[star] < beyond:
            queue[roots] = first_star + star
            roots, star = roots + 1, star + 1
        for root in range(roots):
            labels[queue[root]] = OUTER
        popular[pattern] = grow(*edges, labels, queue, roots, *trees)[1] == NONE
