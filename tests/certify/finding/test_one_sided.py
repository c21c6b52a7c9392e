from collections import Counter

import pytest

from certify import Matching, check_none, verify
from certify.finding.deadline import Deadline
from certify.finding.exact.bounds import Sought
from certify.finding.exact.search import Search
from certify.finding.one_sided import allocate
from certify.finding.proofs import by_hall_set
from tests.certify.finding.cases import as_set, random_case

MARKETS = ["one-sided", "one-sided-ties"]


@pytest.mark.parametrize("kind", MARKETS)
def test_allocation_agrees_with_brute_force(kind):
    refuted = 0
    for seed in range(300):
        case = random_case(kind, seed)
        answer = allocate(case.instance, Deadline())
        assert isinstance(answer, Matching) == bool(case.popular), case
        if case.popular:
            assert as_set(answer) in case.popular, case
            assert len(answer) == max(map(len, case.popular)), case
        else:
            assert check_none(case.instance, by_hall_set(case.instance, answer)).valid
            refuted += 1
    assert refuted >= 10


@pytest.mark.parametrize("kind", MARKETS)
def test_allocation_agrees_with_the_exact_search_on_larger_markets(kind):
    seen = Counter()
    for seed in range(30):
        instance = random_case(kind, seed, most=14).instance
        answer = allocate(instance, Deadline())
        sought = Sought()
        if isinstance(answer, Matching):
            assert verify(instance, answer, engine="matching").popular
            sought = Sought(singles=instance.voters - len(answer) - 1)
        assert next(Search(instance, Deadline()).matchings(sought), None) is None
        seen[isinstance(answer, Matching)] += 1
    assert min(seen[True], seen[False]) >= 3
