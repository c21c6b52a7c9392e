"""Every case of the proof that an augmenting path gives a blocking structure."""

import pytest
from hypothesis import given, settings

import certify
from combinatorial import LIFTING_CASES, dissect, lift
from tests import brute_force
from tests.cases import drawn, from_weights, planted_case, profile, random_case

# The path is 0 1 2 3 4 5 6 7. The pairs 8-9 and 10-11 are off it, and 12 is single.
PAIRS = [(v, v + 1) for v in range(0, 12, 2)]
ALONG = {(1, 2): 0, (3, 4): 0, (5, 6): 0}
CASES = {
    "blocking-edge-at-single": ([(0, 8), (7, 10), (12, 9)], [9, 12]),
    "ends-block": ([(0, 7)], [7, 0, 1, 2, 3, 4, 5, 6]),
    "single-whole-path": ([(7, 8)], [8, 7, 6, 5, 4, 3, 2, 1, 0, 12]),
    "single-last-closes": ([(7, 2)], [7, 2, 3, 4, 5, 6]),
    "single-last-cuts": ([(7, 3)], [7, 3, 2, 1, 0, 12]),
    "whole-path": ([(0, 8), (7, 10)], [8, 0, 1, 2, 3, 4, 5, 6, 7, 10]),
    "first-closes": ([(0, 3), (7, 10)], [3, 0, 1, 2]),
    "last-closes": ([(0, 8), (7, 4)], [7, 4, 5, 6]),
    "first-cuts": ([(0, 4), (7, 10)], [0, 4, 5, 6, 7, 10]),
    "last-cuts": ([(0, 8), (7, 3)], [8, 0, 1, 2, 3, 7]),
    "both-cut": ([(0, 2), (7, 5)], [0, 2, 3, 4, 5, 7]),
    "cuts-cross": ([(0, 4), (7, 3)], [4, 0, 1, 2, 3, 7]),
}


def require_winning(case, graph, structure):
    mates = structure.switch(graph.profile.mates).tolist()
    assert all(mate == -1 or mates[mate] == v for v, mate in enumerate(mates))
    rival = [[v, mate] for v, mate in enumerate(mates) if v < mate]
    assert brute_force.lead(case[0], rival, case[1]) > 0
    claim = {"format": "popularity-certificate", "version": 1, "verdict": "not-popular"}
    blocking = {"kind": structure.kind, "agents": structure.agents.tolist()}
    report = certify.check(*case, claim | {"rival": rival, "blocking_structure": blocking})
    assert report.violations == ()


@pytest.mark.parametrize("name", LIFTING_CASES)
def test_each_case_gives_its_structure(name):
    blocking, agents = CASES[name]
    case = from_weights(13, PAIRS, ALONG | {(12, 0): 0} | dict.fromkeys(blocking, 2))
    anatomy = dissect(profile(*case))
    added = {v: node for node, v in anatomy.blocking_nodes}
    structure = lift(anatomy.graph, [added.get(0, anatomy.u), *range(8), added[7]])
    assert (structure.case, structure.agents.tolist()) == (name, agents)
    require_winning(case, anatomy.graph, structure)


def test_ends_that_share_a_blocker_take_disjoint_blocking_edges():
    case = from_weights(12, PAIRS, ALONG | {(0, 8): 2, (0, 10): 2, (7, 8): 2})
    anatomy = dissect(profile(*case))
    added = {v: node for node, v in anatomy.blocking_nodes}
    structure = lift(anatomy.graph, [added[0], *range(8), added[7]])
    assert structure.agents.tolist() == [10, *range(8), 8]


@given(drawn(planted_case, flips=4) | drawn(random_case))
@settings(max_examples=80)
def test_every_augmenting_path_lifts_to_a_winning_rival(case):
    anatomy = dissect(profile(*case))
    mates = anatomy.graph.mates.tolist()
    arcs = [*anatomy.edges, *(edge[::-1] for edge in anatomy.edges)]
    paths, complete = [[v] for v in anatomy.nodes if mates[v] == -1], []
    for path in paths:
        onward = [y for x, y in arcs if x == path[-1] and y not in path]
        paths += [[*path, y, mates[y]] for y in onward if mates[y] != -1]
        complete += [[*path, y] for y in onward if mates[y] == -1]
    assert bool(complete) == (anatomy.augmenting_path is not None)
    for path in complete[:: len(complete) // 8 + 1]:
        require_winning(case, anatomy.graph, lift(anatomy.graph, path))
