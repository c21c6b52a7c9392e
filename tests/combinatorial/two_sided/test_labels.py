"""The label search on markets that were built for one situation each."""

import random

import numpy as np
import pytest

from certify import Instance, Matching, check
from certify.generate import generate
from certify.verification.two_sided import _market_of, ask_labels
from combinatorial.two_sided import ANYONE, decide
from combinatorial.two_sided.labels import _raise_labels, _walk_to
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


def test_a_pair_that_paths_from_two_agents_reach_has_no_tag():
    lists = "r: g h / s: g h / g: r s / h: r s / x: k / y: k / z: k / k: z x y"
    assert labels_of(matching_of(lists, "rh sg zk", capacities={"h": 2}))[1] == [3, 3, ANYONE]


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


def test_an_item_is_one_node():
    market = _market_of(matching_of("a: g h / b: g h", "", one_sided=True))
    assert (market.size, build_network(market, False).size) == (4 + 4, 2 + 2)


@pytest.mark.parametrize(("spare", "index"), [(0, np.int64), (1, np.int32)])
def test_large_markets_get_wide_indices(monkeypatch, spare, index):
    market = _market_of(ladder(3, False))
    monkeypatch.setattr("combinatorial.two_sided.network._NARROW_SIZE", market.size + spare)
    assert build_network(market, False).heads.dtype == index


@pytest.mark.parametrize(
    ("lists", "pairs", "options"),
    [
        ("a: / b:", "", {}),
        ("a: b / b: a", "ab", {}),
        ("a: p (bq) r / b: s (at) u / p: a / q: a / r: a / s: b / t: b / u: b", "ab", {}),
        (" / ".join(f"{v}: t u v w x y z" for v in "abcdefg"), "", {"one_sided": True}),
    ],
    ids=["no edge", "no chain", "most nodes", "most edges"],
)
def test_the_network_has_room_for_the_extremes(lists, pairs, options):
    assert proved(matching_of(lists, pairs, **options)).popular == (len(lists) < 12)


def test_the_network_has_room_for_a_complete_market():
    lists = {v: list(range(1 - v % 2, 20, 2)) for v in range(20)}
    assert not proved(Matching(Instance(lists), [])).popular


def test_causes_that_run_into_a_cycle_give_only_the_cycle():
    assert _walk_to(0, np.array([1, 2, 3, 1])).nodes.tolist() == [1, 3, 2, 1]


class ReadOnce(list):
    def __getitem__(self, place):
        entry, self[place] = super().__getitem__(place), None
        return entry


@pytest.mark.parametrize("size", [2, 3, 4, 6])
def test_the_queue_holds_however_often_a_level_rises(size):
    """Longest paths without cycles, where parallel arcs raise a node again and again."""
    rng = random.Random(size)
    for _ in range(40):
        order, best = rng.sample(range(size), size), [0] * size
        later = [order[order.index(v) + 1 :] for v in range(size)]
        rows = [sorted((rng.randint(1, 9), w) for w in row * rng.randint(0, 3)) for row in later]
        for v in order:
            for gain, w in rows[v]:
                best[w] = max(best[w], best[v] + gain)
        arcs = [arc for row in rows for arc in row]
        graph = np.cumsum([0, *map(len, rows)]), [w for _, w in arcs], [g for g, _ in arcs]
        levels, parents, queue = (
            [0] * size,
            [size] * size,
            (ReadOnce([None] * (size + 1)), [False] * size),
        )
        _raise_labels(*graph, range(size), [99] * size, levels, parents, [], [], [], *queue)
        assert levels == best
