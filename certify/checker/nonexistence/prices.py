"""Do falling prices rule out a popular matching of a one-sided market with lower quotas?

A matching is popular exactly when the items have prices under which every voter holds an option
that is tight, every item above 0 is full, and every item below 0 is at its lower quota. The
checker keeps an upper bound on each price. docs/nonexistence.md has the proof.
"""

from __future__ import annotations

from collections import defaultdict

from certify.certificates.nonexistence import PricesProof
from certify.checker.nonexistence.rules import BrokenRuleError, holdings, ranks_of
from certify.errors import counted
from certify.model.instance import Instance


def check_prices(instance: Instance, proof: PricesProof) -> None:
    if not instance.one_sided or instance.has_several_seats:
        raise BrokenRuleError(
            "wrong-kind", "prices prove nothing unless the market is one-sided, with one seat each"
        )
    prices = _Prices(instance)
    for number, (items, pairs) in enumerate(proof.rounds, 1):
        prices.lower(set(items), pairs, f"round {number}")
    if proof.ending is not None:
        prices.check_crowd(set(proof.ending[0]), proof.ending[1])
        return
    floor = -sum(prices.least[item] > 0 for item in prices.of)
    if min(prices.of.values()) >= floor:
        raise BrokenRuleError("above-floor", f"no price has fallen below {floor}")


class _Prices:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.quoted = instance, instance.names.quoted
        self.most: list[int] = instance.capacities.tolist()
        self.least: list[int] = instance.lower_quotas.tolist()
        # What each voter can really have. It stands itself for being single, at the price 0.
        self.ranks = {
            voter: {
                option: rank
                for option, rank in ranks.items()
                if (
                    self.most[option] and self.most[voter] if option != voter else self._free(voter)
                )
            }
            for voter, ranks in ranks_of(instance, range(instance.voters)).items()
        }
        self.suitors: dict[int, list[int]] = defaultdict(list)
        for voter, ranks in self.ranks.items():
            for option in ranks:
                self.suitors[option].append(voter)
        # The tight options of the voters who were looked at under the present prices.
        self._known: dict[int, set[int]] = {}
        items = range(instance.voters, len(instance))
        self.of = dict.fromkeys(items, 1 + min(len(items), sum(self.least[: instance.voters])))

    def lower(self, items: set[int], pairs: list[list[int]], what: str) -> None:
        """Alternating paths from the required seats that are empty must reach just these items."""
        held = self._tight_holdings(pairs, what)
        queue = [i for i in items if i in self.of and len(held[i]) < self._required(i)]
        reached = set(queue)
        for item in queue:
            for voter in self.suitors[item]:
                if item not in self._tight(voter):
                    continue
                if not held[voter]:
                    raise BrokenRuleError(
                        "not-largest", f"{what} could be extended to {self.quoted(voter)}"
                    )
                queue += held[voter] - reached
                reached |= held[voter]
        if reached != items:
            raise BrokenRuleError("wrong-items", f"{what} reaches other items than it names")
        for item in items:
            self.of[item] -= 1
        self._known.clear()

    def check_crowd(self, crowd: set[int], filled: list[list[int]]) -> None:
        held = self._tight_holdings(filled, '"filled"')
        for item in self.of:
            if len(held[item]) < self._required(item):
                raise BrokenRuleError("unfilled", f"{self.quoted(item)} needs more voters")
        open_to_crowd: set[int] = set()
        for voter in crowd:
            if voter not in self.ranks or voter in self._tight(voter):
                raise BrokenRuleError("may-be-single", f"{self.quoted(voter)} needs no seat")
            open_to_crowd |= self._tight(voter)
        room = sum((self.most if self.of[i] >= 0 else self.least)[i] for i in open_to_crowd)
        if room >= len(crowd):
            raise BrokenRuleError(
                "room", f"a crowd of {len(crowd):,} has {counted(room, 'seat')}, which is enough"
            )

    def _tight_holdings(self, pairs: list[list[int]], what: str) -> dict[int, set[int]]:
        """The pairs must be tight, and take required seats only."""
        held = holdings(self.instance, self.ranks, pairs, what)
        for voter, item in map(sorted, pairs):
            if item not in self._tight(voter):
                pair = f"{self.quoted(voter)}-{self.quoted(item)}"
                raise BrokenRuleError("not-tight", f"in {what}, {pair} is not tight")
            if len(held[item]) > self._required(item):
                raise BrokenRuleError(
                    "overfilled", f"in {what}, {self.quoted(item)} has more voters than it needs"
                )
        return held

    def _tight(self, voter: int) -> set[int]:
        """The best of the cheapest options, and the best at one more if those are better."""
        if voter not in self._known:
            offers = {o: (self.of.get(o, 0), rank) for o, rank in self.ranks[voter].items()}
            cheapest = min(offers.values(), default=(0, 0))
            better = [
                (p, r) for p, r in offers.values() if p == cheapest[0] + 1 and r < cheapest[1]
            ]
            best = (cheapest, min(better, default=None))
            self._known[voter] = {option for option, offer in offers.items() if offer in best}
        return self._known[voter]

    def _required(self, item: int) -> int:
        return self.most[item] if self.of[item] > 0 else self.least[item]

    def _free(self, voter: int) -> bool:
        return self.least[voter] == 0
