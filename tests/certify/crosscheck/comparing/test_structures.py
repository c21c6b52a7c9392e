from dataclasses import replace

import pytest

import certify
from certify.crosscheck.cases.case import Case
from certify.crosscheck.cases.randomness import SeededRandom
from certify.crosscheck.comparing.augmenting_paths import augmenting_paths
from certify.crosscheck.comparing.reach import reached
from certify.crosscheck.comparing.structures import VoteGraph
from certify.crosscheck.comparing.trial import Trial


def case_of(lists, pairs):
    rows = (row.split(":") for row in lists.split())
    return Case({u: list(choices) for u, choices in rows}, [tuple(p) for p in pairs.split()])


STAR_CYCLE = case_of("a:cb b:ca c:abd d:c", "ab cd")
STEM_AND_CYCLE = case_of("x:vy y:x v:xr r:zwv z:wr w:zr", "xy vr zw")
# The edge a-d weighs -2, so the path b-c-a and the cycle a-d-f lie in G but not in G_M.
ONLY_IN_G = case_of("a:fcd b:ce c:ba d:fa e:b f:da", "ac be df")
TRAP = replace(case_of("r:gh s:gh g:rs h:rs", "rh sg"), capacities={"h": 2})


@pytest.mark.parametrize(
    ("case", "structure"), [(STAR_CYCLE, "a"), (STEM_AND_CYCLE, "b"), (ONLY_IN_G, None)]
)
def test_the_direct_search_looks_in_g_m(case, structure):
    result = certify.verify(case.lists, case.pairs, engine="lp")
    assert (result.popular, result.fractionally_popular) == (True, structure is None)
    assert VoteGraph(case).fractional_structure() == structure


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (ONLY_IN_G, "popular-not-stable"),
        (STEM_AND_CYCLE, "popular-not-stable blossom cuts"),
        (STAR_CYCLE, "popular-not-stable star popular-with-star blossom blossom-at-star-node cuts"),
        (case_of("a:bc b:a c:a", "ab"), "singles"),
        (
            Case({"a": [["h", "i"]]}, [("a", "h")], {"h": 2, "i": 1}),
            "tie tie-with-partner several-seats",
        ),
        (
            Case({"a": [["b", "c"]], "b": ["a"], "c": ["a"]}, [("a", "b")]),
            "tie tie-with-partner weight-plus-1",
        ),
        (TRAP, "several-seats empty-seat-trap no-plain-dual"),
        (replace(TRAP, lower_quotas={"h": 1}), "several-seats at-lower-quota"),
    ],
)
def test_a_case_is_credited_with_just_what_it_holds(case, expected):
    assert set(reached(Trial(case))) == {f"reached/{name}" for name in expected.split()}


def test_all_augmenting_paths_of_a_small_case_are_listed_in_both_directions():
    # The blocking edges x-a and d-y, with two ways from the pair a-b to the pair c-d.
    case = case_of("x:aX X:x y:dY Y:y a:xb b:cea c:dbf d:yc e:fb f:ce", "xX yY ab cd ef")
    trial = Trial(case)
    paths = augmenting_paths(trial.anatomy, SeededRandom(0))
    walks = sorted("".join(case.agents[v] for v in path[1:-1]) for path in paths)
    assert walks == ["abcd", "abefcd", "dcba", "dcfeba"]
