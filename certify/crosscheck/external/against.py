"""Judge a user's engine by its verdict, and by its certificate if it gives one."""

from __future__ import annotations

import json
from contextlib import suppress
from typing import Any

from certify.certificates.popularity import NOT_POPULAR, POPULAR
from certify.checker import check_document
from certify.crosscheck.comparing.examination import Fault
from certify.crosscheck.comparing.trial import Trial
from certify.crosscheck.external.user_engine import CrashError, TimeLimitError, UserEngine
from certify.errors import InputError, quote

WRONG_VERDICT = "against-wrong-verdict"
BAD_CERTIFICATE = "against-bad-certificate"
CRASH = "against-crash"
TIME_OUT = "against-time-out"
AGAINST_FAULTS = (WRONG_VERDICT, BAD_CERTIFICATE, CRASH, TIME_OUT)

_VERDICTS = {POPULAR: True, NOT_POPULAR: False, "not popular": False, "true": True, "false": False}


def judge(user_engine: UserEngine, trial: Trial) -> Fault | None:
    try:
        popular, certificate = _understand(user_engine.ask(trial.case))
    except CrashError as error:
        return Fault(CRASH, str(error))
    except TimeLimitError as error:
        return Fault(TIME_OUT, str(error))
    if popular != trial.popular:
        said, truth = ("popular" if value else "not popular" for value in (popular, not popular))
        return Fault(WRONG_VERDICT, f"it says {said}, but the matching is {truth}")
    if certificate is not None and (flaw := _flaw_of(certificate, trial)):
        return Fault(BAD_CERTIFICATE, f"its verdict is right, but {flaw}", certificate=certificate)
    trial.met.add("against/right" if certificate is None else "against/proved")
    return None


def _understand(answer: object) -> tuple[bool, Any]:
    """The verdict, and the certificate or None."""
    if isinstance(answer, str):
        with suppress(ValueError, RecursionError):
            answer = json.loads(answer)
    word, certificate = answer, None
    if isinstance(answer, dict) and "verdict" in answer:
        word, certificate = answer["verdict"], answer
    elif isinstance(answer, dict):
        word, certificate = answer.get("popular"), answer.get("certificate")
    verdict = _VERDICTS.get(str(word).strip().lower())
    if verdict is None:
        raise CrashError(f"it gave {quote(answer)}, which is neither a verdict nor a certificate")
    return verdict, certificate


def _flaw_of(certificate: object, trial: Trial) -> str | None:
    try:
        report = check_document(trial.matching, certificate)
    except InputError as error:
        return f"it gave a {error}"
    if report.claims_popular != trial.popular:
        return "its certificate is for the other one"
    return None if report.valid else f"its certificate fails: {report.violations[0]}"
