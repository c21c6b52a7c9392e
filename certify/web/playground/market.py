"""A market in a form that can be edited, and the edits that the page offers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from certify.errors import InputError, quote
from certify.formats.native.lists import quota_row
from certify.model.instance import Instance

Pair = tuple[str, str]
# Each is a method of Market, and takes so many strings.
EDITS = {"pair": 2, "step": 3, "place": 4, "tie": 2, "add": 2, "drop": 2, "remove": 1, "seats": 2}


@dataclass
class Market:
    # For each voter its ties, best first. An entry that is tied with no other is a tie of one.
    lists: dict[str, list[list[str]]]
    # For every agent, the fewest partners and the most.
    quotas: dict[str, tuple[int, int]]
    one_sided: bool
    pairs: list[Pair]

    @classmethod
    def of(cls, instance: Instance, wanted: Sequence[Pair]) -> Market:
        """With those of the `wanted` pairs that are edges and find a seat."""
        lists = {
            str(owner): [tie if isinstance(tie, list) else [tie] for tie in ties]
            for owner, ties in instance.to_dict().items()
        }
        quotas = zip(instance.lower_quotas.tolist(), instance.capacities.tolist(), strict=True)
        market = cls(
            lists, dict(zip(instance.names.labels, quotas, strict=True)), instance.one_sided, []
        )
        for u, v in wanted:
            is_new = market._is_edge(u, v) and v not in market.partners(u)
            if is_new and not market._is_full(u) and not market._is_full(v):
                market.pairs.append((u, v))
        return market

    def instance(self, lower_quotas: bool = True) -> Instance:
        return Instance(
            self.lists,
            one_sided=self.one_sided,
            capacities={name: most for name, (_, most) in self.quotas.items()},
            lower_quotas={name: n for name, (n, _) in self.quotas.items() if n and lower_quotas},
        )

    def partners(self, agent: str) -> list[str]:
        return [v if u == agent else u for u, v in self.pairs if agent in (u, v)]

    def short_of_partners(self) -> list[str]:
        loads = Counter(end for ends in self.pairs for end in ends)
        return [name for name, (fewest, _) in self.quotas.items() if loads[name] < fewest]

    def pair(self, u: str, v: str) -> None:
        """Make the pair, or break it. An end that is full gives up its worst partner."""
        if not self._is_edge(u, v):
            raise InputError(f"{quote(u)} and {quote(v)} cannot be a pair: no edge joins them")
        if v in self.partners(u):
            self._unpair(u, v)
            return
        for end in (u, v):
            if not self.quotas[end][1]:
                raise InputError(f"{quote(end)} has no seat")
            if self._is_full(end):
                held = self.partners(end)
                ranked = [entry for entry in self._entries(end) if entry in held] or held
                self._unpair(end, ranked[-1])
        self.pairs.append((u, v))

    def step(self, owner: str, entry: str, way: str) -> None:
        """Move an entry one place, "before" or "after". From within a tie, it only leaves that."""
        rank, ties = self._rank(owner, entry), self.lists[owner]
        if len(ties[rank]) == 1:
            rank += -1 if way == "before" else 1
        if 0 <= rank < len(ties):
            self.place(owner, entry, next(v for v in ties[rank] if v != entry), way)

    def place(self, owner: str, entry: str, other: str, way: str) -> None:
        """Put an entry "before" another, "after" it, or else in a tie with it."""
        self._rank(owner, entry)
        if entry != other:
            self._unlist(owner, entry)
            rank = self._rank(owner, other)
            if way in ("before", "after"):
                self.lists[owner].insert(rank + (way == "after"), [entry])
            else:
                self.lists[owner][rank].append(entry)

    def tie(self, owner: str, entry: str) -> None:
        """Take an entry out of its tie, or else tie it with its neighbour."""
        rank, ties = self._rank(owner, entry), self.lists[owner]
        if len(ties[rank]) > 1:
            self.step(owner, entry, "before" if ties[rank][0] == entry else "after")
        elif rank:
            self.place(owner, entry, ties[rank - 1][0], "tie")
        elif len(ties) > 1:
            ties[:2] = [[entry, *ties[1]]]

    def add(self, owner: str, entry: str) -> None:
        """Put each last in the other's list. A name that is not known is a new agent."""
        if not owner or not entry or owner == entry:
            raise InputError("an edge needs two different names")
        if self.one_sided and (entry in self.lists or owner in self.quotas.keys() - self.lists):
            raise InputError("in a one-sided market only applicants have lists, and of items only")
        if self._is_edge(owner, entry):
            raise InputError(f"{quote(owner)} lists {quote(entry)} already")
        for name in (owner, entry):
            self.quotas.setdefault(name, (0, 1))
        self.lists.setdefault(owner, []).append([entry])
        if not self.one_sided:
            self.lists.setdefault(entry, []).append([owner])

    def drop(self, owner: str, entry: str) -> None:
        self._unlist(owner, entry)
        self._unlist(entry, owner)

    def remove(self, agent: str) -> None:
        for owner in self.lists:
            self._unlist(owner, agent)
        self.lists.pop(agent, None)
        self.quotas.pop(agent, None)

    def seats(self, agent: str, text: str) -> None:
        if agent not in self.quotas:
            raise InputError(f"there is no agent {quote(agent)}")
        try:
            row = quota_row(agent, text, 1)
        except InputError as error:
            raise InputError(error.cause) from None
        self.quotas[agent] = row.lower_quota, row.capacity

    def _entries(self, owner: str) -> list[str]:
        return [entry for tie in self.lists.get(owner, ()) for entry in tie]

    def _is_edge(self, u: str, v: str) -> bool:
        return v in self._entries(u) or u in self._entries(v)

    def _is_full(self, agent: str) -> bool:
        return len(self.partners(agent)) >= self.quotas[agent][1]

    def _rank(self, owner: str, entry: str) -> int:
        for rank, tie in enumerate(self.lists.get(owner, ())):
            if entry in tie:
                return rank
        raise InputError(f"{quote(owner)} does not list {quote(entry)}")

    def _unlist(self, owner: str, entry: str) -> None:
        ties = self.lists.get(owner, [])
        ties[:] = filter(None, ([name for name in tie if name != entry] for tie in ties))

    def _unpair(self, u: str, v: str) -> None:
        self.pairs = [ends for ends in self.pairs if set(ends) != {u, v}]
