"""Which agents and edges to draw, so that no picture becomes a hairball."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import networkx as nx
import numpy as np

from certify.explain.words.ledger import Ledger, Pair, pair
from certify.model.matching import SINGLE

MOST_AGENTS = 30
_EXCERPT_AGENTS = 12
# Enough for complete lists on 12 agents.
_MOST_EDGES = 66
_MOST_IN_BACKBONE = 45


@dataclass(frozen=True)
class Focus:
    agents: tuple[int, ...]
    edges: tuple[Pair, ...]
    # Those of the edges that shape the layout and are in every figure.
    backbone: tuple[Pair, ...]
    # Whether it holds every agent.
    whole: bool
    # Stretches of a long alternating path that are left out: their ends, and the agents between.
    gaps: tuple[tuple[int, int, int], ...] = ()


def everyone(ledger: Ledger, needed: Iterable[Pair]) -> Focus:
    """All agents, with all edges if they are few, and otherwise with those that matter most."""
    agents = tuple(range(ledger.agents))
    backbone = _edges(ledger, agents, needed, _MOST_IN_BACKBONE)
    if len(ledger) > _MOST_EDGES:
        return Focus(agents, backbone, backbone, True)
    return Focus(agents, tuple(ledger.pairs(np.arange(len(ledger)))), backbone, True)


def excerpt(
    ledger: Ledger, new_pairs: Sequence[Pair], odd_set: Sequence[int], broken: Sequence[Pair]
) -> Focus:
    """A few agents of a large instance: where `new_pairs` beat M, or else where M is blocked.

    With several seats, new pairs do not tell which pairs of M they replace. Those are `broken`.
    """
    if not new_pairs:
        agents = _around_heaviest_edge(ledger)
        edges = _edges(ledger, agents, [], 2 * len(agents))
        return Focus(agents, edges, edges, False)
    change = _best_change(ledger, new_pairs, broken)
    # The plain stretches of a path say nothing new, so keep its ends, forks and gaining edges.
    gaining = (e for e in sorted(change.edges) if ledger.edge(pair(*e)).weight > 0)
    landmarks = [*next(gaining, ()), *(v for v in change if change.degree(v) != 2)]
    kept = list(change)
    if len(kept) > _EXCERPT_AGENTS:
        sources = landmarks if len(set(landmarks)) <= 6 else landmarks[:2]
        layers = nx.bfs_layers(change, sorted(set(sources)))
        kept = list(islice(chain.from_iterable(map(sorted, layers)), _EXCERPT_AGENTS))
    if len(odd_set) <= 7 and set(odd_set) & set(kept):
        kept += odd_set
    agents = _with_mates(ledger, kept)
    needed = [pair(*ends) for ends in change.subgraph(agents).edges]
    edges = _edges(ledger, agents, needed, len(agents) * 3 // 2)
    return Focus(agents, edges, edges, False, _gaps(change, set(agents), set(edges)))


def _edges(
    ledger: Ledger, agents: tuple[int, ...], needed: Iterable[Pair], most: int
) -> tuple[Pair, ...]:
    """M and `needed`, then whole weight classes while they fit, and a few of those that gain."""
    inside = ledger.among(agents)
    chosen = {*needed, *ledger.pairs(inside[ledger.matched[inside]])}
    for weight in range(2, -3, -1):
        extra = [
            e for e in ledger.pairs(inside[ledger.weights[inside] == weight]) if e not in chosen
        ]
        if len(chosen) + len(extra) > most:
            chosen.update(extra[: max(0, most * 3 // 4 - len(chosen))] if weight > 0 else ())
            break
        chosen.update(extra)
    return tuple(sorted(chosen))


def _best_change(
    ledger: Ledger, new_pairs: Sequence[Pair], broken: Sequence[Pair]
) -> nx.Graph[int]:
    """Of the connected pieces that `new_pairs` form with M, the one that gains most."""
    graph: nx.Graph[int] = nx.Graph([*new_pairs, *broken])
    matched = np.flatnonzero(ledger.mates != SINGLE)
    left = matched[np.isin(matched, list(graph))]
    graph.add_edges_from(zip(left.tolist(), ledger.mates[left].tolist(), strict=True))
    weights: Counter[int] = Counter()
    for ends in new_pairs:
        weights[ends[0]] += ledger.edge(ends).weight
    placed = set(chain.from_iterable(new_pairs))

    def gain(piece: set[int]) -> tuple[int, int]:
        alone = sum(int(ledger.loops[v]) for v in piece - placed)
        return sum(weights[v] for v in piece) + alone, -min(piece)

    best = max(nx.connected_components(graph), key=gain)
    return nx.Graph(sorted(graph.edges(best)))


def _around_heaviest_edge(ledger: Ledger) -> tuple[int, ...]:
    if not len(ledger):
        return tuple(range(_EXCERPT_AGENTS))
    kept = list(ledger.pairs(np.array([ledger.weights.argmax()]))[0])
    useful = ledger.weights >= 0
    for agent in kept:
        touching = np.flatnonzero(useful & ((ledger.tails == agent) | (ledger.heads == agent)))
        for other in [int(ledger.mates[agent]), *chain(*ledger.pairs(touching[:2]))]:
            if other != SINGLE and other not in kept and len(kept) < _EXCERPT_AGENTS - 4:
                kept.append(other)
    return _with_mates(ledger, kept)


def _with_mates(ledger: Ledger, agents: list[int]) -> tuple[int, ...]:
    return tuple(sorted({*agents, *ledger.mates[agents].tolist()} - {SINGLE}))


def _gaps(
    change: nx.Graph[int], agents: set[int], edges: set[Pair]
) -> tuple[tuple[int, int, int], ...]:
    gaps = {}
    for start in sorted(agents & set(change)):
        for step in change[start]:
            previous, current, skipped = start, step, 0
            while current not in agents and change.degree(current) == 2:
                previous, current = current, next(v for v in change[current] if v != previous)
                skipped += 1
            if skipped and current in agents and start < current and (start, current) not in edges:
                gaps[start, current] = skipped
    return tuple((*ends, skipped) for ends, skipped in gaps.items())
