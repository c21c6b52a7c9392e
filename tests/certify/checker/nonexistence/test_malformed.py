"""What is no certificate of non-existence at all is bad input, with its cause."""

import pytest

from certify import InputError, check_none
from tests.certify.checker.nonexistence.test_proofs import (
    CROWD,
    HEAD,
    PARTITION,
    RIVALS,
    STEPS,
    bound,
    with_bound,
)
from tests.certify.finding.cases import TRIANGLE

NEWER = HEAD | {"version": 2}
NUMBER_RULE = "a number is an integer, of at most 100 digits, and never a float"
MALFORMED = [
    ([], "it must be a JSON object"),
    (RIVALS | {"format": "popularity-certificate"}, '"format" must be "nonexistence-certificate"'),
    (RIVALS | {"version": 3}, '"version" must be from 1 to 2, the ones this release reads'),
    (RIVALS | {"version": True}, '"version" must be from 1 to 2, the ones this release reads'),
    (
        RIVALS | {"verdict": ["none"]},
        '"verdict" must be "no-popular-matching" or "no-stable-matching"',
    ),
    (HEAD, "\"rivals\" must hold a list, not 'None'"),
    (RIVALS | {"rivals": [[["a"]], [], []]}, "a rival holds '['a']', which is not a list of 2"),
    (
        RIVALS | {"rivals": [[["a", None]], [], []]},
        "a rival holds 'None', which is not the name of an agent",
    ),
    (RIVALS | {"cases": 1}, "\"cases\" must hold a list, not '1'"),
    (with_bound({"split": ["a"]}), "\"split\" holds '['a']', which is not a list of 2"),
    (
        with_bound({"split": ["a", None]}),
        "\"split\" holds 'None', which is not the name of an agent",
    ),
    (with_bound(bound([1, 0])), "\"weights\" holds '[1, 0]', which is not a list of 3"),
    (with_bound(bound([1.0, 0, 0])), f"\"weights\" holds '1.0'; {NUMBER_RULE}"),
    (with_bound(bound([1, 0, 0], y=10**100)), f"\"y\" holds '1{'0' * 59}...'; {NUMBER_RULE}"),
    (with_bound(bound([1, 0, 0]) | {"alpha": []}), '"alpha" must map agents to numbers'),
    (
        with_bound(bound([1, 0, 0]) | {"odd_sets": [["a"]]}),
        'an odd set must be an object with the keys "agents" and "y"',
    ),
    (
        with_bound(bound([1, 0, 0]) | STEPS[0]),
        'a case holds either "split", or "weights", "alpha" and "odd_sets"',
    ),
    (PARTITION | {"partition": 1}, "\"partition\" must hold a list, not '1'"),
    (PARTITION | {"partition": [1]}, "a cycle must hold a list, not '1'"),
    (CROWD | {"crowd": 1}, "\"crowd\" must hold a list, not '1'"),
    (CROWD | {"first_choices": 1}, "\"first_choices\" must hold a list, not '1'"),
    (NEWER | {"rounds": 1}, "\"rounds\" must hold a list, not '1'"),
    (NEWER | {"rounds": [1]}, 'a round must be an object with the keys "items" and "pairs"'),
    (NEWER | {"rounds": [{"items": 1, "pairs": []}]}, "a round must hold a list, not '1'"),
    (NEWER | {"rounds": [{"items": [], "pairs": 1}]}, "a round must hold a list, not '1'"),
]


@pytest.mark.parametrize(("document", "reason"), MALFORMED)
def test_malformed_certificates(document, reason):
    with pytest.raises(InputError) as raised:
        check_none(TRIANGLE, document)
    assert str(raised.value) == f"malformed certificate of non-existence: {reason}"
