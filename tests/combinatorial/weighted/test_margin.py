"""The weighted form of engine 1, through the checker, against brute force and the other engines."""

import random
from collections import Counter

import networkx as nx
import pytest

import lp
from certify import InputError, Instance, Matching, check
from certify.generate import FAMILIES, generate
from certify.verification.engines import answer_of_solution, ask_matching, market_of
from certify.verification.weighted import ask_weighted
from tests import brute_force
from tests.cases import FIGURE_2, case, one_sided_case, planted_case, random_case, with_ties


def tied_planted_case(rng, most=10):
    lists, pairs = planted_case(rng, most, flips=rng.randint(0, 1))
    return {agent: with_ties(rng, choices) for agent, choices in lists.items()}, pairs


def two_sided_case(rng):
    lists, pairs = random_case(rng, 9, ties=False)
    lists = {u: with_ties(rng, [v for v in lists[u] if (u + v) % 2]) for u in lists}
    return lists, [(u, v) for u, v in pairs if (u + v) % 2]


def matching_of(lists, pairs, capacities=None):
    return Matching(Instance(lists, one_sided=bool(capacities), capacities=capacities), pairs)


def proved(matching):
    """The answer, once the checker has confirmed all that it says."""
    answer = ask_weighted(matching, False)
    certificate = answer.certificate
    report = check(matching.instance, matching, certificate)
    assert report.valid, report.violations
    assert certificate.popular == answer.popular == (answer.margin == 0)
    assert report.objective == answer.margin == (report.rival_lead or 0)
    if answer.fractionally_popular:
        assert answer.popular
        assert len(certificate.dual.y) == 0
    else:
        assert answer.margin or report.fractional_lead > 0
    return answer


MAKERS = {
    "strict": lambda rng: planted_case(rng, 8, flips=rng.randint(0, 2)),
    "tied": lambda rng: random_case(rng, ties=True),
    "tied and planted": lambda rng: tied_planted_case(rng, 8),
    "two-sided": two_sided_case,
    "one-sided": one_sided_case,
}


@pytest.mark.parametrize("kind", MAKERS)
def test_the_margin_is_that_of_brute_force(kind):
    rng, outcomes = random.Random(kind), Counter()
    for _ in range(150):
        drawn = MAKERS[kind](rng)
        answer = proved(matching_of(*drawn))
        assert not kind.endswith("-sided") or answer.certificate.dual.scale == 1
        assert answer.margin == brute_force.margin(*drawn)
        assert kind == "one-sided" or answer.stable == brute_force.is_stable(*drawn)
        outcomes[answer.popular, answer.fractionally_popular] += 1
    assert min(outcomes[True, True], outcomes[False, False]) >= 10
    assert "planted" not in kind or outcomes[True, False] >= 3


def test_engines_2_and_3_agree_on_larger_cases():
    rng = random.Random(3)
    for _ in range(12):
        matching = matching_of(*tied_planted_case(rng, 30))
        answer = proved(matching)
        solved = answer_of_solution(matching, lp.solve_cutting(market_of(matching)))
        assert answer.margin == solved.margin == ask_matching(matching).margin
        assert answer.fractionally_popular == solved.fractionally_popular


@pytest.mark.parametrize("ties", [0, 0.4])
@pytest.mark.parametrize("family", FAMILIES)
def test_families_are_proved_with_shallow_odd_sets(family, ties):
    instance, matching = generate(family, 30 if family == "complete" else 200, 6, ties=ties)
    if instance.has_quotas:
        with pytest.raises(InputError, match="one seat for each voter"):
            ask_weighted(matching)
        return
    plain = proved(matching)
    assert plain.popular or not FAMILIES[family].popular
    assert len(plain.certificate.dual.set_members) <= 4 * len(instance)


@pytest.mark.parametrize("kind", ["tied", "one-sided"])
def test_every_group_of_changes_wins_votes(kind):
    rng = random.Random(4)
    for _ in range(200):
        lists, pairs, *capacities = (
            one_sided_case(rng) if kind == "one-sided" else random_case(rng, 14, ties=True)
        )
        matching = matching_of(lists, pairs, *capacities)
        rival = ask_weighted(matching).certificate.rival
        if rival is None:
            continue
        old, new = set(matching.pairs), set(Matching.from_index_pairs(matching.instance, rival))
        for group in nx.connected_components(nx.Graph(old ^ new)):
            changes = {pair for pair in old ^ new if pair[0] in group}
            assert brute_force.lead(lists, old ^ changes, pairs) > 0


def test_a_matching_that_no_edge_beats_gets_the_zero_dual():
    stable = matching_of(*case("a: c b / b: a d / c: d a / d: (bc)", "ab cd"))
    assert not proved(stable).certificate.dual.alpha.any()


def test_two_sides_get_the_least_labels():
    dual = proved(matching_of(*case("a: d b / b: a / c: d / d: a c", "ab cd"))).certificate.dual
    assert dual.alpha.tolist() == [1, -1, -1, 1]


def test_a_rank_beyond_a_byte_is_compared_exactly():
    lists = {"hub": list(range(300))} | {v: ["hub"] for v in range(300)}
    for partner in (0, 127, 128, 255, 256):
        assert proved(matching_of(lists, [("hub", partner)])).margin == (partner > 0)


def test_a_rival_changes_only_what_wins():
    lists = "a: (bd) / b: (ac) / c: (db) / d: (ca) / e: f / f: e"
    for pairs in ("ab cd", "ad bc"):
        matching = matching_of(*case(lists, pairs))
        rival = proved(matching).certificate.rival.tolist()
        assert rival == [*matching.index_pairs.tolist(), [4, 5]]


def test_the_odd_set_of_figure_2():
    dual = proved(matching_of(*FIGURE_2)).certificate.dual
    assert (dual.alpha.tolist(), dual.scale) == ([-1, -1, 1, -1], 1)
    assert (dual.set_members.tolist(), dual.y.tolist()) == ([0, 1, 2], [2])
