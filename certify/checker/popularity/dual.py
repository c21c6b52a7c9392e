"""Is a claimed dual feasible for LP2, and what is its objective?

    minimise   sum of capacity(v) alpha(v)  +  sum of (|Z| - 1) / 2 y(Z)
    edge uv:   alpha(u) + alpha(v) + sum of y(Z) over Z that hold u and v  >=  w(uv)
    loop v:    alpha(v) >= w(vv)
    odd set Z: y(Z) >= 0

All arithmetic is on integers in units of 1 / scale, in a type that cannot overflow.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from certify.certificates.popularity import Dual
from certify.checker.popularity.odd_sets import shared_y
from certify.checker.popularity.votes import Votes
from certify.checker.report import Findings
from certify.errors import listing
from certify.model.arrays import Ints
from certify.model.instance import Instance


def check_dual(votes: Votes, dual: Dual, structured: bool, findings: Findings) -> Fraction | None:
    """Record what is violated. Returns the objective, or None if the odd sets are no odd sets."""
    instance = votes.instance
    dual = _in_safe_type(instance, dual, _heaviest(votes))
    before = findings.count
    _check_sets(instance, dual, findings)
    if findings.count > before:
        return None
    _check_loop_rows(votes, dual, findings)
    _check_edge_rows(votes, dual, findings)
    halves = (dual.set_starts[1:] - dual.set_starts[:-1]) // 2
    objective = dual.number((instance.capacities * dual.alpha).sum() + (halves * dual.y).sum())
    if structured:
        _check_structured(instance, dual, objective, findings)
    return objective


def _heaviest(votes: Votes) -> int:
    """No weight is further from 0."""
    return 2 * max(votes.scoring.gain, votes.scoring.loss) + votes.scoring.bonus


def _in_safe_type(instance: Instance, dual: Dual, heaviest: int) -> Dual:
    """64-bit integers if no sum can reach 2^62, and Python's unbounded ones otherwise."""
    extremes = [int(f(initial=0)) for a in (dual.alpha, dual.y) for f in (a.min, a.max)]
    terms = int(instance.capacities.sum()) + len(dual.set_members) + 4
    safe = np.int64 if max(heaviest * dual.scale, *map(abs, extremes)) * terms < 2**62 else object
    return replace(dual, alpha=dual.alpha.astype(safe), y=dual.y.astype(safe))


def _check_sets(instance: Instance, dual: Dual, findings: Findings) -> None:
    def name(odd_set: int) -> str:
        return _set_name(instance, dual, odd_set)

    quoted, agents = instance.names.quoted, len(instance)
    sizes = dual.set_starts[1:] - dual.set_starts[:-1]
    sets = np.arange(len(sizes)).repeat(sizes)
    frequent = (np.bincount(dual.set_members) > 1)[dual.set_members]
    entries = np.sort(sets[frequent] * agents + dual.set_members[frequent])
    findings.add_each(
        "even-set",
        (sizes % 2 == 0).nonzero()[0],
        lambda z: f"{name(z)} has {sizes[z]} agents, which is not odd",
    )
    findings.add_each(
        "repeated-member",
        entries[1:][entries[1:] == entries[:-1]],
        lambda entry: f"{name(entry // agents)} holds {quoted(entry % agents)} twice",
    )
    # The odd-set inequality counts on every member being in at most one pair.
    findings.add_each(
        "set-with-capacity",
        (instance.capacities[dual.set_members] > 1).nonzero()[0],
        lambda i: f"{name(sets[i])} holds {quoted(dual.set_members[i])}, which has several seats",
    )
    findings.add_each(
        "negative-y",
        (dual.y < 0).nonzero()[0],
        lambda z: f"{name(z)} has y = {dual.number(dual.y[z])}, which is below 0",
    )


def _check_loop_rows(votes: Votes, dual: Dual, findings: Findings) -> None:
    weights = votes.loop_weights()
    findings.add_each(
        "loop-row",
        (dual.alpha < weights.astype(dual.alpha.dtype) * dual.scale).nonzero()[0],
        lambda v: (
            f"loop at {votes.instance.names.quoted(v)}: alpha = {dual.number(dual.alpha[v])} "
            f"is below the weight {weights[v]}"
        ),
    )


def _check_edge_rows(votes: Votes, dual: Dual, findings: Findings) -> None:
    """Add up each row that could fail.

    A weight is the sum of two votes, and y >= 0. So a row holds if at each end alpha is at least
    the vote, and it holds without its odd sets if the two alphas cover the weight.
    """
    sum_of_y = shared_y(dual)
    # Bytes keep the lookups of a large instance in cache; three of them up to 40 cannot overflow.
    alpha = dual.alpha
    if max(_heaviest(votes) * dual.scale, abs(alpha).max(initial=0)) <= 40:
        alpha = alpha.astype(np.int8)
    for tails, heads, weights in votes.edges(votes.reach(alpha // dual.scale)):
        slack = alpha.take(tails) + alpha.take(heads) - weights.astype(alpha.dtype) * dual.scale
        (short,) = (slack < 0).nonzero()
        y_sums = sum_of_y(tails.take(short), heads.take(short))
        (broken,) = (slack.take(short) + y_sums < 0).nonzero()
        rows = short[broken]
        findings.add_each(
            "edge-row",
            np.column_stack([tails[rows], heads[rows], y_sums[broken], weights[rows]]),
            lambda row: _edge_row(votes.instance, dual, row),
        )


def _edge_row(instance: Instance, dual: Dual, row: Ints) -> str:
    (u, v), y_sum, weight = sorted(row[:2]), *row[2:]
    at_u, at_v, y = map(dual.number, (dual.alpha[u], dual.alpha[v], y_sum))
    return (
        f"edge {instance.names.quoted(u)}-{instance.names.quoted(v)}: alpha {at_u} + alpha {at_v} "
        f"+ y {y} = {at_u + at_v + y} is below the weight {weight}"
    )


def _check_structured(
    instance: Instance, dual: Dual, objective: Fraction, findings: Findings
) -> None:
    quoted = instance.names.quoted
    findings.add_each(
        "structured-alpha",
        ((dual.alpha != 0) & (abs(dual.alpha) != dual.scale)).nonzero()[0],
        lambda v: (
            f"not structured: alpha of {quoted(v)} is {dual.number(dual.alpha[v])}, not 0, 1 or -1"
        ),
    )
    findings.add_each(
        "structured-y",
        (dual.y != 2 * dual.scale).nonzero()[0],
        lambda z: (
            f"not structured: {_set_name(instance, dual, z)} "
            f"has y = {dual.number(dual.y[z])}, not 2"
        ),
    )
    findings.add_each(
        "structured-overlap",
        (np.bincount(dual.set_members) > 1).nonzero()[0],
        lambda v: f"not structured: {quoted(v)} is in more than one odd set",
    )
    if objective != 0:
        findings.add("structured-objective", f"not structured: the objective is {objective}, not 0")


def _set_name(instance: Instance, dual: Dual, odd_set: int) -> str:
    members = dual.members(odd_set)
    shown = listing([instance.names.quoted(v) for v in members[:8]], len(members))
    return f"the set {{{shown}}}"
