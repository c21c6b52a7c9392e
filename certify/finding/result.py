"""An answer of `find`, whose proofs have passed their checkers."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Literal

from certify.certificates.nonexistence import NO_FEASIBLE, NoneCertificate
from certify.certificates.popularity import Certificate
from certify.errors import counted
from certify.model.matching import Matching
from certify.verification.result import Result

Pairs = list[tuple[Hashable, Hashable]]


@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    """What `find` returns. It is true in a condition exactly when the status is "found"."""

    # "none" is about popular matchings, or about stable ones if those were the goal.
    status: Literal["found", "none", "unknown"]
    goal: str
    # What the answer rests on, in sentences; for "unknown", why there is none.
    reasons: tuple[str, ...]
    # What `verify` says of each matching that is returned.
    results: tuple[Result, ...] = ()
    # The proof of the status: that the first matching is popular, or that none exists.
    certificate: Certificate | NoneCertificate | None = None

    @property
    def matching(self) -> Matching | None:
        """With the goal "least-unpopular" there is one even if the status is "none"."""
        return self.results[0].matching if self.results else None

    @property
    def pairs(self) -> Pairs | None:
        return self.results[0].matching.pairs if self.results else None

    @property
    def margin(self) -> int | None:
        """The largest lead of any rival over `matching`."""
        return self.results[0].margin if self.results else None

    def to_dict(self) -> dict[str, Any]:
        """The object that `certify find --json` prints."""
        matchings = [written_pairs(result.matching) for result in self.results]
        document: dict[str, Any] = {
            "status": self.status,
            "matching": matchings[0] if matchings else None,
            "certificate": None if self.certificate is None else self.certificate.to_dict(),
            "goal": self.goal,
            "margin": self.margin,
            "reasons": list(self.reasons),
        }
        if self.goal == "all" and self.status != "unknown":
            document["matchings"] = matchings
            document["certificates"] = [result.certificate.to_dict() for result in self.results]
        if self.margin:
            document["margin_certificate"] = self.results[0].certificate.to_dict()
        return document

    def __repr__(self) -> str:
        sought = "stable" if self.goal == "stable" else "popular"
        if self.status == "unknown":
            return f"<Finding: unknown, as {self.reasons[0]}>"
        if (
            isinstance(self.certificate, NoneCertificate)
            and self.certificate.verdict == NO_FEASIBLE
        ):
            return "<Finding: no matching meets the lower quotas>"
        if self.matching is None:
            return f"<Finding: no matching is {sought}>"
        pairs = counted(len(self.matching), "pair")
        if self.status == "none":
            return f"<Finding: no matching is popular; margin {self.margin} with {pairs}>"
        if self.goal == "all":
            return f"<Finding: exactly {counted(len(self.results), 'popular matching')}>"
        return f"<Finding: a {'largest ' * (self.goal == 'largest')}{sought} matching of {pairs}>"

    def __bool__(self) -> bool:
        return self.status == "found"


def written_pairs(matching: Matching) -> list[list[str]]:
    labels = matching.instance.names.labels
    return [[labels[u], labels[v]] for u, v in matching.index_pairs.tolist()]
