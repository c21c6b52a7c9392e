"""Dominant, among-largest and the factor, against their definitions."""

import json
import math
import random
from fractions import Fraction

import pytest

import certify
from certify import standalone_checker
from certify.verification import claims
from tests import brute_force, command
from tests.cases import one_sided_case, random_case, strict_case
from tests.certify.checker.popularity.both import as_json

# The stable matching a-x is popular, and draws with the larger a-y, b-x.
PATH = {"a": ["x", "y"], "b": ["x"], "x": ["a", "b"], "y": ["a"]}


def by_definition(lists, pairs, capacities=None):
    votes = []
    for rival in brute_force.all_matchings(lists, capacities):
        each = [brute_force.lead({v: lists[v]}, rival, pairs) for v in lists]
        votes.append((each.count(1), each.count(-1), len(rival) - len(pairs)))
    ratios = [Fraction(pro, con) if con else math.inf for pro, con, _ in votes if pro]
    return {
        "dominant": all(pro < con or (pro == con and more <= 0) for pro, con, more in votes),
        "among-largest": all(more < 0 or (more == 0 and pro <= con) for pro, con, more in votes),
        "factor": max(ratios, default=0),
    }


@pytest.mark.parametrize("engine", ["all", "lp"])
@pytest.mark.parametrize(
    "make",
    [
        lambda rng: strict_case(rng, most=7),
        lambda rng: random_case(rng, most=7, ties=True),
        one_sided_case,
    ],
    ids=["strict", "ties", "one-sided"],
)
def test_claims_are_those_of_brute_force(make, engine):
    rng, reached = random.Random(engine), set()
    for _ in range(40):
        lists, pairs, capacities = case = (*make(rng), None)[:3]
        instance = certify.Instance(lists, one_sided=bool(capacities), capacities=capacities)
        expected = by_definition(*case)
        for claim in ("dominant", "among-largest"):
            result = certify.verify(instance, pairs, engine, claim=claim, factor=True)
            assert (result.holds, result.factor) == (expected[claim], expected["factor"])
            assert bool(result) == result.holds
            document = result.certificate.to_dict()
            report = certify.check(instance, pairs, document)
            assert report.valid
            assert dict(report.claims) == {claim: result.holds, "factor": result.factor}
            standalone_checker.check(*as_json(*case), document)
            reached.add((claim, result.holds))
    assert len(reached) == 4


def test_without_a_claim_the_certificate_is_version_1():
    result = certify.verify(PATH, [("a", "x")])
    assert (result.holds, result.factor, result.certificate.version) == (True, None, 1)


@pytest.mark.parametrize("asked", [{"claim": "dominant"}, {"factor": True}])
def test_claims_are_refused_with_quotas(asked):
    with pytest.raises(certify.InputError, match="only where every voter has one seat"):
        certify.verify(certify.Instance(PATH, capacities={"x": 2}), [], **asked)


def test_an_unknown_claim_is_refused():
    with pytest.raises(certify.InputError, match="choose from popular, dominant, among-largest"):
        certify.verify(PATH, [], claim="stable")


def test_engines_that_disagree_give_no_answer(monkeypatch):
    def blind(matching, scoring):
        return claims._by_matching(matching, scoring)._replace(score=0)

    monkeypatch.setitem(claims._SEARCHES, "matching", blind)
    with pytest.raises(certify.NoAnswerError, match="disagree on 'dominant'"):
        certify.verify(PATH, [("a", "x")], "all", claim="dominant")


def test_a_false_claim_of_an_engine_gives_no_answer(monkeypatch):
    def blind(matching, scoring):
        return claims._by_search(matching, scoring)._replace(score=0)

    monkeypatch.setitem(claims._SEARCHES, "combinatorial", blind)
    with pytest.raises(certify.NoAnswerError, match="objective for dominant"):
        certify.verify(PATH, [("a", "x")], claim="dominant")


@pytest.mark.parametrize(
    ("pairs", "flags", "code", "words"),
    [
        (
            "a x",
            "--claim dominant",
            1,
            "Not dominant: another matching has one pair more, and ties",
        ),
        ("b x", "--claim dominant", 1, "Not dominant: another matching wins by"),
        ("a y\nb x", "--claim dominant", 0, "Dominant: it is popular"),
        ("a x", "--claim among-largest", 1, "Not popular among the largest: another matching has"),
        ("a y\nb x", "--claim among-largest", 0, "Popular among the largest"),
        ("a x", "--factor", 0, "factor: 1. A rival gets 2 votes to 2"),
        ("b x", "--factor", 1, "someone can gain while nobody loses"),
    ],
)
def test_the_command_says_and_check_confirms(tmp_path, pairs, flags, code, words):
    (instance := tmp_path / "lists.json").write_text(json.dumps(PATH))
    (matching := tmp_path / "pairs.txt").write_text(pairs)
    proof = tmp_path / "proof.json"
    said = command.certify("verify", instance, matching, *flags.split(), "--certificate", proof)
    assert (said.code, words in said.out) == (code, True), said
    checked = command.certify("check", instance, matching, proof)
    assert (checked.code, ", and that the" in checked.out) == (0, True)
    data = json.loads(command.certify("verify", instance, matching, *flags.split(), "--json").out)
    assert data["holds"] == (code == 0)
    assert data["factor"] == (("1", "inf")[code] if flags == "--factor" else None)
