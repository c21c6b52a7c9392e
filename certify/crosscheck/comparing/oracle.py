"""Votes and margins straight from the definition, with no code of any engine or checker."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from math import inf

from certify.crosscheck.cases.case import Case, arcs, partners, tiers

Votes = dict[str, dict[str, int]]
_Ranks = tuple[float, ...]
# The rank of an empty seat.
_NOBODY = inf


def count_votes(case: Case) -> Votes:
    """votes[u][v] is +1, 0 or -1: what u, who has one seat, thinks of trading its partner for v."""
    held, votes = partners(case), {}
    for voter in case.lists:
        ranks = _ranks(case, voter)
        now = ranks[held[voter][0]] if held[voter] else _NOBODY
        votes[voter] = {other: (rank < now) - (rank > now) for other, rank in ranks.items()}
    return votes


def brute_force_margin(case: Case, by_seats: bool = False) -> int:
    """The largest lead of any matching that meets the quotas.

    The agents choose their partners in turn, in every way that fits the earlier choices. Partial
    rivals that leave the same edges to the later agents have the same completions, so only the
    best of them is kept.

    `by_seats` holds the election that cloning seats would hold, in which an agent may take a free
    seat and empty another. That margin is the least objective of a plain dual.
    """
    edges: dict[str, dict[str, int]] = {agent: {} for agent in case.agents}
    for number, (u, v) in enumerate(arcs(case)):
        edges[u][v] = edges[v][u] = 1 << number
    held, leads, decided = partners(case), {0: 0}, 0
    for agent, own in edges.items():
        earlier, choices = sum(own.values()) & decided, dict[int, list[tuple[int, int]]]()
        for chosen, vote in _ballots(case, agent, own, held[agent], by_seats):
            choices.setdefault(chosen & earlier, []).append((chosen, vote))
        extended: dict[int, int] = {}
        for pending, lead in leads.items():
            for chosen, vote in choices.get(pending & earlier, ()):
                if extended.get(pending ^ chosen, -inf) < lead + vote:
                    extended[pending ^ chosen] = lead + vote
        leads, decided = extended, decided | sum(own.values())
    return leads[0]


def brute_force_claims(case: Case) -> dict[str, bool | Fraction | float]:
    """Each claim beyond "popular" by its definition. Every voter must have one seat."""
    elections, size = _elections(case), len(case.pairs)
    ratios = (Fraction(pro, con) if con else inf for pro, con, _ in elections if pro)
    return {
        "dominant": all(pro < con if pairs > size else pro <= con for pro, con, pairs in elections),
        "among-largest": all(
            pairs < size or (pairs == size and pro <= con) for pro, con, pairs in elections
        ),
        "factor": max(ratios, default=Fraction(0)),
    }


def _elections(case: Case) -> set[tuple[int, int, int]]:
    """For every matching: the votes for it, the votes against it, and its number of pairs."""
    votes, held = count_votes(case), partners(case)

    @cache
    def completions(seats: tuple[str, ...]) -> set[tuple[int, int, int]]:
        """`seats` are the open ones, those of the voters first. The first chooses now."""
        if not seats or seats[0] not in votes:
            return {(0, 0, 0)}
        voter, rest = seats[0], seats[1:]
        found = {(pro, con + len(held[voter]), pairs) for pro, con, pairs in completions(rest)}
        for other in votes[voter].keys() & set(rest):
            cast = [votes[voter][other], votes.get(other, {}).get(voter, 0)]
            place = rest.index(other)
            for pro, con, pairs in completions(rest[:place] + rest[place + 1 :]):
                found.add((pro + cast.count(1), con + cast.count(-1), pairs + 1))
        return found

    return completions(tuple(v for v in case.agents for _ in range(case.quotas(v)[1])))


def _ballots(
    case: Case, agent: str, edges: dict[str, int], held: list[str], by_seats: bool
) -> Iterator[tuple[int, int]]:
    """Each set of edges that the agent's quotas allow, with its votes for that set."""
    ranks = _ranks(case, agent) if agent in case.lists else None
    least, most = case.quotas(agent)
    for size in range(least, min(most, len(edges)) + 1):
        # Free seats that it could fill while it empties as many others.
        spare = min(most - max(size, len(held)), min(size, len(held)) - least) if by_seats else 0
        for new in combinations(ranks or edges, size):
            vote = 0
            if ranks is not None:
                come = tuple(ranks[v] for v in new if v not in held)
                leave = tuple(ranks[v] for v in held if v not in new)
                vote = _best_pairing(come, leave, min(spare, len(come), len(leave)))
            yield sum(map(edges.__getitem__, new)), vote


@cache
def _best_pairing(come: _Ranks, leave: _Ranks, spare: int) -> int:
    """Pad both with nobody to one length, and pair them in the way that favours the rival most."""
    length = max(len(come), len(leave)) + spare
    come, leave = (ranks + (_NOBODY,) * (length - len(ranks)) for ranks in (come, leave))
    return max(
        sum((new < old) - (new > old) for new, old in zip(order, leave, strict=True))
        for order in set(permutations(come))
    )


def _ranks(case: Case, voter: str) -> dict[str, int]:
    return {other: rank for rank, tie in enumerate(tiers(case.lists[voter])) for other in tie}
