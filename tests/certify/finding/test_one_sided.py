from collections import Counter

import pytest

from certify import Matching, check_none, verify
from certify.finding.deadline import Deadline
from certify.finding.exact.bounds import Sought
from certify.finding.exact.search import Search
from certify.finding.one_sided.market import Market
from certify.finding.one_sided.popular import Refuted, popular_seating
from certify.finding.proofs import by_prices
from tests.certify.finding.cases import as_set, random_case

MARKETS = ["one-sided", "one-sided-ties"]


def seat(instance):
    market = Market(instance, Deadline())
    answer = popular_seating(market)
    return answer if isinstance(answer, Refuted) else market.matching(answer.chosen)


@pytest.mark.parametrize("kind", MARKETS)
def test_seating_agrees_with_brute_force(kind):
    refuted = 0
    for seed in range(300):
        case = random_case(kind, seed)
        answer = seat(case.instance)
        assert isinstance(answer, Matching) == bool(case.popular), case
        if case.popular:
            assert as_set(answer) in case.popular, case
            assert len(answer) == max(map(len, case.popular)), case
        else:
            assert check_none(case.instance, by_prices(case.instance, answer)).valid
            refuted += 1
    assert refuted >= 10


@pytest.mark.parametrize("kind", MARKETS)
def test_seating_agrees_with_the_exact_search_on_larger_markets(kind):
    seen = Counter()
    for seed in range(30):
        instance = random_case(kind, seed, most=14).instance
        answer = seat(instance)
        sought = Sought()
        if isinstance(answer, Matching):
            assert verify(instance, answer, engine="matching").popular
            sought = Sought(singles=instance.voters - len(answer) - 1)
        assert next(Search(instance, Deadline()).matchings(sought), None) is None
        seen[isinstance(answer, Matching)] += 1
    assert min(seen[True], seen[False]) >= 3
