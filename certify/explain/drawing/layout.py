"""Places for the agents: the same for the same input, and never closer than `NEAREST`.

Each connected piece is drawn by stress majorisation, on a ring if it is dense, or in rows if it is
a path. The libraries' layouts change from version to version, and cannot keep odd sets together.
"""

from __future__ import annotations

import cmath
import math
import random
from collections.abc import Mapping, Sequence
from itertools import combinations, permutations

import networkx as nx

from certify.explain.drawing.geometry import Box, cross, nearest, snapped
from certify.explain.words.ledger import Pair

Places = dict[int, complex]

NEAREST = 70
_EDGE_LENGTH = 104
_CLEARANCE = 34
_ASPECT = 1.35
_STARTS = 8
# Up to this many agents fit on a ring, where even a complete graph can be read.
_RING_AGENTS = 12


def lay_out(
    agents: Sequence[int],
    edges: Mapping[Pair, int],
    groups: Sequence[Sequence[int]],
    stretch: float,
) -> Places:
    """`edges` says how much it matters that each is short, and each of `groups` stays close.

    `stretch` widens the result, for long names.
    """
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(agents)
    graph.add_edges_from(edges)
    for group in groups:
        for member in group[1:]:
            if not nx.has_path(graph, group[0], member):
                graph.add_edge(group[0], member)
    aspect = _ASPECT / stretch
    pieces = []
    for members in sorted(map(sorted, nx.connected_components(graph)), key=lambda m: (-len(m), m)):
        inner = {ends: pull for ends, pull in edges.items() if ends[0] in members}
        places = _piece(members, inner, _distances(graph, members, groups), groups)
        pieces.append(_upright(places, list(inner), aspect))
    return {
        agent: snapped(complex(place.real * stretch, place.imag))
        for agent, place in _packed(pieces, aspect).items()
    }


def _distances(
    graph: nx.Graph[int], members: list[int], groups: Sequence[Sequence[int]]
) -> dict[Pair, float]:
    hops = {v: nx.single_source_shortest_path_length(graph, v) for v in members}
    # Many agents must huddle, or the whole would be drawn too small to read.
    length = _EDGE_LENGTH if len(graph) <= 16 else NEAREST + 8
    distances = {}
    for u, v in permutations(members, 2):
        together = sum(u in group and v in group for group in groups)
        apart = not together and any(u in group or v in group for group in groups)
        distances[u, v] = length * (hops[u][v] ** (0.85 if together else 1) + 0.15 * apart)
    return distances


def _piece(
    members: list[int],
    pulls: dict[Pair, int],
    distances: dict[Pair, float],
    groups: Sequence[Sequence[int]],
) -> Places:
    if len(members) == 1:
        return {members[0]: 0j}
    edges = list(pulls)
    graph = nx.Graph(edges)
    if len(graph) == len(members) and nx.is_tree(graph) and max(d for _, d in graph.degree) <= 2:
        return _snake(graph, distances)

    def poorness(places: Places) -> tuple[int, float]:
        strain = sum((abs(places[u] - places[v]) / d - 1) ** 2 for (u, v), d in distances.items())
        return _crossings(places, edges), round(strain, 1)

    best = min((_majorised(members, distances, seed) for seed in range(_STARTS)), key=poorness)
    complete = len(members) > 3 and len(edges) == math.comb(len(members), 2)
    if len(members) <= _RING_AGENTS and (complete or _crossings(best, edges) > len(members) // 2):
        return _ring(members, pulls, groups)
    return _spread(_curled(_upright(best, edges, aspect=100)), edges)


def _snake(path: nx.Graph[int], distances: dict[Pair, float]) -> Places:
    """A plain path, in rows that run back and forth."""
    start = min(v for v in path if path.degree(v) == 1)
    columns = max(4, math.isqrt(len(path) * 3 // 2))
    step = min(distances.values())
    places = {}
    for index, agent in enumerate(nx.dfs_preorder_nodes(path, start)):
        row, column = divmod(index, columns)
        places[agent] = step * complex(columns - 1 - column if row % 2 else column, row)
    return places


def _curled(places: Places) -> Places:
    """A long thin strip would be drawn too small to read, so it is bent into a horseshoe."""
    box = Box.around(places.values())
    if box.width < max(650, 3.5 * box.height):
        return places
    radius = box.width / (1.5 * math.pi)
    inner = radius + box.height / 4
    return {v: cmath.rect(inner + p.imag, p.real / radius) for v, p in places.items()}


def _majorised(members: list[int], distances: dict[Pair, float], seed: int) -> Places:
    draw = random.Random(seed).random
    places = {v: complex(draw(), draw()) * _EDGE_LENGTH for v in members}
    targets = {v: [(u, distances[u, v]) for u in members if u != v] for v in members}
    rounds = min(300, 2400 // len(members))
    for round_number in range(rounds):
        # Equal weights first unfold the whole; then near neighbours count for more.
        power = 0 if round_number < rounds // 4 else -2
        for v in members:
            here, pull, total = places[v], 0j, 0.0
            for u, distance in targets[v]:
                away, weight = here - places[u], distance**power
                pull += weight * (places[u] + away * distance / (abs(away) or 1))
                total += weight
            places[v] = pull / total
    return places


def _crossings(places: Places, edges: list[Pair]) -> int:
    segments = [(places[u], places[v]) for u, v in edges]
    return sum(cross(*first, *second) for first, second in combinations(segments, 2))


def _spread(places: Places, edges: list[Pair]) -> Places:
    """Push agents off each other and off foreign edges, then scale up for what remains."""
    for _ in range(40):
        before = dict(places)
        for v in places:
            for a, b in edges:
                away = places[v] - nearest(places[v], places[a], places[b])
                if v not in (a, b) and abs(away) < _CLEARANCE:
                    push = cmath.rect(min(4, _CLEARANCE + 1 - abs(away)), cmath.phase(away))
                    places[v] += push
                    places[a] -= push / 2
                    places[b] -= push / 2
        for u, v in combinations(places, 2):
            away = places[u] - places[v]
            if abs(away) < NEAREST:
                push = cmath.rect((NEAREST + 2 - abs(away)) / 2, cmath.phase(away))
                places[u] += push
                places[v] -= push
        if places == before:
            break
    scale = max(1, NEAREST / min(abs(p - q) for p, q in combinations(places.values(), 2)))
    return {v: place * scale for v, place in places.items()}


def _ring(members: list[int], pulls: dict[Pair, int], groups: Sequence[Sequence[int]]) -> Places:
    """In an order that keeps each group in one arc, and the edges short."""
    count = len(members)
    ties = [(u, v, pull) for (u, v), pull in pulls.items()]
    ties += [(u, v, 12) for g in groups if g[0] in members for u, v in combinations(g, 2)]

    def length(order: list[int]) -> int:
        seat = {v: index for index, v in enumerate(order)}
        return sum(w * min(d := abs(seat[u] - seat[v]), count - d) for u, v, w in ties)

    def moved(order: list[int], old: int, new: int) -> list[int]:
        rest = order[:old] + order[old + 1 :]
        return [*rest[:new], order[old], *rest[new:]]

    order = members
    while True:
        best = min((moved(order, *move) for move in permutations(range(count), 2)), key=length)
        if length(best) >= length(order):
            break
        order = best
    radius = max(130, 0.44 * _EDGE_LENGTH / math.sin(math.pi / count))
    return {v: cmath.rect(radius, math.tau * seat / count) for seat, v in enumerate(order)}


def _upright(places: Places, edges: list[Pair], aspect: float) -> Places:
    """Turned so that an edge is level and the whole fits a frame, first agent to the lower left."""

    def poorness(turned: Places) -> float:
        box = Box.around(turned.values()).grown(NEAREST / 2)
        runs = [turned[u] - turned[v] for u, v in edges]
        level = sum(min(abs(run.real), abs(run.imag)) < 2 for run in runs)
        return round(max(box.width / aspect, box.height) * (1 - 0.3 * level / len(edges)))

    if edges:
        directions = [places[v] - places[u] for u, v in edges]
        turns = [quarter * abs(d) / d for d in directions for quarter in (1, 1j)]
        places = min(({v: p * turn for v, p in places.items()} for turn in turns), key=poorness)
    centre = Box.around(places.values()).centre
    first = snapped(places[min(places)] - centre)
    across, down = -1 if first.real > 0 else 1, -1 if first.imag < 0 else 1
    centred = {v: place - centre for v, place in places.items()}
    return {v: complex(p.real * across, p.imag * down) for v, p in centred.items()}


def _packed(pieces: list[Places], aspect: float) -> Places:
    """In centred rows, of the width that fills a frame best."""
    boxes = [Box.around(piece.values()).grown(0.6 * NEAREST) for piece in pieces]

    def in_rows(limit: float) -> Places:
        rows: list[list[int]] = [[]]
        for index, box in enumerate(boxes):
            if rows[-1] and sum(boxes[i].width for i in rows[-1]) + box.width > limit:
                rows.append([])
            rows[-1].append(index)
        places: Places = {}
        top = 0.0
        for row in filter(None, rows):
            left, height = -sum(boxes[i].width for i in row) / 2, max(boxes[i].height for i in row)
            for index in row:
                centre = complex(left + boxes[index].width / 2, top + height / 2)
                places |= {v: centre + place for v, place in pieces[index].items()}
                left += boxes[index].width
            top += height
        return places

    def frame(places: Places) -> int:
        box = Box.around(places.values()).grown(NEAREST / 2)
        return round(max(box.width / aspect, box.height))

    return min(map(in_rows, range(100, 1500, 50)), key=frame)
