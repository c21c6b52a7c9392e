from collections import Counter

import pytest

from certify import check_none, find
from tests.certify.finding.cases import QUOTA_KINDS, as_set, quota_case


def agrees_with_brute_force(case):
    """Returns what kind of answer it was."""
    for goal in ("any", "largest", "all", "least-unpopular"):
        finding = find(case.instance, goal)
        assert finding.status == ("found" if case.popular else "none"), (case, finding)
        found = [as_set(result.matching) for result in finding.results]
        if not case.popular:
            report = check_none(case.instance, finding.certificate.to_dict())
            assert report.valid, case
            assert (report.verdict == "no-feasible-matching") == (not case.margins), case
        elif goal == "all":
            assert Counter(found) == Counter(case.popular), case
        elif goal == "largest":
            assert len(found[0]) == max(map(len, case.popular)), case
        if found or (case.margins and goal == "least-unpopular"):
            assert case.margins[found[0]] == finding.margin == min(case.margins.values()), case
    return "popular" if case.popular else "unpopular" if case.margins else "infeasible"


@pytest.mark.parametrize("kind", QUOTA_KINDS)
def test_find_agrees_with_brute_force(kind):
    seen = Counter(agrees_with_brute_force(quota_case(kind, seed)) for seed in range(25))
    assert seen["popular"] >= 5
    assert bool(seen["infeasible"]) == ("lower" in kind)
