import json
from collections import Counter
from hashlib import sha256

import pytest

import certify
from certify.crosscheck.campaigns.settings import EDITION, Settings
from certify.crosscheck.cases.case import Case, arcs, documents
from certify.crosscheck.cases.families import FAMILIES, near_miss, planted
from certify.crosscheck.cases.randomness import SeededRandom
from certify.crosscheck.comparing.oracle import brute_force_margin, count_votes
from tests import brute_force

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("family", FAMILIES)
def test_a_planted_witness_is_a_proof(family):
    for seed in range(120):
        case = FAMILIES[family](SeededRandom(seed), 2 + seed % 30)
        assert len(case.matching.instance) == 2 + seed % 30
        assert case.witness is None or certify.check(case.instance, case.pairs, case.witness).valid


@pytest.mark.parametrize("family", FAMILIES)
def test_the_oracle_of_campaigns_agrees_with_that_of_the_tests(family):
    margins = set()
    for seed in range(60):
        case = FAMILIES[family](SeededRandom(seed), 2 + seed % 6)
        margin = brute_force.margin_with_quotas(
            case.lists, case.pairs, case.capacities, case.lower_quotas
        )
        assert brute_force_margin(case) == margin
        margins.add(margin > 0)
    assert margins == ({False} if family == "planted" else {False, True})


@pytest.mark.parametrize(
    ("seats", "lower", "by_seats"), [(2, None, 1), (1, None, 0), (2, {"h": 1}, 0)]
)
def test_the_trap_needs_a_free_seat_and_a_seat_that_may_be_emptied(seats, lower, by_seats):
    lists = {"r": ["g", "h"], "s": ["g", "h"], "g": ["r", "s"], "h": ["r", "s"]}
    case = Case(lists, [("r", "h"), ("s", "g")], {"h": seats}, lower_quotas=lower)
    assert (brute_force_margin(case), brute_force_margin(case, by_seats=True)) == (0, by_seats)


def test_many_planted_traps_are_popular_with_no_plain_dual():
    cases = [FAMILIES["empty-seat"](SeededRandom(seed), 8) for seed in range(60)]
    assert (
        sum(brute_force_margin(c, by_seats=True) > brute_force_margin(c) == 0 for c in cases) > 20
    )


def test_a_near_miss_is_one_vote_from_a_popular_matching():
    unpopular = [c for s in range(40) if brute_force_margin(c := near_miss(SeededRandom(s), 7))]
    assert len(unpopular) > 20
    for case in unpopular:
        votes = count_votes(case)
        margins = [
            brute_force.margin(case.lists | {u: sorted(case.lists[u], key=v.__eq__)}, case.pairs)
            for u, v in arcs(case)
            if votes[u][v] > 0
        ]
        assert 0 in margins


def test_planted_cases_always_have_a_witness():
    assert all(planted(SeededRandom(seed), 1 + seed).witness for seed in range(30))


def test_sizes_reach_both_ends_and_lean_to_the_small_one():
    rng = SeededRandom(0)
    sizes = Counter(rng.size(7, 200) for _ in range(50_000))
    assert (min(sizes), max(sizes)) == (7, 200)
    assert sizes[7] > sizes[14] > sizes[50] > sizes[200]


def test_the_cases_of_an_edition_never_change():
    """Stored state and published figures name their cases by seed. If this fails, raise EDITION."""
    chunks = [Settings(thin=3).chunk(n) for n in range(8)]
    chunks += [Settings(exhaustive=6, thin=3).chunk(n) for n in (6, 15, 2000)]
    drawn = [(d.group, d.costly, documents(d.case)) for chunk in chunks for d in chunk]
    assert (EDITION, sha256(json.dumps(drawn).encode()).hexdigest()[:12]) == (1, "6af4795c0b6a")
