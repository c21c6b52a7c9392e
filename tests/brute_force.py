"""The definition of popularity, by counting votes. It imports nothing from the project.

`lists` maps each voter to its choices, best first, with a tie as an inner list. `capacities` is
None where everyone votes; otherwise it maps each item of a one-sided market to its seats.
The functions that end in `_with_quotas` let any agent have a capacity and a lower quota.
"""

from collections import Counter
from itertools import combinations, permutations


def ranks_of(choices):
    return {
        name: rank
        for rank, entry in enumerate(choices)
        for name in (entry if isinstance(entry, list) else [entry])
    }


def all_matchings(lists, capacities=None):
    """Every matching, as a list of pairs."""
    voters = list(lists)
    seats = dict.fromkeys(voters, 1) | (capacities or {})

    def extend(position):
        if position == len(voters):
            yield []
            return
        voter = voters[position]
        yield from extend(position + 1)
        if not seats[voter]:
            return
        for other in ranks_of(lists[voter]):
            if seats[other] and other not in voters[: position + 1]:
                seats[other] -= 1
                for rest in extend(position + 1):
                    yield [(voter, other), *rest]
                seats[other] += 1

    yield from extend(0)


def lead(lists, rival, pairs):
    """Votes for `rival` minus votes for `pairs`."""

    def partners(matching):
        return {a: b for pair in matching for a, b in (pair, pair[::-1])}

    new, old = partners(rival), partners(pairs)
    total = 0
    for voter, choices in lists.items():
        rank = ranks_of(choices)
        now, then = (rank.get(side.get(voter), len(choices)) for side in (old, new))
        total += (then < now) - (now < then)
    return total


def margin(lists, pairs, capacities=None):
    """The largest lead of any matching; 0 means popular."""
    return max(lead(lists, rival, pairs) for rival in all_matchings(lists, capacities))


def is_stable(lists, pairs):
    """No two voters strictly prefer each other to what they have."""
    partner = {a: b for pair in pairs for a, b in (pair, pair[::-1])}

    def wants(a, b):
        rank = ranks_of(lists[a])
        return rank[b] < rank.get(partner.get(a), len(lists[a]))

    return not any(wants(a, b) and wants(b, a) for a in lists for b in ranks_of(lists[a]))


def all_matchings_with_quotas(lists, capacities=None, lower_quotas=None):
    """Every set of edges that meets all quotas, as a list of pairs."""
    edges = {frozenset((u, v)): (u, v) for u in lists for v in ranks_of(lists[u])}
    for size in range(len(edges) + 1):
        for pairs in combinations(edges.values(), size):
            loads = Counter(agent for pair in pairs for agent in pair)
            fits = all(load <= (capacities or {}).get(v, 1) for v, load in loads.items())
            if fits and all(loads[v] >= least for v, least in (lower_quotas or {}).items()):
                yield list(pairs)


def lead_with_quotas(lists, rival, pairs):
    """Each voter pairs those who come with those who leave, in the way that is best for `rival`."""
    total = 0
    for voter, choices in lists.items():
        rank = ranks_of(choices)
        new, old = ({v for p in side if voter in p for v in p} - {voter} for side in (rival, pairs))
        come, leave = [rank[v] for v in new - old], [rank[v] for v in old - new]
        come += [len(choices)] * (len(leave) - len(come))
        leave += [len(choices)] * (len(come) - len(leave))
        total += max(
            sum((then < now) - (now < then) for then, now in zip(order, leave, strict=True))
            for order in permutations(come)
        )
    return total


def margin_with_quotas(lists, pairs, capacities=None, lower_quotas=None):
    rivals = all_matchings_with_quotas(lists, capacities, lower_quotas)
    return max(lead_with_quotas(lists, rival, pairs) for rival in rivals)
