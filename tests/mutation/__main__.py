"""Make small changes to the checkers and to engine 1, and see which of them the tests catch.

    python -m tests.mutation [--resume] [--only TEXT ...]

It writes reports/mutation.md, and fails if a survivor has no entry in equivalent.toml.
"""

import argparse
import json
import math
import os
import sys
from collections import Counter
from functools import partial
from pathlib import Path

import pytest

from certify.formats.files import write_text
from tests.mutation.mutants import Mutant, functions_of, mutants_of, statement_lines
from tests.mutation.report import SECONDS_IF_LISTED, TITLES, Survivor, render
from tests.mutation.trials import Trials

ROOT = Path(__file__).parents[2]
STATE = ROOT / ".mutation"
# What is mutated, and the tests that have to notice.
PARTS = {
    "The checkers of popularity": (
        ["certify/standalone_checker.py", "certify/checker/re*.py", "certify/checker/pop*/*.py"],
        ["tests/certify/checker/popularity"],
    ),
    'The checker of "none exists"': (
        ["certify/checker/nonexistence/*.py"],
        ["tests/certify/checker/nonexistence"],
    ),
    "Engine 1: the G_M* test": (["combinatorial/*.py"], ["tests/combinatorial/test_*.py"]),
    "Engine 1: two sides": (["combinatorial/two_sided/*.py"], ["tests/combinatorial/two_sided"]),
    "Engine 1: weights": (["combinatorial/weighted/*.py"], ["tests/combinatorial/weighted"]),
}
# These only compile a loop, which takes too long to do for every mutant.
NOT_MUTATED = {"hints.py", "kernel.py", "kernel_cache.py"}
# Tests that compile, start a process or take long.
LEFT_OUT = [
    "compiled",
    "test_kernel",
    "bad_usage",
    "without_any_installed_package",
    "reach_every_outcome",
    "engines_2_and_3",
]
PYTEST_FLAGS = ["-qq", "-s", "--assert=plain", "-p", "no:logging", "-p", "no:cacheprovider"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resume", action="store_true", help="keep what holds of the last run")
    parser.add_argument("--only", nargs="+", metavar="TEXT", help="in a file's path; no report")
    options = parser.parse_args()
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    totals, survivors = {}, []
    for part, (sources, tests) in PARTS.items():
        files = [file for file in matches(sources) if Path(file).name not in NOT_MUTATED]
        files = [file for file in files if any(text in file for text in options.only or [""])]
        if not files:
            continue
        arguments = [*PYTEST_FLAGS, "-k", f"not ({' or '.join(LEFT_OUT)})"]
        arguments += [str(ROOT / path) for path in matches(tests)]
        plugin = Trials(ROOT, files, partial(try_files, files, options.resume))
        if pytest.main(arguments, [plugin]) != 0:
            return 2
        totals[part] = Counter()
        for file in files:
            for function, mutant, is_killed in outcomes(file):
                totals[part][file] += 1
                if not is_killed:
                    survivors.append(survivor_of(function, mutant))
    if not options.only:
        command = " ".join(["python -m tests.mutation", *sys.argv[1:]])
        write_text(ROOT / "reports" / "mutation.md", render(command, totals, survivors))
        for entry in sorted(TITLES.keys() - {survivor.entry for survivor in survivors}):
            print(f"listed, but no survivor: {entry}")
    unexplained = [survivor for survivor in survivors if survivor.reason is None]
    for survivor in unexplained:
        print(f"unexplained: {survivor.entry}")
    return 1 if unexplained else 0


def matches(patterns):
    return [p.relative_to(ROOT).as_posix() for each in patterns for p in sorted(ROOT.glob(each))]


def record_path(function):
    return STATE / f"{function.key.replace('/', '.').replace(' ', '-')}.json"


def outcomes(file):
    for function in functions_of(ROOT, file):
        for fields, outcome in json.loads(record_path(function).read_text()):
            yield function, Mutant(*fields), isinstance(outcome, str)


def try_files(files, resume, trials):
    STATE.mkdir(exist_ok=True)
    for file in files:
        print(f"{sum(os.times()[:4]):5.0f} CPU s  {file}", flush=True)
        for function in functions_of(ROOT, file):
            path = record_path(function)
            if resume and path.exists():
                rows = json.loads(path.read_text())
            else:
                rows = [(mutant, []) for mutant in mutants_of(function)]
            write_text(path, json.dumps(list(try_mutants(function, rows, trials))))


def try_mutants(function, rows, trials):
    """Each mutant with the name of the test that kills it, or the keys of those that it passed.

    A kill stands while its test exists, and a listed survivor meets only tests that are new to it.
    """
    around, kills = statement_lines(function), Counter()
    names = {test.item.nodeid for test in trials.tests}
    for fields, outcome in rows:
        mutant = Mutant(*fields)
        if not (isinstance(outcome, str) and outcome in names):
            listed = survivor_of(function, mutant).reason is not None
            passed = set(outcome) if listed and not isinstance(outcome, str) else set()
            lines = around[function.source.count("\n", 0, mutant.start)]
            tests = trials.reaching(function.file, lines, SECONDS_IF_LISTED if listed else math.inf)
            tests = [test for test in tests if test.key not in passed]
            # Neighbouring mutants tend to fall to the same test.
            tests.sort(key=lambda test: -kills[test] / test.seconds)
            if killer := trials.killer(function, mutant.source(function), tests):
                kills[killer] += 1
            outcome = killer.item.nodeid if killer else [*passed, *(test.key for test in tests)]
        yield mutant, outcome


def survivor_of(function, mutant):
    return Survivor(function.file, function.name, *mutant.change(function))


if __name__ == "__main__":
    sys.exit(main())
