"""An answer of `allocate`, whose margin has passed the checker."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from certify.certificates.popularity import Certificate
from certify.errors import counted
from certify.finding.result import Pairs, written_pairs
from certify.model.instance import Instance
from certify.model.matching import Matching
from certify.verification.result import Result


@dataclass(frozen=True, eq=False, repr=False)
class Allocation:
    """What `allocate` returns."""

    # Whether it is ruled out that any matching has a smaller margin.
    optimal: bool
    # Whether it is popular, and it is ruled out that any popular matching has more pairs.
    largest: bool
    # No matching has a smaller margin than this. Above 0, it says that none is popular.
    margin_floor: int
    seed: int
    # Whether the time limit or Ctrl-C ended the search. Another run may then differ.
    cut_short: bool
    # What `verify` says of the matching, with its margin.
    result: Result

    @property
    def instance(self) -> Instance:
        return self.result.instance

    @property
    def matching(self) -> Matching:
        return self.result.matching

    @property
    def pairs(self) -> Pairs:
        return self.matching.pairs

    @property
    def popular(self) -> bool:
        return self.result.popular

    @property
    def margin(self) -> int | None:
        """The largest lead of any rival. None if only `margin_bounds` could be proved."""
        return self.result.margin

    @property
    def margin_bounds(self) -> tuple[int, int] | None:
        return self.result.margin_bounds

    @property
    def certificate(self) -> Certificate:
        return self.result.certificate

    def to_dict(self) -> dict[str, Any]:
        """The object that `certify allocate --json` prints."""
        return {
            "matching": written_pairs(self.matching),
            "popular": self.popular,
            "margin": self.margin,
            "margin_bounds": self.margin_bounds and list(self.margin_bounds),
            "optimal": self.optimal,
            "largest": self.largest,
            "margin_floor": self.margin_floor,
            "seed": self.seed,
            "cut_short": self.cut_short,
            "certificate": self.certificate.to_dict(),
        }

    def __repr__(self) -> str:
        low, high = self.margin_bounds or (self.margin, self.margin)
        margin = f"margin {low}" if low == high else f"margin {low} to {high}"
        standing = "the smallest" if self.optimal else "maybe not the smallest"
        verdict = "popular" if self.popular else f"{margin} ({standing})"
        return f"<Allocation: {counted(len(self.matching), 'pair')}, {verdict}, seed {self.seed}>"
