"""What the checker found."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from certify.model.arrays import Ints

SHOWN_PER_RULE = 5


@dataclass(frozen=True)
class Violation:
    # A fixed name for the condition that is broken, such as "edge-row".
    rule: str
    # The place and its arithmetic, in the agents' names.
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class CheckReport:
    # The certificate's own verdict, proved or not.
    claims_popular: bool
    # The first few of each rule, and the number of all.
    violations: tuple[Violation, ...]
    violation_count: int
    # The objective of the dual, and the votes by which the rivals win, where they are well formed.
    objective: Fraction | None = None
    rival_lead: int | None = None
    fractional_lead: Fraction | None = None
    # Keys of the document that mean nothing to the checker, and so are not proved.
    ignored_keys: tuple[str, ...] = ()
    # The most by which the certificate's cases let a rival lead, if it has cases.
    case_bound: int | None = None
    # Its further claims, proved or not, such as ("dominant", True) or ("factor", Fraction(3, 2)).
    claims: tuple[tuple[str, bool | Fraction | float], ...] = ()

    @property
    def valid(self) -> bool:
        """Whether the certificate proves its verdict and every other claim in it."""
        return self.violation_count == 0

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """The object that `certify check --json` prints."""
        claims = {kind: v if isinstance(v, bool) else str(v) for kind, v in self.claims}
        return {
            "valid": self.valid,
            "claims_popular": self.claims_popular,
            "objective": None if self.objective is None else str(self.objective),
            "rival_lead": self.rival_lead,
            "violation_count": self.violation_count,
            "violations": [asdict(violation) for violation in self.violations],
        } | ({"claims": claims} if claims else {})


class Findings:
    """Collects violations. All are counted, but only the first few of a rule are spelt out."""

    def __init__(self) -> None:
        self.shown: list[Violation] = []
        self.count = 0

    def add(self, rule: str, message: str) -> None:
        self.add_each(rule, [message], str)

    def add_each(
        self, rule: str, faults: Sequence[Any] | Ints, describe: Callable[[Any], str]
    ) -> None:
        room = SHOWN_PER_RULE - sum(violation.rule == rule for violation in self.shown)
        self.shown += [Violation(rule, describe(fault)) for fault in faults[:room]]
        self.count += len(faults)
