"""From a person and a wish to the best rival that grants it, with votes that were checked."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from certify.checker.popularity.rivals import check_rival
from certify.checker.report import Findings
from certify.errors import InputError, NoAnswerError
from certify.finding.result import written_pairs
from certify.finding.why import by_flow, by_matching
from certify.finding.why.chain import Move, after, chain_from, moves_between
from certify.finding.why.worth import Worth
from certify.model.arrays import Ints
from certify.model.matching import SINGLE, Matching
from certify.verification import verify
from certify.verification.result import Result

# A chain grants the wish; it is granted already, or nothing better is on the list; the two are not
# acceptable to each other; every matching with that pair would break a quota.
Status = Literal["possible", "content", "unlisted", "impossible"]

_log = logging.getLogger("certify")


@dataclass(frozen=True, eq=False)
class Rival:
    """Another matching, and the vote on it."""

    matching: Matching
    moves: list[Move]

    @classmethod
    def checked(cls, given: Matching, pairs: Ints) -> Rival:
        findings = Findings()
        lead = check_rival(given, pairs, findings)
        if lead is None:
            raise _bug(findings.shown[0].message)
        matching = Matching.from_index_pairs(given.instance, pairs)
        rival = cls(matching, moves_between(given, matching))
        if rival.lead != lead:
            raise _bug(f"its moves do not add up to its lead of {lead}")
        return rival

    @property
    def votes_for(self) -> int:
        return sum(move.vote > 0 for move in self.moves)

    @property
    def votes_against(self) -> int:
        return sum(move.vote < 0 for move in self.moves)

    @property
    def lead(self) -> int:
        return self.votes_for - self.votes_against

    def to_dict(self) -> dict[str, Any]:
        labels = self.matching.instance.names.labels

        def name(agent: int) -> str | None:
            return None if agent == SINGLE else labels[agent]

        return {
            "votes_for": self.votes_for,
            "votes_against": self.votes_against,
            "moves": [
                {"name": name(agent), "from": name(old), "to": name(new), "vote": vote}
                for agent, old, new, vote in self.moves
            ],
            "matching": written_pairs(self.matching),
        }


@dataclass(frozen=True, eq=False)
class Complaint:
    status: Status
    # What `verify` says of the matching, with its margin.
    result: Result
    person: int
    named: bool
    # The wish that was named, or else every choice that would be an improvement, best first.
    wishes: list[int]
    # The one of them that the rivals grant.
    granted: int | None = None
    # The moves that the wish needs, and nothing else.
    chain: Rival | None = None
    # Of all matchings that grant a wish, the one with the largest lead. It holds the chain. It has
    # further moves only if the given matching is not popular.
    best: Rival | None = None
    # False if the limit on cases ended the search for `best`, which takes voters of several seats.
    optimal: bool = True

    def holders(self, wish: int) -> list[int]:
        pairs = self.result.matching.index_pairs
        holders: list[int] = (pairs[(pairs == wish).any(axis=1)].sum(axis=1) - wish).tolist()
        return holders

    def to_dict(self) -> dict[str, Any]:
        """The object that `certify why --json` prints."""
        labels = self.result.instance.names.labels
        return {
            "status": self.status,
            "name": labels[self.person],
            "holders": {labels[w]: [labels[v] for v in self.holders(w)] for w in self.wishes},
            "granted": None if self.granted is None else labels[self.granted],
            "chain": self.chain and self.chain.to_dict(),
            "best": self.best and self.best.to_dict(),
            "optimal": self.optimal,
            "popular": self.result.popular,
            "margin": self.result.margin,
        }


def why(matching: Matching, person: int, wish: int | None = None) -> Complaint:
    """What it would take to give `person` its `wish`, or else any of its better choices."""
    instance = matching.instance
    if person >= instance.voters:
        raise InputError(f"{instance.names.quoted(person)} is a place; name the person first")
    result = verify(instance, matching, margin=True)
    arcs = np.arange(*instance.indptr[person : person + 2])
    held = np.isin(arcs, matching.arcs)
    answer = partial(Complaint, result=result, person=person, named=wish is not None)
    if wish is not None:
        wanted = instance.neighbours[arcs] == wish
        if not (wanted & ~held).any():
            return answer("content" if wanted.any() else "unlisted", wishes=[wish])
    elif held.sum() < max(instance.capacities[person], 1):
        wanted = ~held
    else:
        wanted = ~held & (instance.ranks[arcs] < instance.ranks[arcs[held]].max())
    wishes: list[int] = instance.neighbours[arcs[wanted]].tolist()
    if not wishes:
        return answer("content", wishes=[])
    granted, best, optimal = _best_rival(result, person, arcs[wanted])
    if granted is None or best is None:
        return answer("impossible", wishes=wishes)
    moves = chain_from(matching, best.moves, person, granted)
    chain = Rival.checked(matching, after(matching, moves).index_pairs)
    # The checker's moves, in the order of the chain.
    chain = Rival(chain.matching, _in_order(matching, chain.moves, person, granted))
    return answer(
        "possible", wishes=wishes, granted=granted, chain=chain, best=best, optimal=optimal
    )


def _best_rival(result: Result, person: int, arcs: Ints) -> tuple[int | None, Rival | None, bool]:
    """The wish that is granted, the rival, and whether no other can have a larger lead."""
    matching, instance = result.matching, result.instance
    ceiling = result.margin_bounds[1] if result.margin_bounds else 0
    granted, best, optimal = None, None, True
    # With one seat the wishes exclude each other, and one search can choose among them.
    for wishes in [arcs] if instance.capacities[person] <= 1 else arcs[:, None]:
        _log.info("looking for the cheapest chain of moves")
        worth = Worth.of(matching, wishes)
        if instance.sides is None:
            pairs, settled = by_matching.best_pairs(matching, worth), True
        else:
            pairs, settled = by_flow.best_pairs(matching, worth, result.popular)
        rival, optimal = Rival.checked(matching, pairs), optimal and settled
        if rival.lead > ceiling:
            raise _bug("it leads by more than the margin")
        for arc in np.intersect1d(wishes, rival.matching.arcs).tolist():
            if best is None or rival.lead > best.lead:
                granted, best = int(instance.neighbours[arc]), rival
        if best is not None and best.lead == ceiling:
            return granted, best, True
    return granted, best, optimal


def _in_order(matching: Matching, moves: list[Move], person: int, wish: int) -> list[Move]:
    """A voter that a chain passes twice may pair its partners anew, so some can be left over."""
    return list(dict.fromkeys(chain_from(matching, moves, person, wish) + moves))


def _bug(fault: str) -> NoAnswerError:
    return NoAnswerError(f"our own rival fails: {fault}; this is a bug in certify")
