from collections import Counter

import pytest

from certify import check
from certify.verification.two_sided import ask_case_split, ask_labels
from tests.combinatorial.two_sided.small_markets import cases


@pytest.fixture(scope="module")
def small_cases():
    return list(cases(range(400)))


def checked(matching, answer):
    """The report on the certificate, after a trip through its JSON form."""
    report = check(matching.instance, matching, answer.certificate)
    assert report.violations == ()
    assert answer.certificate.popular == answer.popular
    return report


def rival_of(matching, answer):
    names = matching.instance.names.values
    return frozenset(tuple(sorted((names[u], names[v]))) for u, v in answer.certificate.rival)


def compare_verdict(market, claim, margin):
    matching = market.matching(claim)
    answer, plain = ask_labels(matching), not matching.instance.has_quotas
    report, certificate = checked(matching, answer), answer.certificate
    assert answer.popular == (margin == 0)
    assert answer.stable == market.is_stable(claim)
    assert answer.fractionally_popular == (answer.popular if plain else None)
    if not answer.popular:
        assert market.lead(rival_of(matching, answer), claim) > 0
        return "rival"
    if plain:
        assert (certificate.version, report.objective) == (1, 0)
        return "dual"
    if (certificate.labels.tags >= 0).any():
        return "tags"
    return "labels" if abs(certificate.labels.levels).max(initial=0) <= 1 else "levels"


def compare_margin(market, claim, margin):
    matching = market.matching(claim)
    answer = ask_case_split(matching)
    checked(matching, answer)
    assert (answer.margin, answer.margin_bounds) == (margin, None)
    if margin:
        assert market.lead(rival_of(matching, answer), claim) == answer.certificate.margin == margin
    return len(answer.certificate.cases or ())


def test_verdicts_agree_with_the_definition(small_cases):
    kinds = Counter(compare_verdict(*case) for case in small_cases)
    assert len(kinds) == 5
    assert min(kinds.values()) >= 5


def test_margins_agree_with_the_definition(small_cases):
    steps = Counter(compare_margin(*case) for case in small_cases)
    assert steps[3] >= 10


def test_compiled_kernels_give_the_same_certificates(small_cases):
    for market, claim, _ in small_cases[::7]:
        matching = market.matching(claim)
        for ask in (ask_labels, ask_case_split):
            slow, fast = (ask(matching, compiled) for compiled in (False, True))
            assert slow.certificate.to_json() == fast.certificate.to_json()
            assert slow.stable == fast.stable
