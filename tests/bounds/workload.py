"""The markets of one round, and what is asked about them."""

import random
from pathlib import Path

import certify
from certify import Instance, Matching
from certify.formats import write_instance
from certify.generate import FAMILIES, generate
from tests.cases import long_lists_case, one_sided_case, random_case, strict_case
from tests.combinatorial.two_sided.small_markets import small_market


def run_round(seed, quick, scratch):
    """Returns the number of markets."""
    rng = random.Random(seed)
    matchings = [*_small(rng), *_generated(rng), *([] if quick else _with_long_lists(rng))]
    for matching in matchings:
        try:
            certify.verify(matching.instance, matching, margin=True)
            if not quick and len(matching.instance.neighbours) < 400:
                _ask_the_rest(matching, Path(scratch))
        except Exception as error:
            error.add_note(f"in round {seed}, on {matching.instance}")
            raise
    return len(matchings)


def _small(rng):
    """These bring the edge cases: empty lists, no pairs, no seats."""
    for _ in range(5):
        for lists, pairs in (strict_case(rng, 24), random_case(rng, 14, ties=True)):
            yield Matching(Instance(lists), pairs)
        lists, pairs, capacities = one_sided_case(rng)
        yield Matching(Instance(lists, one_sided=True, capacities=capacities), pairs)
        market = small_market(rng.getrandbits(32))
        matchings = sorted(market.matchings(), key=len)[-12:]
        yield from map(market.matching, rng.sample(matchings, min(len(matchings), 3)))


def _generated(rng):
    """These have queues that are long enough for the kernels to look ahead."""
    for name, family in FAMILIES.items():
        seats = {"seats": rng.choice([1, 3, 20]), "lower_quotas": rng.choice([0, 0.5])}
        options = {"seed": rng.getrandbits(32), "ties": rng.choice([0, 0.4])}
        agents = rng.randint(8, 30 if name in ("complete", "random-hospitals") else 150)
        options |= {} if family.fill else seats
        yield generate(name, agents, rng.randint(2, 8), **options)[1]


def _with_long_lists(rng):
    """From 128 entries on, a rank no longer fits a byte."""
    if rng.random() < 0.1:
        lists, pairs = long_lists_case(rng, rng.randint(126, 130))
        yield Matching(Instance(lists), pairs)


def _ask_the_rest(matching, scratch):
    instance = matching.instance
    if not instance.has_quotas:
        certify.verify(instance, matching, claim="among-largest", factor=True)
    if not instance.has_ties and not instance.one_sided:
        certify.find(instance, "stable")
    if instance.edge_count:
        write_instance(instance, scratch / "instance.txt")
        certify.read_instance(scratch / "instance.txt")
