"""Each condition on a further claim, broken alone, before both checkers."""

import math
from fractions import Fraction

import pytest

import certify
from certify import standalone_checker
from tests.certify.checker.popularity.both import (
    as_json,
    main_report,
    opinions,
    pairs,
    popular,
    sets,
    unpopular,
)
from tests.certify.checker.popularity.test_malformed import NO_NUMBER, NUMBER

PATH = {"a": ["x", "y"], "b": ["x"], "x": ["a", "b"], "y": ["a"]}
SQUARE = {"a": ["x", "y"], "b": ["y", "x"], "x": ["a", "b"], "y": ["a", "b"]}
TRIANGLE = {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}
# Each is a market with a matching, and a valid certificate of its verdict.
SMALL = (PATH, pairs("ax")), popular()
LARGE = (PATH, pairs("ay bx")), popular(alpha={"a": 1, "x": 1, "b": -1, "y": -1})
POOR = (PATH, pairs("bx")), unpopular(rival=pairs("ax"))
CROSSED = (SQUARE, pairs("ay bx")), unpopular(rival=pairs("ax by"))
ODD = (TRIANGLE, pairs("ab")), unpopular(rival=pairs("bc"))
ITEM = ({"a": ["x"]}, pairs("ax"), {"x": 1}), popular()
HAPPY = ({"a": ["x"], "x": ["a"]}, pairs("ax")), popular()


def claim(kind, value, rival=None, **dual):
    proof = dual | ({} if rival is None else {"rival": pairs(rival)})
    return {"claim": kind, "value": value} | proof


def judged(market, *claims):
    case, document = market
    return opinions(case, document | {"version": 2, "claims": list(claims)})


DOMINANT = {"a": 3, "x": 2, "b": -1, "y": -2}
TRUE = [
    (LARGE, claim("dominant", True, alpha=DOMINANT)),
    (LARGE, claim("dominant", True, alpha=DOMINANT | {"a": "39/10"})),
    (LARGE, claim("among-largest", True, alpha={"a": 4, "x": 3, "b": 2, "y": 1})),
    (LARGE, claim("factor", 1, "ax", alpha={"a": 1, "x": 1, "b": -1, "y": -1})),
    (SMALL, claim("dominant", False, "ay bx")),
    (SMALL, claim("among-largest", False, "ay bx")),
    (POOR, claim("dominant", False, "ax")),
    (POOR, claim("among-largest", False, "ax")),
    (POOR, claim("factor", "inf", "ay bx")),
    (CROSSED, claim("factor", 3, "ax by", alpha={"a": 1, "x": 1, "b": -1, "y": -1})),
    (ODD, claim("factor", 2, "bc", alpha={"a": -2, "b": -1}, odd_sets=sets(abc=3))),
    (ITEM, claim("dominant", True, alpha={"a": 1})),
    (HAPPY, claim("factor", 0, alpha={})),
    (HAPPY, claim("factor", 0, odd_sets=[])),
]


@pytest.mark.parametrize(("market", "said"), TRUE)
def test_true_claims_are_accepted(market, said):
    report, rejection = judged(market, said)
    assert (report.violations, rejection) == ((), None)
    value = math.inf if said["value"] == "inf" else said["value"]
    assert report.claims == ((said["claim"], value),)
    as_text = said["value"] if isinstance(value, bool) else str(value)
    assert report.to_dict()["claims"] == {said["claim"]: as_text}


def no_proof(kind, needed):
    return (
        "claim-proof",
        f"what is said of {kind} needs just {needed}",
        f"{kind} has the wrong proof",
    )


def no_show(kind, pro, contra, growth):
    return (
        "claim-rival",
        f"a rival with {pro} for it, {contra} against it and {growth} pairs does not show "
        f"what is said of {kind}",
        f"the rival does not show what is said of {kind}",
    )


def too_large(kind, objective, limit):
    return (
        "claim-objective",
        f"the objective for {kind} is {objective}, which is not below {limit}",
        f"the objective for {kind} is too large",
    )


def uncovered(u, v, at_u, at_v, weight):
    return (
        "edge-row",
        f"edge '{u}'-'{v}': alpha {at_u} + alpha {at_v} + y 0 = {at_u + at_v} "
        f"is below the weight {weight}",
        f"edge {(u, v)}: {at_u + at_v} is below {weight}",
    )


FALSE = [
    (LARGE, claim("dominant", True), no_proof("dominant", "a dual")),
    (LARGE, claim("dominant", True, "ax", alpha=DOMINANT), no_proof("dominant", "a dual")),
    (SMALL, claim("dominant", False), no_proof("dominant", "a rival")),
    (SMALL, claim("dominant", False, "ay bx", alpha={}), no_proof("dominant", "a rival")),
    (LARGE, claim("factor", 1, "ax"), no_proof("factor", "a rival and a dual")),
    (HAPPY, claim("factor", "1/2", alpha={}), no_proof("factor", "a rival and a dual")),
    (HAPPY, claim("factor", 0), no_proof("factor", "a dual")),
    (POOR, claim("factor", "inf"), no_proof("factor", "a rival")),
    (LARGE, claim("dominant", False, "ax"), no_show("dominant", 2, 2, "-1")),
    (LARGE, claim("dominant", False, "ay bx"), no_show("dominant", 0, 0, "+0")),
    (SMALL, claim("dominant", False, "ay"), no_show("dominant", 1, 2, "+0")),
    (LARGE, claim("among-largest", False, "ay bx"), no_show("among-largest", 0, 0, "+0")),
    (CROSSED, claim("among-largest", False, "ax"), no_show("among-largest", 2, 2, "-1")),
    (SMALL, claim("among-largest", False, "ay"), no_show("among-largest", 1, 2, "+0")),
    (POOR, claim("factor", "inf", "ax"), no_show("factor", 2, 1, "+0")),
    (POOR, claim("factor", "inf", "bx"), no_show("factor", 0, 0, "+0")),
    (LARGE, claim("factor", 2, "ax", alpha={}), no_show("factor", 2, 2, "-1")),
    (LARGE, claim("dominant", True, alpha=DOMINANT | {"a": 4}), too_large("dominant", 3, 3)),
    (
        LARGE,
        claim("among-largest", True, alpha={"a": 5, "x": 3, "b": 2, "y": 1}),
        too_large("among-largest", 11, 11),
    ),
    (HAPPY, claim("factor", 0, alpha={"a": 1}), too_large("factor", 1, 1)),
    (
        LARGE,
        claim("dominant", True, alpha={"a": 2, "x": 2, "b": -1, "y": -1}),
        uncovered("a", "x", 2, 2, 5),
    ),
    (
        LARGE,
        claim("among-largest", True, alpha={"a": 3, "x": 3, "b": 2, "y": 2}),
        uncovered("a", "x", 3, 3, 7),
    ),
    (
        SMALL,
        claim("factor", "1/2", "ay", alpha={"a": 1, "x": -1}),
        uncovered("b", "x", 0, -1, 1),
    ),
    (
        LARGE,
        claim("dominant", True, alpha=DOMINANT | {"a": 4, "y": -3}),
        (
            "loop-row",
            "loop at 'y': alpha = -3 is below the weight -2",
            "loop at 'y': -3 is below -2",
        ),
    ),
    (
        HAPPY,
        claim("among-largest", True, alpha={"a": 5, "x": -2}),
        (
            "loop-row",
            "loop at 'x': alpha = -2 is below the weight -1",
            "loop at 'x': -2 is below -1",
        ),
    ),
]


@pytest.mark.parametrize(("market", "said", "reasons"), FALSE)
def test_each_condition_is_needed(market, said, reasons):
    report, rejection = judged(market, said)
    assert [(v.rule, v.message, rejection) for v in report.violations] == [reasons]


def test_a_rival_must_be_a_matching():
    report, rejection = judged(SMALL, claim("among-largest", False, "ax bx"))
    assert [v.rule for v in report.violations] == ["rival-no-matching"]
    assert rejection


def test_every_claim_is_checked():
    report, rejection = judged(SMALL, claim("dominant", False, "ay bx"), claim("factor", 0))
    assert ([v.rule for v in report.violations], bool(rejection)) == (["claim-proof"], True)


def test_version_1_has_no_claims():
    case, document = SMALL
    report, rejection = opinions(case, document | {"claims": [claim("dominant", True)]})
    assert (report.claims, report.ignored_keys, rejection) == ((), ("claims",), None)


def test_claims_are_not_defined_with_lower_quotas():
    (lists, matching), document = SMALL
    document = document | {"version": 2, "claims": [claim("dominant", False, "ay bx")]}
    report = certify.check(certify.Instance(lists, lower_quotas={"x": 1}), matching, document)
    assert [(v.rule, v.message) for v in report.violations] == [
        ("wrong-kind", "dominant is not defined in a market with quotas")
    ]
    instance = {"format": "popularity-instance", "version": 2, "lists": lists}
    with pytest.raises(standalone_checker.RejectedError, match="lower quota"):
        standalone_checker.check(instance | {"lower_quotas": {"x": 1}}, matching, document)


def test_the_report_holds_the_factor_exactly():
    report, _ = judged(SMALL, claim("factor", "2/4", "ay", alpha={}))
    assert report.claims == (("factor", Fraction(1, 2)),)


UNKNOWN = (
    'a claim must be "factor", or "dominant" or "among-largest" with the "value" true or false'
)
BAD_KEY = "a claim must be an object with keys among claim, value, rival, alpha, odd_sets"


@pytest.mark.parametrize(
    ("said", "message", "standalone"),
    [
        (claim("stable", True), UNKNOWN, "unknown claim"),
        (claim("dominant", 1), UNKNOWN, "unknown claim"),
        (claim("factor", -1), "the factor must be 0 or more", "the factor is negative"),
        (claim("factor", 0.5), f"the factor holds '0.5'; {NUMBER}", f"0.5 {NO_NUMBER}"),
        (
            claim("factor", "inf") | {"rival": 0},
            "\"rival\" must hold a list, not '0'",
            "0 is not a list",
        ),
        (claim("factor", 0, beta={}), BAD_KEY, "unknown key in a claim"),
    ],
)
def test_malformed_claims(said, message, standalone):
    case, document = SMALL
    document = document | {"version": 2, "claims": [said]}
    with pytest.raises(certify.InputError) as error:
        main_report(case, document)
    assert str(error.value) == f"malformed certificate: {message}"
    with pytest.raises(ValueError, match=f"^{standalone}$"):
        standalone_checker.check(*as_json(*case), document)


@pytest.mark.parametrize("pairs", [31, 63, 64])
def test_a_large_bonus_does_not_overflow(pairs):
    """The zero dual covers no pair, though in a byte the weight of one may look negative."""
    lists = {v: [v ^ 1] for v in range(2 * pairs)}
    market = (lists, [[v, v + 1] for v in range(0, 2 * pairs, 2)]), popular()
    assert judged(market, claim("among-largest", True, alpha={})).report.violation_count == pairs
