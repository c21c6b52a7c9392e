"""A valid certificate of something else is not what was asked for."""

import pytest

from certify.checker import check_document
from certify.checker.popularity.required import REQUIREMENTS
from certify.verification import verify
from tests import command
from tests.cases import FIGURE_2

PATH = {"a": ["x", "y"], "b": ["x"], "x": ["a", "b"], "y": ["a"]}
PLAIN = {"popular", "margin", "structured", "no-odd-sets"}


@pytest.mark.parametrize(
    ("case", "options", "met"),
    [
        (FIGURE_2, {}, {"popular", "margin", "structured", "fractional-rival"}),
        ((PATH, []), {}, {"not-popular"}),
        ((PATH, []), {"margin": True}, {"not-popular", "margin", "no-odd-sets"}),
        ((PATH, [("a", "x")]), {"claim": "dominant"}, PLAIN),
        ((PATH, [("a", "y"), ("b", "x")]), {"claim": "dominant"}, PLAIN | {"dominant"}),
        ((PATH, [("a", "y"), ("b", "x")]), {"claim": "among-largest"}, PLAIN | {"among-largest"}),
        (({"a": ["x"], "x": ["a"]}, [("a", "x")]), {"factor": True}, PLAIN | {"factor"}),
    ],
)
def test_each_requirement_is_met_by_its_claim_alone(case, options, met):
    result = verify(*case, **options)
    for name in REQUIREMENTS:
        report = check_document(result.matching, result.certificate.to_dict(), [name])
        lacking = [("required", f"'{name}' is required, and the certificate lacks it")]
        assert [(v.rule, v.message) for v in report.violations] == lacking * (name not in met)


def test_an_unknown_requirement_is_bad_usage():
    outcome = command.certify("check", "a", "b", "c", "--require", "nice")
    assert (outcome.code, "choose from popular" in outcome.err) == (2, True)
