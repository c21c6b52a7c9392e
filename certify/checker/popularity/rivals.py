"""What is claimed to beat the matching: a rival, a half-integral rival, a blocking structure."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from certify.certificates.popularity import FractionalRival, Structure
from certify.checker.popularity.ballots import exchanges
from certify.checker.popularity.votes import Votes
from certify.checker.report import Findings
from certify.errors import InputError
from certify.model.arrays import Ints
from certify.model.matching import SINGLE, Matching


def rival_matching(matching: Matching, pairs: Ints, findings: Findings) -> Matching | None:
    try:
        rival = Matching.from_index_pairs(matching.instance, pairs)
    except InputError as error:
        findings.add("rival-no-matching", f"in the rival, {error.cause}")
        return None
    if len(rival) < len(pairs):
        findings.add("rival-repeats", "the rival gives a pair twice")
        return None
    return rival


def check_rival(matching: Matching, pairs: Ints, findings: Findings) -> int | None:
    """The votes for the rival minus those against it, or None if it is no matching."""
    rival = rival_matching(matching, pairs, findings)
    if rival is None:
        return None
    if matching.instance.has_several_seats:
        return sum(e.vote for own in exchanges(matching, rival).values() for e in own)
    return int(Votes(matching).ballot(rival).sum())


def check_fractional_rival(
    votes: Votes, rival: FractionalRival, findings: Findings
) -> Fraction | None:
    """Its weight in LP1, or None if it is no fractional matching. It must be positive."""
    instance, mates = votes.instance, votes.mates
    before = findings.count
    load_2x = np.zeros(len(instance), np.int64)
    np.add.at(load_2x, rival.pairs.ravel(), rival.x_2x.repeat(2))
    findings.add_each(
        "fractional-overfull",
        (load_2x > 2 * instance.capacities).nonzero()[0],
        lambda v: (
            f"in the fractional rival, the pairs of {instance.names.quoted(v)} add up to "
            f"{Fraction(int(load_2x[v]), 2)}, which is above {instance.capacities[v]}"
        ),
    )
    if findings.count > before:
        return None
    weights = _weights_of_edges(votes, rival.pairs, "fractional-no-edge", findings)
    if findings.count > before:
        return None
    # A pair of the matching stays, at weight 0, unless the rival names one of its ends.
    named = load_2x > 0
    upset = (mates != SINGLE) & (named | named[mates])
    # What an upset agent lacks to be fully matched goes on its loop, at weight -1.
    lead = Fraction(int((weights * rival.x_2x).sum() - (2 - load_2x[upset]).sum()), 2)
    if lead <= 0:
        findings.add("fractional-loses", f"the fractional rival does not win: its lead is {lead}")
    return lead


def check_structure(votes: Votes, structure: Structure, findings: Findings) -> None:
    agents, mates, quoted = structure.agents, votes.mates, votes.instance.names.quoted
    pair_name = votes.instance.names.quoted_pair
    shortest = 2 if structure.kind == "path-to-single" else 4
    if len(agents) % 2 or len(agents) < shortest or np.bincount(agents).max() > 1:
        findings.add(
            "structure-shape",
            f"a blocking structure of kind {structure.kind} needs an even number of different "
            f"agents, at least {shortest}",
        )
        return
    new_pairs = agents.reshape(-1, 2)
    old_pairs = np.concatenate([agents[1:], agents[:1]]).reshape(-1, 2)
    if structure.kind != "cycle":
        old_pairs = old_pairs[:-1]
    findings.add_each(
        "structure-not-alternating",
        old_pairs[mates[old_pairs[:, 0]] != old_pairs[:, 1]],
        lambda pair: f"in the blocking structure, {pair_name(pair)} is no pair of the matching",
    )
    before = findings.count
    weights = _weights_of_edges(votes, new_pairs, "structure-no-edge", findings)
    if findings.count > before:
        return
    least = np.zeros_like(weights)
    least[[0, -1] if structure.kind == "path" else 0] = 2
    findings.add_each(
        "structure-weight",
        (weights < least).nonzero()[0],
        lambda i: (
            f"in the blocking structure, {pair_name(new_pairs[i])} weighs {weights[i]}, "
            f"which is below {least[i]}"
        ),
    )
    if structure.kind == "path-to-single" and mates[agents[-1]] != SINGLE:
        findings.add(
            "structure-end",
            f"the blocking structure ends at {quoted(agents[-1])}, who is not single",
        )


def _weights_of_edges(votes: Votes, pairs: Ints, rule: str, findings: Findings) -> Ints:
    is_edge, weights = votes.pair_weights(pairs)
    name = votes.instance.names.quoted_pair
    findings.add_each(
        rule, pairs[~is_edge], lambda pair: f"{name(pair)} is no edge of the instance"
    )
    return weights
