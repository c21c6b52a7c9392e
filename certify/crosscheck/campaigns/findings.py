"""From the examples in a campaign's state to small cases on disk."""

from __future__ import annotations

import json
import logging
import shlex
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from hashlib import sha256
from pathlib import Path

from certify.certificates.popularity import AMONG_LARGEST, DOMINANT
from certify.crosscheck.bulk.examination import BULK_COMPARISONS
from certify.crosscheck.campaigns.campaign import user_engine_of
from certify.crosscheck.campaigns.settings import Settings
from certify.crosscheck.campaigns.state import State
from certify.crosscheck.cases.case import Case, Pair, documents
from certify.crosscheck.comparing.examination import COMPARISONS, Fault, compare, examine_all
from certify.crosscheck.comparing.shrinking import shrink
from certify.crosscheck.external.against import AGAINST_FAULTS, judge
from certify.crosscheck.external.finders import FINDER_FAULTS, OUR_FAULT, Question, judge_finder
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

    @property
    def matchings(self) -> dict[str, list[Pair]]:
        """By the name of their file. A finder's case has none of its own."""
        if self.fault.kind not in (*FINDER_FAULTS, OUR_FAULT):
            return {"matching": self.case.pairs}
        given = {"matching": self.fault.answer, "better": self.fault.better}
        return {name: pairs for name, pairs in given.items() if pairs is not None}


def findings_of(state: State) -> Iterator[Finding]:
    """One shrunk case for each kind of fault."""
    if not state.examples:
        return
    with user_engine_of(state.settings, Path.cwd()) as user_engine:
        for kind, example in sorted(state.examples.items()):
            _log.info(f"shrinking a case of {kind}")
            case = state.settings.case(example.chunk, example.position)
            fault_of = partial(_fault_of, kind, user_engine, state.settings)
            yield _shrunk(case, Fault(kind, example.message), fault_of)


def save(finding: Finding, root: Path) -> Path:
    """Write a folder that is named after its content, so that it replaces no other finding."""
    fault, files = finding.fault, _files_of(finding.case, finding.matchings)
    if fault.variant is not None:
        files |= _files_of(fault.variant, {"matching": fault.variant.pairs}, "variant-")
    if fault.certificate is not None:
        files["certificate.json"] = json.dumps(fault.certificate) + "\n"
    folder = root / f"{fault.kind}-{sha256(json.dumps(files).encode()).hexdigest()[:8]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made: {error.strerror}", str(folder)) from None
    account = "\n".join([f"{fault.kind}: {fault.message}", *fault.words, ""])
    for name, text in (files | {"fault.txt": account}).items():
        write_text(folder / name, text)
    return folder


def replay_commands(finding: Finding, folder: Path) -> list[str]:
    def paths(*names: str) -> list[str]:
        return [str(folder / f"{name}.json") for name in names]

    names = list(finding.matchings)
    commands = [["verify", *paths("instance", name), "--engine", "all"] for name in names]
    if finding.fault.kind.startswith("claim"):
        (plain,) = commands
        commands = [[*plain, "--claim", claim, "--factor"] for claim in (DOMINANT, AMONG_LARGEST)]
    if finding.fault.variant is not None:
        commands.append(
            ["verify", *paths("variant-instance", "variant-matching"), "--engine", "all"]
        )
    if finding.fault.certificate is not None:
        commands.append(["check", *paths("instance", names[-1], "certificate")])
    commands = commands or [["find", *paths("instance")]]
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


def _fault_of(
    kind: str, user_engine: UserEngine | None, settings: Settings, case: Case
) -> Fault | None:
    if user_engine is not None and user_engine.finds:
        return judge_finder(user_engine, Question(case, settings.goal))
    trial = settings.trial(case, costly=True)
    if kind in BULK_COMPARISONS:
        # These take patterns, not cases. But a fault of engine 1 shows in the others as well.
        ((_, fault),) = examine_all([trial], [False])
        return fault and replace(fault, kind=kind)
    if user_engine is not None and kind in AGAINST_FAULTS:
        # A user's engine is judged only where our own engines agree.
        return compare("verdicts", trial) or judge(user_engine, trial)
    name = kind.removesuffix("-crash")
    fault = compare(name, trial)
    if fault is None and settings.fast and not COMPARISONS[name].costly:
        # It may lie in a form of an engine that only fast trials use.
        return compare(name, settings.trial(case, costly=False))
    return fault


def _files_of(case: Case, matchings: dict[str, list[Pair]], prefix: str = "") -> dict[str, str]:
    contents = {"instance": documents(case)[0], **matchings}
    return {f"{prefix}{name}.json": json.dumps(value) + "\n" for name, value in contents.items()}
