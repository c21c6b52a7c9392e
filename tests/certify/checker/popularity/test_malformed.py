"""What is no certificate, or no instance, is an error and never a verdict."""

import io
import json
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout

import numpy as np
import pytest

from certify import InputError, Instance, standalone_checker
from certify.checker.reader import Reader
from tests.cases import FIGURE_2, case
from tests.certify.checker.popularity.both import as_json, main_report, popular, sets, unpopular

NUMBER = (
    'a number is an integer or a string such as "1/2", of at most 100 digits, and never a float'
)
NO_NAME = "which is not the name of an agent"
NO_NUMBER = "is not an integer or a fraction"
BAD_VERSION = '"version" must be from 1 to 2, the ones this release reads'
BAD_MARGIN = '"margin" must be a whole number, 0 or more'
BAD_SET = 'an odd set must be an object with the keys "agents" and "y"'
BAD_X = 'each pair of "fractional_rival" must have the value 1 or "1/2"'


def in_structure(kind, agents):
    return unpopular(rival=[["x", "y"]], blocking_structure={"kind": kind, "agents": agents})


# The last column is the standalone checker's word; None where Python's own error does the work.
MALFORMED = [
    ([], "it must be a JSON object", None),
    (popular(format="other"), '"format" must be "popularity-certificate"', "unknown format"),
    (popular(version=3), BAD_VERSION, "unknown version"),
    (popular(version=True), BAD_VERSION, "unknown version"),
    (popular(verdict="yes"), '"verdict" must be "popular" or "not-popular"', "unknown verdict"),
    (
        popular(structured=1),
        '"structured" must be true or false',
        "structured must be true or false",
    ),
    (popular(alpha=[1]), '"alpha" must map agents to numbers', None),
    (popular(alpha={"x": 1.0}), f"\"alpha\" holds '1.0'; {NUMBER}", f"1.0 {NO_NUMBER}"),
    (popular(alpha={"x": "0.5"}), f"\"alpha\" holds '0.5'; {NUMBER}", f"'0.5' {NO_NUMBER}"),
    (popular(alpha={"x": "1e9"}), f"\"alpha\" holds '1e9'; {NUMBER}", f"'1e9' {NO_NUMBER}"),
    (popular(alpha={"x": True}), f"\"alpha\" holds 'True'; {NUMBER}", f"True {NO_NUMBER}"),
    (popular(alpha={"x": "1/00"}), f"\"alpha\" holds '1/00'; {NUMBER}", None),
    (popular(alpha={None: 1}), f"\"alpha\" holds 'None', {NO_NAME}", "None is not a name"),
    (popular(odd_sets={}), "\"odd_sets\" must hold a list, not '{}'", "{} is not a list"),
    (popular(odd_sets=[["x"]]), BAD_SET, None),
    (popular(odd_sets=[{"agents": ["x"]}]), BAD_SET, None),
    (
        popular(odd_sets=[{"agents": "x", "y": 2}]),
        "an odd set must hold a list, not 'x'",
        "'x' is not a list",
    ),
    (
        popular(odd_sets=[{"agents": [1.5], "y": 2}]),
        f"an odd set holds '1.5', {NO_NAME}",
        "1.5 is not a name",
    ),
    (popular(odd_sets=sets(x=2.0)), f"\"y\" holds '2.0'; {NUMBER}", f"2.0 {NO_NUMBER}"),
    (popular(margin=-1), BAD_MARGIN, "bad margin"),
    (popular(margin="1/2"), BAD_MARGIN, "bad margin"),
    (popular(margin=0.0), f"\"margin\" holds '0.0'; {NUMBER}", f"0.0 {NO_NUMBER}"),
    (unpopular(rival="xy"), "\"rival\" must hold a list, not 'xy'", "'xy' is not a list"),
    (
        unpopular(rival=["xy"]),
        "\"rival\" holds 'xy', which is not a list of 2",
        "'xy' is not a list",
    ),
    (unpopular(rival=[[1]]), "\"rival\" holds '[1]', which is not a list of 2", None),
    (unpopular(rival=[["x", None]]), f"\"rival\" holds 'None', {NO_NAME}", "None is not a name"),
    (
        unpopular(rival=[["x", "y"]], fractional_rival=[["x", "y", "1/3"]]),
        BAD_X,
        "an x is not 1 or 1/2",
    ),
    (
        unpopular(rival=[["x", "y"]], fractional_rival=[["x", "y", "3/2"]]),
        BAD_X,
        "an x is not 1 or 1/2",
    ),
    (
        unpopular(rival=[["x", "y"]], fractional_rival=[["x", "y", 0.5]]),
        f"\"fractional_rival\" holds '0.5'; {NUMBER}",
        f"0.5 {NO_NUMBER}",
    ),
    (
        unpopular(rival=[["x", "y"]], fractional_rival=[["x", 1.5, 1]]),
        f"\"fractional_rival\" holds '1.5', {NO_NAME}",
        "1.5 is not a name",
    ),
    (
        unpopular(rival=[["x", "y"]], fractional_rival=[[1, 2]]),
        "\"fractional_rival\" holds '[1, 2]', which is not a list of 3",
        None,
    ),
    (
        in_structure("ring", []),
        'the kind of "blocking_structure" must be one of cycle, path, path-to-single',
        "unknown kind of structure",
    ),
    (
        in_structure("path", "xy"),
        "\"blocking_structure\" must hold a list, not 'xy'",
        "'xy' is not a list",
    ),
    (
        unpopular(rival=[["x", "y"]], blocking_structure=[]),
        '"blocking_structure" must be an object with the keys "kind" and "agents"',
        None,
    ),
]
TWO = case("x: y / y: x", "")


def malformed_cause(situation, document):
    with pytest.raises(InputError) as refusal:
        main_report(situation, document)
    prefix, cause = str(refusal.value).split(": ", 1)
    assert prefix == "malformed certificate"
    return cause


@pytest.mark.parametrize(("document", "cause", "short"), MALFORMED)
def test_both_checkers_refuse_a_malformed_certificate(document, cause, short):
    assert malformed_cause(TWO, document) == cause
    errors = (ValueError,) if short else (ValueError, LookupError, TypeError, AttributeError)
    with pytest.raises((*errors, ZeroDivisionError)) as refusal:
        standalone_checker.check(*as_json(*TWO), document)
    assert short in (None, str(refusal.value))


@pytest.mark.parametrize("number", [10**100, -(10**100), "1" * 101, "1/" + "1" * 101])
def test_numbers_beyond_the_stated_length_are_refused(number):
    assert malformed_cause(TWO, popular(alpha={"x": number})).endswith(NUMBER)


def test_a_number_too_long_to_print_is_no_name():
    assert malformed_cause(TWO, unpopular(rival=[[10**100, 1]])).endswith(NO_NAME)


def test_a_common_denominator_beyond_the_stated_length_is_refused():
    odd_sets = [{"agents": ["x"], "y": f"1/{10**99 + k}"} for k in range(20)]
    assert "more than 1,000 digits" in malformed_cause(TWO, popular(odd_sets=odd_sets))


def test_agents_may_be_numbers_but_not_named_both_ways():
    numbered = {1: [2], 2: [1]}, [(1, 2)]
    assert main_report(numbered, popular(alpha={1: np.int8(1), "2": -1}, odd_sets=())).valid
    assert (
        malformed_cause(numbered, popular(alpha={1: 0, "1": 0})) == '"alpha" names an agent twice'
    )
    assert main_report(numbered, popular(alpha={"y": 0, "z": 0})).violation_count == 2


def market(lists, **capacities):
    return {"one_sided": True, "lists": lists, "capacities": capacities}


@pytest.mark.parametrize(
    ("instance", "matching", "cause"),
    [
        ({"a": ["b"]}, [], "a listed agent has no list"),
        ({"a": ["a"]}, [], "an agent lists itself"),
        ({"a": ["b", ["b"]], "b": []}, [], "'b' is given twice"),
        ({"a": ["b"], "b": []}, [["a", "b"]], "('a', 'b') is no edge"),
        ({"a": ["b"], "b": ["a"]}, [["a", "b"], ["b", "a"]], "'b' is in too many pairs"),
        (market({"a": ["x"]}, a=2, x=2), [["a", "x"], ["a", "x"]], "('a', 'x') is given twice"),
        (market({"a": ["x"], "x": ["y"]}), [], "an item has a list"),
        (market({"a": ["x"]}) | {"capacity": {}}, [], "unknown key 'capacity' in the instance"),
        (market({"a": ["x"]}) | {"one_sided": "true"}, [], "unknown kind of instance"),
        (market({"a": ["x"]}) | {"version": 3}, [], "unknown kind of instance"),
        (market({"a": ["x"]}) | {"format": "other"}, [], "unknown kind of instance"),
        (market({"a": ["x"]}) | {"lower_quotas": {"x": 2}}, [], "bad lower quota of 'x'"),
        (market({"a": ["x"]}) | {"lower_quotas": {"x": -1}}, [], "bad lower quota of 'x'"),
        (market({"a": ["x"]}) | {"lower_quotas": {"y": 0}}, [], "bad lower quota of 'y'"),
        (market({"a": ["x"]}) | {"lower_quotas": {"x": 1}}, [], "'x' is in too few pairs"),
        ({"lists": {"a": []}, "capacities": {"x": 1}}, [], "bad capacity of 'x'"),
        (market({"a": ["x"]}, x=-1), [], "bad capacity of 'x'"),
        (market({"a": ["x"]}, x=1.5), [], "bad capacity of 'x'"),
    ],
)
def test_the_standalone_checker_refuses_a_bad_instance_or_matching(instance, matching, cause):
    with pytest.raises(ValueError, match=r".") as refusal:
        standalone_checker.check(instance, matching, popular())
    assert str(refusal.value) == cause


def test_the_standalone_checker_needs_no_capacities_and_ignores_unreturned_entries():
    assert standalone_checker.check(
        {"one_sided": True, "lists": {"a": ["x"]}}, [["a", "x"]], popular()
    )
    assert standalone_checker.check({"a": ["b"], "b": []}, [], popular()) == "popular"


def test_the_standalone_checker_lets_an_item_have_an_empty_list():
    assert standalone_checker.check(market({"a": ["x"], "x": []}), [["a", "x"]], popular())


def saved(folder, certificate):
    texts = [*map(json.dumps, as_json(*FIGURE_2)), certificate]
    for index, text in enumerate(texts):
        (folder / f"{index}.json").write_text(text)
    return [str(folder / f"{index}.json") for index in range(3)]


PROOF = json.dumps(popular(alpha={"a": -1, "b": -1, "c": 1, "d": -1}, odd_sets=sets(abc=2)))


@pytest.mark.parametrize(
    ("certificate", "code", "out", "err"),
    [
        (PROOF, 0, "valid: the matching is popular\n", ""),
        (
            PROOF[:-1] + ', "stable": true, "labels": [], "comment": ""}',
            0,
            "valid: the matching is popular\n",
            "not checked: the unknown keys ['stable', 'labels']\n",
        ),
        (json.dumps(unpopular()), 1, "invalid: the rival is missing\n", ""),
        (
            PROOF.replace('"d"', '"a"'),
            2,
            "",
            "malformed input: ValueError(\"'a' is given twice\")\n",
        ),
    ],
)
def test_exit_codes_of_the_standalone_checker(tmp_path, capsys, certificate, code, out, err):
    assert standalone_checker.main(saved(tmp_path, certificate)) == code
    assert capsys.readouterr() == (out, err)


class FullDisk(io.StringIO):
    def flush(self):
        raise OSError


class BrokenPipe(io.StringIO):
    def write(self, _):
        raise OSError


def test_an_answer_that_cannot_be_written_is_no_answer(tmp_path):
    with redirect_stdout(FullDisk()), redirect_stderr(BrokenPipe()):
        assert standalone_checker.main(saved(tmp_path, PROOF)) == 2


def test_the_standalone_checker_asks_for_three_files(capsys):
    assert standalone_checker.main([]) == 2
    usage = "ValueError('give INSTANCE.json MATCHING.json CERTIFICATE.json')"
    assert usage in capsys.readouterr().err


def test_the_standalone_checker_runs_without_any_installed_package(tmp_path):
    command = [sys.executable, "-I", "-S", "-O", standalone_checker.__file__]
    run = subprocess.run([*command, *saved(tmp_path, PROOF)], capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, "valid: the matching is popular\n")


def test_a_pair_is_a_row_of_two_unless_a_width_is_given():
    assert Reader({}, Instance(TWO[0]).names, "").pairs([["y", "x"]], "") == [[1, 0]]
