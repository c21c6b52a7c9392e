"""Check what engine 3 returns from the definitions, with plain loops."""

from collections import Counter
from fractions import Fraction

from tests import brute_force


def weights_of(case):
    """w_M of every edge (u, v), u < v, and of every loop (v, v)."""
    partner = {u: v for pair in case.pairs for u, v in (pair, pair[::-1])}
    weights = Counter({(item, item): 0 for item in case.capacities or ()})
    for voter, choices in case.lists.items():
        rank = brute_force.ranks_of(choices) | {voter: len(choices)}
        held = rank[partner.get(voter, voter)]
        for other in rank:
            edge = (min(voter, other), max(voter, other))
            weights[edge] += (rank[other] < held) - (rank[other] > held)
    return weights


def weight_of_shares(case, shares):
    """The weight of a fractional matching, which must use real edges and free seats."""
    weights, free = weights_of(case), case.seats
    for u, v, x in shares:
        assert u < v
        assert (u, v) in weights
        assert x in (Fraction(1, 2), 1)
        free[u] -= x
        free[v] -= x
    assert all(seats >= 0 for seats in free.values())
    loops = sum(weights[v, v] * seats for v, seats in free.items())
    return loops + sum(weights[u, v] * x for u, v, x in shares)


def lead_of(case, rival):
    lead = brute_force.lead(case.lists, rival, case.pairs)
    assert weight_of_shares(case, [(u, v, 1) for u, v in rival]) == lead
    return lead


def objective_of(case, dual):
    """The objective of a dual, which must be feasible."""
    sets = [(set(agents), y) for agents, y in dual.odd_sets]
    assert all(len(z) % 2 == 1 and len(z) >= 3 and y > 0 for z, y in sets)
    for (u, v), weight in weights_of(case).items():
        if u == v:
            assert dual.alpha[v] >= weight
        else:
            inside = sum(y for z, y in sets if u in z and v in z)
            assert dual.alpha[u] + dual.alpha[v] + inside >= weight
    agents = sum(dual.alpha[v] * seats for v, seats in case.seats.items())
    return agents + sum(y * (len(z) // 2) for z, y in sets)


def assert_proved(case, solution):
    assert lead_of(case, solution.rival) == solution.margin
    assert objective_of(case, solution.dual) == solution.margin
    assert weight_of_shares(case, solution.fractional_rival) == solution.fractional_optimum
    assert bool(solution.dual.odd_sets) == (solution.fractional_optimum > solution.margin)
