"""Many patterns as one instance and matching, in which no edge joins two of them."""

from __future__ import annotations

from functools import cache
from itertools import permutations

import numpy as np

from certify.crosscheck.cases.case import Case, agent_name
from certify.crosscheck.cases.patterns import Shape
from certify.crosscheck.cases.randomness import SeededRandom
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching
from combinatorial.hints import unsigned
from combinatorial.kernel import inlined, runner

# The generator of Park and Miller, whose products fit in 64 bits.
_MODULUS, _MULTIPLIER = 2**31 - 1, 48_271
# The ends of an edge that vote for it, as bits: the first is 1, and the second 2.
_NEITHER, _FIRST, _SECOND, _BOTH = 0, 1, 2, 3


def disjoint_union(shape: Shape, numbers: Ints, seed: int) -> Matching:
    """Pattern i has the agents from i * shape.agents on.

    What a pattern leaves open follows from the seed and its number, whatever stands beside it.
    """
    agents, count = shape.agents, len(numbers)
    states = (numbers + SeededRandom(seed).below(_MODULUS)) % (_MODULUS - 1) + 1
    ends = np.array(shape.slots, np.int64).ravel()
    indptr, mates = np.zeros(count * agents + 1, np.int64), np.empty(count * agents, np.int32)
    neighbours = np.empty(count * agents * agents + 1, np.int32)
    digits = shape.numbering.digits(numbers).T.ravel()
    scratch = np.empty(agents, np.int64), np.empty(agents, np.int64)
    tables = ends, _voters(shape), *_orders(agents)
    runner(_write_lists, True)(
        agents, 2 * shape.pairs, *tables, digits, states, *scratch, indptr, neighbours, mates
    )
    return Matching.from_mates(Instance.from_arrays(indptr, neighbours[: indptr[-1]]), mates)


def case_of(shape: Shape, number: int, seed: int) -> Case:
    """One pattern, with the lists that it has in every union."""
    matching = disjoint_union(shape, np.array([number], np.int64), seed)
    names = list(map(agent_name, range(shape.agents)))
    lists = matching.instance.to_dict().values()
    return Case(
        {name: [names[v] for v in choices] for name, choices in zip(names, lists, strict=True)},
        [(names[u], names[v]) for u, v in matching.index_pairs.tolist()],
    )


@cache
def _voters(shape: Shape) -> Ints:
    """Who votes for an edge, by its slot, its digit and the toss of a coin."""
    by_singles = (
        [(_NEITHER, _NEITHER), (_FIRST, _SECOND), (_BOTH, _BOTH)],
        # Singles come last, and vote for any partner.
        [(_SECOND, _SECOND), (_BOTH, _BOTH)],
        [(_BOTH, _BOTH)],
    )
    voters = np.zeros((len(shape.slots), 4, 2), np.int64)
    for slot, ends in enumerate(shape.slots):
        ways = by_singles[sum(end >= 2 * shape.pairs for end in ends)]
        voters[slot, 1 : len(ways) + 1] = ways
    return voters.ravel()


@cache
def _orders(agents: int) -> tuple[Ints, Ints]:
    """Every order of the agents, and its inverse."""
    orders = np.array(list(permutations(range(agents))), np.uint8)
    return orders.ravel(), orders.argsort(axis=1).astype(np.uint8).ravel()


def _write_lists(
    agents: int,
    matched: int,
    ends: Ints,
    voters: Ints,
    orders: Ints,
    inverses: Ints,
    digits: Ints,
    states: Ints,
    listed: Ints,
    wanted: Ints,
    indptr: Ints,
    neighbours: Ints,
    mates: Ints,
) -> None:
    """`listed` and `wanted` are scratch: per agent, its edges and those that it votes for, as bits.

    Digits cannot be predicted, so every entry is written, and counts only if it belongs there.
    """
    slots, order_count, size = len(ends) // 2, len(orders) // agents, 0
    for pattern in range(len(states)):
        coins = state = _next(_next(states[pattern]))
        for agent in range(agents):
            listed[agent] = wanted[agent] = 0
        for slot in range(slots):
            u, v = ends[unsigned(2 * slot)], ends[unsigned(2 * slot + 1)]
            digit = digits[unsigned(pattern * slots + slot)]
            votes = voters[unsigned(8 * slot + 2 * digit + (coins >> slot & 1))]
            listed[unsigned(u)] |= (digit > 0) << v
            listed[unsigned(v)] |= (digit > 0) << u
            wanted[unsigned(u)] |= (votes & _FIRST > 0) << v
            wanted[unsigned(v)] |= (votes & _SECOND > 0) << u
        state = _next(state)
        names, first = (state * order_count >> 31) * agents, pattern * agents
        for name in range(agents):
            agent, state = inverses[unsigned(names + name)], _next(state)
            order, above = (state * order_count >> 31) * agents, wanted[agent]
            mate = first + orders[unsigned(names + (agent ^ 1))] if agent < matched else SINGLE
            below = listed[agent] & ~above
            for chosen in (above, below):
                for place in range(agents):
                    other = orders[unsigned(order + place)]
                    neighbours[unsigned(size)] = first + orders[unsigned(names + other)]
                    size += chosen >> other & 1
                neighbours[unsigned(size)] = mate
                size += mate != SINGLE
            size -= mate != SINGLE
            indptr[unsigned(first + name + 1)], mates[unsigned(first + name)] = size, mate


@inlined
def _next(state: int) -> int:
    return state * _MULTIPLIER % _MODULUS
