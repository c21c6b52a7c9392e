"""How one voter sets those who come against those who leave."""

from itertools import combinations_with_replacement

import pytest

from certify import Matching, standalone_checker
from certify.checker.popularity.ballots import exchanges
from certify.model.matching import SINGLE
from tests.certify.checker.popularity.quotas import Market

RANKS = [ranks for size in range(4) for ranks in combinations_with_replacement(range(3), size)]


@pytest.mark.parametrize("leaving", RANKS, ids=str)
def test_both_checkers_find_the_pairing_that_suits_the_rival_best(leaving):
    for coming in RANKS[1:]:
        old, new = (
            {f"{word}{place}": rank for place, rank in enumerate(ranks)}
            for word, ranks in (("old", leaving), ("new", coming))
        )
        ties = [[item for item, own in (old | new).items() if own == rank] for rank in range(3)]
        lists, rival = {"a": [tie for tie in ties if tie]}, [["a", item] for item in new]
        market = Market(lists, [["a", item] for item in old], {"a": 3}, {}, one_sided=True)
        instance, lead = market.instance, market.lead(rival)
        matchings = [Matching(instance, each) for each in (market.pairs, rival)]
        goes, comes, votes = zip(*exchanges(*matchings)[0], strict=True)
        assert sum(votes) == lead
        for items, matching in zip((goes, comes), matchings, strict=True):
            assert set(items) - {SINGLE} == set(matching.index_pairs[:, 1])
        election = standalone_checker.Election({"lists": lists} | market.options, market.pairs)
        assert election.lead([("a", item) for item in new]) == lead
