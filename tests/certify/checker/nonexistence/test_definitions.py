"""The checker accepts a proof exactly when the conditions in docs/nonexistence.md hold."""

import random
from collections import Counter
from dataclasses import replace
from itertools import chain, combinations

import pytest

from certify import check_none, find
from tests.brute_force import all_matchings, all_matchings_with_quotas, lead_with_quotas, ranks_of
from tests.certify.checker.nonexistence.test_quotas import HEAD
from tests.certify.finding.cases import QUOTA_KINDS, Case, QuotaCase, as_set, quota_case
from tests.certify.finding.test_quotas import is_stable


def subsets(things):
    return [group for size in range(len(things) + 1) for group in combinations(things, size)]


def load_of(pairs):
    return Counter(agent for pair in pairs for agent in pair)


def matchings_of(case):
    return list(all_matchings_with_quotas(case.lists, case.capacities, case.lower_quotas))


@pytest.mark.parametrize("kind", [kind for kind in QUOTA_KINDS if "lower" in kind])
def test_some_agents_fall_short_exactly_when_no_matching_meets_the_quotas(kind):
    seen = Counter()
    for case in (quota_case(kind, seed) for seed in range(0, 40, 2)):
        short = HEAD | {"verdict": "no-feasible-matching"}
        documents = (short | {"short": group} for group in subsets(case.lower_quotas))
        feasible = bool(matchings_of(case))
        assert any(check_none(case.instance, d) for d in documents) != feasible, case
        seen[feasible] += 1
    assert min(seen[True], seen[False]) >= 2


@pytest.mark.parametrize("kind", ["hospitals-lower", "many-lower"])
def test_a_matching_is_a_proof_exactly_when_it_is_stable_and_misses_a_quota(kind):
    proofs = 0
    for case in (quota_case(kind, seed) for seed in range(0, 40, 2)):
        for pairs in matchings_of(replace(case, lower_quotas={})):
            misses = any(load_of(pairs)[v] < least for v, least in case.lower_quotas.items())
            document = HEAD | {"verdict": "no-stable-matching", "stable": pairs}
            valid = check_none(case.instance, document).valid
            assert valid == (misses and is_stable(case, as_set(pairs))), (case, pairs)
            proofs += valid
    assert proofs >= 3


def test_rivals_are_a_proof_exactly_when_every_matching_loses_to_one():
    rng, seen = random.Random(0), Counter()
    kinds = "one-sided-lower", "one-sided-many-lower-ties"
    for case in (quota_case(kind, seed) for kind in kinds for seed in range(24)):
        matchings = matchings_of(case)
        for size in (3, 30) if matchings else ():
            rivals = rng.sample(matchings, min(size, len(matchings)))
            suffice = all(
                any(lead_with_quotas(case.lists, rival, pairs) > 0 for rival in rivals)
                for pairs in matchings
            )
            assert check_none(case.instance, HEAD | {"beat_all": rivals}).valid == suffice, case
            seen[suffice] += 1
    assert seen[True] >= 1
    assert seen[False] >= 10


def tied_market(rng):
    """Ties at the top of the lists make alternating paths of several steps."""
    items, lists = [f"i{number}" for number in range(rng.randint(3, 5))], {}
    for voter in range(rng.randint(3, 6)):
        row = sorted(items, key=lambda item: items.index(item) + 2.5 * rng.random())
        top = rng.choice([1, 1, 2, 2, 3])
        lists[f"v{voter}"] = [row[:top], *([item] for item in row[top : top + rng.randint(1, 3)])]
    return lists, sorted({item for row in lists.values() for tie in row for item in tie})


def test_a_crowd_is_a_proof_exactly_when_it_outnumbers_its_seats():
    rng, seen = random.Random(0), Counter()
    for _ in range(60):
        lists, items = tied_market(rng)
        case = Case(lists, dict.fromkeys(items, 1))
        firsts = list(all_matchings({v: row[:1] for v, row in lists.items()}, case.capacities))
        most = max(map(len, firsts))
        largest = [pairs for pairs in firsts if len(pairs) == most]
        spare = {item for pairs in largest for item in items if not load_of(pairs)[item]}
        choices = {}
        for voter, row in lists.items():
            if best := next(filter(None, (spare.intersection(tie) for tie in row)), None):
                choices[voter] = best if spare & set(row[0]) else best | set(row[0])
        for crowd in subsets(choices):
            room = len(set().union(*map(choices.get, crowd)))
            report = check_none(case.instance, HEAD | {"crowd": crowd, "first_choices": largest[0]})
            assert report.valid == (room < len(crowd)), (case, crowd)
            assert report.valid or f" has {room} seat" in str(report.violations[0]), (case, crowd)
            seen[report.valid] += 1
    assert min(seen[True], seen[False]) >= 10


class Prices:
    """The section "Falling prices", word for word and without regard to speed."""

    def __init__(self, case):
        self.case, self.least = case, Counter(case.lower_quotas)
        items = [agent for agent in case.capacities if agent not in case.lists]
        ceiling = 1 + min(len(items), sum(self.least[voter] for voter in case.lists))
        self.of = dict.fromkeys(items, ceiling)
        self.floor = -sum(self.least[item] > 0 for item in items)

    def tight(self, voter):
        """None stands for being single."""
        row, seats = self.case.lists[voter], self.case.capacities
        offers = {i: (r, self.of[i]) for i, r in ranks_of(row).items() if seats[i] and seats[voter]}
        if not self.least[voter]:
            offers[None] = len(row), 0
        return {
            option
            for option, (rank, price) in offers.items()
            if all(p >= price + (r < rank) - (r > rank) for r, p in offers.values())
        }

    def requires(self, item):
        return self.case.capacities[item] if self.of[item] > 0 else self.least[item]

    def allows(self, pairs):
        load = load_of(pairs)
        return all(
            load[voter] == 1 and item in self.tight(voter) and load[item] <= self.requires(item)
            for voter, item in pairs
        )

    def reached(self, pairs, among):
        """From the empty required seats of these items. It holds None if a voter has no pair."""
        items = {item for item in among if load_of(pairs)[item] < self.requires(item)}
        for _ in self.of:
            items |= {dict(pairs).get(v) for v in self.case.lists if self.tight(v) & items - {None}}
        return items

    def prove(self, document):
        for step in document["rounds"]:
            pairs, items = step["pairs"], set(step["items"])
            if not self.allows(pairs) or self.reached(pairs, items) != items:
                return False
            self.of |= {item: self.of[item] - 1 for item in items}
        if "crowd" not in document:
            return min(self.of.values()) < self.floor
        filled, crowd = document["filled"], set(document["crowd"])
        options = set().union(*map(self.tight, crowd))
        if None in options or not self.allows(filled) or self.reached(filled, self.of):
            return False
        seats = (self.least[i] if self.of[i] < 0 else self.case.capacities[i] for i in options)
        return sum(seats) < len(crowd)


def market_with_quotas(rng):
    lists, items = tied_market(rng)
    seats = {item: rng.choice([0, 1, 1, 1, 1, 1, 2, 2]) for item in items}
    seats |= {voter: int(rng.random() < 0.95) for voter in lists}
    least = {agent: rng.randint(0, most) for agent, most in seats.items() if rng.random() < 0.6}
    return QuotaCase(lists, seats, least, one_sided=True)


def with_one_change(rng, case, document):
    """Another market or another certificate, which may or may not still be a proof."""
    agent, rounds = rng.choice(list(case.capacities)), document["rounds"]
    least = case.lower_quotas.get(agent, 0)
    yield case, document | {"rounds": rounds[:-1]}
    yield case, HEAD | {"rounds": rounds}
    yield replace(case, lower_quotas=case.lower_quotas | {agent: 0}), document
    yield replace(case, capacities=case.capacities | {agent: least}), document
    for voter, row in case.lists.items():
        yield replace(case, lists=case.lists | {voter: rng.sample(row, len(row))}), document
        yield replace(case, lists=case.lists | {voter: [[*chain(*row[:2])], *row[2:]]}), document
        if "crowd" in document:
            yield case, document | {"crowd": sorted(set(document["crowd"]) ^ {voter})}
    for place, step in enumerate(rounds):
        for change in ({"pairs": step["pairs"][1:]}, {"items": step["items"][1:]}):
            yield (
                case,
                document | {"rounds": [*rounds[:place], step | change, *rounds[place + 1 :]]},
            )


@pytest.mark.parametrize("batch", range(4))
def test_falling_prices_are_a_proof_exactly_when_each_condition_holds(batch):
    rng, seen = random.Random(batch), Counter()
    while seen["markets"] < 8:
        original = market_with_quotas(rng)
        finding = find(original.instance)
        if finding or "rounds" not in (proof := finding.certificate.to_dict()):
            continue
        assert Prices(original).prove(proof)
        seen["markets"] += 1
        for case, document in [(original, proof), *with_one_change(rng, original, proof)]:
            valid = check_none(case.instance, document).valid
            assert valid == Prices(case).prove(document), (case, document)
            seen[valid] += 1
    assert min(seen[True], seen[False]) >= 20
