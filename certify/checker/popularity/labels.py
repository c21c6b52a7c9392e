"""Do these labels prove a matching popular? docs/certificates.md gives the argument.

A label is (level, tag), and (d, x) <= (d', y) when d < d', or when d = d' and y is x or *.
With w = 1 for a voter and 0 for an item, a on side A and b on side B:

    pair ab:     (-w(b), b) <= its label <= (1 + w(a), a), but for an agent at its lower quota
    free seats:  those of a have the label (0, a), and those of b have (1, b)
    other edges: label of a seat of a + both votes <= label of a seat of b, for all such seats
"""

from __future__ import annotations

import numpy as np

from certify.certificates.popularity import ANYONE, SeatLabels
from certify.checker.popularity.derived import edges_once, places_in
from certify.checker.popularity.seats import Offers, Seats
from certify.checker.report import Findings
from certify.model.arrays import Flags, Ints


def check_labels(seats: Seats, labels: SeatLabels, findings: Findings) -> None:
    instance, before = seats.instance, findings.count
    in_a = np.zeros(len(instance), np.bool_)
    in_a[labels.side_a] = True
    for tails, heads, _ in edges_once(instance):
        (inside,) = (in_a.take(tails) == in_a.take(heads)).nonzero()
        findings.add_each(
            "label-sides",
            np.column_stack([tails[inside], heads[inside]]),
            lambda edge: f"the edge {instance.names.quoted_pair(edge)} does not join A to B",
        )
    rows = rows_of_seats(seats, labels.pairs, findings)
    (missing,) = ((rows < 0) & (seats.owners < seats.partners)).nonzero()
    findings.add_each(
        "label-missing",
        np.column_stack([seats.owners[missing], seats.partners[missing]]),
        lambda pair: f"the pair {instance.names.quoted_pair(pair)} has no label",
    )
    if findings.count == before:
        # Per seat. The two seats of a pair have the same label.
        rows >>= 1
        levels, tags = _narrowed(labels.levels).take(rows), labels.tags.take(rows)
        _check_ranges(seats, in_a, levels, tags, findings)
        _check_edges(seats, in_a, levels, tags, findings)


def rows_of_seats(seats: Seats, pairs: Ints, findings: Findings) -> Ints:
    """For each seat, the place of its owner in `pairs.ravel()`, or -1 if its pair is not there."""
    name, places = seats.instance.names.quoted_pair, places_in(pairs, seats.owners, seats.partners)
    # Different seats have different places, so this count shows whether every place is a seat's.
    if np.count_nonzero(places >= 0) < pairs.size:
        held = np.column_stack([seats.owners, seats.partners])
        is_pair = places_in(held, *pairs.T) >= 0
        distinct, counts = np.unique(np.sort(pairs[is_pair]), axis=0, return_counts=True)
        findings.add_each(
            "seat-no-pair", pairs[~is_pair], lambda p: f"{name(p)} is no pair of the matching"
        )
        findings.add_each(
            "seat-repeats", distinct[counts > 1], lambda p: f"the pair {name(p)} is given twice"
        )
    return places


def _narrowed(levels: Ints) -> Ints:
    """In the narrowest type that leaves room for a sign and a few votes."""
    largest = max(int(levels.max(initial=0)), -int(levels.min(initial=0)))
    return levels.astype(np.min_scalar_type(-largest - 3) if largest < 2**60 else object)


def _check_ranges(seats: Seats, in_a: Flags, levels: Ints, tags: Ints, findings: Findings) -> None:
    names, owners = seats.instance.names, seats.owners
    limits = np.where(in_a, 1 + seats.weights, -seats.weights).astype(np.int8).take(owners)
    on_a = in_a.take(owners)
    above = (levels > limits) | ((levels == limits) & (tags != owners))
    below = (levels < limits) | ((levels == limits) & (tags != owners) & (tags != ANYONE))

    def message(seat: int) -> str:
        tag = "*" if tags[seat] == ANYONE else names.quoted(tags[seat])
        return (
            f"the pair {names.quoted_pair((owners[seat], seats.partners[seat]))} has the label "
            f"({levels[seat]}, {tag}), which is not at {'most' if on_a[seat] else 'least'} "
            f"({limits[seat]}, {names.quoted(owners[seat])})"
        )

    (beyond,) = ((above & on_a) | (below & ~on_a)).nonzero()
    findings.add_each("label-range", beyond[seats.spare[owners[beyond]] > 0], message)


def _check_edges(seats: Seats, in_a: Flags, levels: Ints, tags: Ints, findings: Findings) -> None:
    """The value of a seat is its label on side B, and the negative of it on side A."""
    on_a, has_free = in_a.take(seats.owners), seats.free > 0
    # (d - 1, *) <= (d, x) <= (d, *). So side B may be taken lower and side A higher, without tags,
    # and only an edge that fails then needs its tags compared. All free seats get the level 0.
    values = np.where(on_a, -levels, levels - (tags != ANYONE))
    untagged = Offers(seats, values, np.zeros(len(in_a), np.int8), has_free)
    tagged: list[Offers] = []
    for tails, heads, arcs, _ in untagged.uncovered_edges():
        if len(arcs):
            tagged = tagged or _offers_with_tags(seats, in_a, levels, tags)
            first, second = (offers.shortfalls(tails, heads, arcs) > 0 for offers in tagged)
            findings.add_each(
                "label-edge",
                np.column_stack([tails, heads])[first | second],
                lambda edge: (
                    f"edge {seats.instance.names.quoted_pair(edge)}: with the two votes, the label "
                    "of a seat on side A is not at most that of a seat on side B"
                ),
            )


def _offers_with_tags(seats: Seats, in_a: Flags, levels: Ints, tags: Ints) -> list[Offers]:
    agents = len(in_a)
    unit = agents + 1
    levels = levels.astype(
        np.int64 if (int(abs(levels).max(initial=0)) + 3) * unit < 2**62 else object
    )

    def coordinates(levels: Ints, tags: Ints) -> Ints:
        """Two integers for each label. Labels are in order exactly when both integers are."""
        both: Ints = levels * unit + np.where(tags == ANYONE, 0, [-1 - tags, tags - agents])
        return both

    signs = np.where(in_a, -1, 1)
    filled = coordinates(levels, tags) * signs[seats.owners]
    free = coordinates(np.where(in_a, 0, 1), np.arange(agents)) * signs
    return [Offers(seats, *pair, seats.free > 0, unit) for pair in zip(filled, free, strict=True)]
