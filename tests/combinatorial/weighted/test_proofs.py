"""Margins and best scores, each proved by a rival and a dual of the same value."""

import random
from functools import cache

import pytest

from certify import Instance, Matching
from certify.certificates.popularity import Scoring
from certify.checker import check_certificate
from certify.checker.popularity.dual import check_dual
from certify.checker.popularity.votes import Votes
from certify.checker.report import Findings
from certify.model.matching import pairs_of_mates
from certify.verification.weighted import ask_weighted, dual_of, weighted_market
from combinatorial.weighted import find_best_score, find_margin
from tests.cases import one_sided_case, planted_case, random_case, with_ties
from tests.combinatorial.weighted.test_margin import tied_planted_case


def two_sided_case(rng):
    lists, pairs = random_case(rng, 14)
    side = {v: rng.random() < 0.5 for v in lists}
    lists = {v: with_ties(rng, [w for w in lists[v] if side[w] != side[v]]) for v in lists}
    return lists, [(v, w) for v, w in pairs if side[v] != side[w]]


MAKERS = {
    "strict": lambda rng: planted_case(rng, 16, flips=rng.randint(0, 2)),
    "tied": lambda rng: random_case(rng, 12, ties=True),
    "tied and planted": lambda rng: tied_planted_case(rng, 16),
    "two sides": two_sided_case,
    "one-sided": one_sided_case,
}


@cache
def matchings(kind, batch):
    """Each drawn matching, and its best rival, which is often popular."""
    rng, found = random.Random(f"{kind} {batch}"), []
    for _ in range(4):
        lists, pairs, capacities = (*MAKERS[kind](rng), None)[:3]
        instance = Instance(lists, one_sided=bool(capacities), capacities=capacities)
        found.append(Matching(instance, pairs))
        if (rival := ask_weighted(found[-1]).certificate.rival) is not None:
            found.append(Matching.from_index_pairs(instance, rival))
    return found


@pytest.mark.parametrize("batch", range(10))
@pytest.mark.parametrize("kind", MAKERS)
def test_every_margin_is_proved(kind, batch):
    for matching in matchings(kind, batch):
        answer = ask_weighted(matching)
        report, dual = check_certificate(matching, answer.certificate), answer.certificate.dual
        assert report.violations == ()
        found = find_margin(weighted_market(matching))
        assert (found.rival.tolist() == matching.mates.tolist()) == answer.popular
        assert answer.popular or found.fractional_rival is None
        assert report.objective == answer.margin == (report.rival_lead or 0)
        assert answer.fractionally_popular == (answer.popular and len(dual.y) == 0)
        assert answer.stable == (None if kind == "one-sided" else Votes(matching).is_stable())
        if kind in ("two sides", "one-sided"):
            assert (dual.scale, len(dual.y)) == (1, 0)


@pytest.mark.parametrize("scoring", [(2, 2, 1), (1, 1, 17), (3, 2, 0), (1, 0, 0), (2, 7, 0)])
@pytest.mark.parametrize("kind", MAKERS)
def test_every_best_score_is_proved(kind, scoring):
    in_favour, against, bonus = scoring
    for matching in matchings(kind, sum(scoring) % 10):
        best, findings = find_best_score(weighted_market(matching), *scoring), Findings()
        votes = Votes(matching, Scoring(*scoring))
        objective = check_dual(votes, dual_of(best), False, findings)
        rival = Matching.from_index_pairs(matching.instance, pairs_of_mates(best.rival))
        ballot = Votes(matching).ballot(rival)
        score = in_favour * (ballot > 0).sum() - against * (ballot < 0).sum() + bonus * len(rival)
        assert (findings.shown, objective) == ([], score)
        assert type(best.score) is int
        assert best.score == score - bonus * len(matching)


@pytest.mark.parametrize("way", [None, True])
@pytest.mark.parametrize("kind", MAKERS)
def test_every_kernel_runs_the_way_that_was_chosen(ways, kind, way):
    for market in map(weighted_market, matchings(kind, 0)):
        find_margin(market, way)
        find_best_score(market, 2, 2, 1, way)
    assert ways == {bool(way)}


def test_a_market_without_agents_has_the_margin_0():
    assert ask_weighted(Matching(Instance({}), [])).margin == 0
