"""Certificates that hold, and the report."""

from fractions import Fraction

import pytest

from certify import Instance
from certify.checker.popularity.document import parse_document
from certify.model import arrays
from tests.cases import FIGURE_1, FIGURE_2, FIGURE_3, case, from_weights
from tests.certify.checker.popularity.both import (
    main_report,
    opinions,
    pairs,
    popular,
    sets,
    unpopular,
)
from tests.certify.checker.popularity.samples import (
    ALL_WANT_X,
    ALPHA_2,
    BEST_1,
    DULL_SQUARE,
    LONELY,
    LOSS_1,
    SEATS,
    SQUARE,
    TRIANGLE,
    WITNESS_2,
    WITNESS_3,
    structure,
)

VALID = [
    (FIGURE_2, WITNESS_2 | {"structured": True, "fractional_rival": TRIANGLE, "comment": "mine"}),
    (
        FIGURE_3,
        WITNESS_3
        | {
            "fractional_rival": [
                ["a", "c", 1],
                ["d", "e", "1/2"],
                ["e", "f", "1/2"],
                ["d", "f", "1/2"],
            ]
        },
    ),
    (
        FIGURE_2,
        popular(
            alpha={"a": "-2/2", "b": "-1", "c": "+1", "d": -1},
            odd_sets=sets(abc="4/2", d=2),
            structured=True,
        ),
    ),
    (FIGURE_2, WITNESS_2 | {"alpha": ALPHA_2 | {"d": "-1/100"}}),
    (FIGURE_2, WITNESS_2 | {"alpha": ALPHA_2 | {"d": f"-1/{10**99}"}}),
    (FIGURE_2, WITNESS_2 | {"odd_sets": sets(abc="1/3", cba="5/3", abd=0)}),
    (FIGURE_2, WITNESS_2 | {"margin": 0}),
    (FIGURE_2, WITNESS_2 | {"margin": 0, "rival": pairs("ab cd")}),
    (FIGURE_2, WITNESS_2 | {"margin": None, "rival": None, "structured": False}),
    (LONELY, popular()),
    (({}, []), popular()),
    (LONELY, popular(alpha={"a": 1, "b": -1}, structured=True)),
    # Sets that cross, and sums of y that a float would round: 2^63 + 1 and 1, in units of 2^-70.
    (
        case("a: b / b: a / c: d / d: c / e:", "ab cd"),
        popular(
            alpha={"a": f"-{2**63 + 1}/{2**70}", "c": f"-1/{2**70}"},
            odd_sets=sets(abe=f"{2**63 + 1}/{2**70}", cde=f"1/{2**70}"),
        ),
    ),
    (LONELY, popular(structured=True)),
    (FIGURE_1, LOSS_1 | structure("path", "acdf")),
    (FIGURE_1, LOSS_1 | structure("path-to-single", "acdg")),
    (FIGURE_1, LOSS_1 | structure("path-to-single", "acdefh")),
    (FIGURE_1, unpopular(rival=pairs("ac dg ef"))),
    (FIGURE_1, BEST_1),
    (FIGURE_1, BEST_1 | {"alpha": BEST_1["alpha"] | {"h": "99/100"}}),
    (FIGURE_1, LOSS_1 | {"alpha": dict.fromkeys("abcdefgh", 10**30)}),
    (SQUARE, unpopular(rival=pairs("bc ad")) | structure("cycle", "bcda")),
    (DULL_SQUARE, unpopular(rival=pairs("ab cd ef")) | structure("path-to-single", "ef")),
    (SEATS, popular(alpha=ALL_WANT_X)),
    (SEATS, popular(alpha=ALL_WANT_X, odd_sets=sets(aby=0))),
]


@pytest.mark.parametrize(("situation", "document"), VALID)
def test_both_checkers_accept_a_proof(situation, document):
    report, rejection = opinions(situation, document)
    assert (report.violations, report.ignored_keys, rejection) == ((), (), None)
    assert report.valid
    assert report.claims_popular == (document["verdict"] == "popular")


def test_the_report_gives_its_numbers():
    report = main_report(FIGURE_1, BEST_1 | {"fractional_rival": [["a", "c", 1], ["d", "f", 1]]})
    assert (report.objective, report.rival_lead, report.fractional_lead) == (3, 3, 2)
    report = main_report(LONELY, popular(alpha={"c": "3/2"}))
    assert (report.objective, report.rival_lead, report.fractional_lead) == (
        Fraction(3, 2),
        None,
        None,
    )
    assert report.to_dict() == {
        "valid": False,
        "claims_popular": True,
        "objective": "3/2",
        "rival_lead": None,
        "violation_count": 1,
        "violations": [
            {"rule": "objective", "message": "the objective is 3/2, which is not below 1"}
        ],
    }


def test_all_violations_are_counted_and_the_first_five_of_each_rule_are_shown():
    report = main_report(FIGURE_1, popular(alpha=dict.fromkeys("abcdefgh", -2)))
    assert report.violation_count == 8 + 9
    assert [v.rule for v in report.violations] == 5 * ["loop-row"] + 5 * ["edge-row"]


def test_a_long_set_is_named_by_its_first_members():
    lists = {name: [] for name in "abcdefghij"}
    (violation,) = main_report((lists, []), popular(odd_sets=sets(abcdefghij=0))).violations
    assert "{'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h' and 2 more}" in violation.message


def test_unknown_keys_are_reported_as_unchecked():
    report = main_report(LONELY, popular(stable=False))
    assert (report.valid, report.ignored_keys) == (True, ("stable",))


def test_the_first_five_are_the_first_five_of_all_blocks(monkeypatch):
    monkeypatch.setattr(arrays, "BLOCK_ARCS", 3)
    report = main_report(FIGURE_1, popular(alpha=dict.fromkeys("abcdefgh", -2)))
    assert (len(report.violations), report.violation_count) == (10, 17)


def test_a_report_without_a_dual_has_no_objective():
    assert main_report(FIGURE_1, LOSS_1).to_dict()["objective"] is None


def test_y_of_2_is_structured_whatever_the_denominators_of_alpha():
    halves = WITNESS_2 | {"alpha": ALPHA_2 | {"d": "-1/2"}, "structured": True}
    rules = [violation.rule for violation in main_report(FIGURE_2, halves).violations]
    assert rules == ["structured-alpha", "structured-objective"]


def test_an_empty_fractional_rival_is_the_matching_itself():
    assert main_report(FIGURE_2, WITNESS_2 | {"fractional_rival": []}).fractional_lead == 0


@pytest.mark.parametrize(("first", "last"), [(2, 2), (0, 2), (2, 0)])
def test_a_long_path_needs_blocking_edges_at_its_two_ends_only(first, last):
    matching = [(0, 1), (2, 3), (4, 5), (6, 7)]
    situation = from_weights(8, matching, {(1, 2): first, (3, 4): 0, (5, 6): last, (7, 0): 2})
    path = structure("path", range(1, 7))
    report, rejection = opinions(
        situation, unpopular(rival=[[1, 2], [3, 4], [5, 6], [7, 0]]) | path
    )
    assert report.valid == (rejection is None) == (first == last)


def test_what_is_parsed_is_written_back_the_same():
    parsed = parse_document(LOSS_1, Instance(FIGURE_1[0]).names)
    assert parsed.certificate.to_dict() == LOSS_1


def test_a_row_that_is_short_by_less_than_a_float_can_tell_is_violated():
    document = popular(
        alpha={"a": f"-{2**63 + 1}/{2**70}", "c": f"-1/{2**70}"},
        odd_sets=sets(abe=f"{2**63}/{2**70}", cde=f"1/{2**70}"),
    )
    report = main_report(case("a: b / b: a / c: d / d: c / e:", "ab cd"), document)
    assert [violation.rule for violation in report.violations] == ["edge-row"]


def test_sets_that_are_no_odd_sets_give_no_objective():
    report = main_report(LONELY, popular(alpha={"c": 5}, odd_sets=sets(ab=0)))
    assert (report.objective, report.violation_count) == (None, 1)


@pytest.mark.parametrize("rows", [[["a", "c", 1]], [["a", "b", 1], ["a", "c", "1/2"]]])
def test_what_is_no_fractional_matching_has_no_lead(rows):
    report = main_report(LONELY, popular(fractional_rival=rows))
    assert (report.violation_count, report.fractional_lead) == (1, None)


def test_what_is_no_edge_of_a_structure_is_not_weighed():
    report = main_report(LONELY, popular() | structure("path-to-single", "cd"))
    assert [violation.rule for violation in report.violations] == ["structure-no-edge"]
