"""The claims beyond "popular", in plain words."""

from __future__ import annotations

import math
from fractions import Fraction

from certify.certificates.popularity import AMONG_LARGEST, DOMINANT, FACTOR
from certify.errors import counted

_HOLDS = {
    DOMINANT: "Dominant: it is popular, and wins the vote against every matching with more pairs.",
    AMONG_LARGEST: "Popular among the largest: no matching has more pairs, and none with as many "
    "wins a vote against it.",
}
_ADJECTIVES = {DOMINANT: "dominant", AMONG_LARGEST: "popular among the largest"}


def statement(kind: str, value: bool | Fraction | float) -> str:
    """What a claim says, to follow "it proves that"."""
    if kind != FACTOR:
        return f"the matching is {'' if value else 'not '}{_ADJECTIVES[kind]}"
    return f"the unpopularity factor is {'infinite' if value == math.inf else value}"


def headline(
    kind: str, value: bool | Fraction | float, votes_for: int, against: int, extra_pairs: int
) -> str:
    """The answer to a claim, given how its rival fares, if it has one."""
    vote = f"{counted(votes_for, 'vote')} to {against:,}"
    if kind == FACTOR:
        if value == math.inf:
            return "Unpopularity factor: infinite, as someone can gain while nobody loses."
        if not value:
            return "Unpopularity factor: 0, as nobody can gain."
        return f"Unpopularity factor: {value}. A rival gets {vote}, and none has a larger ratio."
    if value:
        return _HOLDS[kind]
    if kind == AMONG_LARGEST:
        fault = "has one pair more" if extra_pairs else f"has as many pairs, and wins by {vote}"
    else:
        fault = f"wins by {vote}" if votes_for > against else f"has one pair more, and ties, {vote}"
    return f"Not {_ADJECTIVES[kind]}: another matching {fault}."
