from itertools import combinations, permutations, product

import numpy as np
import pytest

from certify.crosscheck.campaigns.settings import Settings
from certify.crosscheck.cases.case import Case
from certify.crosscheck.cases.families import arbitrary
from certify.crosscheck.cases.patterns import pattern_count, shapes
from certify.crosscheck.cases.randomness import SeededRandom
from tests import brute_force

COUNTS = {1: 1, 2: 3, 3: 10, 4: 120, 5: 3_515, 6: 587_701, 7: 279_602_524}


def pattern_of(case):
    """The least weight table among all renamings, from the definition of a vote."""
    partner = {u: v for pair in case.pairs for u, v in (pair, pair[::-1])}

    def vote(u, v):
        order = [*case.lists[u], None]
        return 1 if order.index(v) < order.index(partner.get(u)) else -1

    def mark(u, v):
        if v not in case.lists[u]:
            return "none"
        return "pair" if partner.get(u) == v else str(vote(u, v) + vote(v, u))

    marks = {(u, v): mark(u, v) for u, v in permutations(case.lists, 2)}
    orders = permutations(case.lists)
    return len(case.lists), min(tuple(map(marks.get, combinations(o, 2))) for o in orders)


def enumerated(agents):
    settings = Settings(exhaustive=agents)
    return [drawn.case for n in range(settings.chunk_count) for drawn in settings.chunk(n)]


def every_case(agents):
    edges = list(combinations(agents, 2))
    for present in product((False, True), repeat=len(edges)):
        kept = [edge for edge, here in zip(edges, present, strict=True) if here]
        rows = [[v for edge in kept if u in edge for v in edge if v != u] for u in agents]
        for orders in product(*map(permutations, rows)):
            lists = dict(zip(agents, map(list, orders), strict=True))
            yield from (Case(lists, pairs) for pairs in brute_force.all_matchings(lists))


@pytest.mark.parametrize(("agents", "count"), COUNTS.items())
def test_burnside_gives_the_known_counts(agents, count):
    assert pattern_count(agents) == count


def test_the_slices_of_six_agents_hold_what_burnside_counts():
    for shape in shapes(6):
        assert sum(len(shape.patterns(i, 250)) for i in range(shape.slices(250))) == shape.count()


@pytest.mark.parametrize("shape", [*shapes(7)[-4:], *shapes(6, ties=True)[-2:]], ids=repr)
def test_a_slice_holds_in_order_the_numbers_that_no_renaming_makes_smaller(shape):
    slices, radices = shape.slices(5), np.array(shape.radices)
    values = radices.cumprod() // radices
    numbers = np.arange(slices // 3, radices.prod(), slices)
    digits = numbers[:, None] // values % radices
    for renaming in shape.renamings:
        smallest = numbers <= digits @ values[renaming]
        numbers, digits = numbers[smallest], digits[smallest]
    assert shape.patterns(slices // 3, 5).tolist() == numbers.tolist() != []
    assert shape.numbering.digits(numbers).T.tolist() == digits.tolist()


def test_no_pattern_on_five_agents_comes_twice():
    cases = enumerated(5)
    assert len(cases) == len(set(map(pattern_of, cases))) == 3_649


def test_every_instance_and_matching_on_four_agents_has_a_pattern_with_its_margin():
    margins = {pattern_of(c): brute_force.margin(c.lists, c.pairs) for c in enumerated(4)}
    cases = [case for agents in ("a", "ab", "abc") for case in every_case(agents)]
    cases += list(every_case("abcd"))[::7]
    for case in cases:
        assert margins[pattern_of(case)] == brute_force.margin(case.lists, case.pairs)


def tied_pattern_of(case):
    """As `pattern_of`. A weight is what the two ends add to the lead of a rival."""

    def vote(u, v):
        own = [pair for pair in case.pairs if u in pair]
        return brute_force.lead({u: case.lists[u]}, [(u, v)], own)

    def mark(u, v):
        if {u, v} in map(set, case.pairs):
            return "pair"
        return str(vote(u, v) + vote(v, u)) if v in brute_force.ranks_of(case.lists[u]) else "none"

    marks = {(u, v): mark(u, v) for u, v in permutations(case.lists, 2)}
    return min(tuple(map(marks.get, combinations(o, 2))) for o in permutations(case.lists))


def test_the_patterns_with_ties_on_four_agents_are_distinct_and_leave_none_out():
    settings = Settings(exhaustive=4, ties=True)
    cases = [drawn.case for n in range(settings.chunk_count) for drawn in settings.chunk(n)]
    margins = {tied_pattern_of(c): brute_force.margin(c.lists, c.pairs) for c in cases}
    assert len(cases) == len(margins) == settings.case_count
    for seed in range(400):
        case = arbitrary(SeededRandom(seed), 4, ties=True)
        assert margins[tied_pattern_of(case)] == brute_force.margin(case.lists, case.pairs)
