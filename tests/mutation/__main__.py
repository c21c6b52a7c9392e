"""Run mutmut on both checkers and on engine 1, and write reports/mutation.md.

    python -m tests.mutation [--workers N] [--resume]

It works on copies under .mutation/. --resume keeps the last run's kills in unchanged functions.
It fails if a survivor has no entry in equivalent.toml.
"""

import argparse
import difflib
import json
import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from importlib.metadata import version
from pathlib import Path

from certify.formats.files import write_text

ROOT = Path(__file__).parents[2]
# What is mutated, and the tests that have to notice. Compiled kernels cannot call through
# mutmut's switches, so engine 1 is tested in its interpreted form.
TARGETS = {
    "checkers": (
        ["certify/checker/popularity/*", "certify/checker/re*", "certify/standalone_checker.py"],
        "tests/certify/checker/popularity",
    ),
    "combinatorial": (["combinatorial/*"], "tests/combinatorial"),
}
SKIPPED_TESTS = "not test_compiled and not without_any_installed_package"
# mutmut's codes for "survived" and "no test reaches it".
ALIVE = (0, 33)
MUTMUT_TIME_OUT = -24
REASONS = tomllib.loads(Path(__file__).with_name("equivalent.toml").read_text())
# Endless loops are told by a test's own processor time: mutmut's clock would also count a mutant
# as killed when the machine is merely busy.
WATCHDOG = """
@pytest.fixture(autouse=True)
def _stop_endless_loops(request):
    import signal
    is_long = hasattr(request.function, "hypothesis") or "kernel" in request.node.nodeid
    signal.setitimer(signal.ITIMER_VIRTUAL, 60 if is_long else 4)
    yield
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", default="2")
    parser.add_argument("--resume", action="store_true", help="after tests were only added")
    options = parser.parse_args()
    mutmut = [sys.executable, "-m", "mutmut", "run", "--max-children", options.workers]
    totals, survivors = Counter(), []
    for target in TARGETS:
        folder = ROOT / ".mutation" / target
        settled = settled_mutants(folder) if options.resume else {}
        prepare(folder, target)
        if settled:
            # mutmut forgets its results when a test file changes. One mutant lets it do so first.
            subprocess.run([*mutmut, next(iter(settled))[1]], cwd=folder, capture_output=True)
        restore(folder, settled)
        subprocess.run(mutmut, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        for file, name, code in outcomes(folder):
            totals[file] += 1
            if code in (*ALIVE, None):
                survivors.append((file, *change(folder / "mutants" / file, name)))
    return report(totals, survivors)


def prepare(folder, target):
    for package in ("certify", "combinatorial", "lp", "tests"):
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, folder / package, ignore=ignored, dirs_exist_ok=True)
    for source in (folder / "combinatorial").rglob("*.py"):
        # mutmut passes over decorated functions, and this mark matters only to the compiler.
        source.write_text(source.read_text().replace("@inlined\n", ""))
    patterns, tests = TARGETS[target]
    settings = {
        "source_paths": ["certify", "combinatorial", "lp"],
        "only_mutate": patterns,
        "pytest_add_cli_args_test_selection": [tests, "-k", SKIPPED_TESTS],
        "pytest_add_cli_args": ["--assert=plain", "--tb=no", "-p", "no:cacheprovider"],
        "timeout_constant": 60.0,
        "use_git_change_detection": False,
    }
    lines = [f"{key} = {json.dumps(value)}" for key, value in settings.items()]
    (folder / "pyproject.toml").write_text("\n".join(["[tool.mutmut]", *lines]))
    with (folder / "tests" / "conftest.py").open("a") as conftest:
        conftest.write(WATCHDOG)


def settled_mutants(folder):
    """Kills and explained survivors, by file, name and the hash of the function."""
    return {
        key: code
        for meta, state in states(folder)
        for key, code in keyed_codes(meta, state).items()
        if code not in (None, MUTMUT_TIME_OUT)
        and (code not in ALIVE or reason(*change(meta.with_suffix(""), key[1].split(".")[-1])))
    }


def restore(folder, settled):
    for meta, state in states(folder):
        state["exit_code_by_key"] = {key[1]: settled.get(key) for key in keyed_codes(meta, state)}
        meta.write_text(json.dumps(state))


def states(folder):
    return [(m, json.loads(m.read_text())) for m in sorted(folder.glob("mutants/**/*.py.meta"))]


def keyed_codes(meta, state):
    hashes = state["hash_by_function_name"]
    return {
        (meta, name, hashes[name.split(".")[-1].rpartition("__mutmut")[0]]): code
        for name, code in state["exit_code_by_key"].items()
    }


def reason(function, old, new):
    """The title of the entry of equivalent.toml that lists this mutant, or None."""
    mutant = f"{function}: {new or 'without ' + old}"
    return next((title for title in REASONS if mutant in REASONS[title]["mutants"]), None)


def outcomes(folder):
    for meta, state in states(folder):
        file = meta.relative_to(folder / "mutants").with_suffix("").as_posix()
        for name, code in state["exit_code_by_key"].items():
            yield file, name.rpartition(".")[2], code


def change(mutated_file, name):
    """The function of a mutant, and the text that it takes out and puts in."""
    source = mutated_file.read_text()
    stem = name.rpartition("_")[0]
    before, after = (
        re.search(rf"^( *)def {each}(\(.*\n(?:(?:\1[ )].*)?\n)*)", source, re.M)[2].splitlines()
        for each in (f"{stem}_orig", name)
    )
    lines = list(difflib.ndiff(before, after))
    old, new = (" ".join(x[2:].strip() for x in lines if x[0] == sign).strip() for sign in "-+")
    return stem.removesuffix("__mutmut")[2:].replace("ǁ", "."), old, new


def report(totals, survivors):
    unexplained, sections = [row for row in survivors if not reason(*row[1:])], []
    for title, entry in REASONS.items():
        known = [
            f"{f}:\n  - {old}\n  + {new}"
            for _, f, old, new in survivors
            if reason(f, old, new) == title
        ]
        if known:
            why, rows = entry["why"].strip(), "\n".join(known)
            sections.append(f"### {title} ({len(known)})\n\n{why}\n\n```text\n{rows}\n```\n")
    alive = Counter(file for file, *_ in survivors)
    killed = totals.total() - len(survivors)
    lines = [
        "# Mutation testing\n",
        f"Command: `python -m tests.mutation` (mutmut {version('mutmut')}).\n",
        f"The tests kill **{killed:,} of {totals.total():,}** mutants "
        f"({killed / totals.total():.1%}); one that never ends counts as killed. "
        f"Of the {len(survivors)} survivors, {len(survivors) - len(unexplained)} are equivalent "
        f"for the reasons below, and {len(unexplained)} are unexplained. The reasons are "
        "model-written arguments, not machine-checked proofs. mutmut leaves out module constants, "
        "properties and cached functions. Engine 1 is mutated in its interpreted form.\n",
        "| file | mutants | killed | survived |\n| --- | ---: | ---: | ---: |",
        *(f"| `{f}` | {n} | {n - alive[f]} | {alive[f]} |" for f, n in totals.items()),
        "\n## Equivalent mutants\n",
        *sections,
    ]
    write_text(ROOT / "reports" / "mutation.md", "\n".join(lines))
    for _, name, old, new in unexplained:
        print(f"unexplained survivor in {name}:\n  - {old}\n  + {new}")
    return 1 if unexplained else 0


if __name__ == "__main__":
    sys.exit(main())
