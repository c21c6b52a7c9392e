from collections import Counter

import pytest

from certify import check
from certify.verification.two_sided import ask_case_split, ask_labels
from tests.combinatorial.two_sided.small_markets import cases

# In short runs, so that a fault shows before all the brute force is done.
each_run = pytest.mark.parametrize("seeds", [range(s, s + 60) for s in range(0, 300, 60)], ids=str)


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


@each_run
def test_verdicts_agree_with_the_definition(seeds):
    kinds = Counter(compare_verdict(*case) for seed in seeds for case in cases(seed))
    assert min(kinds["rival"], kinds["dual"], kinds["labels"]) >= 3
    assert kinds["tags"] + kinds["levels"] >= 1


@each_run
def test_margins_agree_with_the_definition(seeds):
    steps = Counter(compare_margin(*case) for seed in seeds for case in cases(seed))
    assert max(steps) >= 3
