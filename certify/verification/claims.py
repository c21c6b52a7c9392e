"""Claims beyond "popular". Each asks an engine for the best rival under other weights."""

from __future__ import annotations

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from certify.certificates.popularity import FACTOR, Claim, Dual, Scoring
from certify.checker.popularity.claims import scoring_of
from certify.checker.popularity.votes import Votes
from certify.errors import NoAnswerError
from certify.model.arrays import Ints
from certify.model.matching import SINGLE, Matching, pairs_of_mates
from certify.verification.engines import lp_package, market_of
from certify.verification.weighted import dual_of, weighted_market
from combinatorial import weighted

_log = logging.getLogger("certify")


class _Best(NamedTuple):
    score: int
    rival: Ints
    dual: Dual | None


class _Change(NamedTuple):
    """Voters who can move as a rival has them move while all others stay, and how they vote."""

    voters: list[int]
    votes_for: int
    votes_against: int
    extra_pairs: int


_Search = Callable[[Matching, Scoring], _Best]


def decide_claim(matching: Matching, kind: str, engine: str) -> Claim:
    """The claim as the chosen engines all decide it, with a proof that is not yet checked."""
    _log.info("deciding %s", kind)
    # Engine 2 has no dual, so engine 1 writes its proof.
    asked = {"lp": ["lp"], "matching": ["combinatorial", "matching"], "all": list(_SEARCHES)}
    decide = _factor if kind == FACTOR else _yes_or_no
    claims = {
        name: decide(matching, kind, _SEARCHES[name])
        for name in asked.get(engine, ["combinatorial"])
    }
    if len({claim.value for claim in claims.values()}) > 1:
        said = ", ".join(f"{name} says {claim.value}" for name, claim in claims.items())
        raise NoAnswerError(f"the engines disagree on '{kind}': {said}; this is a bug in certify")
    return next(iter(claims.values()))


def _yes_or_no(matching: Matching, kind: str, search: _Search) -> Claim:
    gain, loss, bonus = scoring = scoring_of(kind, True, len(matching))
    best = search(matching, scoring)
    if best.score == 0:
        return Claim(kind, True, dual=best.dual)
    # A whole rival may score and yet refute nothing, but each of its changes that scores does.
    _, rival = _best_change(
        matching,
        best.rival,
        lambda c: gain * c.votes_for - loss * c.votes_against + bonus * c.extra_pairs,
    )
    return Claim(kind, False, rival=rival)


def _factor(matching: Matching, kind: str, search: _Search) -> Claim:
    """Dinkelbach's method: a rival that scores under the weights of one ratio has a larger one."""
    factor: Fraction | float = Fraction(0)
    rival = None
    while (best := search(matching, scoring_of(kind, factor, len(matching)))).score > 0:
        larger, rival = _best_change(matching, best.rival, _ratio)
        if larger <= factor:
            raise NoAnswerError("the search for the factor is stuck; this is a bug in certify")
        if (factor := larger) == math.inf:
            return Claim(kind, factor, rival=rival)
    return Claim(kind, factor, best.dual, rival)


def _ratio(change: _Change) -> Fraction | float:
    if change.votes_for and not change.votes_against:
        return math.inf
    return Fraction(change.votes_for, change.votes_against or 1)


def _best_change(
    matching: Matching, pairs: Ints, worth: Callable[[_Change], Fraction | float]
) -> tuple[Fraction | float, Ints]:
    """The worth of the best single change that `pairs` make, and the matching with just that."""
    rival = Matching.from_index_pairs(matching.instance, pairs)
    best = max(_changes(matching, rival), key=lambda c: (worth(c), -len(c.voters)), default=None)
    if best is None:
        raise NoAnswerError("a rival scores but changes nothing; this is a bug in certify")
    mates = matching.mates.copy()
    mates[best.voters] = rival.mates[best.voters]
    return worth(best), pairs_of_mates(mates)


def _changes(matching: Matching, rival: Matching) -> Iterator[_Change]:
    """The alternating paths and cycles. At an item, one who comes is tied to one who leaves."""
    one_sided, ballot = matching.instance.one_sided, Votes(matching).ballot(rival).tolist()
    old, new = matching.mates.tolist(), rival.mates.tolist()
    moving: list[int] = np.flatnonzero(matching.mates != rival.mates).tolist()
    links = {v: [] if one_sided else [old[v], new[v]] for v in moving}
    if one_sided:
        leavers = defaultdict(list)
        for voter in moving:
            leavers[old[voter]].append(voter)
        for voter in moving:
            if new[voter] != SINGLE and leavers[new[voter]]:
                links[voter].append(leaver := leavers[new[voter]].pop())
                links[leaver].append(voter)
    for first in moving:
        voters, stack = [], [first]
        while stack:
            if (voter := stack.pop()) in links:
                voters.append(voter)
                stack += links.pop(voter)
        if voters:
            votes = [ballot[v] for v in voters]
            placed = sum((old[v] == SINGLE) - (new[v] == SINGLE) for v in voters)
            yield _Change(voters, votes.count(1), votes.count(-1), placed // (2 - one_sided))


def _by_search(matching: Matching, scoring: Scoring) -> _Best:
    found = weighted.find_best_score(weighted_market(matching), *scoring)
    return _Best(found.score, pairs_of_mates(found.rival), dual_of(found))


def _by_matching(matching: Matching, scoring: Scoring) -> _Best:
    with lp_package():
        import lp

        best = lp.best_rival(replace(market_of(matching), scoring=scoring))
    return _Best(best.margin, np.array(best.pairs, np.int64).reshape(-1, 2), None)


def _by_lp(matching: Matching, scoring: Scoring) -> _Best:
    with lp_package():
        import lp

        solution = lp.solve_cutting(replace(market_of(matching), scoring=scoring))
    dual = Dual.from_numbers(solution.dual.alpha, solution.dual.odd_sets)
    return _Best(solution.margin, np.array(solution.rival, np.int64).reshape(-1, 2), dual)


_SEARCHES: dict[str, _Search] = {
    "combinatorial": _by_search,
    "matching": _by_matching,
    "lp": _by_lp,
}
