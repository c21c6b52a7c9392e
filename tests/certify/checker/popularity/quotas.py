"""Small markets with quotas, and their votes by trying every pairing."""

from itertools import combinations, permutations, product
from typing import NamedTuple

import certify
from certify import standalone_checker
from tests.certify.checker.popularity.both import Opinions


class Market(NamedTuple):
    lists: dict
    pairs: list
    capacities: dict
    lower_quotas: dict
    one_sided: bool = False

    @property
    def instance(self):
        return certify.Instance(self.lists, **self.options)

    @property
    def options(self):
        return {key: getattr(self, key) for key in ("capacities", "lower_quotas", "one_sided")}

    def opinions(self, document):
        report = certify.check(self.instance, self.pairs, document)
        try:
            standalone_checker.check({"lists": self.lists} | self.options, self.pairs, document)
        except standalone_checker.RejectedError as rejection:
            return Opinions(report, str(rejection))
        return Opinions(report, None)

    def accepts(self, document):
        report, rejection = self.opinions(document)
        assert report.valid == (rejection is None), (self, document, report, rejection)
        return report.valid

    def matchings(self):
        edges = [[u, v] for u in self.lists if u < "g" for v in ranks(self.lists[u])]
        for size in range(len(edges) + 1):
            for pairs in combinations(edges, size):
                if all(
                    self.lower_quotas.get(v, 0) <= len(partners(pairs, v)) <= capacity
                    for v, capacity in self.capacities.items()
                ):
                    yield list(pairs)

    def lead(self, rival):
        total = 0
        for voter, choices in self.lists.items():
            rank, before, after = (
                ranks(choices),
                partners(self.pairs, voter),
                partners(rival, voter),
            )
            old, new = ([rank[v] for v in own] for own in (before - after, after - before))
            old, new = old + [99] * (len(new) - len(old)), new + [99] * (len(old) - len(new))
            total += max(
                sum((y < x) - (y > x) for x, y in zip(old, order, strict=True))
                for order in permutations(new)
            )
        return total

    def margin(self):
        return max(map(self.lead, self.matchings()))


def ranks(choices):
    ties = [entry if isinstance(entry, list) else [entry] for entry in choices]
    return {other: rank for rank, tie in enumerate(ties) for other in tie}


def partners(pairs, agent):
    return {v for pair in pairs if agent in pair for v in pair} - {agent}


def random_market(rng, first="abc", second="gh"):
    """Side A is named from the letters before g."""
    edges = [edge for edge in product(first, second) if rng.random() < 0.8]
    one_sided, lists = rng.random() < 0.25, {}
    for agent in first if one_sided else first + second:
        lists[agent] = []
        for other in rng.sample(sorted(partners(edges, agent)), len(partners(edges, agent))):
            if lists[agent] and rng.random() < 0.25:
                lists[agent][-1].append(other)
            else:
                lists[agent].append([other])
    capacities = {v: rng.choice([1, 1, 1, 2]) for v in first}
    capacities |= {v: rng.choice([0, 1, 2, 2, 3, 4]) for v in second}
    market = Market(lists, [], capacities, {}, one_sided)
    pairs = rng.choice(sorted(market.matchings(), key=len)[-8:])
    lower = {v: rng.randint(0, len(partners(pairs, v))) for v in capacities if rng.random() < 0.3}
    return market._replace(pairs=pairs, lower_quotas=lower)
