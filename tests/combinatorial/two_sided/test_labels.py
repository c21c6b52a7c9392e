"""The label search on markets that were built for one situation each."""

import pytest

from certify import Instance, Matching, check
from certify.generate import generate
from certify.verification.two_sided import _market_of, ask_labels
from combinatorial.two_sided import ANYONE, decide
from combinatorial.two_sided.network import build_network
from tests.cases import case


def matching_of(lists, pairs, **options):
    lists, pairs = case(lists, pairs)
    return Matching(Instance(lists, **options), pairs)


def proved(matching):
    answer = ask_labels(matching, False)
    assert check(matching.instance, matching, answer.certificate).violations == ()
    return answer


def labels_of(matching):
    labels = proved(matching).certificate.labels
    return labels.levels.tolist(), labels.tags.tolist()


def test_a_path_of_gain_one_back_to_its_own_hospital_does_not_win():
    trap = matching_of("g: r s / h: r s / r: g h / s: g h", "rh sg", capacities={"h": 2})
    assert labels_of(trap) == ([0, 2], [1, 1])
    trap = matching_of("r: g h / s: g h / g: r s / h: r s", "rh sg", capacities={"h": 2})
    assert labels_of(trap) == ([-1, 1], [3, 3])


def test_the_same_path_wins_if_it_can_start_elsewhere():
    lists = "r: g h / s: g h / t: g k / g: r t s / h: r s / k: t"
    assert not proved(matching_of(lists, "rh sg tk", capacities={"h": 2})).popular


def ladder(steps, closed):
    """Each resident and the next hospital would rather have each other. No one may be single."""
    lists = {}
    for i in range(steps):
        lists[f"r{i}"] = [f"h{(i + 1) % steps}"] * (closed or i + 1 < steps) + [f"h{i}"]
        lists[f"h{i}"] = [f"r{(i - 1) % steps}"] * (closed or i > 0) + [f"r{i}"]
    instance = Instance(lists, lower_quotas=dict.fromkeys(lists, 1))
    return Matching(instance, [(f"r{i}", f"h{i}") for i in range(steps)])


@pytest.mark.parametrize("steps", [2, 5, 150])
def test_levels_rise_without_bound_under_lower_quotas_and_stay_near_zero(steps):
    assert labels_of(ladder(steps, False)) == (list(range(-1 - 2 * steps, -2, 2)), [ANYONE] * steps)


@pytest.mark.parametrize("steps", [2, 5, 150])
def test_a_cycle_wins_that_no_path_reaches(steps):
    matching = ladder(steps, True)
    rival = Matching.from_index_pairs(matching.instance, proved(matching).certificate.rival)
    assert set(rival).isdisjoint(matching)


def test_levels_are_the_least_that_hold():
    found = decide(_market_of(matching_of("a: d b / b: a / c: d / d: a c", "ab cd")), False)
    assert (found.pairs.tolist(), found.levels.tolist()) == ([[0, 1], [2, 3]], [-1, 1])
    assert (found.alpha.tolist(), found.stable) == ([1, -1, -1, 1], False)


@pytest.mark.parametrize("family", ["hospitals", "one-sided", "random-hospitals"])
@pytest.mark.parametrize(("seats", "lower_quotas"), [(2, 0), (2, 0.7), (40, 0), (40, 0.7)])
@pytest.mark.parametrize("ties", [0, 0.4])
def test_lists_that_span_many_words_of_marks(family, seats, lower_quotas, ties):
    _, matching = generate(family, 160, 4, ties=ties, seats=seats, lower_quotas=lower_quotas)
    assert proved(matching).popular == (not family.startswith("random"))


def test_the_network_does_not_grow_with_the_seats():
    lists = {"h": list(range(40))} | {v: ["h"] for v in range(40)}
    sizes = set()
    for seats in (21, 10**9):
        matching = Matching(Instance(lists, capacities={"h": seats}), [("h", v) for v in range(20)])
        network = build_network(_market_of(matching), False)
        sizes.add((network.size, len(network.heads)))
    # Nodes: the pairs, one stretch of h, and the singles. Arcs: out of each pair, and other edges.
    assert sizes == {(20 + 1 + 20, 20 + 20)}
