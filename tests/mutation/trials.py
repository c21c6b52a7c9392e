"""Run tests on a mutant, within one pytest session.

The tests first run once as they are, to learn which lines each reaches. A mutant then costs one
fork, in which its code replaces that of the function, and only tests that reach it run.
"""

import __future__

import gc
import importlib
import inspect
import io
import mmap
import os
import resource
import signal
import sys
import time
from bisect import bisect
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache, wraps
from itertools import accumulate

import pytest
from _pytest.runner import runtestprotocol

from tests.mutation.mutants import digest

# A test that takes this many times its usual processor time, and a little more, is taken to loop.
PATIENCE, GRACE_SECONDS = 5, 0.2
MEMORY_BYTES = 3 << 30


@dataclass(eq=False)
class Test:
    item: pytest.Item
    # Changes with the test's name or source.
    key: str
    lines: dict[str, set[int]]
    seconds: float = 0.0


class Trials:
    """A pytest plugin that calls `work(self)` in place of running the tests."""

    def __init__(self, root, files, work):
        self.root, self.work, self.tests = root, work, []
        self._files = {str(root / file): file for file in files}
        # Where a child says which test it is at, and how long each took.
        self._shared = memoryview(mmap.mmap(-1, 1 << 20)).cast("d")

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            raise session.Failed("the tests could not be collected")
        for file in self._files.values():
            _module(file)
        self.tests = [self._traced(item) for item in session.items]
        gc.collect()
        gc.freeze()
        # A test that fails in a child, or when it is run again, would seem to kill every mutant.
        if failed := self._first_failure(self.tests, lambda: None):
            raise session.Failed(f"{failed.item.nodeid} fails on its second run")
        for place, test in enumerate(self.tests):
            test.seconds = self._shared[1 + place]
        self.tests.sort(key=lambda test: test.seconds)
        print(f"{len(self.tests)} tests take {sum(test.seconds for test in self.tests):.1f} s")
        self.work(self)
        return True

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        """pytest's own report spends more on the traceback than most tests take."""
        outcome = "failed" if call.excinfo else "passed"
        return pytest.TestReport(item.nodeid, ("", 0, ""), {}, outcome, None, call.when)

    def reaching(self, file, lines, seconds):
        """Tests that reach one of the lines and together take no longer, the most promising first.

        Test functions share the time evenly, so that one with many seeds does not use it up.
        """
        spent, turns = Counter(), {}
        for test in self.tests:
            if not lines.isdisjoint(test.lines[file]):
                spent[test.item.originalname] += test.seconds
                turns[test] = spent[test.item.originalname]
        tests = sorted(turns, key=turns.get)
        return tests[: 1 + bisect(list(accumulate(test.seconds for test in tests)), seconds)]

    def killer(self, function, source, tests):
        """The first of the tests that fails if the function has this source, or None."""
        return self._first_failure(tests, lambda: _replace(function, source)) if tests else None

    def _traced(self, item):
        test = Test(item, digest(item.nodeid + _source(item.function)), defaultdict(set))

        def on_line(frame, *_):
            reached.add((frame.f_code.co_filename, frame.f_lineno))
            return on_line

        reached, replay = set(), _recording(item)
        sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename in self._files else None)
        passed = _passes(item)
        sys.settrace(None)
        if not passed:
            raise item.session.Failed(f"{item.nodeid} fails without any mutant")
        item.obj = replay
        for path, line in reached:
            test.lines[self._files[path]].add(line)
        return test

    def _first_failure(self, tests, prepare):
        self._shared[0] = -1
        if child := os.fork():
            if os.waitpid(child, 0)[1] == 0:
                return None
            if self._shared[0] < 0:
                raise RuntimeError("a mutant could not be put in place")
            return tests[int(self._shared[0])]
        try:
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
            sys.stdout = sys.stderr = io.StringIO()
            prepare()
            for place, test in enumerate(tests):
                self._shared[0], start = place, time.process_time()
                if test.seconds:
                    signal.setitimer(signal.ITIMER_PROF, GRACE_SECONDS + PATIENCE * test.seconds)
                if not _passes(test.item):
                    os._exit(1)
                self._shared[1 + place] = max(time.process_time() - start, 1e-4)
            os._exit(0)
        finally:
            os._exit(1)


_source = cache(inspect.getsource)


def _passes(item):
    arguments = item.callspec.params if hasattr(item, "callspec") else {}
    if set(item.fixturenames) == set(arguments):
        # Without fixtures, pytest's steps would often take longer than the test.
        return pytest.CallInfo.from_call(lambda: item.obj(**arguments), "call").excinfo is None
    # With the session as the next item, only fixtures of the session's scope stay.
    return all(report.passed for report in runtestprotocol(item, False, item.session))


def _recording(item):
    """A function that repeats the test. Hypothesis need not draw its examples again, nor shrink."""
    if not hasattr(item.obj, "hypothesis"):
        return item.obj
    inner, examples = inspect.unwrap(item.obj.hypothesis.inner_test), []

    @wraps(inner)
    def record(**example):
        inner(**example)
        examples.append(example)

    def replay(**fixtures):
        for example in examples:
            inner(**example | fixtures)

    item.obj.hypothesis.inner_test = record
    return replay


def _module(file):
    path = file.removesuffix(".py").removesuffix("/__init__")
    return importlib.import_module(path.replace("/", "."))


def _replace(function, source):
    module = target = _module(function.file)
    for name in function.name.split("."):
        target = vars(target)[name]
    # A property, a cached one, or a static or class method holds the function itself.
    for holder in ("fget", "func", "__func__"):
        target = getattr(target, holder, target)
    target, made = inspect.unwrap(target), {}
    exec(
        compile(source, "mutant", "exec", __future__.annotations.compiler_flag), vars(module), made
    )
    for part in ("__code__", "__defaults__", "__kwdefaults__"):
        setattr(target, part, getattr(made[name], part))
