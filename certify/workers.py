"""Run independent tasks in this process, on the local cores or on a Dask cluster, alike."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from certify.errors import InputError, NoAnswerError, quote

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_TASKS_PER_WORKER = 2
_CONNECT_SECONDS = 10


class WorkerDiedError(NoAnswerError):
    """A process ended in the middle of a task, for instance for lack of memory."""


@dataclass(frozen=True)
class Workers:
    """`count` local processes, by default one for each core; or the cluster at `scheduler`."""

    count: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.count is not None and self.count < 1:
            raise InputError("--workers must be 1 or more")
        if self.count is not None and self.scheduler is not None:
            raise InputError("--workers counts local processes, and cannot go with --scheduler")

    def run(self, function: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """The outcome of each task, exactly once, in the order in which they finish."""
        count = self.count or _cores()
        if self.scheduler is None and count == 1:
            yield from map(function, tasks)
            return
        waiting, running = iter(tasks), set[Future[Outcome]]()
        with _cluster(self.scheduler) if self.scheduler else _pool(count) as (executor, size):
            while True:
                room = max(_TASKS_PER_WORKER * max(size(), 1) - len(running), 0)
                running |= {executor.submit(function, task) for task in islice(waiting, room)}
                if not running:
                    return
                finished, running = wait(running, return_when=FIRST_COMPLETED)
                yield from (future.result() for future in finished)


# An executor, and a way to ask how many tasks it can run at once.
Pool = tuple[Executor, Callable[[], int]]


@contextmanager
def _pool(count: int) -> Iterator[Pool]:
    # A forked child would inherit the locks of the threads of HiGHS and of the progress display.
    executor = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield executor, lambda: count
    except BrokenProcessPool:
        raise WorkerDiedError("a worker process died") from None
    finally:
        executor.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """End at once on Ctrl-C, and do not outlive a parent that was killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, an optional extra: pip install 'popular-certify[dask]'"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quote(address)}: {error}") from None
    try:
        yield client.get_executor(pure=False), lambda: sum(client.nthreads().values())
    except KilledWorker:
        raise WorkerDiedError("a task ended every Dask worker that took it") from None
    finally:
        client.close()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
