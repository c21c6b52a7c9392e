"""Markets that are harder than those of `certify generate`, in one way each."""

from __future__ import annotations

import numpy as np

from certify import Instance, Matching
from certify.generate.plan import Plan
from certify.model.arrays import Ints, offsets

# An agent ranks by score, lowest first. Scores are this coarse in a market with ties.
_TIED_SCORES, _STRICT_SCORES = 8, 2**30


def planted(
    applicants: int,
    places: int,
    edges: int,
    *,
    one_sided: bool = False,
    ties: bool = False,
    floors: int = 0,
) -> Matching:
    """Applicants with one seat, of whom a tenth are single, and places of about equal size.

    Each pair gets a level, and of random edges only those stay that the levels cover, up to
    `edges`. With `floors`, every place is at its lower quota and lies up to so many levels lower.
    """
    rng = np.random.default_rng(0)
    scores = _TIED_SCORES if ties else _STRICT_SCORES
    matched = np.arange(applicants * 9 // 10)
    mates = rng.integers(places, size=len(matched))
    loads = np.bincount(mates, minlength=places)
    free = (rng.random(places) < 0.2) * (1 + loads // 10)
    # A free seat is like a pair of level 0 with a partner who is worse than anyone.
    levels, held = np.zeros(applicants, np.int64), np.full(applicants, scores)
    if one_sided:
        prices = rng.integers(2, size=places) * (free == 0)
        levels[matched] = prices[mates]
    else:
        lowered = rng.integers(floors + 1, size=places)[mates]
        levels[matched] = rng.integers(-1, 2, len(matched)) - lowered
    held[matched] = rng.integers(scores, size=len(matched))
    held_by_place = rng.integers(scores * 2 // 3, size=len(matched))
    lowest = levels.min()
    worst = np.full((places, 2 - lowest), -1)
    np.maximum.at(worst, (mates, levels[matched] - lowest), held_by_place)
    worst[free > 0, -lowest] = scores

    keys = np.unique(rng.integers(applicants * places, size=3 * edges))
    a, b = np.divmod(rng.permutation(np.setdiff1d(keys, matched * places + mates, True)), places)
    by_applicant, by_place = rng.integers(scores, size=(2, len(a)))
    offered = levels[a] + np.sign(held[a] - by_applicant)
    covered = offered <= prices[b] if one_sided else np.ones(len(a), np.bool_)
    for level, scores_held in enumerate(() if one_sided else worst.T, lowest):
        seat = scores_held[b]
        covered &= (seat < 0) | (offered + np.sign(seat - by_place) <= level)
    kept = np.flatnonzero(covered)[: edges - len(matched)]

    pairs = np.column_stack([matched, applicants + mates])
    return _shuffled(
        np.concatenate([pairs, np.column_stack([a[kept], applicants + b[kept]])]),
        np.append(held[matched], by_applicant[kept]),
        None if one_sided else np.append(held_by_place, by_place[kept]),
        len(pairs),
        np.append(np.ones(applicants, np.int64), loads + free),
        np.append(np.zeros(applicants, np.int64), loads * (floors > 0)),
        applicants,
        ties,
    )


def ladder(steps: int, hub: bool = False) -> Matching:
    """One alternating path on which every edge blocks. Lower quotas make the matching popular.

    The levels rise by 2 at every step. With `hub`, all applicants also list the place of one more
    pair, whose applicant lists as many places again. Its label can rise once for every step.
    """
    applicants = 2 * steps + 1 if hub else steps
    everyone, path = np.arange(applicants), np.arange(steps)
    rows = [(everyone, everyone, 1), (path[:-1], path[1:], 0)]
    if hub:
        rows += [(path, path * 0 + steps, 2), (path * 0 + steps, path + steps + 1, 2)]
    a, b, scores = np.concatenate([[a, b, a * 0 + score] for a, b, score in rows], axis=1)
    ones = np.ones(2 * applicants, np.int64)
    edges = np.column_stack([a, applicants + b])
    return _shuffled(edges, scores, scores, applicants, ones, ones, applicants, ties=False)


def lattice(agents: int, ties: float, triangles: bool = False) -> Matching:
    """Random lists of the neighbours in a square lattice, which has two sides, or a triangular one.

    The matching pairs neighbours in a row, and is far from popular.
    """
    plan = Plan(agents, 0, np.random.default_rng(0))
    plan.keep_votes, width = False, int(agents**0.5) | 1
    for step in (1, width, width + 1)[: 2 + triangles]:
        plan.add(np.arange(agents - step), np.arange(step, agents), 2)
    return plan.build(ties)[1]


def _shuffled(
    edges: Ints,
    by_applicant: Ints,
    by_place: Ints | None,
    pairs: int,
    capacities: Ints,
    lower_quotas: Ints,
    applicants: int,
    ties: bool,
) -> Matching:
    """The first `pairs` of the edges as a matching, with each side numbered in random order."""
    rng, agents = np.random.default_rng(1), len(capacities)
    old = np.append(rng.permutation(applicants), applicants + rng.permutation(agents - applicants))
    edges = old.argsort()[edges]
    owners, entries, scores = *edges.T, by_applicant
    if by_place is not None:
        owners, entries = edges.T.ravel(), edges[:, ::-1].T.ravel()
        scores = np.append(by_applicant, by_place)
    order = (owners * _STRICT_SCORES + scores).argsort(kind="stable")
    instance = Instance.from_arrays(
        offsets(np.bincount(owners, minlength=agents)),
        entries[order],
        ranks=scores[order] if ties else None,
        voters=applicants if by_place is None else None,
        capacities=capacities[old],
        lower_quotas=lower_quotas[old],
    )
    return Matching.from_index_pairs(instance, edges[:pairs])
