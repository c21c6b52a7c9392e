"""Arbitrary certificates of version 2: the checkers against each other, and against brute force."""

import random
from collections import Counter
from functools import cache

import numpy as np
import pytest

from certify import Matching
from certify.checker.popularity.ballots import exchanges
from certify.checker.popularity.seats import Offers, Seats
from certify.model import arrays
from tests.certify.checker.popularity.both import popular, unpopular
from tests.certify.checker.popularity.quotas import Market, partners, random_market, ranks


@pytest.fixture(params=range(100))
def seed(request, monkeypatch):
    """With odd seeds, small markets cross the borders between blocks, as large ones do."""
    if request.param % 2:
        monkeypatch.setattr(arrays, "BLOCK_ARCS", 3)
    return request.param


@cache
def market_and_margin(seed, side_a):
    market = random_market(random.Random(seed), side_a)
    return market, market.margin()


@cache
def market_and_rival(seed):
    rng = random.Random(seed)
    market = random_market(rng, "abcde")
    return market, rng.choice([*market.matchings()])


def test_leads_and_stability_follow_the_definition(seed):
    market, rival = market_and_rival(seed)
    matching, lead = Matching(market.instance, market.pairs), market.lead(rival)
    report, rejection = market.opinions(unpopular(rival=rival))
    assert report.rival_lead == lead
    assert rejection == (None if lead > 0 else f"the rival's lead {lead} is no win")
    votes = exchanges(matching, Matching(matching.instance, rival))
    assert sum(exchange.vote for own in votes.values() for exchange in own) == lead

    def wants(u, v):
        held, rank = partners(market.pairs, u), ranks(market.lists.get(u, []))
        has_room = len(held) < market.capacities[u]
        return v not in held and (has_room or any(rank[v] < rank[w] for w in held if rank))

    edges = [(u, v) for u in market.lists for v in ranks(market.lists[u])]
    assert Seats(matching).is_stable() != any(wants(u, v) and wants(v, u) for u, v in edges)


def judge_labels(seed):
    """For some random labels: whether the matching is popular, and whether both checkers agree."""
    rng, (market, margin) = random.Random(seed), market_and_margin(seed, "abc")
    tags = [None, None, *market.capacities]
    for _ in range(12):
        rows = [[*pair, rng.randint(-1, 2), rng.choice(tags)] for pair in market.pairs]
        side_a = list(rng.choice(["abc", "gh"]))
        yield margin == 0, market.accepts(popular(version=2, side_a=side_a, labels=rows))


def test_labels_pass_only_for_popular_matchings(seed):
    assert (False, True) not in judge_labels(seed)


def judge_cases(seed):
    """For some random duals, by how much their bound exceeds the margin."""
    rng, (market, margin) = random.Random(seed), market_and_margin(seed, "abcd")

    def leaf(scale):
        draws = [(rng.randint(-2, 2) * scale, rng.random() < 0.1) for _ in market.pairs]
        alpha = [[*pair, x, more - x] for pair, (x, more) in zip(market.pairs, draws, strict=True)]
        return {"alpha": alpha, "beta": {rng.choice("abgh"): rng.randint(0, 2)}}

    for scale in (0, 1, 1, rng.choice([3, 4, 60, 2**55, 2**60, 10**20])):
        first, second, third = (leaf(scale) for _ in range(3))
        steps = [{"split": "g"}, first, {"split": rng.choice("ah")}, second, third]
        report, rejection = market.opinions(popular(version=2, cases=steps))
        too_large = f"the bound {report.case_bound} of a case is too large"
        assert rejection == (too_large if report.case_bound else None)
        yield report.case_bound - margin


def test_both_checkers_find_the_same_bound_and_no_rival_beats_it(seed):
    assert min(judge_cases(seed)) >= 0


def test_the_seeds_reach_every_outcome():
    seen = Counter(outcome for seed in range(40) for outcome in judge_labels(seed))
    assert min(seen[True, True], seen[True, False], seen[False, False]) >= 10
    assert sum(0 in judge_cases(seed) for seed in range(25)) >= 2


@pytest.mark.parametrize("power", [2, 3, 7, 11, 12, 24, 27, 28, *range(44, 65)])
def test_no_bound_overflows_or_is_rounded(power):
    """Five pairs have a low alpha on side A and five on side B, so 25 edges fall far short."""
    side_a, side_b, large = list(range(10)), list(range(10, 20)), 2**power - 3
    lists = dict.fromkeys(side_a, side_b) | dict.fromkeys(side_b, side_a)
    lists |= {v: [] for v in range(20, 20 + 200 * (power % 2))}
    rows = [[a, a + 10, (-1) ** a * large, -((-1) ** a) * large] for a in side_a]
    market = Market(lists, [row[:2] for row in rows], {}, {})
    report, rejection = market.opinions(popular(version=2, cases=[{"alpha": rows, "beta": {}}]))
    assert rejection == f"the bound {report.case_bound} of a case is too large"


def test_an_edge_that_is_just_covered_does_not_fall_short():
    market = Market(
        {"a": ["h", "g"], "b": ["h"], "g": ["a"], "h": ["b", "a"]}, ["ag", "bh"], {}, {}
    )
    seats, zeros = Seats(Matching(market.instance, map(tuple, market.pairs))), np.zeros(4, int)
    offers = Offers(seats, zeros, zeros, seats.free > 0)
    assert [len(arcs) for _, _, arcs, _ in offers.uncovered_edges()] == [0]
