"""Certificates that hold, and the report."""

from fractions import Fraction

import pytest

from tests.cases import FIGURE_1, FIGURE_2, FIGURE_3
from tests.certify.checker.both import main_report, opinions, pairs, popular, sets, unpopular
from tests.certify.checker.samples import (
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
