"""Arbitrary certificates: the checkers' numbers against sums written out in the plainest way."""

import random
from fractions import Fraction

import numpy as np
import pytest

from certify import Instance, Matching
from certify.certificates.popularity import Dual, Scoring
from certify.checker.popularity import odd_sets, votes
from certify.checker.popularity.dual import check_dual
from certify.checker.report import Findings
from certify.model import arrays
from tests import brute_force
from tests.cases import one_sided_case, random_case
from tests.certify.checker.popularity.both import main_report, opinions, popular, sets, unpopular

SEEDS = range(120)


@pytest.fixture(autouse=True)
def _tiny_blocks(monkeypatch):
    """Small cases then cross the borders between blocks, as large ones do."""
    monkeypatch.setattr(arrays, "BLOCK_ARCS", 7)


def any_case(rng):
    return (
        one_sided_case(rng)
        if rng.random() < 0.25
        else (*random_case(rng, 7, rng.random() < 0.5), None)
    )


def weights_of(lists, pairs):
    """Edges as sets of two agents, and loops as sets of one."""
    partner = {a: b for pair in pairs for a, b in (pair, pair[::-1])}
    weights = {}
    for voter, choices in lists.items():
        rank = brute_force.ranks_of(choices)
        held = rank.get(partner.get(voter), len(choices))
        weights[frozenset([voter])] = -(voter in partner)
        for other, place in rank.items():
            edge = frozenset([voter, other])
            weights[edge] = weights.get(edge, 0) + (place < held) - (place > held)
    return weights


def random_family(rng, agents):
    """Disjoint, nested or crossing odd sets."""
    agents, shape = rng.sample(agents, len(agents)), rng.randrange(3)
    sizes = [rng.randrange(1, len(agents) + 1, 2) for _ in range(rng.randint(0, 5))]
    if shape == 0:
        return [part for part in (agents[:3], agents[3:6]) if len(part) % 2]
    return [agents[:size] if shape == 1 else rng.sample(agents, size) for size in sizes]


@pytest.mark.parametrize("seed", SEEDS)
def test_violated_rows_and_objective_of_any_dual(seed):
    rng = random.Random(seed)
    case = lists, pairs, capacities = any_case(rng)
    seats = dict.fromkeys(lists, 1) | (capacities or {})
    scale, reach = rng.choice([1, 2, 20, 21, 64, 2**40, 2**61, 2**70]), rng.choice([1, 2, 3, 70])
    alpha = {v: Fraction(rng.randint(-reach * scale, reach * scale), scale) for v in seats}
    family = random_family(rng, [v for v in seats if seats[v] < 2])
    y = [Fraction(rng.randint(0, 2 * scale), scale) for _ in family]
    weights = {frozenset([v]): 0 for v in seats} | weights_of(lists, pairs)
    violated = sum(
        sum(alpha[v] for v in row)
        + sum(value for z, value in zip(family, y, strict=True) if len(row) > 1 and row <= set(z))
        < weight
        for row, weight in weights.items()
    )
    objective = sum(seats[v] * alpha[v] for v in seats)
    objective += sum(len(z) // 2 * value for z, value in zip(family, y, strict=True))
    document = popular(
        alpha={str(v): str(value) for v, value in alpha.items()},
        odd_sets=[{"agents": z, "y": str(value)} for z, value in zip(family, y, strict=True)],
    )
    report, rejection = opinions(case, document)
    assert (report.violation_count, report.objective) == (violated + (objective >= 1), objective)
    assert report.valid == (rejection is None)


@pytest.mark.parametrize("seed", SEEDS)
def test_lead_of_any_rival_and_of_any_mix_of_two(seed):
    rng = random.Random(seed)
    case = lists, pairs, capacities = any_case(rng)
    first, second = rng.choices(list(brute_force.all_matchings(lists, capacities)), k=2)
    lead = brute_force.lead(lists, first, pairs)
    report, rejection = opinions(case, unpopular(rival=list(map(list, first))))
    assert (report.rival_lead, report.valid, rejection is None) == (lead, lead > 0, lead > 0)

    named = {end for pair in first + second for end in pair}
    kept = [pair for pair in pairs if named.isdisjoint(pair)]
    mixed = Fraction(
        sum(brute_force.lead(lists, part + kept, pairs) for part in (first, second)), 2
    )
    rows = [[*pair[:: rng.choice([1, -1])], "1/2"] for pair in first + second]
    report, rejection = opinions(
        case, unpopular(rival=list(map(list, first)), fractional_rival=rows)
    )
    assert report.fractional_lead == mixed
    assert report.valid == (rejection is None) == (lead > 0 and mixed > 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_weak_stability(seed):
    lists, pairs, capacities = any_case(random.Random(seed))
    instance = Instance(lists, one_sided=bool(capacities), capacities=capacities)
    if capacities:
        free = {item for item in capacities if capacities[item] > sum(item in p for p in pairs)}
        stable = all(w < 1 or not edge & free for edge, w in weights_of(lists, pairs).items())
    else:
        stable = brute_force.is_stable(lists, pairs)
    assert votes.Votes(Matching(instance, pairs)).is_stable() == stable


@pytest.mark.parametrize(
    ("family", "method"),
    [
        (sets(abc=1, d=1), "_in_disjoint_sets"),
        (sets(abc=1, abcde=1, cba=1, d=1, fgh=1, g=1), "_in_nested_sets"),
        (sets(abc=1, cde=1), "_in_crossing_sets"),
    ],
)
def test_only_crossing_sets_take_the_slow_way(monkeypatch, family, method):
    used, original = [], getattr(odd_sets, method)
    monkeypatch.setattr(odd_sets, method, lambda *args: used.append(method) or original(*args))
    main_report(({name: [] for name in "abcdefgh"}, []), popular(odd_sets=family))
    assert used == [method]


@pytest.mark.parametrize("length", [255, 256, 257])
def test_a_single_prefers_the_last_entry_of_a_long_list(length):
    lists = {"hub": list(range(length))} | {v: ["hub"] for v in range(length)}
    assert main_report((lists, []), unpopular(rival=[["hub", length - 1]])).rival_lead == 2


@pytest.mark.parametrize("scoring", [(2, 2, 1), (1, 1, 3), (1, 1, 20), (30, 1, 0)])
def test_no_weight_overflows_on_any_scale(scoring):
    """Two singles with negative alphas: both loops and their edge are uncovered."""
    ballots = votes.Votes(Matching(Instance({"a": ["b"], "b": ["a"]}), []), Scoring(*scoring))
    nothing = np.zeros(0, np.int64)
    for scale in range(1, 64):
        dual, findings = (
            Dual(np.full(2, -40), np.zeros(1, int), nothing, nothing, scale),
            Findings(),
        )
        check_dual(ballots, dual, False, findings)
        assert findings.count == 3
