"""What `certify crosscheck` says on the terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from textwrap import fill, indent

from certify.crosscheck.bulk.examination import BULK_COMPARISONS
from certify.crosscheck.campaigns.findings import Finding, replay_commands
from certify.crosscheck.campaigns.state import State
from certify.crosscheck.cases.families import FAMILIES
from certify.crosscheck.comparing.claims import ANSWERS
from certify.crosscheck.comparing.examination import COMPARISONS
from certify.crosscheck.comparing.reach import STRUCTURES
from certify.crosscheck.external.against import BAD_CERTIFICATE, CRASH, TIME_OUT, WRONG_VERDICT
from certify.crosscheck.external.finders import FINDER_FAULTS, FINDER_STRUCTURES
from certify.errors import counted, printable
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
    if state.settings.finder is not None:
        yield _listed("Reached", {n: state.total(f"reached/{n}") for n in FINDER_STRUCTURES})
        yield finder_record(state)
        return
    yield _listed("Verdicts", state.section("verdict"))
    if state.settings.in_bulk:
        yield _listed("Compared in bulk", _met(state, "compared", BULK_COMPARISONS))
        sample = counted(state.total("sampled"), "pattern")
        yield f"The other comparisons ran on a sample of {sample}."
    yield _listed("Engines", state.section("engine"))
    yield _listed("Compared", _met(state, "compared", COMPARISONS))
    yield _listed("Reached", _met(state, "reached", STRUCTURES))
    if state.settings.claims:
        yield _listed("Claims", _met(state, "claims", ANSWERS))
    ways = {*state.section("lifted-own"), *state.section("lifted-other")}
    yield f"Ways of lifting a path: {len(ways)} of {len(LIFTING_CASES)}."
    if state.settings.against is not None:
        yield against_record(state)


def against_record(state: State) -> str:
    proved = state.total("against/proved")
    faults = [
        counted(state.total(f"fault/{WRONG_VERDICT}"), "wrong verdict"),
        counted(state.total(f"fault/{BAD_CERTIFICATE}"), "bad certificate"),
        counted(state.total(f"fault/{CRASH}"), "crash", "crashes"),
        counted(state.total(f"fault/{TIME_OUT}"), "time-out"),
    ]
    right = proved + state.total("against/right")
    return f"Your engine: {right:,} right ({proved:,} proved), {', '.join(faults)}."


def finder_record(state: State) -> str:
    """An answer is undecided if only `find` could fault it, and `find` has no answer."""
    counts = {"right": state.total("finder/right")}
    counts |= {words: state.total(f"fault/{kind}") for kind, words in FINDER_FAULTS.items()}
    counts |= {"undecided": state.total("finder/undecided")}
    return _listed(
        "Your finder", {words: n for words, n in counts.items() if n or words == "right"}
    )


def account(finding: Finding, count: int, folder: Path) -> Iterator[str]:
    case = finding.case
    yield f"{finding.fault.kind}, on {counted(count, 'case')}: {finding.fault.message}"
    if finding.repeats:
        yield f"Shrunk from {counted(finding.agents_before, 'agent')} to {len(case.agents)}:"
    else:
        yield "It did not fail when it was tried again, and so is not shrunk:"
    if len(case.agents) <= _MOST_AGENTS_SHOWN:
        yield indent(instance_text(case.instance).rstrip(), "    ")
        for name, pairs in finding.matchings.items():
            shown = ", ".join(map("-".join, pairs)) or "none"
            yield f"    {'pairs' if name == 'matching' else name}: {printable(shown)}"
    yield from finding.fault.words
    yield from replay_commands(finding, folder)


def _coverage(state: State) -> str:
    sizes = {int(agents): count for agents, count in state.section("agents").items()}
    if state.settings.exhaustive:
        counts = ", ".join(f"{sizes[agents]:,}" for agents in sorted(sizes))
        scope = f"{'with ties ' * state.settings.ties}on 1 to {max(sizes)} agents"
        return f"Covered every vote pattern {scope}, up to renaming: {counts}."
    families = {name: state.totals[name]["cases"] for name in FAMILIES if name in state.totals}
    return _listed(f"Cases with {min(sizes)} to {max(sizes)} agents", families)


def _met(state: State, prefix: str, names: Iterable[str]) -> dict[str, int]:
    keys = {name: f"{prefix}/{name}" for name in names}
    return {name: state.total(k) for name, k in keys.items() if k not in state.settings.uncounted}


def _listed(title: str, counts: dict[str, int]) -> str:
    # The no-break space keeps a name with its count.
    items = ", ".join(f"{name}\N{NO-BREAK SPACE}{count:,}" for name, count in counts.items())
    text = fill(
        f"{title}: {items or 'none'}.", _WIDTH, subsequent_indent="  ", break_on_hyphens=False
    )
    return text.replace("\N{NO-BREAK SPACE}", " ")
