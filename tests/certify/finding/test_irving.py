import warnings
from collections import Counter

import numpy as np
import pytest

from certify import Matching, check_none, find, verify
from certify.finding.irving import stable_partition
from certify.finding.proofs import by_partition
from certify.generate import generate
from tests.brute_force import all_matchings, is_stable
from tests.certify.finding.cases import as_set, random_case


@pytest.mark.parametrize("compiled", [False, True])
def test_stable_matchings_agree_with_brute_force(compiled):
    seen = Counter()
    for seed in range(300):
        case = random_case("roommates", seed)
        stable = {as_set(m) for m in all_matchings(case.lists) if is_stable(case.lists, m)}
        partition = stable_partition(case.instance, compiled=compiled)
        assert partition.in_odd_cycle.any() == (not stable), case
        if stable:
            assert as_set(Matching.from_mates(case.instance, partition.successors)) in stable
        seen[bool(stable)] += 1
    assert min(seen[True], seen[False]) >= 30


@pytest.mark.parametrize("kind", ["roommates", "two-sided"])
def test_the_doubled_form_gives_a_largest_popular_matching(kind):
    settled = 0
    for seed in range(200):
        case = random_case(kind, seed)
        partition = stable_partition(case.instance, doubled=True)
        if not partition.in_odd_cycle.any():
            pairs = as_set(Matching.from_mates(case.instance, partition.successors))
            assert pairs in case.popular, case
            assert len(pairs) == max(map(len, case.popular)), case
            settled += 1
    assert settled == 200 if kind == "two-sided" else 50 < settled < 200


@pytest.mark.parametrize("doubled", [False, True])
def test_long_rotations_end_in_a_proof_and_both_forms_of_the_kernel_agree(doubled):
    for seed in range(60):
        instance, _ = generate("random", 40 + seed, degree=(6, 20, 200)[seed % 3], seed=seed)
        plain, compiled = (stable_partition(instance, doubled, flag) for flag in (False, True))
        for field in ("successors", "in_odd_cycle", "signs"):
            assert np.array_equal(getattr(plain, field), getattr(compiled, field))
        if not plain.in_odd_cycle.any():
            result = verify(instance, Matching.from_mates(instance, plain.successors))
            assert result.popular if doubled else result.stable
        elif not doubled:
            assert check_none(instance, by_partition(instance, plain)).valid


def test_a_large_two_sided_instance_needs_no_search():
    instance, _ = generate("two-sided", 5_000, degree=4)
    largest, stable = find(instance, "largest"), find(instance, "stable")
    assert largest.reasons[0] == "Found by Irving's algorithm on the doubled instance."
    assert len(largest.pairs) > len(stable.pairs)


def test_existence_agrees_with_the_matching_package():
    games = pytest.importorskip("matching.games")
    seen = Counter()
    for seed in range(150):
        agents = 4 + seed % 12 * 2
        lists = generate("random", agents, degree=agents - 1, seed=seed)[0].to_dict()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            theirs = games.StableRoommates.create_from_dictionary(lists).solve()
        mates = {player.name: mate and mate.name for player, mate in theirs.items()}
        is_matching = all(mate is not None and mates[mate] == v for v, mate in mates.items())
        status = find(lists, "stable").status
        if is_matching and is_stable(lists, list(mates.items())):
            assert status == "found", seed
            seen["both"] += 1
        seen[status] += 1
    assert seen["both"] >= 50
    assert seen["none"] >= 10
