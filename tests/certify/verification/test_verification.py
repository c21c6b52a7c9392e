"""All engines and both checkers against a brute-force vote, and what happens if one is wrong."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import certify
from certify import InputError, Instance, NoAnswerError, verify
from certify.generate import generate
from certify.verification import choice
from tests import brute_force
from tests.cases import FIGURE_1, FIGURE_2, case, drawn, one_sided_case, random_case, strict_case
from tests.certify.checker.popularity.both import opinions
from tests.certify.checker.popularity.quotas import random_market

TIED = case("a: (bc) / b: a / c: a", "ab")


def require_truth(lists, pairs, capacities=None):
    instance = Instance(lists, one_sided=bool(capacities), capacities=capacities)
    margin, fractional = brute_force.margin(lists, pairs, capacities), set()
    for engine, wants_margin in [
        ("all", False),
        ("matching", False),
        ("auto", True),
        ("lp", False),
    ]:
        result = verify(instance, pairs, engine, wants_margin)
        assert (result.popular, result.margin) == (margin == 0, margin)
        assert set(result.engines.values()) == {margin == 0}
        assert capacities or result.stable == brute_force.is_stable(lists, pairs)
        assert result.popular or brute_force.lead(lists, result.rival, pairs) == margin
        document = result.certificate.to_dict()
        assert result.popular or engine == "matching" or document["margin"] == margin
        report, rejection = opinions((lists, pairs, capacities), document)
        assert (report.violations, rejection) == ((), None)
        fractional.add(result.fractionally_popular)
    assert len(fractional) == 1


@given(drawn(strict_case, most=8))
@settings(max_examples=150)
def test_strict_instances_random_and_planted(case):
    require_truth(*case)


@given(drawn(random_case, ties=True, most=7))
def test_instances_with_ties(case):
    require_truth(*case)


@given(drawn(one_sided_case))
def test_one_sided_markets_with_capacities(case):
    require_truth(*case)


@pytest.mark.parametrize(
    ("situation", "options", "ran", "margin"),
    [
        (FIGURE_1, {}, ["combinatorial"], None),
        (FIGURE_1, {"margin": True}, ["combinatorial"], 3),
        (FIGURE_1, {"engine": "matching"}, ["matching"], 3),
        (FIGURE_1, {"engine": "all"}, ["combinatorial", "matching", "lp"], 3),
        (FIGURE_2, {"margin": True}, ["combinatorial"], 0),
        (FIGURE_2, {"engine": "matching"}, ["matching", "combinatorial"], 0),
        (FIGURE_2, {"engine": "lp"}, ["lp"], 0),
        (TIED, {}, ["combinatorial"], 0),
        (case("a: (bc) / b: a / c: a", ""), {}, ["combinatorial"], 2),
        (FIGURE_1, {"engine": "matching", "margin": True}, ["matching", "combinatorial"], 3),
        (TIED, {"engine": "all"}, ["combinatorial", "matching", "lp"], 0),
    ],
)
def test_which_engines_run(situation, options, ran, margin):
    result = verify(*situation, **options)
    assert (list(result.engines), result.margin, bool(result)) == (ran, margin, margin == 0)


def test_all_engines_on_an_instance_too_large_for_the_explicit_models():
    result = verify(*generate("planted", 64, degree=6), engine="all")
    assert result.engines == {"combinatorial": True, "matching": True, "lp": True}
    assert any(cutting_round.cuts for cutting_round in result.rounds)


def test_same_input_same_bytes_even_where_the_matcher_breaks_ties_at_random():
    situation = generate("random", 240, degree=4)
    assert len({verify(*situation, "matching").certificate.to_json() for _ in range(4)}) == 1


@pytest.mark.parametrize("engine", ["auto", "matching", "lp", "all"])
def test_markets_with_quotas(engine):
    rng = random.Random(engine)
    for _ in range(40):
        market, wants_margin = random_market(rng, "abcd"), rng.random() < 0.5
        result, margin = (
            verify(market.instance, market.pairs, engine, wants_margin),
            market.margin(),
        )
        assert result.popular == (margin == 0)
        assert market.accepts(result.certificate.to_dict())
        if wants_margin or result.margin is not None:
            assert (result.margin, result.margin_bounds) == (margin, (margin, margin))
        assert (result.fractionally_popular is None) == result.instance.has_quotas


def test_an_unknown_engine_is_refused():
    with pytest.raises(InputError, match="unknown engine 'fast'"):
        verify(*TIED, engine="fast")


def without(**fields):
    return lambda answer: replace(answer, certificate=replace(answer.certificate, **fields))


@pytest.mark.parametrize(
    ("situation", "engine", "ask", "spoil", "reason"),
    [
        (FIGURE_2, "all", "ask_matching", lambda a: replace(a, popular=False), "on 'popular'"),
        (FIGURE_1, "all", "ask_matching", lambda a: replace(a, margin=2), "on 'margin'"),
        (FIGURE_2, "all", "ask_lp", lambda a: replace(a, fractionally_popular=True), "on 'fract"),
        (FIGURE_1, "auto", "ask_combinatorial", without(rival=np.zeros((0, 2), int)), "not win"),
        (FIGURE_2, "auto", "ask_combinatorial", without(dual=None), "need a dual"),
        (FIGURE_2, "auto", "ask_combinatorial", without(fractional_rival=None), "fractional"),
        (FIGURE_2, "lp", "ask_lp", lambda a: replace(a, fractionally_popular=True), "fractional"),
        (
            FIGURE_1,
            "auto",
            "ask_combinatorial",
            lambda a: replace(a, popular=True),
            "other verdict",
        ),
        (FIGURE_1, "matching", "ask_matching", lambda a: replace(a, margin=4), "the margin 4"),
    ],
)
def test_a_wrong_engine_gives_no_answer(monkeypatch, situation, engine, ask, spoil, reason):
    honest = getattr(choice, ask)
    monkeypatch.setattr(choice, ask, lambda matching: spoil(honest(matching)))
    with pytest.raises(NoAnswerError, match=reason):
        verify(*situation, engine=engine)


def test_a_certificate_object_is_checked_by_name_against_another_instance():
    certificate = verify(*FIGURE_2).certificate
    assert certify.check(dict(reversed(FIGURE_2[0].items())), FIGURE_2[1], certificate).valid
    assert not certify.check(FIGURE_2[0], [("a", "c")], certificate).valid
