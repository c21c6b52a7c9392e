"""From the examples in a campaign's state to small cases on disk."""

from __future__ import annotations

import json
import logging
import shlex
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from itertools import islice
from pathlib import Path

from certify.crosscheck.campaigns.campaign import guest_of
from certify.crosscheck.campaigns.state import State
from certify.crosscheck.cases.case import Case, documents
from certify.crosscheck.comparing.examination import Fault, compare
from certify.crosscheck.comparing.shrinking import shrink
from certify.crosscheck.comparing.trial import Trial
from certify.crosscheck.external.against import GUEST_FAULTS, judge
from certify.crosscheck.external.user_engine import UserEngine
from certify.errors import InputError
from certify.formats.files import write_text

_log = logging.getLogger("certify")


@dataclass(frozen=True)
class Finding:
    fault: Fault
    case: Case
    # The size of the case as the campaign met it.
    agents_before: int
    # False if the case passed when it was tried again; it is then not shrunk.
    repeats: bool


def findings_of(state: State) -> Iterator[Finding]:
    """One shrunk case for each kind of fault."""
    if not state.examples:
        return
    with guest_of(state.settings, Path.cwd()) as user_engine:
        for kind, example in sorted(state.examples.items()):
            _log.info(f"shrinking a case of {kind}")
            case = next(islice(state.settings.chunk(example.chunk), example.position, None)).case
            yield _shrunk(case, Fault(kind, example.message), partial(_fault_of, kind, user_engine))


def save(finding: Finding, root: Path) -> Path:
    """Write a folder that is named after its content, so that it replaces no other finding."""
    fault, files = finding.fault, _files_of(finding.case, "")
    if fault.variant is not None:
        files |= _files_of(fault.variant, "variant-")
    if fault.certificate is not None:
        files["certificate.json"] = json.dumps(fault.certificate) + "\n"
    folder = root / f"{fault.kind}-{sha256(json.dumps(files).encode()).hexdigest()[:8]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made: {error.strerror}", str(folder)) from None
    for name, text in (files | {"fault.txt": f"{fault.kind}: {fault.message}\n"}).items():
        write_text(folder / name, text)
    return folder


def replay_commands(finding: Finding, folder: Path) -> list[str]:
    def paths(prefix: str = "") -> list[str]:
        return [str(folder / f"{prefix}{name}.json") for name in ("instance", "matching")]

    commands = [["verify", *paths(), "--engine", "all"]]
    if finding.fault.variant is not None:
        commands.append(["verify", *paths("variant-"), "--engine", "all"])
    if finding.fault.certificate is not None:
        commands.append(["check", *paths(), str(folder / "certificate.json")])
    return [shlex.join(["certify", *words]) for words in commands]


def _shrunk(case: Case, recorded: Fault, fault_of: Callable[[Case], Fault | None]) -> Finding:
    # The shrinker keeps the last case that failed, so the last fault is that of its result.
    faults = []

    def fails(candidate: Case) -> bool:
        fault = fault_of(candidate)
        if fault is None or fault.kind != recorded.kind:
            return False
        faults.append(fault)
        return True

    if not fails(case):
        return Finding(recorded, case, len(case.agents), repeats=False)
    smallest = shrink(case, fails)
    return Finding(faults[-1], smallest, len(case.agents), repeats=True)


def _fault_of(kind: str, user_engine: UserEngine | None, case: Case) -> Fault | None:
    trial = Trial(case)
    if user_engine is not None and kind in GUEST_FAULTS:
        # A user's engine is judged only where our own engines agree.
        return compare("verdicts", trial) or judge(user_engine, trial)
    return compare(kind.removesuffix("-crash"), trial)


def _files_of(case: Case, prefix: str) -> dict[str, str]:
    instance, matching = (json.dumps(document) + "\n" for document in documents(case))
    return {f"{prefix}instance.json": instance, f"{prefix}matching.json": matching}
