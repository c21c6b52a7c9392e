"""The survivors, their reasons, and the report."""

import re
import textwrap
import tomllib
from collections import Counter
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from tests.mutation.trials import GRACE_SECONDS, PATIENCE

REASONS = tomllib.loads(Path(__file__).with_name("equivalent.toml").read_text())
TITLES = {entry: title for title, group in REASONS.items() for entry in group["mutants"]}
# All tests on every survivor would take most of the time of a run.
SECONDS_IF_LISTED = 1
RESUMED = "\nWith `--resume`, earlier results stand for the functions whose source is the same."
METHOD = f"""\
Every function is mutated, with the operators of mutmut {version("mutmut")} and two more that take
a check away: a call is dropped, or an `if` is never taken. A mutant meets the tests that reach its
line, from its own folder of tests/certify/checker or of tests/combinatorial. It is
killed if one of them fails, or takes {PATIENCE} times its usual processor time and {GRACE_SECONDS}
s more, as an endless loop does. A mutant that is listed with a reason meets only as many of those
tests as take {SECONDS_IF_LISTED} s.

Not mutated: constants and tables outside functions, and the code
that compiles a loop or gives hints to the processor. Engine 1 is mutated in its interpreted form.
Tests that compile, start a process or take long are left out.

The reasons are model-written arguments, not machine-checked proofs.
[equivalent.toml](../tests/mutation/equivalent.toml) lists the mutants under each of them."""


class Survivor(NamedTuple):
    file: str
    function: str
    old: str
    new: str

    @property
    def entry(self):
        """The mutant as equivalent.toml lists it: its line, with [-what goes-]{+what comes+}."""
        old, new = (re.findall(r"\w+|.", line) for line in (self.old, self.new))
        start = _shared_start(old, new)
        same = _shared_start(old[start:][::-1], new[start:][::-1])
        goes, comes = ("".join(line[start : len(line) - same]) for line in (old, new))
        change = (f"[-{goes}-]" if goes else "") + (f"{{+{comes}+}}" if comes else "")
        line = "".join([*old[:start], change, *old[len(old) - same :]])
        return f"{Path(self.file).stem}.{self.function}: {line}"

    @property
    def reason(self):
        return TITLES.get(self.entry)

    @property
    def kind(self):
        if self.reason is None:
            return "unexplained"
        return "other proof" if REASONS[self.reason].get("other_proof") else "equivalent"


def _shared_start(one, other):
    differences = (i for i, (x, y) in enumerate(zip(one, other, strict=False)) if x != y)
    return next(differences, min(len(one), len(other)))


def render(command, totals, survivors):
    """`totals` has the number of mutants by part and file."""
    kinds = ("equivalent", "other proof", "unexplained")

    def row(name, counts):
        own = Counter(survivor.kind for survivor in survivors if survivor.file in counts)
        cells = sum(counts.values()), sum(counts.values()) - own.total(), *(own[k] for k in kinds)
        return f"| {name} | {' | '.join(f'{cell:,}' for cell in cells)} |"

    def table(heading, rows):
        head = f"| {heading} | mutants | killed | {' | '.join(kinds)} |"
        return "\n".join([head, "| --- |" + " ---: |" * 5, *rows])

    everything = sum(totals.values(), Counter())
    by_reason = Counter(survivor.reason for survivor in survivors)
    in_checkers = Counter(s.reason for s in survivors if s.file.startswith("certify/"))
    blocks = [
        "# Mutation testing",
        f"Command: `{command}`." + RESUMED * ("--resume" in command),
        textwrap.fill(
            "A **mutant** is the code with one small change made on purpose. The tests **kill** it "
            "if they notice. A survivor is **equivalent** if it changes no result. In the engine "
            "it may also find an **other proof** of the same answer, which the checker confirms "
            "like any. Without an argument for either, it is **unexplained**.",
            100,
        ),
        table("part", [*(row(*each) for each in totals.items()), row("**All**", everything)]),
        "## Method",
        *(textwrap.fill(text, 100, break_on_hyphens=False) for text in METHOD.split("\n\n")),
        "## By file",
        table("file", [row(f"`{file}`", {file: n}) for file, n in everything.items()]),
        "## Why mutants survive",
    ]
    for title, group in REASONS.items():
        if count := by_reason[title]:
            counts = (
                f"{in_checkers[title]} in the checkers, {count - in_checkers[title]} in the engine"
            )
            blocks.append(f"**{title}** ({counts}).\n{group['why'].strip()}")
    if unexplained := [survivor.entry for survivor in survivors if survivor.reason is None]:
        blocks += ["## Unexplained", "```text\n" + "\n".join(unexplained) + "\n```"]
    return "\n\n".join(blocks) + "\n"
