"""Version 2: each condition broken alone, and both checkers against brute force."""

import random
from collections import Counter
from itertools import product

import pytest

import certify
from certify import InputError, Matching, standalone_checker
from certify.checker.popularity.ballots import exchanges
from certify.checker.popularity.document import parse_document
from certify.checker.popularity.seats import Seats
from certify.model import arrays
from tests.certify.checker.popularity.both import pairs, popular, unpopular
from tests.certify.checker.popularity.quotas import Market, partners, random_market, ranks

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
    (TRAP, trap(*LABELS, side_a="abg"), "label-sides", "'a'-'g' does not join A to B", "join A"),
    (TRAP, trap(LABELS[0]), "label-missing", "the pair 'b'-'g' has no label", "has no label"),
    (TRAP, trap(*LABELS, ["a", "g", 0, None]), "seat-no-pair", "'a'-'g' is no pair", "is no pair"),
    (
        TRAP,
        trap(*LABELS, ["h", "a", -1, "h"]),
        "seat-repeats",
        "'a'-'h' is given twice",
        "two rows",
    ),
    (TRAP, trap(LABELS[0], ["b", "g", 1, None]), "label-edge", "edge 'b'-'h': ", "out of order"),
    (TRAP, trap(LABELS[0], ["b", "g", 1, "b"]), "label-edge", "edge 'a'-'g': ", "out of order"),
    (TRAP, trap(LABELS[0], ["b", "g", 0, None]), "label-edge", "edge 'a'-'g': ", "out of order"),
    (TRAP, trap(*LABELS, side_a="abz"), "unknown-agent", "names 'z'", "side_a names an unknown"),
    (ALONE, labelled(["a", "h", 0, "z"]), "unknown-agent", "names 'z'", "a tag names an unknown"),
    (EMPTY, labelled(), "label-edge", "edge 'a'-'h': with the two votes", "out of order"),
    (
        ALONE,
        labelled(["a", "h", -1, "a"]),
        "label-range",
        "the pair 'h'-'a' has the label (-1, 'a'), which is not at least (-1, 'h')",
        "too low",
    ),
    (
        ALONE,
        labelled(["a", "h", 2, None]),
        "label-range",
        "the pair 'a'-'h' has the label (2, *), which is not at most (2, 'a')",
        "too high",
    ),
    (ITEM, labelled(["a", "h", -1, None]), "label-range", "at least (0, 'h')", "too low"),
    (ITEM, labelled(["a", "h", 1, None], side_a="h"), "label-range", "most (1, 'h')", "too high"),
    (ALONE, by_cases(), "open-case", "the steps end before every case", "the steps end"),
    (ALONE, by_cases({"split": "h"}, ZERO), "open-case", "the steps end", "the steps end"),
    (ALONE, by_cases(ZERO, ZERO), "extra-case", "after the last case", "after the last case"),
    (ALONE, by_cases({"split": "z"}, ZERO, ZERO), "unknown-agent", "'z'", "a split names"),
    (ALONE, by_cases(ZERO | {"beta": {"z": 1}}), "unknown-agent", "'z'", "beta names an unknown"),
    (ALONE, by_cases(ZERO | {"beta": {"h": -1}}), "negative-beta", "'h' has beta = -1", "negative"),
    (
        ALONE,
        by_cases(ZERO | {"alpha": [["a", "h", 0, -1]]}),
        "pair-row",
        "'a'-'h' add up",
        "add up",
    ),
    (EMPTY, by_cases(ZERO), "case-bound", "the bound 2, which is above 0", "the bound 2"),
    (TRAP, by_cases(SHRINKS), "case-bound", "the bound 1, which is above 0", "the bound 1"),
    (EMPTY, bounded(1, 1), "case-bound", "the bound 2, which is above 1", "the bound 2"),
    (EMPTY, bounded(3, 3), "margin-rival", "lead is 2, below the lower bound 3", "lower bound"),
    (EMPTY, bounded(2, 2) | {"cases": None}, "missing-dual", "need a dual", "dual is missing"),
    (ALONE, by_cases(ZERO) | {"structured": True}, "missing-dual", "a dual", "dual is missing"),
    (ALONE, by_cases(ZERO) | {"margin_bounds": [1, 1]}, "margin-verdict", "not 1", "margin 0"),
    (ALONE, popular(), "wrong-kind", "unless each voter has one seat", "not just one seat"),
    (TRAP, trap(*LABELS) | {"version": 1}, "wrong-kind", "a plain dual", "not just one seat"),
    (
        ONE_SEAT,
        popular(fractional_rival=[["a", "h", 1]]),
        "wrong-kind",
        "only a whole rival",
        "there are lower quotas",
    ),
    (
        ONE_SEAT,
        popular(blocking_structure={"kind": "path-to-single", "agents": ["a", "h"]}),
        "wrong-kind",
        "only a whole rival",
        "there are lower quotas",
    ),
    (TRAP, unpopular(rival=pairs("ag bh")), "rival-loses", "its lead is 0", "lead 0 is no win"),
    (NEEDED, unpopular(rival=[]), "rival-no-matching", "'h' has the lower quota 1", "too few"),
    (
        EMPTY._replace(capacities={"a": 2, "h": 2}),
        unpopular(rival=pairs("ah ha")),
        "rival-repeats",
        "a pair twice",
        "given twice",
    ),
]


@pytest.mark.parametrize(("market", "document", "rule", "message", "short"), BROKEN)
def test_each_condition_broken_alone(market, document, rule, message, short):
    report, rejection = market.opinions(document)
    assert {violation.rule for violation in report.violations} == {rule}
    assert message in report.violations[0].message
    assert short in rejection


def test_the_trap_needs_a_split():
    assert TRAP.accepts(by_cases({"split": "h"}, GROWS, SHRINKS))
    assert not TRAP.accepts(by_cases({"split": "h"}, SHRINKS, GROWS))


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (labelled(["a", "h", 0]), '"labels" holds .* not a list of 4'),
        (labelled(["a", "h", "0", None]), "\"labels\" holds '0'; a number is an integer, of"),
        (labelled(["a", "h", 0, 0.5]), "\"labels\" holds '0.5', which is not the name"),
        (popular(version=2, labels=[]), '"side_a" must hold a list'),
        (by_cases({"split": None}), "\"split\" holds 'None'"),
        (
            by_cases(ZERO | {"z": {}}),
            'no "split" must be an object with the keys "alpha" and "beta"',
        ),
        (by_cases(ZERO | {"alpha": [["a", "h", 0, 0.0]]}), "\"alpha\" holds '0.0'"),
        (by_cases(ZERO | {"beta": {"h": True}}), "\"beta\" holds 'True'"),
        (by_cases(ZERO) | {"margin_bounds": [0]}, '"margin_bounds" holds .* not a list of 2'),
        (by_cases(ZERO) | {"margin_bounds": [-1, 0]}, '"margin_bounds" must be a whole number'),
    ],
)
def test_malformed(document, cause):
    with pytest.raises(InputError, match=cause):
        certify.check(ALONE.instance, ALONE.pairs, document)
    with pytest.raises((ValueError, KeyError)):
        standalone_checker.check({"lists": ALONE.lists} | ALONE.options, ALONE.pairs, document)


@pytest.fixture(params=[3, arrays.BLOCK_ARCS], ids=["many blocks", "one block"])
def rng(request, monkeypatch):
    monkeypatch.setattr(arrays, "BLOCK_ARCS", request.param)
    return random.Random(request.param)


def test_leads_and_stability_follow_the_definition(rng):
    for _ in range(60):
        market = random_market(rng, "abcde")
        matching, rival = Matching(market.instance, market.pairs), rng.choice([*market.matchings()])
        lead = market.lead(rival)
        report, rejection = market.opinions(unpopular(rival=rival))
        assert report.rival_lead == lead
        assert rejection == (None if lead > 0 else f"the rival's lead {lead} is no win")
        votes = exchanges(matching, Matching(matching.instance, rival))
        assert sum(exchange.vote for own in votes.values() for exchange in own) == lead

        def wants(u, v, market=market):
            held, rank = partners(market.pairs, u), ranks(market.lists.get(u, []))
            has_room = len(held) < market.capacities[u]
            return v not in held and (has_room or any(rank[v] < rank[w] for w in held if rank))

        edges = [(u, v) for u in market.lists for v in ranks(market.lists[u])]
        assert Seats(matching).is_stable() != any(wants(u, v) and wants(v, u) for u, v in edges)


def test_labels_pass_only_for_popular_matchings(rng):
    seen = Counter()
    for _ in range(60):
        market = random_market(rng)
        is_popular, tags = market.margin() == 0, [None, None, *market.capacities]
        for _ in range(15):
            rows = [[*pair, rng.randint(-1, 2), rng.choice(tags)] for pair in market.pairs]
            accepted = market.accepts(labelled(*rows, side_a=rng.choice(["abc", "gh"])))
            seen[is_popular, accepted] += 1
    assert seen[False, True] == 0
    assert min(seen[True, True], seen[True, False], seen[False, False]) >= 20


def test_both_checkers_find_the_same_bound_and_no_rival_beats_it(rng):
    tight = 0
    for _, scale in product(range(50), (0, 1, 1, 10**20)):
        market = random_market(rng, "abcd")

        def leaf(market=market, scale=scale):
            draws = [(rng.randint(-2, 2) * scale, rng.random() < 0.1) for _ in market.pairs]
            alpha = [[*p, x, more - x] for p, (x, more) in zip(market.pairs, draws, strict=True)]
            return {"alpha": alpha, "beta": {rng.choice("abgh"): rng.randint(0, 2)}}

        steps = [{"split": "g"}, leaf(), {"split": rng.choice("ah")}, leaf(), leaf()]
        report, rejection = market.opinions(by_cases(*steps))
        assert report.case_bound >= market.margin()
        tight += report.case_bound == market.margin()
        too_large = f"the bound {report.case_bound} of a case is too large"
        assert rejection == (too_large if report.case_bound else None)
    assert tight >= 3
