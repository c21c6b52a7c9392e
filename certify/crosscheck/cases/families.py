"""The kinds of case in a seeded campaign. Each builder takes a random source and a size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from certify.crosscheck.cases.case import Case
from certify.crosscheck.cases.draft import AGAINST, FOR, INDIFFERENT, Draft
from certify.crosscheck.cases.planting import plant, spoil
from certify.crosscheck.cases.randomness import RandomSource


def planted(rng: RandomSource, agents: int) -> Case:
    return plant(rng, agents).finish()


def near_miss(rng: RandomSource, agents: int) -> Case:
    draft = plant(rng, agents)
    spoil(draft)
    return draft.finish()


def arbitrary(rng: RandomSource, agents: int, ties: bool = False) -> Case:
    draft = Draft(agents, rng)
    draft.covered = False
    for u in range(0, agents - 1, 2):
        if not rng.one_in(6):
            draft.match(u, u + 1)
    votes = (AGAINST, FOR, INDIFFERENT) if ties else (AGAINST, FOR)
    for _ in range(rng.below(4 * agents + 1)):
        u, v = rng.below(agents), rng.below(agents)
        if draft.is_free(u, v):
            for voter, other in ((u, v), (v, u)):
                draft.votes[voter][other] = rng.pick(votes) if voter in draft.mates else FOR
    return draft.finish(ties)


def tied(rng: RandomSource, agents: int) -> Case:
    """A planted case in which some agents rank an entry level with their partner."""
    if rng.one_in(4):
        return arbitrary(rng, agents, ties=True)
    draft = plant(rng, agents)
    uncovered_left = rng.below(3)
    for u, mate in draft.mates.items():
        for v, vote in draft.votes[u].items():
            if v == mate or not rng.one_in(4):
                continue
            if vote == AGAINST and draft.votes[v][u] > draft.cover(u, v):
                if not uncovered_left:
                    continue
                uncovered_left, draft.covered = uncovered_left - 1, False
            draft.votes[u][v] = INDIFFERENT
    return draft.finish(ties=True)


def one_sided(rng: RandomSource, agents: int) -> Case:
    """Some full items have alpha 1 and their holders -1. Up to three entries ignore that."""
    draft = Draft(max(agents, 2), rng)
    voters = draft.agents - 1 - rng.below(draft.agents // 2)
    items = range(voters, draft.agents)
    draft.seats = {item: rng.pick((1, 1, 1, 2, 2, 3, 0)) for item in items}
    _allocate(draft, voters, items)
    ties, uncovered_left = rng.one_in(2), rng.below(4)
    for _ in range(rng.below(5 * voters + 1)):
        voter, item = rng.below(voters), rng.pick(items)
        vote = rng.pick((AGAINST, FOR, INDIFFERENT)[: 2 + ties]) if voter in draft.mates else FOR
        uncovered = vote > draft.cover(voter, item)
        if draft.is_free(voter, item) and uncovered <= uncovered_left:
            draft.votes[voter][item] = vote
            uncovered_left -= uncovered
            draft.covered &= not uncovered
    return draft.finish(ties)


def _allocate(draft: Draft, voters: int, items: range) -> None:
    rng, taken = draft.rng, Counter[int]()
    for voter in range(voters):
        for item in (rng.pick(items), rng.pick(items)):
            if voter not in draft.mates and taken[item] < draft.seats[item]:
                draft.match(voter, item)
                taken[item] += 1
    for item in items:
        draft.alpha[item] = int(taken[item] == draft.seats[item] and not rng.one_in(3))
    for voter, item in draft.mates.items():
        draft.alpha[voter] = -draft.alpha[item]


FAMILIES: dict[str, Callable[[RandomSource, int], Case]] = {
    "planted": planted,
    "near-miss": near_miss,
    "random": arbitrary,
    "ties": tied,
    "one-sided": one_sided,
}
STRICT_FAMILIES = ("planted", "near-miss", "random")
