"""The augmenting paths of G_M*, of which engine 1 itself lifts only the first that it meets."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from certify.crosscheck.cases.randomness import RandomSource
from certify.model.matching import SINGLE
from combinatorial import Anatomy

_MOST_STARTS = 12
_STEPS_PER_START = 400
_PATHS_PER_START = 12


def augmenting_paths(anatomy: Anatomy, rng: RandomSource) -> Iterator[list[int]]:
    """All of them, in both directions, if they are few; otherwise a sample."""
    mates = anatomy.graph.mates.tolist()
    neighbours: dict[int, list[int]] = {node: [] for node in anatomy.nodes}
    for v, w in rng.shuffled(anatomy.edges):
        if mates[v] != w:
            neighbours[v].append(w)
            neighbours[w].append(v)
    exposed = rng.shuffled(node for node in anatomy.nodes if mates[node] == SINGLE)
    known_ends = (anatomy.augmenting_path or ())[:1] + (anatomy.augmenting_path or ())[-1:]
    for start in islice(dict.fromkeys([*known_ends, *exposed]), _MOST_STARTS):
        yield from islice(_paths_from(start, neighbours, mates), _PATHS_PER_START)


def _paths_from(
    start: int, neighbours: dict[int, list[int]], mates: list[int]
) -> Iterator[list[int]]:
    path, untried = [start], [iter(neighbours[start])]
    for _ in range(_STEPS_PER_START):
        if not untried:
            return
        node = next(untried[-1], None)
        if node is None:
            del untried[-1], path[-2:]
        elif node in path:
            continue
        elif mates[node] == SINGLE:
            yield [*path, node]
        else:
            path += [node, mates[node]]
            untried.append(iter(neighbours[mates[node]]))
