"""Verify each claim by itself, so that whatever goes wrong costs its row and no more."""

from __future__ import annotations

import logging
import os
import stat
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from certify.batch.claims import Claim
from certify.certificates.popularity import NOT_POPULAR, POPULAR
from certify.errors import InputError, InputWarning, NoAnswerError
from certify.model.matching import Matching
from certify.verification import verify
from certify.workers import Workers

BAD_INPUT, NO_ANSWER = "bad-input", "no-answer"
STATUSES = (POPULAR, NOT_POPULAR, BAD_INPUT, NO_ANSWER)

_log = logging.getLogger("certify")
# Warnings are caught for the whole process, and a Dask worker may have several threads.
_catching_warnings = threading.Lock()


@dataclass(frozen=True)
class Row:
    """The columns of the table, in order. None is unknown."""

    name: str
    instance: str | None
    matching: str | None
    status: str
    popular: bool | None = None
    stable: bool | None = None
    fractionally_popular: bool | None = None
    margin: int | None = None
    agents: int | None = None
    pairs: int | None = None
    # Why there is no verdict, or else any warning about the input.
    message: str | None = None
    certificate: dict[str, Any] | None = None


@dataclass(frozen=True)
class Verifier:
    """What is the same for all claims. It travels to the workers."""

    read: Callable[[str, str], Matching]
    engine: str
    margin: bool
    keep_certificates: bool
    # What relative paths start from. A Dask worker may have been started anywhere.
    folder: Path

    def rows(self, claims: Sequence[Claim], workers: Workers) -> Iterator[Row]:
        """In the order of the claims, whichever finishes first."""
        early: dict[int, Row] = {}
        written = 0
        for number, row in workers.run(self._numbered_row, enumerate(claims), _fatal_row):
            early[number] = row
            _log.info(f"{written + len(early):,} of {len(claims):,} matchings")
            while written in early:
                yield early.pop(written)
                written += 1

    def _numbered_row(self, task: tuple[int, Claim]) -> tuple[int, Row]:
        number, claim = task
        row = self._guarded_row(claim)
        if row.message and self.folder != self.folder.parent:
            row = replace(row, message=row.message.replace(f"{self.folder}{os.sep}", ""))
        return number, row

    def _guarded_row(self, claim: Claim) -> Row:
        try:
            return self._row(claim)
        except InputError as error:
            return _bare_row(claim, BAD_INPUT, str(error))
        except NoAnswerError as error:
            return _bare_row(claim, NO_ANSWER, str(error))
        except MemoryError:
            return _bare_row(claim, NO_ANSWER, "out of memory")
        except Exception as error:
            fault = f"unexpected failure: {type(error).__name__}: {error}"
            return _bare_row(claim, NO_ANSWER, fault)

    def _row(self, claim: Claim) -> Row:
        if claim.instance is None or claim.matching is None:
            raise InputError(str(claim.fault))
        paths = [_regular_file(self.folder / path) for path in (claim.instance, claim.matching)]
        with _catching_warnings, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            matching = self.read(*paths)
        doubts = [str(found.message) for found in caught if found.category is InputWarning]
        result = verify(matching.instance, matching, self.engine, self.margin)
        if result.margin is None and result.margin_bounds:
            doubts.append("the margin is from {} to {}".format(*result.margin_bounds))
        return replace(
            _bare_row(claim, POPULAR if result.popular else NOT_POPULAR, "; ".join(doubts)),
            popular=result.popular,
            stable=result.stable,
            fractionally_popular=result.fractionally_popular,
            margin=result.margin,
            agents=len(matching.instance),
            pairs=len(matching),
            certificate=result.certificate.to_dict() if self.keep_certificates else None,
        )


def _regular_file(path: Path) -> str:
    """Reading a pipe could hold up the whole batch for ever."""
    try:
        if stat.S_ISREG(path.stat().st_mode):
            return str(path)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", str(path)) from None
    raise InputError("cannot be read: it is not a regular file", str(path))


def _fatal_row(task: tuple[int, Claim]) -> tuple[int, Row]:
    number, claim = task
    return number, _bare_row(claim, NO_ANSWER, "its worker died, perhaps for lack of memory")


def _bare_row(claim: Claim, status: str, message: str) -> Row:
    return Row(claim.name, claim.instance, claim.matching, status, message=message or None)
