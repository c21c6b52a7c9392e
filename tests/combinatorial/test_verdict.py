"""Engine 1 as a whole, interpreted."""

import pytest
from hypothesis import given, settings

import combinatorial
from certify import Instance, Matching
from certify.checker import check_certificate
from certify.generate import FAMILIES, generate
from certify.generate.families import KNOWN_STRICT
from certify.verification.engines import ask_combinatorial
from tests import brute_force
from tests.cases import FIGURE_1, FIGURE_2, FIGURE_3, drawn, planted_case, profile, strict_case


def answer_with_valid_proof(matching):
    answer = ask_combinatorial(matching, compiled=False)
    report = check_certificate(matching, answer.certificate)
    assert report.violations == ()
    assert report.fractional_lead == (
        1 if answer.popular and len(answer.certificate.dual.y) else None
    )
    return answer


@given(drawn(strict_case, most=8))
@settings(max_examples=200)
def test_verdict_and_stability_equal_the_vote(case):
    answer = answer_with_valid_proof(Matching(Instance(case[0]), case[1]))
    assert answer.popular == (brute_force.margin(*case) == 0)
    assert answer.stable == brute_force.is_stable(*case)


@given(drawn(planted_case, most=30))
def test_planted_matchings_are_popular(case):
    assert answer_with_valid_proof(Matching(Instance(case[0]), case[1])).popular


@pytest.mark.parametrize("family", KNOWN_STRICT)
def test_families_get_their_verdict(family):
    _, matching = generate(family, 120, degree=6)
    assert answer_with_valid_proof(matching).popular == FAMILIES[family].popular


@pytest.mark.parametrize("lists", [{}, {"a": []}])
def test_nothing_to_vote_on_is_popular(lists):
    answer = answer_with_valid_proof(Matching(Instance(lists), []))
    assert (answer.popular, answer.stable) == (True, True)


@pytest.mark.parametrize("figure", [FIGURE_1, FIGURE_2, FIGURE_3])
@pytest.mark.parametrize("entry", [combinatorial.decide, combinatorial.dissect])
@pytest.mark.parametrize("options", [{}, {"compiled": True}])
def test_every_kernel_runs_the_way_that_was_chosen(ways, figure, entry, options):
    entry(profile(*figure), **options)
    assert ways == {bool(options)}


def test_the_size_of_the_instance_chooses_the_way(ways, monkeypatch):
    monkeypatch.setattr(combinatorial.verdict, "worth_compiling", lambda steps: steps == 8 + 4)
    combinatorial.decide(profile(*FIGURE_2))
    assert ways == {True}
