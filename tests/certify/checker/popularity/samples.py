"""Instances and true certificates to tamper with."""

from tests.cases import case
from tests.certify.checker.popularity.both import pairs, popular, sets, unpopular

ALPHA_2 = {"a": -1, "b": -1, "c": 1, "d": -1}
WITNESS_2 = popular(alpha=ALPHA_2, odd_sets=sets(abc=2))
WITNESS_3 = popular(alpha=dict.fromkeys("bdef", -1) | {"a": 1, "c": 1}, odd_sets=sets(fed=2))
TRIANGLE = [["a", "b", "1/2"], ["b", "c", "1/2"], ["c", "a", "1/2"]]
LOSS_1 = unpopular(rival=pairs("ac df"))
BEST_1 = unpopular(rival=pairs("ac de fh"), margin=3, alpha={"a": 1, "b": -1, "c": 1, "d": 2})
# The pair a-b, and three singles who accept nobody.
LONELY = case("a: b / b: a / c: / d: / e:", "ab")
SQUARE = case("a: b d / b: c a / c: b d / d: a c", "ab cd")
# As SQUARE, but d-a weighs -2.
DULL_SQUARE = case("a: b d / b: c a / c: b d / d: c a / e: f / f: e", "ab cd")
SEATS = (*case("a: x y / b: x y / c: x y", "ax bx cy"), {"x": 2})
ALL_WANT_X = {"a": -1, "b": -1, "x": 1}


def structure(kind, agents):
    return {"blocking_structure": {"kind": kind, "agents": list(agents)}}
