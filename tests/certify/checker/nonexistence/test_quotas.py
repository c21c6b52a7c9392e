"""Each rule of the proofs for markets with quotas, with a certificate that breaks it."""

from itertools import permutations, product

import pytest

from certify import InputError, Instance, NoAnswerError, check_none
from certify.checker.nonexistence import enumeration
from certify.checker.nonexistence.enumeration import vote_for_change
from certify.checker.report import Violation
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
        (market({"a": 2, "x": 2, "y": 0, "z": 0}, a=2), SHORT | {"short": ["a"]}),
        (market(z=1), BEAT_ALL),
        # Nothing beats giving x to everyone, but that breaks the quotas.
        (market({"x": 3}, y=1, z=1), BEAT_ALL),
        (market(dict.fromkeys("xyz", 0), a=1), HEAD | {"rounds": [], "crowd": ["a"], "filled": []}),
        (market(y=1), PRICES),
        (market(x=1, y=1, z=1), HEAD | {"rounds": FALLING}),
    ],
)
def test_proofs_written_by_hand_hold(instance, document):
    assert check_none(instance, document).violations == ()


TIED = Instance(HOSPITALS | {"r": [["g", "h"]]}, lower_quotas={"h": 1})
ONE_SEAT_ONLY = (
    "this kind of proof holds only where every voter has one seat and there is no lower quota"
)
BROKEN = [
    (market(z=1), CROWD, "wrong-kind", ONE_SEAT_ONLY),
    (market({"a": 2}), CROWD, "wrong-kind", ONE_SEAT_ONLY),
    (market({"a": 0}), CROWD | {"version": 2}, "wrong-kind", ONE_SEAT_ONLY),
    (market({"a": 2}), HEAD | {"version": 1, "rivals": ORDERS}, "wrong-kind", ONE_SEAT_ONLY),
    (Instance(PATH, capacities={"b": 2}), PARTITION, "wrong-kind", ONE_SEAT_ONLY),
    (hospitals(g=1, h=1), SHORT, "enough", "these agents need 2 partners and can have 2"),
    (
        hospitals(h=1),
        SHORT | {"short": ["h", "h"]},
        "enough",
        "these agents need 1 partner and can have 1",
    ),
    (
        hospitals({"g": 2, "r": 2}, g=2, h=1),
        SHORT,
        "enough",
        "these agents need 3 partners and can have 3",
    ),
    (
        hospitals(r=1, s=1, g=1, h=1),
        SHORT | {"short": list(HOSPITALS)},
        "enough",
        "these agents need 4 partners and can have 4",
    ),
    (
        market({"x": 0}, a=1, b=1),
        SHORT | {"short": ["a", "b"]},
        "enough",
        "these agents need 2 partners and can have 2",
    ),
    (
        market({"x": 3}, x=3),
        SHORT | {"short": ["x"]},
        "enough",
        "these agents need 3 partners and can have 3",
    ),
    (
        TIED,
        STABLE,
        "wrong-kind",
        "a stable matching proves nothing with ties or in a one-sided market",
    ),
    (
        market(z=1),
        STABLE | {"stable": []},
        "wrong-kind",
        "a stable matching proves nothing with ties or in a one-sided market",
    ),
    (
        hospitals(h=1),
        STABLE | {"stable": [["r", "s"]]},
        "no-matching",
        "in \"stable\", 'r'-'s' is no edge",
    ),
    (
        hospitals(h=1),
        STABLE | {"stable": [["r", "r"]]},
        "no-matching",
        "in \"stable\", 'r'-'r' is no edge",
    ),
    (
        hospitals(h=1),
        STABLE | {"stable": [["r", "g"], ["s", "g"]]},
        "no-matching",
        "in \"stable\", 'g' is over capacity",
    ),
    (
        market(z=1),
        BEAT_ALL | {"beat_all": [[["x", "y"]]]},
        "no-matching",
        "in rival 1, 'x'-'y' is no edge",
    ),
    (
        hospitals(h=1),
        STABLE | {"stable": [["s", "g"]]},
        "blocked",
        "'r' and 'g' block the matching",
    ),
    (hospitals({"r": 2}, h=1), STABLE, "blocked", "'r' and 'h' block the matching"),
    (hospitals(g=1), STABLE, "quotas-met", "the stable matching meets every lower quota"),
    (
        market(z=1),
        BEAT_ALL | {"beat_all": ORDERS[1:]},
        "unbeaten",
        "the matching 'a'-'y', 'b'-'z', 'c'-'x' loses to none of the rivals",
    ),
    (
        market({"x": 3}),
        BEAT_ALL,
        "unbeaten",
        "the matching 'a'-'x', 'b'-'x' loses to none of the rivals",
    ),
    (
        market({"x": 3}),
        BEAT_ALL | {"beat_all": []},
        "unbeaten",
        "the matching without pairs loses to none of the rivals",
    ),
    (
        market(z=1),
        BEAT_ALL | {"agents": ["a", "x"]},
        "open-part",
        "the edge 'a'-'y' leaves \"agents\"",
    ),
    (
        market(z=1),
        BEAT_ALL | {"beat_all": [*ORDERS, [["a", "x"]]]},
        "no-matching",
        "in rival 7, 'z' is below its lower quota",
    ),
    (
        hospitals(h=1),
        HEAD | {"rounds": []},
        "wrong-kind",
        "prices prove nothing unless the market is one-sided, with one seat each",
    ),
    (
        market({"a": 2}, y=1),
        PRICES,
        "wrong-kind",
        "prices prove nothing unless the market is one-sided, with one seat each",
    ),
    (market(y=1), one_round("xyz"), "not-largest", "round 1 could be extended to 'a'"),
    (
        market(y=1),
        one_round("xyz", "ax"),
        "wrong-items",
        "round 1 reaches other items than it names",
    ),
    (market(y=1), one_round("yza"), "wrong-items", "round 1 reaches other items than it names"),
    (market(y=1), one_round("yz", "ay"), "not-tight", "in round 1, 'a'-'y' is not tight"),
    (market(y=1), one_round("yz", "ab"), "no-matching", "in round 1, 'a'-'b' is no edge"),
    (market(x=1), PRICES, "overfilled", "in \"filled\", 'y' has more voters than it needs"),
    (market(y=1, z=1), PRICES, "unfilled", "'z' needs more voters"),
    (
        market(y=1),
        PRICES | {"crowd": ["a", "b", "b"]},
        "room",
        "a crowd of 2 has 2 seats, which is enough",
    ),
    (market({"y": 2}, y=1), PRICES, "room", "a crowd of 3 has 3 seats, which is enough"),
    (market(y=1), PRICES | {"crowd": ["a", "b", "x"]}, "may-be-single", "'x' needs no seat"),
    (market(x=1), HEAD | {"rounds": []}, "above-floor", "no price has fallen below -1"),
    (
        market(x=1, y=1, z=1),
        HEAD | {"rounds": FALLING[:-1]},
        "above-floor",
        "no price has fallen below -3",
    ),
]


@pytest.mark.parametrize(("instance", "document", "rule", "message"), BROKEN)
def test_each_rule_is_enforced(instance, document, rule, message):
    assert check_none(instance, document).violations == (Violation(rule, message),)


def test_an_option_is_not_tight_beside_a_cheaper_one_that_is_tied():
    instance = Instance({"a": [["x", "y"]], "b": ["x"]}, one_sided=True, capacities={"y": 2})
    document = one_round("y", "ay", "bx") | {"crowd": [], "filled": [["a", "x"]]}
    assert check_none(instance, document).violations[0].rule == "not-tight"


def test_a_voter_who_may_stay_single_is_no_part_of_a_crowd():
    instance = Instance({"a": ["x"], "b": ["x"]}, one_sided=True, lower_quotas={"x": 1})
    document = HEAD | {"rounds": [], "crowd": ["a", "b"], "filled": [["a", "x"]]}
    assert check_none(instance, document).violations[0].rule == "may-be-single"


@pytest.mark.parametrize("document", [SHORT, STABLE, BEAT_ALL, HEAD | {"rounds": []}])
def test_version_1_has_none_of_these_proofs(document):
    with pytest.raises(InputError, match="malformed"):
        check_none(market(z=1), document | {"version": 1})


@pytest.mark.parametrize(("limit", "needed"), [("MOST_MATCHINGS", 34), ("MOST_EDGES", 9)])
def test_a_market_too_large_to_count_gets_no_verdict(monkeypatch, limit, needed):
    monkeypatch.setattr(enumeration, limit, needed)
    assert check_none(market(), BEAT_ALL).valid
    monkeypatch.setattr(enumeration, limit, needed - 1)
    with pytest.raises(NoAnswerError, match=f"more than {needed - 1}"):
        check_none(market(), BEAT_ALL)


def test_a_vote_pairs_the_partners_in_favour_of_the_change():
    lists = [list(ranks) for size in range(4) for ranks in product(range(3), repeat=size)]
    for come, go in product(lists, repeat=2):
        new, old = (ranks + [9] * (max(len(come), len(go)) - len(ranks)) for ranks in (come, go))
        best = max(
            sum((a < b) - (a > b) for a, b in zip(order, old, strict=True))
            for order in permutations(new)
        )
        assert vote_for_change(come, go, 9) == best
