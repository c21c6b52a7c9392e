"""The kinds of case in a seeded campaign. Each builder takes a random source and a size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial

from certify.crosscheck.cases.case import Case, entries, partners, tiers
from certify.crosscheck.cases.draft import AGAINST, FOR, INDIFFERENT, Draft
from certify.crosscheck.cases.planting import plant, plant_nested, spoil
from certify.crosscheck.cases.randomness import RandomSource
from certify.crosscheck.cases.seating import Kind, seated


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


def partner_ties(rng: RandomSource, agents: int) -> Case:
    """Planted or nearly so, and then some or all partners are tied with the entry just above."""
    case, odds = rng.pick((planted, near_miss))(rng, agents), 1 + rng.below(3)
    lists, held = {}, partners(case)
    for voter, choices in case.lists.items():
        ties = tiers(choices)
        place = ties.index(held[voter]) if held[voter] else 0
        if place and rng.one_in(odds):
            ties[place - 1 : place + 1] = [rng.shuffled(ties[place - 1] + ties[place])]
        lists[voter] = entries(ties)
    # Votes have only fallen, so a witness still holds.
    return Case(lists, case.pairs, witness=case.witness)


def nested(rng: RandomSource, agents: int) -> Case:
    """Planted around nested odd sets. Up to three edges weigh one more than their cover."""
    draft = plant_nested(rng, agents)
    for _ in range(rng.below(4)):
        u, v = rng.below(agents), rng.below(agents)
        if draft.is_free(u, v):
            draft.join_with_ties(u, v, draft.cover(u, v) + 1)
            draft.covered &= draft.is_free(u, v)
    return draft.finish(ties=True)


def chain(rng: RandomSource, agents: int) -> Case:
    """One alternating path with a few chords, along which a rival gains or loses a pair.

    Its vote is often close, which tells popular, dominant and among-largest apart.
    """
    draft, ties, first = Draft(agents, rng), rng.one_in(2), rng.below(2)
    draft.covered = False
    for u in range(first, agents - 1, 2):
        draft.match(u, u + 1)
    links = [(u, u + 1) for u in range(1 - first, agents - 1, 2)]
    links += [(rng.below(agents), rng.below(agents)) for _ in range(rng.below(agents // 3 + 1))]
    # Between two singles the rival is larger, and must be held back. Otherwise it needs help.
    weights = (0, 0, -2) if first and agents % 2 == 0 else (2, 2, 0)
    for u, v in links:
        weight = rng.pick(weights) if u in draft.mates and v in draft.mates else 0
        if ties:
            draft.join_with_ties(u, v, weight + rng.pick((0, 0, 0, 1, -1)))
        else:
            draft.join(u, v, max(weight, draft.possible_weights(u, v)[0]))
    return draft.finish(ties)


def two_sided(rng: RandomSource, agents: int, ties: bool = False) -> Case:
    return seated(rng, agents, Kind(ties=ties))


def hospitals(rng: RandomSource, agents: int) -> Case:
    return seated(rng, agents, Kind(several_seats_on_b=True), rng.one_in(8))


def many_to_many(rng: RandomSource, agents: int) -> Case:
    return seated(rng, agents, Kind(True, True), rng.one_in(8))


def hospital_ties(rng: RandomSource, agents: int) -> Case:
    return seated(rng, agents, Kind(rng.one_in(3), True, ties=True), rng.one_in(8))


def lower_quotas(rng: RandomSource, agents: int) -> Case:
    return seated(rng, agents, Kind(several_seats_on_b=True, lower_quotas=True), rng.one_in(8))


def one_sided_quotas(rng: RandomSource, agents: int) -> Case:
    """Items have lower quotas, and in one case of three the voters have several seats."""
    several = rng.one_in(3)
    kind = Kind(True, several, rng.one_in(2), lower_quotas=True, one_sided=True)
    return seated(rng, agents, kind, several and rng.one_in(3))


def empty_seat(rng: RandomSource, agents: int) -> Case:
    """Traps in a two-sided market of any kind."""
    kind = Kind(rng.one_in(3), True, rng.one_in(3), lower_quotas=rng.one_in(3))
    return seated(rng, agents, kind, 1 + rng.below(agents // 4 + 1))


def many_to_many_quotas(rng: RandomSource, agents: int) -> Case:
    """Lower quotas on both sides of a many-to-many market, with or without ties."""
    return seated(rng, agents, Kind(True, True, rng.one_in(2), lower_quotas=True), rng.one_in(8))


FAMILIES: dict[str, Callable[[RandomSource, int], Case]] = {
    "planted": planted,
    "near-miss": near_miss,
    "random": arbitrary,
    "ties": tied,
    "one-sided": one_sided,
    "partner-ties": partner_ties,
    "nested": nested,
    "chain": chain,
    "two-sided": two_sided,
    "two-sided-ties": partial(two_sided, ties=True),
    "hospitals": hospitals,
    "many-to-many": many_to_many,
    "hospital-ties": hospital_ties,
    "lower-quotas": lower_quotas,
    "many-to-many-quotas": many_to_many_quotas,
    "one-sided-quotas": one_sided_quotas,
    "empty-seat": empty_seat,
}
STRICT_FAMILIES = ("planted", "near-miss", "random")
STRICT_MARKETS = (*STRICT_FAMILIES, "two-sided", "hospitals", "many-to-many", "lower-quotas")
DEFAULT_FAMILIES = (*STRICT_FAMILIES, "ties", "one-sided")
