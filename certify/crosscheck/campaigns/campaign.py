"""Run the chunks of a campaign that are not finished yet."""

from __future__ import annotations

import logging
import platform
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

from certify.crosscheck.bulk.examination import examine_slice
from certify.crosscheck.campaigns.settings import EDITION, Drawn, Settings
from certify.crosscheck.campaigns.state import Example, Outcome, Run, State, read_state, write_state
from certify.crosscheck.comparing.examination import Examined, examine_all
from certify.crosscheck.external.against import judge
from certify.crosscheck.external.finders import Question, examine_finder
from certify.crosscheck.external.user_engine import UserEngine
from certify.errors import InputError, NoAnswerError
from certify.workers import Workers

_SECONDS_BETWEEN_SAVES = 1.0
_SOFTWARE = ("popular-certify", "numpy", "numba", "networkx", "rustworkx", "highspy", "pulp")

_log = logging.getLogger("certify")


def run_campaign(
    settings: Settings, workers: Workers, path: Path | None = None, revision: str | None = None
) -> State:
    """The finished state. With `path`, progress is kept in that file and taken up from it."""
    state = _state_to_resume(settings, path)
    if next(state.chunks_left(), None) is not None:
        software = {"python": platform.python_version()} | {n: version(n) for n in _SOFTWARE}
        state = _finish(replace(state, runs=(*state.runs, Run(revision, software))), workers, path)
    if state.total("cases") != settings.case_count:
        raise NoAnswerError(
            f"the campaign counted {state.total('cases'):,} cases instead of "
            f"{settings.case_count:,}; its state is damaged, or this is a bug in certify"
        )
    return state


def run_chunk(settings: Settings, folder: Path, chunk: int) -> Outcome:
    """A user's engine starts afresh, so that what it remembers cannot depend on the worker."""
    if settings.edition != EDITION:
        raise NoAnswerError("a worker has another release of certify, which draws other cases")
    if settings.in_bulk:
        return _run_in_bulk(settings, chunk)
    start = time.thread_time()
    totals, examples = defaultdict[str, Counter[str]](Counter), dict[str, Example]()
    cases = list(settings.chunk(chunk))
    for position, (keys, fault) in enumerate(_examined(cases, settings, folder)):
        agents = len(cases[position].case.agents)
        if fault:
            keys.add(f"fault/{fault.kind}")
            example = Example(agents, chunk, position, fault.message)
            examples[fault.kind] = min(example, examples.get(fault.kind, example))
        counted = ["cases", f"agents/{agents}", *keys - settings.uncounted]
        totals[cases[position].group].update(counted)
    return Outcome(chunk, dict(totals), examples, time.thread_time() - start)


def user_engine_of(settings: Settings, folder: Path) -> AbstractContextManager[UserEngine | None]:
    finds = settings.finder is not None
    if (target := settings.finder if finds else settings.against) is None:
        return nullcontext()
    return UserEngine(target, settings.time_limit, folder, finds)


def _run_in_bulk(settings: Settings, chunk: int) -> Outcome:
    start = time.thread_time()
    patterns = settings.slice(chunk)
    agents, tally = patterns.shape.agents, examine_slice(patterns, settings.sample, settings.thin)
    examples = {kind: Example(agents, chunk, *found) for kind, found in tally.examples.items()}
    totals = {f"patterns-{agents}": +tally.counts}
    return Outcome(chunk, totals, examples, time.thread_time() - start)


def _examined(cases: list[Drawn], settings: Settings, folder: Path) -> Iterator[Examined]:
    with user_engine_of(settings, folder) as user_engine:
        if user_engine is not None and user_engine.finds:
            yield from (examine_finder(user_engine, Question(d.case, settings.goal)) for d in cases)
            return
        trials = [settings.trial(drawn.case, drawn.costly) for drawn in cases]
        examined = examine_all(trials, [drawn.costly for drawn in cases])
        for trial, (keys, fault) in zip(trials, examined, strict=True):
            if user_engine is not None and fault is None:
                fault = judge(user_engine, trial)
                keys |= trial.met
            yield keys, fault


def _finish(state: State, workers: Workers, path: Path | None) -> State:
    settings, next_save = state.settings, 0.0
    expected = settings.case_count
    try:
        for outcome in workers.run(partial(run_chunk, settings, Path.cwd()), state.chunks_left()):
            state = state.after(outcome)
            failing = "".join(f"; {kind} seen" for kind in sorted(state.examples))
            _log.info(f"{state.total('cases'):,} of {expected:,} cases{failing}")
            if path and time.monotonic() >= next_save:
                write_state(state, path)
                next_save = time.monotonic() + _SECONDS_BETWEEN_SAVES
    finally:
        if path and state.runs[-1].chunks:
            write_state(state, path)
    return state


def _state_to_resume(settings: Settings, path: Path | None) -> State:
    if path is None or not path.exists():
        return State(settings)
    state = read_state(path)
    theirs, ours = asdict(state.settings), asdict(settings)
    if differing := [name for name in ours if ours[name] != theirs[name]]:
        raise InputError(
            f"holds another campaign, which differs in {', '.join(differing)}: "
            f"{state.settings.command}; choose another file to start afresh",
            str(path),
        )
    return state
