"""Without quotas, a proof is valid only where brute force finds nothing, and then one is."""

import copy
import random
from collections import Counter
from itertools import combinations, permutations

import pytest

from certify import check_none, find
from tests.brute_force import all_matchings, is_stable, lead
from tests.certify.checker.nonexistence.test_proofs import HEAD, PARTITION
from tests.certify.finding.cases import random_case


def refuted_cases():
    cases = (random_case(k, seed) for k in ("roommates", "ties", "one-sided") for seed in range(40))
    return [
        (case, found.certificate.to_dict()) for case in cases if not (found := find(case.instance))
    ]


def test_rivals_without_cases_are_valid_exactly_when_they_beat_everything():
    rng, seen = random.Random(0), Counter()
    for case, document in refuted_cases():
        del document["cases"]
        matchings = list(all_matchings(case.lists, case.capacities))
        for rivals in (document["rivals"], document["rivals"][1:], rng.sample(matchings, 3)):
            suffice = all(any(lead(case.lists, n, m) > 0 for n in rivals) for m in matchings)
            assert check_none(case.instance, document | {"rivals": rivals}).valid == suffice
            seen[suffice] += 1
    assert min(seen[True], seen[False]) >= 10


def test_no_proof_survives_a_change_that_makes_a_matching_popular():
    rng, changed = random.Random(0), 0
    for case, document in refuted_cases():
        for _ in range(6):
            lists = copy.deepcopy(case.lists)
            rng.shuffle(lists[rng.choice(list(lists))])
            other = type(case)(lists, case.capacities)
            if other.popular:
                assert not check_none(other.instance, document).valid
                changed += 1
    assert changed >= 20


@pytest.mark.parametrize("kind", ["one-sided", "one-sided-ties"])
def test_some_crowd_is_valid_exactly_when_no_matching_is_popular(kind):
    for case in (random_case(kind, seed) for seed in range(40)):
        firsts = {voter: row[:1] for voter, row in with_seats(case).items()}
        largest = max(all_matchings(firsts, case.capacities), key=len)
        documents = (
            HEAD | {"crowd": crowd, "first_choices": largest}
            for size in range(len(case.lists))
            for crowd in combinations(case.lists, size + 1)
        )
        assert any(check_none(case.instance, d) for d in documents) == (not case.popular), case


def with_seats(case):
    def seated(entry):
        return [i for i in (entry if isinstance(entry, list) else [entry]) if case.capacities[i]]

    return {voter: list(filter(None, map(seated, row))) for voter, row in case.lists.items()}


def test_some_partition_is_valid_exactly_when_no_matching_is_stable():
    seen = Counter()
    for case in (random_case("roommates", seed, most=5) for seed in range(60)):
        stable = any(is_stable(case.lists, pairs) for pairs in all_matchings(case.lists))
        orders = (dict(zip(case.lists, order, strict=True)) for order in permutations(case.lists))
        documents = (PARTITION | {"partition": list(cycles_of(order))} for order in orders)
        assert any(check_none(case.instance, d) for d in documents) == (not stable), case
        seen[stable] += 1
    assert min(seen[True], seen[False]) >= 3


def cycles_of(successors):
    while successors:
        cycle = [next(iter(successors))]
        while (following := successors.pop(cycle[-1])) != cycle[0]:
            cycle.append(following)
        if len(cycle) > 1:
            yield cycle
