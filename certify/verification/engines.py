"""Hand a matching to an engine, and turn what comes back into a certificate."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

import combinatorial
from certify.certificates.popularity import Certificate, Dual, FractionalRival, Structure
from certify.errors import InputError, NoAnswerError
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import Matching, pairs_of_mates

if TYPE_CHECKING:
    import lp

_log = logging.getLogger("certify")


@dataclass(frozen=True)
class Answer:
    """One engine's word, not yet checked. None is what the engine does not compute."""

    popular: bool
    certificate: Certificate | None
    margin: int | None = None
    fractionally_popular: bool | None = None
    stable: bool | None = None
    rounds: tuple[lp.Round, ...] = ()
    # Proved bounds on a margin that is not settled.
    margin_bounds: tuple[int, int] | None = None


def combinatorial_applies(instance: Instance) -> bool:
    """Whether the G_M* test does."""
    return not (instance.has_ties or instance.one_sided or instance.has_quotas)


def profile_of(matching: Matching) -> combinatorial.Profile:
    instance = matching.instance
    if not combinatorial_applies(instance):
        raise InputError("the G_M* test needs strict lists, and one partner for each agent")
    return combinatorial.Profile(
        instance.indptr, instance.neighbours, instance.back_ranks, matching.mates
    )


def market_of(matching: Matching) -> lp.Market:
    instance = matching.instance
    if instance.has_quotas:
        raise NoAnswerError("the looped graph does not describe a market with quotas")
    with lp_package():
        import lp

        return lp.Market(
            instance.indptr,
            instance.neighbours,
            instance.ranks,
            matching.mates,
            instance.voters,
            instance.capacities,
        )


@contextmanager
def lp_package() -> Iterator[None]:
    """Import and call `lp` in here: a user's own lp.py is noticed, and refusals become ours."""
    spec = find_spec("lp")
    if spec is not None and spec.origin is not None and not _is_our_lp(spec.origin):
        raise NoAnswerError(
            f"{spec.origin} shadows the package 'lp' that holds engines 2 and 3; "
            "rename it, or run from another folder"
        )
    import lp

    try:
        yield
    except lp.NoAnswerError as error:
        raise NoAnswerError(str(error)) from error


@cache
def _is_our_lp(origin: str) -> bool:
    return Path(origin).resolve() == Path(__file__).resolve().parents[2] / "lp" / "__init__.py"


def ask_combinatorial(matching: Matching, compiled: bool | None = None) -> Answer:
    _log.info("searching G_M*")
    return answer_of_verdict(matching, combinatorial.decide(profile_of(matching), compiled))


def answer_of_verdict(
    matching: Matching, verdict: combinatorial.Popular | combinatorial.Unpopular
) -> Answer:
    instance = matching.instance
    if isinstance(verdict, combinatorial.Unpopular):
        certificate = Certificate(
            instance.names,
            popular=False,
            rival=pairs_of_mates(verdict.rival),
            blocking_structure=Structure(verdict.structure.kind, verdict.structure.agents),
        )
        return Answer(False, certificate, fractionally_popular=False, stable=False)
    witness, fractional = verdict.witness, None
    if structure := verdict.fractional:
        pairs = [structure.whole_pairs, structure.half_pairs]
        fractional = FractionalRival(np.concatenate(pairs), np.repeat([2, 1], [*map(len, pairs)]))
    y = np.full(len(witness.set_starts) - 1, 2)
    certificate = Certificate(
        instance.names,
        popular=True,
        dual=Dual(witness.alpha, witness.set_starts, witness.set_members, y),
        structured=True,
        fractional_rival=fractional,
    )
    return Answer(True, certificate, 0, fractional is None, verdict.stable)


def ask_matching(matching: Matching) -> Answer:
    """Engine 2 finds the best rival, but has no dual to show that it is the best."""
    _log.info("solving the weighted matching")
    with lp_package():
        import lp

        best = lp.best_rival(market_of(matching))
    # A rival that may differ from run to run stays out of certificates, whose bytes must not.
    if best.margin == 0 or not best.reproducible:
        return Answer(best.margin == 0, None, best.margin)
    certificate = Certificate(matching.instance.names, popular=False, rival=_pairs(best.pairs))
    return Answer(False, certificate, best.margin, fractionally_popular=False)


def ask_lp(matching: Matching) -> Answer:
    _log.info("solving the linear programs")
    with lp_package():
        import lp

        market = market_of(matching)
        explicit = lp.fits_explicit(market)
        solution = lp.solve_explicit(market) if explicit else lp.solve_cutting(market)
    return answer_of_solution(matching, solution)


def answer_of_solution(matching: Matching, solution: lp.Solution) -> Answer:
    popular, fractional = solution.margin == 0, None
    if popular and solution.fractional_optimum > 0:
        rows = solution.fractional_rival
        changed = [(u, v, x) for u, v, x in rows if x != 1 or matching.mates[u] != v]
        fractional = FractionalRival(
            _pairs([row[:2] for row in changed]), np.array([int(2 * x) for _, _, x in changed])
        )
    certificate = Certificate(
        matching.instance.names,
        popular=popular,
        dual=Dual.from_numbers(solution.dual.alpha, solution.dual.odd_sets),
        rival=None if popular else _pairs(solution.rival),
        margin=None if popular else solution.margin,
        fractional_rival=fractional,
    )
    return Answer(
        popular,
        certificate,
        solution.margin,
        fractionally_popular=solution.fractional_optimum == 0,
        rounds=solution.rounds,
    )


def _pairs(pairs: object) -> Ints:
    return np.array(pairs, np.int64).reshape(-1, 2)
