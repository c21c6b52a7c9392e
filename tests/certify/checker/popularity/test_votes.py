"""The checker passes over rows that cannot fail. It must find what a look at every row finds."""

import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from certify import Instance, Matching, check
from certify.checker.popularity.votes import Votes
from certify.model import arrays
from tests.brute_force import ranks_of
from tests.certify.checker.popularity.both import popular


def random_case(dice, ties):
    agents = range(dice.randint(2, 9))
    edges = [edge for edge in combinations(agents, 2) if dice.random() < 0.6]
    dice.shuffle(edges)
    lists = {v: [sum(edge) - v for edge in edges if v in edge] for v in agents}
    for choices in lists.values():
        dice.shuffle(choices)
        if ties and len(choices) > 1:
            choices[:2] = [choices[:2]]
    pairs = []
    for edge in edges[::2]:
        if not any(set(edge) & set(pair) for pair in pairs):
            pairs.append(edge)
    return lists, pairs


def votes_by_definition(lists, pairs):
    """For each agent, its vote on each entry, in the order of its list."""
    partner = {a: b for pair in pairs for a, b in (pair, pair[::-1])}
    votes = {}
    for v, choices in lists.items():
        ranks = ranks_of(choices)
        held = ranks.get(partner.get(v), len(choices))
        votes[v] = {w: (rank < held) - (held < rank) for w, rank in ranks.items()}
    return votes


@pytest.fixture(params=[3, arrays.BLOCK_ARCS], ids=["many blocks", "one block"])
def dice(request, monkeypatch):
    monkeypatch.setattr(arrays, "BLOCK_ARCS", request.param)
    return random.Random(0)


def test_reach_holds_the_votes_above_the_bound(dice):
    for ties in (False, True) * 40:
        lists, pairs = random_case(dice, ties=ties)
        votes = votes_by_definition(lists, pairs)
        bounds = [dice.randint(-3, 2) for _ in lists]
        reach = Votes(Matching(Instance(lists), pairs)).reach(np.array(bounds))
        for v in lists:
            above, tied = (
                sum(x > bounds[v] for x in votes[v].values()),
                [*votes[v].values()].count(0),
            )
            assert above <= reach[v] <= min(above + max(tied - 1, 0), len(votes[v]))


def test_each_edge_in_reach_of_an_end_comes_once_with_its_weight(dice):
    for ties in (False, True) * 40:
        lists, pairs = random_case(dice, ties=ties)
        votes = votes_by_definition(lists, pairs)
        reach = [dice.randint(0, len(votes[v])) for v in lists]
        blocks = Votes(Matching(Instance(lists), pairs)).edges(np.array(reach))
        found = [(*sorted(row[:2]), row[2]) for block in blocks for row in zip(*block, strict=True)]
        edges = {tuple(sorted((v, w))) for v in lists for w in list(votes[v])[: reach[v]]}
        assert sorted(found) == sorted((v, w, votes[v][w] + votes[w][v]) for v, w in edges)


@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("scale", [1, 3, 50, 10**30])
def test_every_broken_row_is_counted(dice, scale, ties):
    for _ in range(40):
        lists, pairs = random_case(dice, ties)
        votes = votes_by_definition(lists, pairs)
        alpha = {v: dice.randint(-2, 2) + Fraction(dice.randint(-1, 1), scale) for v in lists}
        edge_rows = [
            alpha[v] + alpha[w] < votes[v][w] + votes[w][v]
            for v in lists
            for w in votes[v]
            if v < w
        ]
        loop_rows = [alpha[v] < -any(v in pair for pair in pairs) for v in lists]
        report = check(lists, pairs, popular(alpha={str(v): str(a) for v, a in alpha.items()}))
        assert report.violation_count == sum(edge_rows + loop_rows) + (sum(alpha.values()) >= 1)
