"""A verdict whose proof has passed the checker."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from certify.certificates.popularity import FACTOR, POPULAR, Certificate
from certify.checker import CheckReport
from certify.model.instance import Instance
from certify.model.matching import Matching

if TYPE_CHECKING:
    import lp


@dataclass(frozen=True, eq=False)
class Result:
    """What `verify` returns. It is true in a condition exactly when the claim `holds`."""

    popular: bool
    # Weakly stable: no two agents strictly prefer each other to what they have.
    stable: bool
    # None in a market with quotas, where it is not defined.
    fractionally_popular: bool | None
    # The largest lead of any rival; None if it was not computed. It is proved from both sides
    # if the matching is popular or the certificate states it.
    margin: int | None
    # The verdict of each engine that ran.
    engines: Mapping[str, bool]
    certificate: Certificate = field(repr=False)
    report: CheckReport = field(repr=False)
    matching: Matching = field(repr=False)
    # The rounds of the cutting-plane method, if it ran. Agents appear as indices.
    rounds: tuple[lp.Round, ...] = field(repr=False)
    # Proved bounds on the margin, wherever it was computed or asked for.
    margin_bounds: tuple[int, int] | None = field(default=None, repr=False)
    # What was asked: "popular", "dominant" or "among-largest".
    claim: str = field(default=POPULAR, repr=False)

    @property
    def holds(self) -> bool:
        """Whether the claim does. Unless another was asked for, that is `popular`."""
        return self.popular if self.claim == POPULAR else bool(dict(self.report.claims)[self.claim])

    @property
    def factor(self) -> Fraction | float | None:
        """The largest ratio of votes for a rival to votes against it, if that was asked for.

        It is a `Fraction`, or `math.inf` if someone can gain while nobody loses.
        """
        return dict(self.report.claims).get(FACTOR)

    @property
    def instance(self) -> Instance:
        return self.matching.instance

    @property
    def rival(self) -> list[tuple[Hashable, Hashable]] | None:
        """The pairs of a matching that wins, if there is one."""
        if self.certificate.rival is None:
            return None
        return Matching.from_index_pairs(self.instance, self.certificate.rival).pairs

    def to_dict(self) -> dict[str, Any]:
        """The object that `certify verify --json` prints."""
        return {
            "popular": self.popular,
            "claim": self.claim,
            "holds": self.holds,
            "factor": None if self.factor is None else str(self.factor),
            "stable": self.stable,
            "fractionally_popular": self.fractionally_popular,
            "margin": self.margin,
            "margin_bounds": self.margin_bounds and list(self.margin_bounds),
            "engines": dict(self.engines),
            "certificate": self.certificate.to_dict(),
        }

    def _repr_html_(self) -> str:
        """How Jupyter shows it."""
        from certify.explain import card

        return card(self)

    def __bool__(self) -> bool:
        return self.holds
