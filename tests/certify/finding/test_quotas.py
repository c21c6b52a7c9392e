from collections import Counter

import pytest

from certify import InputError, Instance, check_none, find, verify
from certify.finding.quotas.proposals import propose
from certify.generate import generate
from tests.certify.finding.cases import PATH, QUOTA_KINDS, TRIANGLE, as_set, quota_case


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
    seen = Counter(agrees_with_brute_force(quota_case(kind, seed)) for seed in range(25, 55))
    assert seen["popular"] >= 5
    assert seen["infeasible"] or not kind.endswith("lower")
    assert seen["unpopular"] or "one-sided" not in kind


def is_stable(case, pairs):
    def wants(u, v):
        row, held = case.lists[u], [w for pair in pairs if u in pair for w in pair - {u}]
        return len(held) < case.capacities[u] or any(row.index(v) < row.index(w) for w in held)

    edges = [(u, v) for u, row in case.lists.items() for v in row if {u, v} not in pairs]
    return not any(wants(u, v) and wants(v, u) for u, v in edges)


@pytest.mark.parametrize("side", ["first", "second"])
@pytest.mark.parametrize("kind", ["hospitals", "hospitals-lower", "many", "many-lower"])
def test_either_side_proposes(kind, side):
    for seed in range(25):
        case = quota_case(kind, seed)
        stable, largest = (find(case.instance, g, proposing=side) for g in ("stable", "largest"))
        expected = [pairs for pairs in case.margins if is_stable(case, pairs)]
        assert stable.status == ("found" if expected else "none"), case
        assert not expected or as_set(stable.pairs) in expected, case
        if case.margins:
            assert as_set(largest.pairs) in case.popular, case
            assert len(largest.pairs) == max(map(len, case.popular)), case


def test_the_side_that_proposes_is_favoured():
    lists = {"r": ["g", "h"], "s": ["h", "g"], "g": ["s", "r"], "h": ["r", "s"]}
    assert find(lists, "stable", proposing="first").pairs == [("r", "g"), ("s", "h")]
    assert find(lists, "stable", proposing="second").pairs == [("r", "h"), ("s", "g")]


@pytest.mark.parametrize(
    ("lists", "side", "reason"),
    [(PATH, "left", "unknown side 'left'"), (TRIANGLE, "first", "two voting sides and no ties")],
)
def test_a_side_that_cannot_propose(lists, side, reason):
    with pytest.raises(InputError, match=reason):
        find(lists, proposing=side)


def test_the_compiled_proposals_are_the_same():
    instance, _ = generate("random-hospitals", 200, degree=4, lower_quotas=0.5)
    one, other = (propose(instance, instance.sides == 0, -3, 2, c) for c in (False, True))
    assert (one.pairs.tolist(), one.levels.tolist()) == (
        other.pairs.tolist(),
        other.levels.tolist(),
    )


def test_quotas_that_cannot_be_met_name_who_is_short():
    lists = {"r": ["g", "h"], "s": ["k"], "g": ["r"], "h": ["r"], "k": ["s"]}
    finding = find(Instance(lists, lower_quotas={"g": 1, "h": 1, "k": 1}))
    assert finding.certificate.to_dict()["short"] == ["g", "h"]
    assert "together need 2 partners but can have at most 1" in finding.reasons[0]
    assert repr(finding) == "<Finding: no matching meets the lower quotas>"


def test_a_large_market_with_ties_gets_a_verified_matching_or_no_answer():
    seen = set()
    for ties in (0.02, 0.6):
        instance, _ = generate("random-hospitals", 120, degree=4, seats=3, ties=ties)
        finding = find(instance)
        seen.add(finding.status)
        assert not finding or verify(instance, finding.pairs, engine="matching").popular
    assert "found" in seen
    assert "none" not in seen
