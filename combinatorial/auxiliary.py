"""Votes, blocking edges, leaves and stars, and from them the graph G_M*."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from combinatorial.hints import lowest_bit, unsigned
from combinatorial.kernel import Ints, inlined, runner
from combinatorial.profile import SINGLE, Profile, frozen, nodes

# The rank of having no partner: worse than every place in a list.
_ALONE = 2**31 - 1
# Votes are kept as bits, this many to a word.
_WORD = 32


@dataclass(frozen=True, eq=False)
class AuxiliaryGraph:
    """G_M* in CSR form.

    With n agents, nodes 0..n-1 are the agents and node n is u. Then come the blocking nodes, one
    for each agent in `blocked`, and the star nodes, one for each agent in `middles`. A single
    agent keeps its number, but u has taken over its edges, so parallel edges at u are possible.
    """

    profile: Profile
    # Node x is joined to targets[starts[x]:starts[x + 1]] by edges outside the matching.
    starts: Ints
    targets: Ints
    # The matching, on all nodes.
    mates: Ints
    # The agents that have a blocking edge but are no leaf of a star, in order.
    blocked: Ints
    # The middle agent of each star, in order.
    middles: Ints
    # Per agent: the place of its partner in its list, and the number of its blocking edges.
    mate_ranks: Ints
    blocking_degrees: Ints

    @property
    def u(self) -> int:
        return len(self.profile.mates)

    @property
    def first_star(self) -> int:
        return self.u + 1 + len(self.blocked)

    @property
    def roots(self) -> Ints:
        """The blocking nodes and the star nodes."""
        return np.arange(self.u + 1, len(self.mates))

    def blockers(self, agent: int) -> list[int]:
        """The other ends of the agent's blocking edges, best first. O(degree)."""
        preferred = self.profile.choices(agent)[: self.mate_ranks[agent]]
        back_ranks = self.profile.back_ranks[self.profile.indptr[agent] :][: len(preferred)]
        found: list[int] = preferred[back_ranks < self.mate_ranks[preferred]].tolist()
        return found


def build_auxiliary(profile: Profile, compiled: bool) -> AuxiliaryGraph:
    """G_M* in O(n + m), apart from one sort of the stars' leaves."""
    agents = len(profile.mates)
    mate_ranks, degrees, blocker = np.empty((3, agents), np.int32)
    # An agent's edge to b(v) takes the place of a blocking edge; the rows of the added nodes hold
    # each agent at most once; and the kernel writes one entry ahead.
    targets = np.empty(len(profile.neighbours) + agents + 1, np.int32)
    starts = np.empty(agents + 1, np.int64)
    wanted = np.zeros(agents + len(profile.neighbours) // _WORD + 2, np.uint32)
    # numba makes floats of signed and unsigned numbers that meet.
    lists = profile.indptr.astype(np.int64, copy=False), profile.neighbours
    runner(_count_votes, compiled)(*lists, profile.back_ranks, profile.mates, mate_ranks, wanted)
    size = runner(_keep_edges_of_weight_zero, compiled)(
        *lists, mate_ranks, wanted, degrees, blocker, starts, targets
    )
    # Only the rows of u's neighbours can name a single agent.
    beside_u = np.zeros(agents, np.bool_)
    beside_u[targets[starts[agents] : size]] = True
    runner(_contract_singles, compiled)(
        beside_u.nonzero()[0], profile.mates, degrees, starts, targets
    )
    blocked, leaves, middles, leaf_counts = _find_stars(degrees, blocker)

    # The edges v - b(v), in the order of the added nodes.
    ends = np.concatenate([blocked, leaves])
    lengths = np.concatenate([np.ones_like(blocked), leaf_counts])
    roots = (np.arange(len(lengths)) + agents + 1).repeat(lengths)
    single = profile.mates[ends] == SINGLE
    targets[starts[ends[~single] + 1] - 1] = roots[~single]
    tail = np.concatenate([roots[single], np.where(single, agents, ends)])
    targets[size : size + len(tail)] = tail
    end_of_u = size + np.count_nonzero(single)
    return AuxiliaryGraph(
        profile=profile,
        starts=frozen(np.concatenate([starts, [end_of_u], end_of_u + lengths.cumsum()])),
        targets=frozen(targets[: size + len(tail)]),
        mates=frozen(np.concatenate([profile.mates, nodes(len(lengths) + 1, SINGLE)])),
        blocked=frozen(blocked),
        middles=frozen(middles),
        mate_ranks=frozen(mate_ranks),
        blocking_degrees=frozen(degrees),
    )


def _find_stars(degrees: Ints, blocker: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Agents with a blocking node; the stars' leaves, star by star; their middles; their sizes."""
    (leaves,) = (degrees == 1).nonzero()
    leaf_counts = np.bincount(blocker[leaves])
    leaves = leaves[leaf_counts[blocker[leaves]] >= 2]
    (middles,) = (leaf_counts >= 2).nonzero()
    has_own_node = degrees > 0
    has_own_node[leaves] = False
    by_star = leaves[blocker[leaves].argsort(kind="stable")]
    return has_own_node.nonzero()[0], by_star, middles, leaf_counts[middles]


def _count_votes(
    indptr: Ints, neighbours: Ints, back_ranks: Ints, mates: Ints, mate_ranks: Ints, wanted: Ints
) -> None:
    """Fill `mate_ranks`, and `wanted`: per list entry, a bit that is 1 if it votes for the edge.

    Each agent hands its votes to those whom it prefers to its partner, and the rest of its list is
    not read. These writes jump about in memory, but nothing waits for them.
    """
    for agent in range(len(mates)):
        arc, beyond, mate = indptr[agent], indptr[agent + 1], mates[agent]
        while arc < beyond and neighbours[unsigned(arc)] != mate:
            place = back_ranks[unsigned(arc)]
            wanted[_word(indptr, neighbours[unsigned(arc)], place)] |= 1 << (place % _WORD)
            arc += 1
        mate_ranks[agent] = _ALONE if mate == SINGLE else arc - indptr[agent]


def _keep_edges_of_weight_zero(
    indptr: Ints,
    neighbours: Ints,
    mate_ranks: Ints,
    wanted: Ints,
    degrees: Ints,
    blocker: Ints,
    starts: Ints,
    targets: Ints,
) -> int:
    """Write the rows of the matched agents, then that of u. Returns the number of entries.

    An edge is kept if exactly one end votes for it, and counted in `degrees` if both do. Where that
    degree is 1, `blocker` is the other end. The row of a matched agent with a blocking edge ends in
    a free place for b(v). Votes are as hard to predict as coin flips, so the loop goes from one set
    bit to the next, and adds votes up instead of branching on them.
    """
    u = len(mate_ranks)
    size = 0
    for singles_turn in (False, True):
        starts[u] = size
        for agent in range(u):
            if not singles_turn:
                starts[agent] = size
            if (mate_ranks[agent] == _ALONE) != singles_turn:
                continue
            first, length = indptr[agent], indptr[agent + 1] - indptr[agent]
            preferred = min(mate_ranks[agent], length)
            degree = other_end = place = 0
            while place < length:
                own = (1 << min(max(preferred - place, 0), _WORD)) - 1
                far = wanted[_word(indptr, agent, place)]
                voted, blocking = own | far, own & far
                while voted:
                    bit = lowest_bit(voted)
                    voted &= voted - 1
                    neighbour = neighbours[unsigned(first + place + bit)]
                    blocks = (blocking >> bit) & 1
                    targets[unsigned(size)] = neighbour
                    size += 1 - blocks
                    degree += blocks
                    other_end |= blocks * neighbour
                place += _WORD
            degrees[agent], blocker[agent] = degree, other_end
            size += (degree > 0) & (not singles_turn)
    return size


@inlined
def _word(indptr: Ints, agent: int, place: int) -> int:
    """Where the bit for a place in an agent's list is.

    The first words of all lists come first, so that a short list needs no lookup. No two lists
    share a later word, since a list that reaches its k-th is longer than k words.
    """
    if place < _WORD:
        return unsigned(agent)
    return unsigned(len(indptr) + indptr[agent] // _WORD + place // _WORD)


def _contract_singles(rows: Ints, mates: Ints, degrees: Ints, starts: Ints, targets: Ints) -> None:
    for agent in rows:
        for arc in range(starts[agent], starts[agent + 1] - (degrees[agent] > 0)):
            if mates[targets[arc]] == SINGLE:
                targets[arc] = len(mates)
