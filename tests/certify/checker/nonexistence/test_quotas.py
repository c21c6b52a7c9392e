"""Each rule of the proofs for markets with quotas, with a certificate that breaks it."""

from itertools import permutations, product

import pytest

from certify import InputError, Instance, NoAnswerError, check_none
from certify.checker.nonexistence import enumeration
from certify.checker.nonexistence.enumeration import vote_for_change
from tests.certify.checker.nonexistence.test_proofs import CROWD, PARTITION
from tests.certify.finding.cases import PATH, SAME_LISTS

HEAD = {"format": "nonexistence-certificate", "version": 2, "verdict": "no-popular-matching"}
HOSPITALS = {"r": ["g", "h"], "s": ["g"], "g": ["r", "s"], "h": ["r"]}
SHORT = HEAD | {"verdict": "no-feasible-matching", "short": ["g", "h"]}
STABLE = HEAD | {"verdict": "no-stable-matching", "stable": [["r", "g"]]}
ORDERS = [[list(pair) for pair in zip("abc", items, strict=True)] for items in permutations("xyz")]
BEAT_ALL = HEAD | {"beat_all": ORDERS}
ROUNDS = [{"items": ["y", "z"], "pairs": []}]
PRICES = HEAD | {"rounds": ROUNDS, "crowd": ["a", "b", "c"], "filled": [["a", "x"], ["b", "y"]]}
# With a lower quota on every item, the prices chase each other downwards.
FALLING = [
    {"items": ["y", "z"], "pairs": []},
    *[{"items": [item], "pairs": []} for item in "zxyzxyzxyz"],
]


def hospitals(capacities=None, **least):
    return Instance(HOSPITALS, capacities=capacities, lower_quotas=least)


def market(capacities=None, **least):
    return Instance(SAME_LISTS, one_sided=True, capacities=capacities, lower_quotas=least)


def one_round(items, *pairs):
    return PRICES | {"rounds": [{"items": list(items), "pairs": list(map(list, pairs))}]}


@pytest.mark.parametrize(
    ("instance", "document"),
    [
        (hospitals({"g": 2}, g=2, h=1), SHORT),
        (hospitals({"h": 2, "r": 5}, h=2), SHORT | {"short": ["h"]}),
        (market({"x": 4}, x=4), SHORT | {"short": ["x"]}),
        (market({"x": 0, "y": 0}, a=1, b=1), SHORT | {"short": ["a", "b"]}),
        (hospitals(h=1), STABLE),
        (market(z=1), BEAT_ALL),
        (market(y=1), PRICES),
        (market(x=1, y=1, z=1), HEAD | {"rounds": FALLING}),
    ],
)
def test_proofs_written_by_hand_hold(instance, document):
    assert check_none(instance, document).violations == ()


TIED = Instance(HOSPITALS | {"r": [["g", "h"]]}, lower_quotas={"h": 1})
BROKEN = [
    ("wrong-kind", market(z=1), CROWD),
    ("wrong-kind", market({"a": 2}), CROWD),
    ("wrong-kind", market({"a": 0}), CROWD | {"version": 2}),
    ("wrong-kind", market({"a": 2}), HEAD | {"version": 1, "rivals": ORDERS}),
    ("wrong-kind", Instance(PATH, capacities={"b": 2}), PARTITION),
    ("enough", hospitals(g=1, h=1), SHORT),
    ("enough", hospitals(h=1), SHORT | {"short": ["h", "h"]}),
    ("enough", hospitals({"g": 2, "r": 2}, g=2, h=1), SHORT),
    ("enough", hospitals(r=1, s=1, g=1, h=1), SHORT | {"short": list(HOSPITALS)}),
    ("enough", market({"x": 0}, a=1, b=1), SHORT | {"short": ["a", "b"]}),
    ("enough", market({"x": 3}, x=3), SHORT | {"short": ["x"]}),
    ("wrong-kind", TIED, STABLE),
    ("wrong-kind", market(z=1), STABLE | {"stable": []}),
    ("no-matching", hospitals(h=1), STABLE | {"stable": [["r", "s"]]}),
    ("no-matching", hospitals(h=1), STABLE | {"stable": [["r", "r"]]}),
    ("no-matching", hospitals(h=1), STABLE | {"stable": [["r", "g"], ["s", "g"]]}),
    ("blocked", hospitals(h=1), STABLE | {"stable": [["s", "g"]]}),
    ("blocked", hospitals({"r": 2}, h=1), STABLE),
    ("quotas-met", hospitals(g=1), STABLE),
    ("unbeaten", market(z=1), BEAT_ALL | {"beat_all": ORDERS[1:]}),
    ("unbeaten", market({"x": 3}), BEAT_ALL),
    ("open-part", market(z=1), BEAT_ALL | {"agents": ["a", "x"]}),
    ("no-matching", market(z=1), BEAT_ALL | {"beat_all": [*ORDERS, [["a", "x"]]]}),
    ("wrong-kind", hospitals(h=1), HEAD | {"rounds": []}),
    ("wrong-kind", market({"a": 2}, y=1), PRICES),
    ("not-largest", market(y=1), one_round("xyz")),
    ("wrong-items", market(y=1), one_round("xyz", "ax")),
    ("wrong-items", market(y=1), one_round("yza")),
    ("not-tight", market(y=1), one_round("yz", "ay")),
    ("overfilled", market(x=1), PRICES),
    ("unfilled", market(y=1, z=1), PRICES),
    ("room", market(y=1), PRICES | {"crowd": ["a", "b", "b"]}),
    ("room", market({"y": 2}, y=1), PRICES),
    ("may-be-single", market(y=1), PRICES | {"crowd": ["a", "b", "x"]}),
    ("above-floor", market(x=1, y=1, z=1), HEAD | {"rounds": FALLING[:-1]}),
]


@pytest.mark.parametrize(("rule", "instance", "document"), BROKEN)
def test_each_rule_is_enforced(rule, instance, document):
    assert [violation.rule for violation in check_none(instance, document).violations] == [rule]


def test_a_voter_who_may_stay_single_is_no_part_of_a_crowd():
    instance = Instance({"a": ["x"], "b": ["x"]}, one_sided=True, lower_quotas={"x": 1})
    document = HEAD | {"rounds": [], "crowd": ["a", "b"], "filled": [["a", "x"]]}
    assert check_none(instance, document).violations[0].rule == "may-be-single"


@pytest.mark.parametrize("document", [SHORT, STABLE, BEAT_ALL, HEAD | {"rounds": []}])
def test_version_1_has_none_of_these_proofs(document):
    with pytest.raises(InputError, match="malformed"):
        check_none(market(z=1), document | {"version": 1})


@pytest.mark.parametrize("limit", ["MOST_MATCHINGS", "MOST_EDGES"])
def test_a_market_too_large_to_count_gets_no_verdict(monkeypatch, limit):
    monkeypatch.setattr(enumeration, limit, 8)
    with pytest.raises(NoAnswerError, match="more than 8"):
        check_none(market(z=1), BEAT_ALL)


def test_a_vote_pairs_the_partners_in_favour_of_the_change():
    lists = [list(ranks) for size in range(4) for ranks in product(range(3), repeat=size)]
    for come, go in product(lists, repeat=2):
        new, old = (ranks + [9] * (max(len(come), len(go)) - len(ranks)) for ranks in (come, go))
        best = max(
            sum((a < b) - (a > b) for a, b in zip(order, old, strict=True))
            for order in permutations(new)
        )
        assert vote_for_change(come, go, 9) == best
