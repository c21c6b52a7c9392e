import random
from collections import Counter
from itertools import permutations, product

import numpy as np
import pytest

from lp import ProofError, TooLargeError, highs
from lp.quotas import SeatFlow, SeatSolver, decide, flow, solver, split
from lp.quotas.program import seat_program
from tests.lp.quotas.markets import Sample, crowded_sample, random_sample, traps

both_engines = pytest.mark.parametrize("engine", [SeatFlow, SeatSolver])


def climb(sample, seed):
    """A large matching and then best rival after best rival, each with its margin."""
    matchings = sample.matchings()
    draw = random.Random(seed)
    given = matchings and max(draw.choices(matchings, k=draw.choice([1, 20])), key=len)
    for _ in range(3 if matchings else 0):
        best = max(matchings, key=lambda rival: sample.lead(rival, given))
        yield given, sample.lead(best, given), matchings
        if sample.lead(best, given) == 0:
            return
        given = best


def test_both_engines_agree_with_the_definition():
    reached = Counter()
    for family, seed in product([random_sample, crowded_sample], range(400)):
        sample = family(seed)
        for given, margin, matchings in climb(sample, seed):
            market = sample.market(given)
            for engine, exact in product([SeatFlow, SeatSolver], [True, False]):
                verdict = decide(engine(market), exact)
                assert frozenset(verdict.rival) in matchings
                assert verdict.lead == sample.lead(verdict.rival, given)
                assert verdict.lead <= margin <= verdict.bound
                assert (verdict.lead == 0) == (margin == 0) == (set(verdict.rival) == given)
                assert verdict.lead == verdict.bound or (margin and not exact)
            reached["split", margin == 0] += verdict.cases > 1
            reached["overstated"] += verdict.bound > margin > 0
            reached["lower quotas"] += any(sample.lower_quotas)
            reached["one-sided"] += None in sample.ranks
    assert min(reached.values()) >= 15, reached


@pytest.mark.parametrize("size", [2, 3, 4, 5, 8, 9])
def test_any_two_agents_play_every_combination_of_roles(size):
    agents = range(10, 10 + size)
    cases = list(split.covering_cases(agents))
    for u, v in permutations(agents, 2):
        assert len({(case[u], case[v]) for case in cases}) == 4


@both_engines
def test_a_newcomer_is_compared_with_the_one_who_leaves(engine):
    sample, pairs = traps(16)
    assert engine(sample.market(pairs)).solve({}).votes == 16
    verdict = decide(engine(sample.market(pairs)), margin=True)
    assert (verdict.lead, verdict.bound, verdict.cases) == (0, 0, 3 + 2 * 4)


@both_engines
def test_a_spent_allowance_leaves_true_bounds(engine, monkeypatch):
    sample, pairs = traps(5)
    market = sample.market(pairs - {(0, 3)})
    exact = decide(engine(market), margin=True)
    alone, _ = traps(1)
    assert exact.lead == exact.bound == max(alone.lead(n, {(1, 2)}) for n in alone.matchings())
    monkeypatch.setattr(split, "MAX_CASES", 6)
    verdict = decide(engine(market), margin=True)
    assert 0 < verdict.lead <= exact.lead < verdict.bound
    assert verdict.cases < exact.cases


@both_engines
def test_no_agents_and_no_edges(engine):
    for sample in (Sample([], [], [], []), Sample([{}, {}], [3, 0], [0, 0], [0, 0])):
        assert decide(engine(sample.market(set()))) == split.Verdict(0, (), 0, 1)


def one_school(pupils):
    ranks = [{pupils: 0}] * pupils + [{pupil: pupil for pupil in range(pupils)}]
    sample = Sample(ranks, [1] * pupils + [2**63 - 1], [0] * (pupils + 1), [0] * pupils + [1])
    return sample.market({(pupil, pupils) for pupil in range(0, pupils, 2)})


def test_size_follows_the_edges_and_not_the_seats():
    market = one_school(400)
    assert len(seat_program(market).columns) <= 5 * 400
    assert SeatFlow(market)._network.number_of_edges() <= 5 * 400
    assert decide(SeatFlow(market)).lead == decide(SeatSolver(market)).lead == 400


def test_a_large_program_starts_from_the_interior(monkeypatch):
    monkeypatch.setattr(highs, "LARGE_FROM_COLUMNS", 1)
    sample, pairs = traps(3)
    assert decide(SeatSolver(sample.market(pairs))).bound == 0


def test_the_flow_refuses_what_would_take_too_long(monkeypatch):
    monkeypatch.setattr(flow, "MAX_EDGES", 9)
    with pytest.raises(TooLargeError, match=r"at most 9 edges.*has 10"):
        SeatFlow(one_school(10))


@pytest.mark.parametrize(
    ("part", "spoil", "reason"),
    [
        ("col_value", lambda x: 0 * x, "does not round to a matching"),
        ("col_value", lambda x: x * np.nan, "not a number"),
        ("row_dual", lambda prices: 0 * prices, "dual does not round"),
        ("row_dual", lambda prices: prices + 1e300, "out of range"),
    ],
)
def test_the_solver_is_not_believed(monkeypatch, part, spoil, reason):
    def spoiled(*arguments):
        solution = highs.find_vertex(*arguments)
        setattr(solution, part, spoil(np.array(getattr(solution, part))))
        return solution

    monkeypatch.setattr(solver, "find_vertex", spoiled)
    with pytest.raises(ProofError, match=reason):
        decide(SeatSolver(one_school(4)))
