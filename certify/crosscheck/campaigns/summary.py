"""What `certify crosscheck` says on the terminal."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from textwrap import fill, indent

from certify.crosscheck.campaigns.findings import Finding, replay_commands
from certify.crosscheck.campaigns.state import State
from certify.crosscheck.cases.families import FAMILIES
from certify.crosscheck.comparing.examination import COMPARISONS
from certify.crosscheck.comparing.reach import STRUCTURES
from certify.crosscheck.external.against import BAD_CERTIFICATE, CRASH, TIME_OUT, WRONG_VERDICT
from certify.errors import counted
from certify.formats import instance_text
from combinatorial import LIFTING_CASES

_MOST_AGENTS_SHOWN = 16
_WIDTH = 96


def summary(state: State) -> Iterator[str]:
    """A headline, and then what was covered."""
    cases = counted(state.total("cases"), "pattern" if state.settings.exhaustive else "case")
    faults = sum(state.section("fault").values())
    yield f"Disagreement on {faults:,} of {cases}." if faults else f"All agree on {cases}."
    yield _coverage(state)
    yield _listed("Verdicts", state.section("verdict"))
    yield _listed("Engines", state.section("engine"))
    yield _listed("Compared", {name: state.total(f"compared/{name}") for name in COMPARISONS})
    yield _listed("Reached", {name: state.total(f"reached/{name}") for name in STRUCTURES})
    ways = {*state.section("lifted-own"), *state.section("lifted-other")}
    yield f"Ways of lifting a path: {len(ways)} of {len(LIFTING_CASES)}."
    if state.settings.against is not None:
        yield guest_record(state)


def guest_record(state: State) -> str:
    proved = state.total("against/proved")
    faults = [
        counted(state.total(f"fault/{WRONG_VERDICT}"), "wrong verdict"),
        counted(state.total(f"fault/{BAD_CERTIFICATE}"), "bad certificate"),
        counted(state.total(f"fault/{CRASH}"), "crash", "crashes"),
        counted(state.total(f"fault/{TIME_OUT}"), "time-out"),
    ]
    right = proved + state.total("against/right")
    return f"Your engine: {right:,} right ({proved:,} proved), {', '.join(faults)}."


def account(finding: Finding, count: int, folder: Path) -> Iterator[str]:
    case = finding.case
    yield f"{finding.fault.kind}, on {counted(count, 'case')}: {finding.fault.message}"
    if finding.repeats:
        yield f"Shrunk from {counted(finding.agents_before, 'agent')} to {len(case.agents)}:"
    else:
        yield "It did not fail when it was tried again, and so is not shrunk:"
    if len(case.agents) <= _MOST_AGENTS_SHOWN:
        pairs = ", ".join(map("-".join, case.pairs)) or "none"
        yield indent(f"{instance_text(case.instance)}pairs: {pairs}", "    ")
    yield from replay_commands(finding, folder)


def _coverage(state: State) -> str:
    sizes = {int(agents): count for agents, count in state.section("agents").items()}
    if state.settings.exhaustive:
        counts = ", ".join(f"{sizes[agents]:,}" for agents in sorted(sizes))
        return f"Covered every vote pattern on 1 to {max(sizes)} agents, up to renaming: {counts}."
    families = {name: state.totals[name]["cases"] for name in FAMILIES if name in state.totals}
    return _listed(f"Cases with {min(sizes)} to {max(sizes)} agents", families)


def _listed(title: str, counts: dict[str, int]) -> str:
    # The no-break space keeps a name with its count.
    items = ", ".join(f"{name}\N{NO-BREAK SPACE}{count:,}" for name, count in counts.items())
    text = fill(
        f"{title}: {items or 'none'}.", _WIDTH, subsequent_indent="  ", break_on_hyphens=False
    )
    return text.replace("\N{NO-BREAK SPACE}", " ")
