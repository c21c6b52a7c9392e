"""`--unranked last`: each list goes on with a tie of all possible partners that it leaves out."""

from __future__ import annotations

import numpy as np

from certify.errors import InputError
from certify.formats.assembly.entries import Lists
from certify.formats.text.source import warn
from certify.model.arrays import Ints, offsets

MAX_ENTRIES = 20_000_000


def completed(lists: Lists, sides: Ints | None, voters: int) -> Lists:
    """The possible partners are the other side, or without `sides` everyone else.

    The lists must be valid: no repeat, and no entry that is not a possible partner.
    """
    agents = len(lists.indptr) - 1
    groups = np.zeros(agents, np.int8) if sides is None else sides
    targets = groups if sides is None else 1 - sides
    lengths = np.bincount(groups, minlength=2)[targets] - (sides is None)
    lengths[voters:] = 0
    if (total := int(lengths.sum())) > MAX_ENTRIES:
        raise InputError(
            f"--unranked last would make {total:,} entries, beyond the limit of {MAX_ENTRIES:,}"
        )
    members = [np.flatnonzero(groups == group) for group in (0, 1)]
    given = np.arange(len(lists.neighbours)) if lists.ranks is None else lists.ranks
    indptr = offsets(lengths)
    neighbours = np.empty(total, np.int32)
    ranks = np.full(total, given.max(initial=0) + 1, np.int32)
    last_lister = np.full(agents, -1)
    for agent in range(voters):
        arcs = slice(lists.indptr[agent], lists.indptr[agent + 1])
        listed, possible = lists.neighbours[arcs], members[targets[agent]]
        last_lister[listed] = last_lister[agent] = agent
        start, middle = indptr[agent], indptr[agent] + len(listed)
        neighbours[start:middle], ranks[start:middle] = listed, given[arcs]
        neighbours[middle : indptr[agent + 1]] = possible[last_lister[possible] != agent]
    return Lists(indptr, neighbours, ranks)


def sides_of_one_group(lists: Lists, has_sides: bool) -> Ints | None:
    """Each agent's side, where a file does not keep two sides apart but `has_sides` says so."""
    sides = _two_colours(lists)
    if has_sides and sides is None:
        raise InputError(
            "--unranked last needs to know each agent's side, and the lists do not settle it; "
            "give the sides in two files (--other-side) or in a column (--side-column)"
        )
    if not has_sides and sides is not None:
        warn(
            "--unranked last makes everyone a possible partner of everyone; the lists would also "
            "fit two sides, and --two-sided keeps those apart"
        )
    return sides if has_sides else None


def _two_colours(lists: Lists) -> Ints | None:
    """The only split into two sides that every entry crosses; None if there is none, or several."""
    agents = len(lists.indptr) - 1
    adjacent: list[list[int]] = [[] for _ in range(agents)]
    owners = np.arange(agents).repeat(np.diff(lists.indptr))
    for owner, entry in zip(owners.tolist(), lists.neighbours.tolist(), strict=True):
        adjacent[owner].append(entry)
        adjacent[entry].append(owner)
    side, reached = {0: 0}, [0][:agents]
    for agent in reached:
        for other in adjacent[agent]:
            if other not in side:
                side[other] = 1 - side[agent]
                reached.append(other)
            elif side[other] == side[agent]:
                return None
    return np.array([side[agent] for agent in range(agents)]) if len(side) == agents else None
