"""Votes and margins straight from the definition, with no code of any engine or checker."""

from __future__ import annotations

from certify.crosscheck.cases.case import Case, partners, tiers

Votes = dict[str, dict[str, int]]


def count_votes(case: Case) -> Votes:
    """votes[u][v] is +1, 0 or -1: what u thinks of trading its partner for v."""
    held, votes = partners(case), {}
    for voter, choices in case.lists.items():
        ranks = {other: rank for rank, tie in enumerate(tiers(choices)) for other in tie}
        now = ranks[held[voter]] if voter in held else len(choices)
        votes[voter] = {other: (rank < now) - (rank > now) for other, rank in ranks.items()}
    return votes


def brute_force_margin(case: Case) -> int:
    """The largest lead of any matching, by holding an election against every one of them."""
    votes, held, voters = count_votes(case), partners(case), list(case.lists)
    free = dict.fromkeys(voters, 1) | (case.capacities or {})

    def best_from(position: int) -> int:
        if position == len(voters):
            return 0
        voter = voters[position]
        if not free[voter]:
            return best_from(position + 1)
        free[voter] = 0
        best = best_from(position + 1) - (voter in held)
        for other, vote in votes[voter].items():
            if free[other]:
                free[other] -= 1
                returned = votes[other][voter] if other in votes else 0
                best = max(best, vote + returned + best_from(position + 1))
                free[other] += 1
        free[voter] = 1
        return best

    return best_from(0)
