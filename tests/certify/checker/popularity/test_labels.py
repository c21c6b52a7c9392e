"""The order of labels along one edge: for all tags, and at the ends of every integer type."""

from itertools import product

import pytest

from tests.certify.checker.popularity.both import pairs, popular
from tests.certify.checker.popularity.quotas import Market

# The two votes on a-h add up to 0, and the lower quotas lift the limits on the labels.
LISTS = {"a": ["g", "h"], "b": ["h"], "g": ["a"], "h": ["a", "b"]}
BOTH_HELD = Market(LISTS, pairs("ag bh"), {}, dict.fromkeys("abgh", 1))
# Here they add up to 2, with the free seat's label (0, a), and to 0, with (1, h).
FREE_ON_A = Market(LISTS | {"a": ["h"], "g": []}, pairs("bh"), {}, dict.fromkeys("bh", 1))
FREE_ON_B = Market(LISTS | {"b": [], "h": ["a"]}, pairs("ag"), {}, dict.fromkeys("ag", 1))
TAGS = [None, *"abgh"]
POWERS = [3, 4, 6, 7, 8, 11, 12, 15, 16, 27, 28, 31, 32, 53, *range(55, 66)]


def accepts(market, *labels):
    rows = [[*pair, *label] for pair, label in zip(market.pairs, labels, strict=True)]
    side_a = [agent for agent in market.lists if agent < "f"]
    return market.accepts(popular(version=2, side_a=side_a, labels=rows))


def in_order(low, high):
    return low[0] < high[0] or (low[0] == high[0] and high[1] in (low[1], None))


@pytest.mark.parametrize("tag", TAGS)
def test_every_two_tags(tag):
    for high in product((-1, 0, 1), TAGS):
        assert accepts(BOTH_HELD, (0, tag), high) == in_order((0, tag), high)


@pytest.mark.parametrize("tag", "ah")
def test_a_second_seat_beside_one_that_needs_its_tag(tag):
    """The first and the last agent as tags, where the look at levels alone leaves doubt."""
    lists = {"a": ["g", "f", "h"], "b": ["h"], "c": ["h"], "f": ["a"], "g": ["a"]}
    seats = dict.fromkeys("bcfg", 1) | {"a": 2, "h": 2}
    market = Market(lists | {"h": ["a", "b", "c"]}, pairs("ag af bh ch"), seats, seats)
    own = 0, tag
    for other in product((-1, 0, 1), [None, *"agh"]):
        assert accepts(market, own, other, own, own) == in_order(other, own)
        assert accepts(market, own, own, own, other) == in_order(own, other)


@pytest.mark.parametrize("tag", TAGS)
def test_the_labels_of_free_seats(tag):
    for level in range(4):
        assert accepts(FREE_ON_A, (level, tag)) == in_order((2, "a"), (level, tag))
        assert accepts(FREE_ON_B, (level, tag)) == in_order((level, tag), (1, "h"))


@pytest.mark.parametrize("power", POWERS)
def test_no_level_overflows_or_is_rounded(power):
    for large in (2**power - 1, 2**power):
        for low, high in [(large, 0), (0, -large), (large, -large), (-large, large)]:
            assert accepts(BOTH_HELD, (low, None), (high, "b")) == (low < high)
    for large in (2**power - 1, 1 - 2**power):
        assert accepts(BOTH_HELD, (large, "b"), (large, "b"))
        assert not accepts(BOTH_HELD, (large, "b"), (large, "g"))
