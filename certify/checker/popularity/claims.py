"""Claims beyond "popular". Each says that no rival scores above 0, under its own `Scoring`.

docs/certificates.md says why each scoring fits its claim.
"""

from __future__ import annotations

import math
from fractions import Fraction

from certify.certificates.popularity import AMONG_LARGEST, DOMINANT, FACTOR, Claim, Scoring
from certify.checker.popularity.dual import check_dual
from certify.checker.popularity.rivals import rival_matching
from certify.checker.popularity.votes import Votes
from certify.checker.report import Findings
from certify.model.matching import Matching


def check_claim(matching: Matching, claim: Claim, findings: Findings) -> None:
    if matching.instance.has_quotas:
        findings.add("wrong-kind", f"{claim.kind} is not defined in a market with quotas")
        return
    is_factor, before = claim.kind == FACTOR, findings.count
    needs_rival = claim.value > 0 if is_factor else not claim.value
    needs_dual = claim.value != math.inf if is_factor else claim.value
    if (claim.rival is not None) != needs_rival or (claim.dual is not None) != needs_dual:
        needed = " and ".join(["a rival"] * needs_rival + ["a dual"] * bool(needs_dual))
        findings.add("claim-proof", f"what is said of {claim.kind} needs just {needed}")
        return
    if claim.rival is not None:
        rival = rival_matching(matching, claim.rival, findings)
        if rival is not None:
            _check_rival(matching, rival, claim, findings)
    # A factor that its rival reaches is a ratio of two numbers of agents, so no weight is huge.
    if claim.dual is not None and findings.count == before:
        scoring = scoring_of(claim.kind, claim.value, len(matching))
        objective = check_dual(Votes(matching, scoring), claim.dual, False, findings)
        limit = scoring.bonus * len(matching) + 1
        if objective is not None and objective >= limit:
            findings.add(
                "claim-objective",
                f"the objective for {claim.kind} is {objective}, which is not below {limit}",
            )


def scoring_of(kind: str, value: bool | Fraction | float, pairs: int) -> Scoring:
    if kind == DOMINANT:
        return Scoring(2, 2, 1)
    if kind == AMONG_LARGEST:
        # Only those who have a partner can vote against a rival.
        return Scoring(1, 1, 2 * pairs + 1)
    factor = Fraction(value)
    return Scoring(factor.denominator, factor.numerator, 0)


def _check_rival(matching: Matching, rival: Matching, claim: Claim, findings: Findings) -> None:
    ballot, growth = Votes(matching).ballot(rival), len(rival) - len(matching)
    pro, contra = int((ballot > 0).sum()), int((ballot < 0).sum())
    if claim.kind == DOMINANT:
        shown = pro > contra or (pro == contra and growth > 0)
    elif claim.kind == AMONG_LARGEST:
        shown = growth > 0 or (growth == 0 and pro > contra)
    else:
        shown = pro > 0 and claim.value == (Fraction(pro, contra) if contra else math.inf)
    if not shown:
        findings.add(
            "claim-rival",
            f"a rival with {pro} for it, {contra} against it and {growth:+} pairs does not show "
            f"what is said of {claim.kind}",
        )
