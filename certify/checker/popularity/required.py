"""What a certificate may be required to claim. Being valid, it proves only what it does claim."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from certify.certificates.popularity import AMONG_LARGEST, DOMINANT, FACTOR, Certificate
from certify.checker.report import Findings
from certify.errors import quote


def _affirms(kind: str, certificate: Certificate) -> bool:
    claims = certificate.claims or ()
    return any(claim.kind == kind and (kind == FACTOR or claim.value) for claim in claims)


REQUIREMENTS: dict[str, Callable[[Certificate], bool]] = {
    "popular": lambda c: c.popular,
    "not-popular": lambda c: not c.popular,
    "margin": lambda c: c.popular or c.margin is not None,
    "structured": lambda c: c.structured,
    "no-odd-sets": lambda c: c.dual is not None and not c.dual.y.any(),
    "fractional-rival": lambda c: c.fractional_rival is not None,
    **{kind: partial(_affirms, kind) for kind in (DOMINANT, AMONG_LARGEST, FACTOR)},
}


def check_required(certificate: Certificate, required: Iterable[str], findings: Findings) -> None:
    for name in required:
        if not REQUIREMENTS[name](certificate):
            findings.add("required", f"{quote(name)} is required, and the certificate lacks it")
