"""Does every matching of a small market lose to one of the rivals? Count all the votes."""

from __future__ import annotations

from collections import Counter, deque
from functools import cache

from certify.certificates.nonexistence import EnumerationProof
from certify.checker.nonexistence.rules import BrokenRuleError, closed_part, holdings, ranks_of
from certify.errors import NoAnswerError, listing
from certify.model.instance import Instance

# Matchings are built edge by edge, and there may be this many at any time.
MOST_MATCHINGS = 300_000
MOST_EDGES = 62


def check_enumeration(instance: Instance, proof: EnumerationProof) -> None:
    """A matching is a number with one bit for each edge."""
    agents, quoted = closed_part(instance, proof.agents), instance.names.quoted
    ranks = ranks_of(instance, sorted(agents))
    edges = [(u, v) for u, own in ranks.items() for v in own if u < v]
    if len(edges) > MOST_EDGES:
        raise NoAnswerError(f"the matchings of more than {MOST_EDGES} edges are not counted")
    bits: dict[int, dict[int, int]] = {agent: {} for agent in agents}
    for place, (u, v) in enumerate(edges):
        bits[u][v] = bits[v][u] = 1 << place
    masks = {agent: sum(own.values()) for agent, own in bits.items()}

    rivals = []
    for number, pairs in enumerate(proof.rivals, 1):
        held = holdings(instance, ranks, pairs, f"rival {number}")
        for agent in agents:
            if len(held[agent]) < instance.lower_quotas[agent]:
                raise BrokenRuleError(
                    "no-matching", f"in rival {number}, {quoted(agent)} is below its lower quota"
                )
        rivals.append(sum(bits[u][v] for u, v in edges if v in held[u]))

    @cache
    def vote(voter: int, gained: int, lost: int) -> int:
        own = ranks[voter]
        come, go = ([own[v] for v, bit in bits[voter].items() if bit & s] for s in (gained, lost))
        return vote_for_change(come, go, own[voter])

    voters = [(voter, masks[voter]) for voter in ranks]
    for matching in _matchings(instance, edges, masks):
        for place, rival in enumerate(rivals):
            gained, lost = rival & ~matching, matching & ~rival
            if sum([vote(voter, gained & mask, lost & mask) for voter, mask in voters]) > 0:
                # The next matching is much like this one, so try the same rival first.
                rivals.insert(0, rivals.pop(place))
                break
        else:
            shown = [f"{quoted(u)}-{quoted(v)}" for u, v in edges if bits[u][v] & matching]
            raise BrokenRuleError(
                "unbeaten",
                f"the matching {listing(shown) or 'without pairs'} loses to none of the rivals",
            )


def vote_for_change(come: list[int], go: list[int], nobody: int) -> int:
    """The net vote for partners of the ranks `come` over those of `go`, paired in their favour."""
    seats = max(len(come), len(go))
    new, old = (deque(sorted(ranks) + [nobody] * (seats - len(ranks))) for ranks in (come, go))
    total = 0
    while new:
        if new[-1] < old[-1]:
            ours, theirs = new.pop(), old.pop()
        elif new[0] < old[0]:
            ours, theirs = new.popleft(), old.popleft()
        else:
            # The worst newcomer can win against nobody, so it takes out the best who leaves.
            ours, theirs = new.pop(), old.popleft()
        total += (ours < theirs) - (ours > theirs)
    return total


def _matchings(
    instance: Instance, edges: list[tuple[int, int]], masks: dict[int, int]
) -> list[int]:
    """All that meet the quotas of the agents who have an edge."""
    to_come = Counter(agent for edge in edges for agent in edge)
    matchings = [0]
    for place, edge in enumerate(edges):
        taking = leaving = matchings
        for agent in edge:
            to_come[agent] -= 1
            mask, most = masks[agent], int(instance.capacities[agent])
            least = int(instance.lower_quotas[agent]) - to_come[agent]
            taking = [m for m in taking if (m & mask).bit_count() < most]
            leaving = [m for m in leaving if (m & mask).bit_count() >= least]
        matchings = leaving + [m | 1 << place for m in taking]
        if len(matchings) > MOST_MATCHINGS:
            raise NoAnswerError(f"there are more than {MOST_MATCHINGS:,} matchings to count")
    return matchings
