"""Hand a matching to the weighted form of engine 1, and turn its margin into a certificate."""

from __future__ import annotations

import logging

from certify.certificates.popularity import Certificate, Dual, FractionalRival
from certify.errors import InputError
from certify.model.matching import Matching, pairs_of_mates
from certify.verification.engines import Answer
from combinatorial import weighted

_log = logging.getLogger("certify")


def ask_weighted(matching: Matching, compiled: bool | None = None) -> Answer:
    """The margin with its best rival and its dual, in any market without quotas."""
    _log.info("searching for the best rival")
    found = weighted.find_margin(weighted_market(matching), compiled)
    popular, half = found.margin == 0, found.fractional_rival
    certificate = Certificate(
        matching.instance.names,
        popular=popular,
        dual=dual_of(found),
        rival=None if popular else pairs_of_mates(found.rival),
        margin=None if popular else found.margin,
        fractional_rival=None if half is None else FractionalRival(half.pairs, half.x_2x),
    )
    return Answer(popular, certificate, found.margin, popular and half is None, found.stable)


def weighted_market(matching: Matching) -> weighted.Market:
    instance = matching.instance
    if instance.has_quotas:
        raise InputError("the weighted search needs one seat for each voter, and no lower quotas")
    return weighted.Market(
        instance.indptr,
        instance.neighbours,
        instance.tie_ranks,
        instance.back_ranks,
        matching.mates,
        instance.capacities if instance.one_sided else None,
        None if instance.one_sided else instance.sides,
    )


def dual_of(found: weighted.Margin | weighted.BestScore) -> Dual:
    """In whole numbers if it has no halves. Only alpha can have any."""
    sets, scale = found.odd_sets, 2 if (found.alpha_2x & 1).any() else 1
    return Dual(found.alpha_2x * scale // 2, sets.starts, sets.members, sets.z * scale, scale)
