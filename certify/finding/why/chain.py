"""The moves that one new pair sets off, apart from any others that a rival makes."""

from __future__ import annotations

from collections import defaultdict
from itertools import zip_longest
from typing import NamedTuple

from certify.checker.popularity.ballots import exchanges
from certify.model.matching import SINGLE, Matching


class Move(NamedTuple):
    """A voter takes `new` in the place of `old`, either of which may be SINGLE."""

    agent: int
    old: int
    new: int
    vote: int


def moves_between(matching: Matching, rival: Matching) -> list[Move]:
    """Every vote on the rival, as the checker counts it."""
    return [Move(voter, *e) for voter, own in exchanges(matching, rival).items() for e in own]


def chain_from(matching: Matching, moves: list[Move], person: int, wish: int) -> list[Move]:
    """The moves linked to the person's: first towards the wish, then from the seat left free.

    They can be made alone, since every load ends between the old one and that of the rival.
    """
    linked = moves + _handovers(matching, moves)
    taking = {(move.agent, move.new): move for move in linked if move.new != SINGLE}
    leaving = {(move.agent, move.old): move for move in linked if move.old != SINGLE}
    first = taking[person, wish]
    chain = {first: None}
    for along_new in (True, False):
        move: Move | None = first
        while move is not None:
            if along_new:
                move = taking.get((move.new, move.agent))
            else:
                move = leaving.get((move.old, move.agent))
            if move in chain:
                break
            if move is not None:
                chain[move], along_new = None, not along_new
    return [move for move in chain if move.agent < matching.instance.voters]


def after(matching: Matching, moves: list[Move]) -> Matching:
    def pair(u: int, v: int) -> tuple[int, int]:
        return min(u, v), max(u, v)

    pairs = {pair(u, v) for u, v in matching.index_pairs.tolist()}
    pairs -= {pair(move.agent, move.old) for move in moves}
    pairs |= {pair(move.agent, move.new) for move in moves if move.new != SINGLE}
    return Matching.from_index_pairs(matching.instance, sorted(pairs))


def _handovers(matching: Matching, moves: list[Move]) -> list[Move]:
    """At each item of a one-sided market, who takes whose seat."""
    leavers, comers = defaultdict(list), defaultdict(list)
    for move in moves:
        leavers[move.old].append(move.agent)
        comers[move.new].append(move.agent)
    return [
        Move(item, old, new, 0)
        for item in sorted({*leavers, *comers})
        if item >= matching.instance.voters
        for old, new in zip_longest(leavers[item], comers[item], fillvalue=SINGLE)
    ]
