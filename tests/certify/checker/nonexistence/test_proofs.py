"""Each rule of the checker, with a certificate that breaks it."""

import copy
import random
from collections import Counter
from itertools import combinations, permutations

import pytest

from certify import InputError, Instance, check_none, find
from tests.brute_force import all_matchings, is_stable, lead
from tests.certify.finding.cases import NO_STABLE, PATH, SAME_LISTS, TRIANGLE, random_case

HEAD = {"format": "nonexistence-certificate", "version": 1, "verdict": "no-popular-matching"}


def bound(weights, y=2, members="abc", **alpha):
    alpha = dict.fromkeys("abc", -1) | alpha
    return {"weights": weights, "alpha": alpha, "odd_sets": [{"agents": list(members), "y": y}]}


STEPS = [
    {"split": ["c", "a"]},
    bound([1, 0, 0]),
    {"split": ["c", "b"]},
    {"weights": [0, 1, 0], "alpha": {"a": -1, "b": 3, "c": -3}},
    {"weights": [0, 0, 1], "alpha": {"c": -1}},
]
RIVALS = HEAD | {"rivals": [[["a", "b"]], [["a", "c"]], [["b", "c"]]], "cases": STEPS}
CROWD = HEAD | {"crowd": ["a", "b", "c"], "first_choices": [["a", "x"]]}
PARTITION = HEAD | {"verdict": "no-stable-matching", "partition": [["a", "b", "c"]]}
MARKET = Instance(SAME_LISTS, one_sided=True)
WITH_PAIR = TRIANGLE | {"d": ["e"], "e": ["d"]}


def with_bound(step):
    return RIVALS | {"cases": [STEPS[0], step, *STEPS[2:]]}


def market(**seats):
    return Instance(SAME_LISTS, one_sided=True, capacities=seats)


@pytest.mark.parametrize(
    ("instance", "document"),
    [
        (TRIANGLE, RIVALS),
        (WITH_PAIR, RIVALS | {"agents": ["a", "b", "c"]}),
        (MARKET, CROWD),
        (market(z=5), CROWD),
        (TRIANGLE, PARTITION),
        (NO_STABLE, PARTITION),
    ],
)
def test_proofs_written_by_hand_hold(instance, document):
    assert check_none(instance, document).violations == ()


PART = RIVALS | {"agents": ["a", "b", "c"]}
BROKEN = [
    ("unknown-agent", TRIANGLE, RIVALS | {"agents": ["a", "b", "c", "q"]}),
    ("open-part", NO_STABLE, PART),
    ("open-part", MARKET, HEAD | {"agents": ["x"], "rivals": [], "cases": []}),
    ("outsider", WITH_PAIR, PART | {"rivals": [[["a", "b"], ["d", "e"]], [], []]}),
    ("outsider", WITH_PAIR, PART | with_bound(bound([1, 0, 0], d=-9))),
    ("no-matching", TRIANGLE, RIVALS | {"rivals": [[["a", "b"], ["b", "c"]], [], []]}),
    ("split", TRIANGLE, with_bound({"split": ["c", "b"]})),
    ("open-case", TRIANGLE, RIVALS | {"cases": STEPS[:-1]}),
    ("open-case", TRIANGLE, RIVALS | {"cases": []}),
    ("extra-case", TRIANGLE, RIVALS | {"cases": [*STEPS, STEPS[-1]]}),
    ("negative-weight", TRIANGLE, with_bound(bound([1, -1, 0]))),
    ("negative-y", TRIANGLE, with_bound(bound([1, 0, 0], y=-1))),
    ("odd-set", TRIANGLE, with_bound(bound([1, 0, 0], members="ac"))),
    ("odd-set", TRIANGLE, with_bound(bound([1, 0, 0], members="aac"))),
    ("odd-set", market(x=2), HEAD | {"rivals": [], "cases": [bound([], members="abx")]}),
    ("negative-item", MARKET, HEAD | {"rivals": [], "cases": [bound([], x=-1)]}),
    ("uncovered", TRIANGLE, with_bound(bound([1, 0, 0], y=1))),
    ("uncovered", TRIANGLE, with_bound(bound([1, 0, 0], b=-2))),
    ("uncovered", NO_STABLE, RIVALS),
    ("objective", TRIANGLE, with_bound(bound([1, 0, 0], y=3))),
    ("objective", TRIANGLE, with_bound({"weights": [0, 0, 0]})),
    ("objective", {}, HEAD | {"rivals": [], "cases": [{"weights": []}]}),
    ("unbeaten", TRIANGLE, HEAD | {"rivals": RIVALS["rivals"][:2]}),
    ("unbeaten", TRIANGLE, HEAD | {"rivals": []}),
    ("unbeaten", TRIANGLE, HEAD | {"agents": [], "rivals": [[]]}),
    ("wrong-kind", TRIANGLE, CROWD | {"first_choices": []}),
    ("not-first", MARKET, CROWD | {"first_choices": [["a", "y"]]}),
    ("not-largest", MARKET, CROWD | {"first_choices": []}),
    ("not-largest", market(x=2), CROWD),
    ("may-be-single", market(y=0, z=0), CROWD),
    ("may-be-single", MARKET, CROWD | {"crowd": ["a", "b", "z"]}),
    ("room", MARKET, CROWD | {"crowd": ["a", "b", "b"]}),
    ("room", MARKET, CROWD | {"crowd": []}),
    ("room", market(y=2), CROWD),
    ("wrong-kind", TRIANGLE | {"a": [["b", "c"]]}, PARTITION),
    ("wrong-kind", MARKET, PARTITION),
    ("repeated-member", TRIANGLE, PARTITION | {"partition": [["a"]]}),
    ("repeated-member", TRIANGLE, PARTITION | {"partition": [["a", "b", "c"], ["a", "b"]]}),
    ("no-edge", PATH, PARTITION),
    ("backwards", TRIANGLE, PARTITION | {"partition": [["c", "b", "a"]]}),
    ("blocked", TRIANGLE | {"a": ["b", "d", "c"], "d": ["a"]}, PARTITION),
    ("no-odd-cycle", PATH, PARTITION | {"partition": [["b", "c"]]}),
]


@pytest.mark.parametrize(("rule", "instance", "document"), BROKEN, ids=[row[0] for row in BROKEN])
def test_each_rule_rejects(rule, instance, document):
    report = check_none(instance, document)
    assert [violation.rule for violation in report.violations] == [rule]
    assert not report


def test_a_violation_shows_its_arithmetic():
    (violation,) = check_none(TRIANGLE, with_bound(bound([1, 0, 0], y=1))).violations
    assert violation.message == "step 2: 'a'-'b' earns 0, but the dual gives -1"


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        ([], "JSON object"),
        (
            RIVALS | {"format": "popularity-certificate"},
            '"format" must be "nonexistence-certificate"',
        ),
        (RIVALS | {"version": 3}, '"version" must be from 1 to 2'),
        (RIVALS | {"version": True}, '"version" must be from 1 to 2'),
        (RIVALS | {"verdict": ["none"]}, '"verdict" must be'),
        (HEAD, '"rivals" must hold a list'),
        (RIVALS | {"rivals": [[["a"]], [], []]}, "a rival holds .* not a list of 2"),
        (RIVALS | {"rivals": [[["a", None]], [], []]}, "not the name of an agent"),
        (with_bound(bound([1, 0])), '"weights" holds .* not a list of 3'),
        (with_bound(bound([1.0, 0, 0])), '"weights" holds .* an integer, of'),
        (with_bound(bound([1, 0, 0], y=10**100)), "at most 100 digits"),
        (with_bound(bound([1, 0, 0]) | {"alpha": []}), '"alpha" must map'),
        (
            with_bound(bound([1, 0, 0]) | {"odd_sets": [["a"]]}),
            "an odd set must be an object with the keys",
        ),
        (with_bound(bound([1, 0, 0]) | STEPS[0]), "a case holds either"),
    ],
)
def test_malformed_certificates(document, reason):
    with pytest.raises(InputError, match=reason):
        check_none(TRIANGLE, document)


def test_keys_that_are_not_checked_are_reported():
    assert check_none(TRIANGLE, RIVALS | {"crowd": [], "comment": ""}).ignored_keys == ("crowd",)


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
