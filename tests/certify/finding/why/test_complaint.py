"""`why` against every matching of small markets."""

import random
from collections import Counter

import pytest

from certify import Instance, Matching, NoAnswerError
from certify.finding.why import by_flow, why
from tests import brute_force

KINDS = ("roommates", "one-sided", "hospitals", "many-to-many")


def ranked(names, rng, ties):
    entries = []
    for name in rng.sample(names, len(names)):
        if entries and rng.random() < ties:
            entries[-1].append(name)
        else:
            entries.append([name])
    return [tie if len(tie) > 1 else tie[0] for tie in entries]


def market(kind, rng):
    left, right = list("abcd"[: rng.randint(2, 4)]), list("xyz"[: rng.randint(2, 3)])
    edges = [(u, v) for u in left for v in right]
    most, fewest = {}, {}
    if kind == "roommates":
        edges = [(u, v) for u in left + right for v in left + right if u < v]
    else:
        most = {v: rng.choice((0, 1, 1, 1, 2, 2, 3)) for v in right}
        most |= {u: rng.randint(1, 2) for u in left if kind == "many-to-many"}
        fewest = {v: 1 for v in left + right if most.get(v, 1) and rng.random() < 0.12}
    edges, ties = rng.sample(edges, min(len(edges), rng.randint(5, 9))), rng.choice((0, 0.3))
    lists = {
        u: ranked([v for edge in edges if u in edge for v in edge if v != u], rng, ties)
        for u in (left if kind == "one-sided" else left + right)
    }
    most, fewest = (
        {v: n for v, n in quotas.items() if any(v in edge for edge in edges)}
        for quotas in (most, fewest)
    )
    return lists, most, fewest


def partners(pairs, agent):
    return {v for pair in pairs if agent in pair for v in pair} - {agent}


def complaints(kind, seed):
    """Each complaint about a popular and a random matching, with all rivals and their leads."""
    rng = random.Random(f"{kind} {seed}")
    lists, most, fewest = market(kind, rng)
    everything = list(brute_force.all_matchings_with_quotas(lists, most, fewest))
    rng.shuffle(everything)
    instance = Instance(lists, one_sided=kind == "one-sided", capacities=most, lower_quotas=fewest)

    def lead(rival, pairs):
        return brute_force.lead_with_quotas(lists, rival, pairs)

    popular = next((m for m in everything if all(lead(n, m) <= 0 for n in everything)), None)
    for pairs in everything[:1] + [popular] * (popular is not None):
        rivals = [(rival, lead(rival, pairs)) for rival in everything]
        person = rng.choice(list(lists))
        rank, own = brute_force.ranks_of(lists[person]), partners(pairs, person)
        has_room = len(own) < most.get(person, 1) or not own
        better = [v for v in rank if has_room or rank[v] < max(map(rank.get, own))]
        for wish in [None, *rank]:
            wishes = set(better if wish is None else [wish]) - own
            agents = [instance.names.index(name) for name in (person, wish) if name]
            yield why(Matching(instance, pairs), *agents), lists, pairs, rivals, wishes


def compare(kind, seeds):
    seen = Counter()
    for seed in seeds:
        for found, lists, pairs, rivals, wishes in complaints(kind, seed):
            names = found.result.instance.names
            person = names[found.person]
            granting = [(n, lead) for n, lead in rivals if wishes & partners(n, person)]
            status = "possible" if granting else "impossible" if wishes else "content"
            assert (found.status, found.optimal) == (status, True), seed
            seen[status] += 1
            if not granting:
                continue
            most = max(lead for _, lead in granting)
            assert found.best.lead == most, seed
            assert names[found.granted] in wishes, seed
            for rival in (found.chain, found.best):
                assert names[found.granted] in partners(rival.matching.pairs, person)
                assert rival.lead == brute_force.lead_with_quotas(lists, rival.matching, pairs)
            assert found.chain.moves[0].agent == found.person
            assert sorted(found.chain.moves) == sorted(found.best.moves) or not found.result
            seen["bundled"] += len(found.chain.moves) < len(found.best.moves)
    return seen


@pytest.mark.parametrize("kind", KINDS)
def test_no_matching_grants_the_wish_at_a_lower_cost(kind):
    seen = compare(kind, range(40))
    assert min(seen["possible"], seen["content"], seen["bundled"]) > 5
    assert bool(seen["impossible"]) == (kind != "roommates")


def ask(instance, pairs, *names):
    return why(Matching(instance, pairs), *map(instance.names.index, names))


def traps(copies):
    """A flow finds a vote in each copy, by letting h fill one seat and empty the other."""
    lists, pairs = {}, []
    for i in range(copies):
        r, s, g, h = (f"{name}{i}" for name in "rsgh")
        lists |= {r: [g, h], s: [g, h], g: [r, s], h: [r, s]}
        pairs += [(r, h), (s, g)]
    return lists, {f"h{i}": 2 for i in range(copies)}, pairs


def test_a_popular_matching_needs_no_search_through_cases(monkeypatch):
    monkeypatch.setattr(by_flow, "MAX_SPLITS", 0)
    lists, seats, pairs = traps(20)
    found = ask(Instance(lists, capacities=seats), pairs, "r7", "g7")
    assert (found.best.votes_for, found.best.votes_against, found.optimal) == (2, 2, True)


@pytest.mark.parametrize(("splits", "optimal"), [(1, False), (100, True)])
def test_a_search_that_reaches_its_limit_says_so(monkeypatch, splits, optimal):
    monkeypatch.setattr(by_flow, "MAX_SPLITS", splits)
    lists, seats, pairs = traps(3)
    lists |= {"a": ["x", "y"], "b": ["y"], "x": ["a"], "y": ["b", "a"], "c": ["z"], "z": ["c"]}
    found = ask(Instance(lists, capacities=seats), [*pairs, ("a", "x"), ("b", "y")], "a", "y")
    assert (found.chain.lead, found.best.lead, found.optimal) == (-4, -2, optimal)


def test_of_equal_chains_the_gentlest_is_shown():
    lists = {"a": ["x"], "b": ["x"], "c": ["x", "w", "y"], "d": ["x", "z"], "e": ["w"]}
    instance = Instance(lists, one_sided=True, capacities={"x": 3})
    found = ask(instance, [(*pair,) for pair in ("bx", "cx", "dx", "ew")], "a")
    assert [(m["name"], m["to"]) for m in found.chain.to_dict()["moves"]] == [
        ("a", "x"),
        ("d", "z"),
    ]


def test_a_rival_that_is_no_matching_is_no_answer(monkeypatch):
    instance = Instance({"a": ["x"], "b": ["x"]}, one_sided=True)
    both = Matching(
        Instance(instance.to_dict(), one_sided=True, capacities={"x": 2}), map(tuple, ("ax", "bx"))
    )
    monkeypatch.setattr(by_flow, "best_pairs", lambda *_: (both.index_pairs, True))
    with pytest.raises(NoAnswerError, match="our own rival fails"):
        ask(instance, [("b", "x")], "a")


def test_a_wish_joins_a_winning_chain_where_it_can():
    lists = {"a": ["x", "y"], "b": ["x", "y"], "c": ["x"], "d": ["y", "z"]}
    found = ask(Instance(lists, one_sided=True), [("b", "y"), ("c", "x"), ("d", "z")], "a")
    assert [(move["name"], move["to"]) for move in found.chain.to_dict()["moves"]] == [
        ("a", "y"),
        ("b", "x"),
        ("c", None),
    ]
    assert (found.chain.lead, found.best.lead) == (1, 1)
