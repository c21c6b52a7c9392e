"""Rows that a point of the relaxation breaks. All are valid, so rounding can only cost time."""

from __future__ import annotations

import numpy as np
import rustworkx as rx

from certify.finding.deadline import SizeError
from certify.finding.exact.columns import Columns, Floats
from certify.finding.parts import component_labels, groups
from certify.model.arrays import Ints, offsets
from certify.model.matching import SINGLE

# No time limit can interrupt one weighted matching. Up to here it takes a second or two.
MOST_AGENTS_TIMES_EDGES = 20_000_000

_VOTE_UNITS = 2**20
_NOISE_BITS = 40
_SUPPORT_THRESHOLDS = (1e-6, 0.1, 0.2, 0.34)
_LEAST_EXCESS = 1e-3


class BestRivals:
    """Finds the matching with the most votes against a mixture, as a maximum weight matching."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        # Every seat is a node, and an edge has a copy for each seat of its head.
        (edges,) = columns.is_edge.nonzero()
        copies = columns.seats[columns.heads[edges]]
        nodes = offsets(columns.seats)
        require_searchable(int(nodes[-1]), int(copies.sum()))
        self._edges = edges.repeat(copies)
        seat = np.arange(len(self._edges)) - offsets(copies)[:-1].repeat(copies)
        self._head_nodes = nodes[columns.heads[self._edges]] + seat
        self._agents = np.arange(len(columns.seats)).repeat(columns.seats)
        # rustworkx breaks ties at random. Fixed noise in the low bits leaves it none to break.
        noise = np.random.PCG64(0).random_raw(len(columns)) >> np.uint64(64 - _NOISE_BITS)
        self._noise = noise.astype(object)

    def __call__(self, votes: Floats) -> Ints:
        columns = self._columns
        alone = np.zeros(len(columns.seats))
        alone[: columns.instance.voters] = votes[~columns.is_edge]
        gains = np.rint((votes - alone[columns.tails] - alone[columns.heads]) * _VOTE_UNITS)
        useful = gains[self._edges] > 0
        edges = self._edges[useful]
        shift = _NOISE_BITS + len(self._agents).bit_length()
        weights = (gains[edges].astype(np.int64).astype(object) << shift) + self._noise[edges]
        graph: rx.PyGraph[int, int] = rx.PyGraph()
        graph.add_nodes_from(range(len(self._agents)))
        ends = (columns.tails[edges].tolist(), self._head_nodes[useful].tolist())
        graph.add_edges_from(list(zip(*ends, weights.tolist(), strict=True)))
        pairs = np.array(list(rx.max_weight_matching(graph, weight_fn=int)), np.int64)
        mates = np.full(len(columns.seats), SINGLE)
        agents = self._agents[pairs.reshape(-1, 2)]
        mates[agents] = agents[:, ::-1]
        return columns.from_mates(mates)


def require_searchable(agents: int, edges: int) -> None:
    if agents * edges > MOST_AGENTS_TIMES_EDGES:
        raise SizeError(
            f"this needs the exact search on {agents:,} agents and {edges:,} edges, beyond its "
            f"limit of {MOST_AGENTS_TIMES_EDGES:,} for their product"
        )


def overfull_odd_sets(columns: Columns, point: Floats) -> list[Ints]:
    """Some odd sets that span more than a matching can: components of the heavier edges."""
    agents = len(columns.instance)
    (support,) = (columns.is_edge & (point > _SUPPORT_THRESHOLDS[0])).nonzero()
    tails, heads, values = columns.tails[support], columns.heads[support], point[support]
    found: dict[bytes, Ints] = {}
    for threshold in _SUPPORT_THRESHOLDS:
        labels = component_labels(agents, tails[values > threshold], heads[values > threshold])
        inside = np.bincount(labels[tails], values * (labels[tails] == labels[heads]), agents)
        overfull = inside > np.bincount(labels, minlength=agents) // 2 + _LEAST_EXCESS
        (members,) = overfull[labels].nonzero()
        found |= {group.tobytes(): group for group in groups(members, labels[members])}
    return list(found.values())
