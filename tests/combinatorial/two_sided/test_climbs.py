"""Markets too large for brute force. The checker judges each step from a matching to its rival."""

import random
from collections import Counter
from functools import cache

import pytest

from certify import Matching
from certify.checker import check_certificate
from certify.checker.popularity.seats import Seats
from certify.verification.two_sided import ask_case_split, ask_labels
from tests.cases import with_ties
from tests.combinatorial.two_sided.small_markets import SmallMarket


def first_matching(seed):
    rng = random.Random(seed)
    side_a = [f"a{i}" for i in range(rng.randint(3, 14))]
    side_b = [f"b{i}" for i in range(rng.randint(2, 7))]
    edges = [(a, b) for a in side_a for b in side_b if rng.random() < 0.6] or [("a0", "b0")]
    one_sided, tied, seats = seed % 4 == 0, seed % 3 == 0, {}
    lists = {}
    for voter in side_a if one_sided else rng.sample(side_a + side_b, len(side_a + side_b)):
        choices = [a if b == voter else b for a, b in edges if voter in (a, b)]
        rng.shuffle(choices)
        lists[voter] = with_ties(rng, choices) if tied else choices
    for side in (side_a, side_b):
        choices = rng.choice([[1], [1, 2], [0, 2, 3, 5]])
        seats |= {v: rng.choice(choices) for v in side if v in lists or any(v in e for e in edges)}
    loads, pairs = Counter(), []
    for edge in rng.sample(edges, len(edges)):
        if all(loads[v] < seats[v] for v in edge) and rng.random() < 0.8:
            pairs.append(edge)
            loads.update(edge)
    lower = {v: loads[v] - (rng.random() < 0.3) for v in loads if seed % 5 < 2}
    return SmallMarket(lists, one_sided, seats, lower).matching(pairs)


@cache
def climb(seed):
    """The first matching, and up to three that each beat the one before by the most."""
    matchings = [first_matching(seed)]
    for _ in range(3):
        if (rival := ask_case_split(matchings[-1]).certificate.rival) is not None:
            matchings.append(Matching.from_index_pairs(matchings[0].instance, rival))
    return [(matching, Seats(matching).is_stable()) for matching in matchings]


@pytest.mark.parametrize("seed", range(100))
def test_every_verdict_is_proved(seed):
    for matching, stable in climb(seed):
        answer = ask_labels(matching)
        assert check_certificate(matching, answer.certificate).violations == ()
        assert (answer.popular, answer.stable) == (answer.certificate.popular, stable)


@pytest.mark.parametrize("seed", range(60))
def test_every_margin_is_proved(seed):
    for matching, _ in climb(seed)[:2]:
        answer = ask_case_split(matching)
        report = check_certificate(matching, answer.certificate)
        assert report.violations == ()
        assert answer.margin == (report.rival_lead or 0) == (report.case_bound or 0)


@pytest.mark.parametrize("way", [None, True])
@pytest.mark.parametrize("seeds", [range(8), range(8, 16)])
def test_every_kernel_runs_the_way_that_was_chosen(ways, way, seeds):
    matchings = [matching for seed in seeds for matching, _ in climb(seed)[:2]]
    for matching in matchings:
        ask_case_split(matching, way)
    assert ways == {bool(way)}
