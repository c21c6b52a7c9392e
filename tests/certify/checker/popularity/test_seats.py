"""Labels and cases: each condition broken alone, before both checkers."""

import pytest

import certify
from certify import InputError, standalone_checker
from certify.checker.popularity.document import parse_document
from certify.checker.popularity.seats import Seats
from tests.certify.checker.popularity.both import pairs, popular, unpopular
from tests.certify.checker.popularity.quotas import Market

# Cloning the seats of h would give this popular matching the margin 1.
TRAP = Market(
    {"a": ["g", "h"], "b": ["g", "h"], "g": ["a", "b"], "h": ["a", "b"]},
    pairs("ah bg"),
    {"a": 1, "b": 1, "g": 1, "h": 2},
    {},
)
LABELS = [["a", "h", -1, "h"], ["b", "g", 1, "h"]]
ALONE = Market({"a": ["h"], "h": ["a"]}, pairs("ah"), {"a": 1, "h": 2}, {})
ITEM = ALONE._replace(lists={"a": ["h"]}, capacities={"a": 2, "h": 1}, one_sided=True)
EMPTY = ALONE._replace(pairs=[])
NEEDED = ALONE._replace(lower_quotas={"h": 1})
ONE_SEAT = NEEDED._replace(capacities={"a": 1, "h": 1})
ZERO = {"alpha": [], "beta": {}}
GROWS = {"alpha": [["a", "h", 2, -2], ["b", "g", 0, 0]], "beta": {}}
SHRINKS = {"alpha": [["a", "h", 1, -1], ["b", "g", -1, 1]], "beta": {}}


def labelled(*labels, side_a=("a",), **keys):
    return popular(version=2, side_a=list(side_a), labels=list(labels), **keys)


def trap(*labels, side_a="ab"):
    return labelled(*labels, side_a=side_a)


def by_cases(*steps):
    return popular(version=2, cases=list(steps))


def bounded(low, high, *steps):
    steps = list(steps) or [ZERO]
    return unpopular(version=2, rival=pairs("ah"), margin_bounds=[low, high], cases=steps)


@pytest.mark.parametrize(
    ("market", "document"),
    [
        (TRAP, trap(*LABELS)),
        (ALONE, labelled(["h", "a", 0, None])),
        (ALONE, labelled(["a", "h", -1, "h"])),
        (ALONE, labelled(["a", "h", 2, "a"])),
        (ITEM, labelled(["a", "h", 0, "h"])),
        (NEEDED, labelled(["a", "h", -(10**30), "a"])),
        (ALONE._replace(lower_quotas={"a": 1}), labelled(["a", "h", 2**62, None])),
        (ALONE, by_cases({"alpha": [["a", "h", -1, 1]], "beta": {}})),
        (NEEDED, by_cases({"alpha": [["a", "h", 10**30, -(10**30)]], "beta": {}})),
        (EMPTY, bounded(2, 2)),
        (EMPTY, bounded(0, 3)),
        (EMPTY, unpopular(version=2, rival=pairs("ah"), margin=2, cases=[ZERO])),
        (EMPTY, unpopular(rival=pairs("ah"))),
        (ONE_SEAT, popular()),
    ],
)
def test_proofs_hold_and_are_written_as_they_were_read(market, document):
    assert market.accepts(document)
    certificate = parse_document(document, market.instance.names).certificate
    assert {"alpha": {}, "odd_sets": []} | certificate.to_dict() == (
        {"alpha": {}, "odd_sets": []} | document
    )


BROKEN = [
    (
        TRAP,
        trap(*LABELS, side_a="abg"),
        "label-sides",
        "the edge 'a'-'g' does not join A to B",
        "the edge ('a', 'g') does not join A to B",
    ),
    (
        TRAP,
        trap(LABELS[0]),
        "label-missing",
        "the pair 'b'-'g' has no label",
        "a pair has no label",
    ),
    (
        TRAP,
        trap(*LABELS, ["a", "g", 0, None]),
        "seat-no-pair",
        "'a'-'g' is no pair of the matching",
        "('a', 'g') is no pair of the matching",
    ),
    (
        TRAP,
        trap(*LABELS, ["h", "a", -1, "h"]),
        "seat-repeats",
        "the pair 'a'-'h' is given twice",
        "a pair has two rows",
    ),
    (
        TRAP,
        trap(LABELS[0], ["b", "g", 1, None]),
        "label-edge",
        "edge 'b'-'h': with the two votes, the label of a seat on side A is not at most that "
        "of a seat on side B",
        "edge ('b', 'h'): labels out of order",
    ),
    (
        TRAP,
        trap(LABELS[0], ["b", "g", 1, "b"]),
        "label-edge",
        "edge 'a'-'g': with the two votes, the label of a seat on side A is not at most that "
        "of a seat on side B",
        "edge ('a', 'g'): labels out of order",
    ),
    (
        TRAP,
        trap(LABELS[0], ["b", "g", 0, None]),
        "label-edge",
        "edge 'a'-'g': with the two votes, the label of a seat on side A is not at most that "
        "of a seat on side B",
        "edge ('a', 'g'): labels out of order",
    ),
    (
        TRAP,
        trap(*LABELS, side_a="abz"),
        "unknown-agent",
        "the certificate names 'z', who is not in the instance",
        "side_a names an unknown agent",
    ),
    (
        ALONE,
        labelled(["a", "h", 0, "z"]),
        "unknown-agent",
        "the certificate names 'z', who is not in the instance",
        "a tag names an unknown agent",
    ),
    (
        EMPTY,
        labelled(),
        "label-edge",
        "edge 'a'-'h': with the two votes, the label of a seat on side A is not at most that "
        "of a seat on side B",
        "edge ('a', 'h'): labels out of order",
    ),
    (
        ALONE,
        labelled(["a", "h", -1, "a"]),
        "label-range",
        "the pair 'h'-'a' has the label (-1, 'a'), which is not at least (-1, 'h')",
        "the label of ('a', 'h') is too low",
    ),
    (
        ALONE,
        labelled(["a", "h", 2, None]),
        "label-range",
        "the pair 'a'-'h' has the label (2, *), which is not at most (2, 'a')",
        "the label of ('a', 'h') is too high",
    ),
    (
        ITEM,
        labelled(["a", "h", -1, None]),
        "label-range",
        "the pair 'h'-'a' has the label (-1, *), which is not at least (0, 'h')",
        "the label of ('a', 'h') is too low",
    ),
    (
        ITEM,
        labelled(["a", "h", 1, None], side_a="h"),
        "label-range",
        "the pair 'h'-'a' has the label (1, *), which is not at most (1, 'h')",
        "the label of ('a', 'h') is too high",
    ),
    (
        ALONE,
        by_cases(),
        "open-case",
        "the steps end before every case has a bound",
        "the steps end before every case has a bound",
    ),
    (
        ALONE,
        by_cases({"split": "h"}, ZERO),
        "open-case",
        "the steps end before every case has a bound",
        "the steps end before every case has a bound",
    ),
    (
        ALONE,
        by_cases(ZERO, ZERO),
        "extra-case",
        "a step comes after the last case",
        "a step comes after the last case",
    ),
    (
        ALONE,
        by_cases({"split": "z"}, ZERO, ZERO),
        "unknown-agent",
        "the certificate names 'z', who is not in the instance",
        "a split names an unknown agent",
    ),
    (
        ALONE,
        by_cases(ZERO | {"beta": {"z": 1}}),
        "unknown-agent",
        "the certificate names 'z', who is not in the instance",
        "beta names an unknown agent",
    ),
    (
        ALONE,
        by_cases(ZERO | {"beta": {"h": -1}}),
        "negative-beta",
        "'h' has beta = -1, which is below 0",
        "a beta is negative",
    ),
    (
        ALONE,
        by_cases(ZERO | {"alpha": [["a", "h", 0, -1]]}),
        "pair-row",
        "the two alphas of the pair 'a'-'h' add up to less than 0",
        "the alphas of ('a', 'h') add up to less than 0",
    ),
    (
        EMPTY,
        by_cases(ZERO),
        "case-bound",
        "a case has the bound 2, which is above 0",
        "the bound 2 of a case is too large",
    ),
    (
        TRAP,
        by_cases(SHRINKS),
        "case-bound",
        "a case has the bound 1, which is above 0",
        "the bound 1 of a case is too large",
    ),
    (
        EMPTY,
        bounded(1, 1),
        "case-bound",
        "a case has the bound 2, which is above 1",
        "the bound 2 of a case is too large",
    ),
    (
        EMPTY,
        bounded(3, 3),
        "margin-rival",
        "the rival's lead is 2, below the lower bound 3",
        "the rival's lead 2 is below the lower bound",
    ),
    (
        EMPTY,
        bounded(2, 2) | {"cases": None},
        "missing-dual",
        "the certificate's claims need a dual, and it has none",
        "the dual is missing",
    ),
    (
        ALONE,
        by_cases(ZERO) | {"structured": True},
        "missing-dual",
        "the certificate's claims need a dual, and it has none",
        "the dual is missing",
    ),
    (
        ALONE,
        by_cases(ZERO) | {"margin_bounds": [1, 1]},
        "margin-verdict",
        "a popular matching has margin 0, not 1",
        "a popular matching has margin 0",
    ),
    (
        ALONE,
        popular(),
        "wrong-kind",
        "a plain dual proves nothing unless each voter has one seat",
        "a voter has not just one seat",
    ),
    (
        TRAP,
        trap(*LABELS) | {"version": 1},
        "wrong-kind",
        "a plain dual proves nothing unless each voter has one seat",
        "a voter has not just one seat",
    ),
    (
        ONE_SEAT,
        popular(fractional_rival=[["a", "h", 1]]),
        "wrong-kind",
        "with quotas, only a whole rival shows that a matching loses",
        "there are lower quotas",
    ),
    (
        ONE_SEAT,
        popular(blocking_structure={"kind": "path-to-single", "agents": ["a", "h"]}),
        "wrong-kind",
        "with quotas, only a whole rival shows that a matching loses",
        "there are lower quotas",
    ),
    (
        TRAP,
        unpopular(rival=pairs("ag bh")),
        "rival-loses",
        "the rival does not win: its lead is 0",
        "the rival's lead 0 is no win",
    ),
    (
        NEEDED,
        unpopular(rival=[]),
        "rival-no-matching",
        "in the rival, this is no matching: 'h' has the lower quota 1 but is in 0 pairs",
        "'h' is in too few pairs",
    ),
    (
        EMPTY._replace(capacities={"a": 2, "h": 2}),
        unpopular(rival=pairs("ah ha")),
        "rival-repeats",
        "the rival gives a pair twice",
        "('h', 'a') is given twice",
    ),
]


@pytest.mark.parametrize(("market", "document", "rule", "message", "short"), BROKEN)
def test_each_condition_broken_alone(market, document, rule, message, short):
    report, rejection = market.opinions(document)
    assert {violation.rule for violation in report.violations} == {rule}
    assert (report.violations[0].message, rejection) == (message, short)


def test_a_split_inside_a_case_leaves_the_other_case_open():
    splits = {"split": "h"}, {"split": "a"}
    assert not ALONE.accepts(by_cases(*splits, ZERO, ZERO))
    assert ALONE.accepts(by_cases(*splits, ZERO, ZERO, ZERO))


def test_the_trap_needs_a_split():
    assert TRAP.accepts(by_cases({"split": "h"}, GROWS, SHRINKS))
    assert not TRAP.accepts(by_cases({"split": "h"}, SHRINKS, GROWS))


@pytest.mark.parametrize(
    ("document", "rule", "short"),
    [
        (trap(*LABELS, ["h", "a", 0, "h"]), "seat-repeats", "a pair has two rows"),
        (
            trap(*LABELS, ["z", "a", 0, None]),
            "unknown-agent",
            "('z', 'a') is no pair of the matching",
        ),
        (
            by_cases(ZERO | {"alpha": [["a", "g", 0, 0]]}),
            "seat-no-pair",
            "('a', 'g') is no pair of the matching",
        ),
    ],
)
def test_each_row_is_about_a_pair_of_its_own(document, rule, short):
    report, rejection = TRAP.opinions(document)
    assert ([violation.rule for violation in report.violations], rejection) == ([rule], short)


def test_a_pair_whose_ends_both_have_other_partners_is_a_pair():
    full = TRAP._replace(pairs=pairs("ag ah bg bh"), capacities=dict.fromkeys("abgh", 2))
    report, _ = full.opinions(by_cases(ZERO | {"alpha": 2 * [["a", "g", 0, 0]]}))
    assert [violation.rule for violation in report.violations] == ["seat-repeats"]


def test_the_seats_of_an_item_come_in_the_same_order_on_every_machine():
    lists = {voter: ["gh"[voter % 2]] for voter in range(300)}
    instance = certify.Instance(lists, one_sided=True, capacities={"g": 150, "h": 150})
    seats = Seats(certify.Matching(instance, [(voter, *lists[voter]) for voter in lists]))
    assert seats.partners[300:].tolist() == [*range(0, 300, 2), *range(1, 300, 2)]


def test_side_a_and_beta_may_name_everyone():
    assert Market({"a": []}, [], {"a": 2}, {}).accepts(labelled())
    assert ALONE.accepts(by_cases(ZERO | {"alpha": [["a", "h", -1, 1]], "beta": {"a": 0, "h": 0}}))


def test_a_pair_without_a_row_has_the_alphas_0():
    assert ALONE.accepts(by_cases(ZERO))


def test_side_a_is_not_checked_without_labels():
    document = by_cases(ZERO) | {"side_a": ["a"]}
    assert ALONE.opinions(document).report.ignored_keys == ("side_a",)
    assert standalone_checker.unchecked_keys(document) == ["side_a"]


INTEGER = "a number is an integer, of at most 100 digits, and never a float"
NO_NAME = "which is not the name of an agent"


# The last column is the standalone checker's word; None where Python's own error does the work.
@pytest.mark.parametrize(
    ("document", "cause", "short"),
    [
        (labelled([1, 2, 0]), "\"labels\" holds '[1, 2, 0]', which is not a list of 4", None),
        (
            labelled(["a", "h", "0", None]),
            f"\"labels\" holds '0'; {INTEGER}",
            "'0' is not an integer",
        ),
        (labelled(["a", "h", 0, 0.5]), f"\"labels\" holds '0.5', {NO_NAME}", "0.5 is not a name"),
        (labelled(["a", 0.5, 0, None]), f"\"labels\" holds '0.5', {NO_NAME}", "0.5 is not a name"),
        (popular(version=2, labels=[]), "\"side_a\" must hold a list, not 'None'", None),
        (popular(version=2, cases=0), "\"cases\" must hold a list, not '0'", "0 is not a list"),
        (by_cases({"split": None}), f"\"split\" holds 'None', {NO_NAME}", "None is not a name"),
        (
            by_cases(ZERO | {"z": {}}),
            'a case that is no "split" must be an object with the keys "alpha" and "beta"',
            "unknown kind of step",
        ),
        (by_cases(ZERO | {"alpha": 0}), "\"alpha\" must hold a list, not '0'", "0 is not a list"),
        (
            by_cases(ZERO | {"alpha": [["a", 0.5, 0, 0]]}),
            f"\"alpha\" holds '0.5', {NO_NAME}",
            "0.5 is not a name",
        ),
        (
            by_cases(ZERO | {"alpha": [["a", "h", 0, 0.0]]}),
            f"\"alpha\" holds '0.0'; {INTEGER}",
            "0.0 is not an integer",
        ),
        (
            by_cases(ZERO | {"beta": {"h": True}}),
            f"\"beta\" holds 'True'; {INTEGER}",
            "True is not an integer",
        ),
        (
            by_cases(ZERO) | {"margin_bounds": [0]},
            "\"margin_bounds\" holds '[0]', which is not a list of 2",
            None,
        ),
        (
            by_cases(ZERO) | {"margin_bounds": [-1, 0]},
            '"margin_bounds" must be a whole number, 0 or more',
            "bad margin",
        ),
        (by_cases(ZERO) | {"claims": 0}, "\"claims\" must hold a list, not '0'", "0 is not a list"),
    ],
)
def test_malformed(document, cause, short):
    with pytest.raises(InputError) as refusal:
        certify.check(ALONE.instance, ALONE.pairs, document)
    assert str(refusal.value) == f"malformed certificate: {cause}"
    with pytest.raises((ValueError, KeyError)) as refusal:
        standalone_checker.check({"lists": ALONE.lists} | ALONE.options, ALONE.pairs, document)
    assert short in (None, str(refusal.value))
