"""Draw a matching and a witness first, and then only edges that the witness covers.

Random instances almost never need an odd set. Here a pair is neutral, with alpha (0, 0); or tilted,
with an inner agent at +1 and an outer one at -1; or one of the pairs at (-1, -1) that form an odd
set around a base in a tilted pair. Each kind adds 0 to the objective.
"""

from __future__ import annotations

from itertools import pairwise

from certify.crosscheck.cases.draft import AGAINST, FOR, Draft
from certify.crosscheck.cases.randomness import RandomSource

NEUTRAL, TILTED, BLOSSOM, STAR_BLOSSOM = range(4)
# Each case keeps to one mix of roles, so that large cases do not all look alike.
_MIXES = (
    (NEUTRAL, TILTED, BLOSSOM, STAR_BLOSSOM),
    (TILTED, TILTED, BLOSSOM, STAR_BLOSSOM),
    (TILTED,),
    (NEUTRAL, TILTED),
    (TILTED, BLOSSOM, BLOSSOM),
    (STAR_BLOSSOM,),
)
_MOST_EDGES_PER_AGENT = 4


def plant(rng: RandomSource, agents: int) -> Draft:
    """A popular matching with strict lists."""
    draft = Draft(agents, rng)
    pairs = agents // 2
    if rng.one_in(4):
        pairs -= rng.below(pairs // 4 + 2) if pairs else 0
    for u in range(0, 2 * pairs, 2):
        draft.match(u, u + 1)
    _connect(draft, _assign_roles(draft, 2 * pairs))
    for _ in range(rng.below(agents * (1 + rng.below(_MOST_EDGES_PER_AGENT)) + 1)):
        _join_covered(draft, rng.below(agents), rng.below(agents))
    return draft


def plant_nested(rng: RandomSource, agents: int) -> Draft:
    """A popular matching with ties, whose witness has odd sets with y = 1 inside each other.

    Both sets have the same base. A pair's alphas add up to minus the number of sets that hold it.
    """
    draft, first = Draft(agents, rng), 0
    matched = agents // 2 * 2
    for u in range(0, matched, 2):
        draft.match(u, u + 1)
    while first < matched:
        draft.alpha[first : first + 2] = rng.pick(((1, -1), (1, -1), (1, -1), (0, 0)))
        members, end = [first + rng.one_in(3)], first + 2
        for alphas in ((-1, -1), (0, -1))[rng.one_in(5) :]:
            for _ in range(min(1 + rng.below(2), (matched - end) // 2)):
                draft.alpha[end : end + 2] = alphas
                members, end = [*members, end, end + 1], end + 2
            if len(members) > 1:
                draft.add_odd_set(members, 1)
        for place in range(1, len(members)):
            earlier = rng.pick(members[: place - 1 + place % 2])
            draft.join_with_ties(earlier, members[place], draft.cover(earlier, members[place]))
        first = end
    for _ in range(rng.below(3 * agents + 1)):
        u, v = rng.below(agents), rng.below(agents)
        draft.join_with_ties(u, v, min(draft.cover(u, v), 2) - rng.one_in(4))
    return draft


def spoil(draft: Draft) -> None:
    """Turn one vote, so that an edge outweighs its cover. Another witness may still exist.

    If there is no such vote, the draft stays as it is.
    """
    rng, agents = draft.rng, draft.agents
    first = rng.below(agents * agents)
    for step in range(agents * agents):
        u, v = divmod((first + step) % (agents * agents), agents)
        weight = draft.cover(u, v) // 2 * 2
        if u == v or draft.mates.get(u) == v or weight not in draft.possible_weights(u, v)[:-1]:
            continue
        draft.join(u, v, weight)
        if draft.votes[u][v] == AGAINST and draft.votes[v][u] + AGAINST == weight:
            draft.votes[u][v], draft.covered = FOR, False
            return


def _assign_roles(draft: Draft, matched: int) -> list[int]:
    """Set alpha and the odd sets. Returns the inner agents."""
    rng, inner, agent = draft.rng, [], 0
    mix = rng.pick(_MIXES)
    most_pairs = rng.pick((1, 2, 4, max(matched // 2, 1)))
    while agent < matched:
        role, first = rng.pick(mix), agent
        agent += 2
        if role == NEUTRAL:
            continue
        draft.alpha[first : first + 2] = 1, -1
        inner.append(first)
        if role != TILTED and agent < matched:
            end = min(agent + 2 * (1 + rng.below(most_pairs)), matched)
            _grow_odd_set(draft, first if role == STAR_BLOSSOM else first + 1, range(agent, end))
            agent = end
    return inner


def _grow_odd_set(draft: Draft, base: int, others: range) -> None:
    """Attach the pairs as ears of tight edges, each of which closes one more blossom.

    At an inner base the tight edges block, which makes it the middle of a star.
    """
    members, rng = [base], draft.rng
    draft.add_odd_set([base, *others], 2)
    for agent in others:
        draft.alpha[agent] = -1
    while others:
        length = 2 * (1 + rng.below(3))
        ear, others = others[:length], others[length:]
        walk = [rng.pick(members), *ear, rng.pick(members)]
        for u, v in pairwise(walk):
            draft.join(u, v, draft.cover(u, v))
        members += ear


def _connect(draft: Draft, inner: list[int]) -> None:
    """Lead the search to each inner agent, by a blocking edge or from an earlier outer agent."""
    rng = draft.rng
    odds = rng.pick((2, 1, 6))
    for place, agent in enumerate(inner[1:], 1):
        if place == 1 or rng.one_in(odds):
            draft.join(agent, rng.pick(inner[:place]), 2)
        if place > 1 and (odds > 1 or rng.one_in(2)):
            outer = [v for v in range(max(agent - 12, 0), agent) if draft.alpha[v] < 0]
            draft.join(agent, rng.pick(outer or [inner[0] + 1]), 0)


def _join_covered(draft: Draft, u: int, v: int) -> None:
    """Mostly as heavy as the witness allows, because lighter edges stay out of the search."""
    weights = [w for w in draft.possible_weights(u, v) if w <= draft.cover(u, v)]
    if weights and draft.is_free(u, v):
        draft.join(u, v, draft.rng.pick(weights) if draft.rng.one_in(3) else weights[-1])
