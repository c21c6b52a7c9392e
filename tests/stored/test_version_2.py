"""Files of version 2, with quotas or further claims, as first written; never regenerated."""

import pytest

import certify
from tests.command import certify as run

pytestmark = pytest.mark.usefixtures("in_copy")


@pytest.mark.parametrize("ending", ["txt", "json"])
def test_a_market_with_capacities_opens_whole(ending):
    instance = certify.read_instance(f"quotas-2/market.{ending}")
    assert instance.to_dict() == {
        "r": ["g", "h"],
        "s": ["g", "h"],
        "g": ["r", "s"],
        "h": ["r", "s"],
    }
    assert instance.capacities.tolist() == [1, 1, 1, 2]


@pytest.mark.parametrize(
    "arguments",
    [
        "quotas-2/market.txt quotas-2/popular.txt quotas-2/labels.json --require popular",
        "quotas-2/market.json quotas-2/beaten.txt quotas-2/cases.json --require margin",
        "instance-1/ties.txt instance-1/ties.matching.txt quotas-2/claims.json --require factor",
        "quotas-2/short.txt --none quotas-2/short.json",
    ],
)
def test_proofs_are_still_valid(arguments):
    outcome = run("check", *arguments.split())
    assert (outcome.code, outcome.err) == (0, "")
