"""Each rule of the checker, with a certificate that breaks it."""

import pytest

from certify import Instance, check_none
from tests.certify.finding.cases import NO_STABLE, PATH, SAME_LISTS, TRIANGLE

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
IDLE_SET = {"agents": ["a", "b", "c"], "y": 0}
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
        (TRIANGLE, RIVALS | {"cases": [*STEPS[:-1], STEPS[-1] | {"odd_sets": [IDLE_SET]}]}),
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
    (
        TRIANGLE,
        RIVALS | {"agents": ["a", "b", "c", "q"]},
        "unknown-agent",
        "the certificate names 'q', who is not in the instance",
    ),
    (NO_STABLE, PART, "open-part", "the edge 'a'-'d' leaves \"agents\""),
    (
        MARKET,
        HEAD | {"agents": ["x"], "rivals": [], "cases": []},
        "open-part",
        "the edge 'a'-'x' leaves \"agents\"",
    ),
    (
        WITH_PAIR,
        PART | {"rivals": [[["a", "b"], ["d", "e"]], [], []]},
        "outsider",
        "'d' is not among \"agents\"",
    ),
    (
        WITH_PAIR,
        PART | with_bound(bound([1, 0, 0], d=-9)),
        "outsider",
        "step 2: 'd' is not among \"agents\"",
    ),
    (
        TRIANGLE,
        RIVALS | {"rivals": [[["a", "b"], ["b", "c"]], [], []]},
        "no-matching",
        "in rival 1, this is no matching: 'b' is in two pairs, with 'a' and with 'c'",
    ),
    (
        TRIANGLE,
        with_bound({"split": ["c", "b"]}),
        "split",
        "step 2: 'c'-'b' is no option of a voter in this case",
    ),
    (
        MARKET,
        HEAD | {"rivals": [], "cases": [{"split": ["x", "a"]}]},
        "split",
        "step 1: 'x'-'a' is no option of a voter in this case",
    ),
    (
        TRIANGLE,
        RIVALS | {"cases": STEPS[:-1]},
        "open-case",
        "the steps end before every case has a bound",
    ),
    (TRIANGLE, RIVALS | {"cases": []}, "open-case", "the steps end before every case has a bound"),
    (
        TRIANGLE,
        RIVALS | {"cases": [*STEPS, STEPS[-1]]},
        "extra-case",
        "step 6 comes after the last case",
    ),
    (
        TRIANGLE,
        with_bound(bound([1, -1, 0])),
        "negative-weight",
        "step 2: a rival has a weight below 0",
    ),
    (
        TRIANGLE,
        with_bound(bound([1, 0, 0], y=-1)),
        "negative-y",
        "step 2: an odd set has y = -1, which is below 0",
    ),
    (
        TRIANGLE,
        with_bound(bound([1, 0, 0], members="ac")),
        "odd-set",
        "step 2: an odd set must hold an odd number of different voters",
    ),
    (
        TRIANGLE,
        with_bound(bound([1, 0, 0], members="aac")),
        "odd-set",
        "step 2: an odd set must hold an odd number of different voters",
    ),
    (
        market(x=2),
        HEAD | {"rivals": [], "cases": [bound([], members="abx")]},
        "odd-set",
        "step 1: an odd set must hold an odd number of different voters",
    ),
    (
        MARKET,
        HEAD | {"rivals": [], "cases": [bound([], x=-1)]},
        "negative-item",
        "step 1: 'x' has alpha below 0",
    ),
    (
        TRIANGLE,
        with_bound(bound([1, 0, 0], y=1)),
        "uncovered",
        "step 2: 'a'-'b' earns 0, but the dual gives -1",
    ),
    (
        TRIANGLE,
        with_bound(bound([1, 0, 0], b=-2)),
        "uncovered",
        "step 2: 'a'-'b' earns 0, but the dual gives -1",
    ),
    # That b has lost the option a must not hide the later options of a.
    (
        TRIANGLE,
        RIVALS | {"cases": [{"split": ["b", "c"]}, {"weights": [0, 0, 1], "alpha": {"a": -1}}]},
        "uncovered",
        "step 2: 'a'-'c' earns 2, but the dual gives -1",
    ),
    (NO_STABLE, RIVALS, "uncovered", "step 2: 'a'-'d' earns 0, but the dual gives -1"),
    (
        TRIANGLE,
        with_bound(bound([1, 0, 0], y=9, members="a")),
        "uncovered",
        "step 2: 'a'-'b' earns 0, but the dual gives -2",
    ),
    (
        TRIANGLE,
        with_bound(bound([1, 0, 0], a=-2, y=9)),
        "uncovered",
        "step 2: 'a' single earns -1, but the dual gives -2",
    ),
    (
        MARKET,
        HEAD | {"rivals": [], "cases": [{"weights": [], "alpha": {"x": 0}}]},
        "objective",
        "step 1: the objective is 0, which is not below 0",
    ),
    (
        WITH_PAIR,
        with_bound(bound([1, 0, 0], members="abcde", d=1)),
        "objective",
        "step 2: the objective is 2, which is not below 0",
    ),
    (
        TRIANGLE,
        with_bound(bound([1, 0, 0], y=3)),
        "objective",
        "step 2: the objective is 0, which is not below 0",
    ),
    (
        TRIANGLE,
        with_bound({"weights": [0, 0, 0]}),
        "objective",
        "step 2: the objective is 0, which is not below 0",
    ),
    (
        {},
        HEAD | {"rivals": [], "cases": [{"weights": []}]},
        "objective",
        "step 1: the objective is 0, which is not below 0",
    ),
    (
        TRIANGLE,
        HEAD | {"rivals": RIVALS["rivals"][:2]},
        "unbeaten",
        "the matching 'a'-'b' loses to none of the rivals",
    ),
    (
        TRIANGLE,
        HEAD | {"rivals": []},
        "unbeaten",
        "the matching without pairs loses to none of the rivals",
    ),
    (
        TRIANGLE,
        HEAD | {"agents": [], "rivals": [[]]},
        "unbeaten",
        "the matching without pairs loses to none of the rivals",
    ),
    (
        TRIANGLE,
        CROWD | {"first_choices": []},
        "wrong-kind",
        "a crowd proves nothing unless the market is one-sided",
    ),
    (
        MARKET,
        CROWD | {"first_choices": [["a", "x"], ["b", "x"]]},
        "no-matching",
        'in "first_choices", this is no matching: '
        "'x' has capacity 1 but is in 2 pairs, with 'a', 'b'",
    ),
    (MARKET, CROWD | {"first_choices": [["a", "y"]]}, "not-first", "'y' is no first choice of 'a'"),
    (
        MARKET,
        CROWD | {"first_choices": []},
        "not-largest",
        "\"first_choices\" could be extended to 'a'",
    ),
    (market(x=2), CROWD, "not-largest", "\"first_choices\" could be extended to 'b'"),
    # A path of two steps makes x spare.
    (
        Instance({"a": [["x", "y"]], "b": [["y", "z"]], "c": ["x"]}, one_sided=True),
        CROWD | {"first_choices": [["a", "x"], ["b", "y"]]},
        "not-largest",
        "\"first_choices\" could be extended to 'c'",
    ),
    (market(y=0, z=0), CROWD, "may-be-single", "'a' lists no spare item"),
    (MARKET, CROWD | {"crowd": ["a", "b", "z"]}, "may-be-single", "'z' lists no spare item"),
    (
        MARKET,
        CROWD | {"crowd": ["a", "b", "b"]},
        "room",
        "a crowd of 2 has 2 seats, which is enough",
    ),
    (MARKET, CROWD | {"crowd": []}, "room", "a crowd of 0 has 0 seats, which is enough"),
    # A voter with a spare first choice gets no other, so x does not count.
    (
        Instance({"a": [["x", "y", "z"]], "b": ["x"]}, one_sided=True),
        CROWD | {"crowd": ["a"], "first_choices": [["a", "y"], ["b", "x"]]},
        "room",
        "a crowd of 1 has 2 seats, which is enough",
    ),
    (market(y=2), CROWD, "room", "a crowd of 3 has 3 seats, which is enough"),
    (
        TRIANGLE | {"a": [["b", "c"]]},
        PARTITION,
        "wrong-kind",
        "a partition proves nothing with ties or in a one-sided market",
    ),
    (
        MARKET,
        PARTITION,
        "wrong-kind",
        "a partition proves nothing with ties or in a one-sided market",
    ),
    (
        TRIANGLE,
        PARTITION | {"partition": [["a"]]},
        "repeated-member",
        "'a' follows itself or recurs",
    ),
    (
        TRIANGLE,
        PARTITION | {"partition": [["a", "b", "c"], ["a", "b"]]},
        "repeated-member",
        "'a' follows itself or recurs",
    ),
    (PATH, PARTITION, "no-edge", "'a' does not list both its neighbours"),
    (TRIANGLE, PARTITION | {"partition": [["c", "b", "a"]]}, "backwards", "'c' prefers 'a' to 'b'"),
    (
        TRIANGLE | {"a": ["b", "d", "c"], "d": ["a"]},
        PARTITION,
        "blocked",
        "'a' and 'd' block the partition",
    ),
    (
        PATH,
        PARTITION | {"partition": [["b", "c"]]},
        "no-odd-cycle",
        "the partition has no odd cycle",
    ),
]


@pytest.mark.parametrize(("instance", "document", "rule", "message"), BROKEN)
def test_each_rule_rejects(instance, document, rule, message):
    report = check_none(instance, document)
    violations = [{"rule": rule, "message": message}]
    expected = {"valid": False, "verdict": document["verdict"], "violations": violations}
    assert report.to_dict() == expected
    assert not report


def test_a_report_says_what_was_proved_and_how():
    report = check_none(TRIANGLE, PARTITION | {"version": 2})
    assert report.valid
    assert report.claim == "no matching is stable"
    assert report.argument == "a stable partition has 1 odd cycle (by Tan's theorem)"


def test_keys_that_are_not_checked_are_reported():
    assert check_none(TRIANGLE, RIVALS | {"crowd": [], "comment": ""}).ignored_keys == ("crowd",)
