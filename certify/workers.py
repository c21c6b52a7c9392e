"""Run independent tasks in this process, on the local cores or on a Dask cluster, alike."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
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
# Windows can wait for 63 handles at once, and the pool needs two for itself.
_MOST_ON_WINDOWS = 61

_log = logging.getLogger("certify")


@dataclass(frozen=True)
class Workers:
    """`count` local processes, by default one for each core; or the cluster at `scheduler`."""

    count: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.count is not None and self.count < 1:
            raise InputError("--workers must be 1 or more")
        if self.scheduler == "":
            raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
        if self.count is not None and self.scheduler is not None:
            raise InputError("--workers counts local processes, and cannot go with --scheduler")

    def run(
        self,
        function: Callable[[Task], Outcome],
        tasks: Iterable[Task],
        if_fatal: Callable[[Task], Outcome] | None = None,
    ) -> Iterator[Outcome]:
        """The outcome of each task, exactly once, in the order in which they finish.

        When a worker dies, the tasks that were under way are tried again, one at a time. For one
        that is fatal again, `if_fatal` gives the outcome; without it, that ends the run.
        """
        if self.scheduler is None and (self.count or _cores()) == 1:
            yield from map(function, tasks)
            return
        waiting = iter(tasks)
        while suspects := (yield from self._until_a_death(function, waiting)):
            for task in suspects:
                if not (yield from self._until_a_death(function, iter([task]))):
                    continue
                if if_fatal is None:
                    raise NoAnswerError("worker processes keep dying, perhaps for lack of memory")
                yield if_fatal(task)

    def _until_a_death(
        self, function: Callable[[Task], Outcome], waiting: Iterator[Task]
    ) -> Generator[Outcome, None, list[Task]]:
        """Returns the tasks that were begun and not finished."""
        unsent, running = deque[Task](), dict[Future[Outcome], Task]()
        with _cluster(self.scheduler) if self.scheduler else _local(self.count or _cores()) as pool:
            try:
                while True:
                    room = _TASKS_PER_WORKER * max(pool.size(), 1) - len(running)
                    unsent.extend(islice(waiting, max(room, 0)))
                    while unsent:
                        running[pool.executor.submit(function, unsent[0])] = unsent[0]
                        unsent.popleft()
                    if not running:
                        return []
                    for future in wait(running, return_when=FIRST_COMPLETED).done:
                        yield future.result()
                        del running[future]
            except pool.death:
                return [*running.values(), *unsent]


@dataclass(frozen=True)
class _Pool:
    executor: Executor
    # How many tasks it can run at once; a cluster may grow and shrink.
    size: Callable[[], int]
    # What it raises for a task whose worker has died.
    death: type[Exception]


@contextmanager
def _local(count: int) -> Iterator[_Pool]:
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    # A forked child would inherit the locks of the threads of HiGHS and of the progress display.
    executor = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield _Pool(executor, lambda: count, BrokenProcessPool)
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
def _cluster(address: str) -> Iterator[_Pool]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, an optional extra: pip install 'dask[distributed]'"
        ) from None
    if not os.environ.get("CERTIFY_DEBUG"):
        # The client logs a traceback for each try to reconnect; the errors below say enough.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        _require_one_release(address)
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quote(address)}: {error}") from None
    try:
        if not client.nthreads():
            _log.warning("the Dask cluster has no workers yet; waiting for one")
        executor = client.get_executor(pure=False)
        yield _Pool(executor, lambda: sum(client.nthreads().values()), KilledWorker)
    except (CancelledError, OSError):
        raise NoAnswerError(f"lost the Dask scheduler at {quote(address)}") from None
    finally:
        client.close()


def _require_one_release(address: str) -> None:
    """Dask's releases misunderstand each other so early that this must ask without a client."""
    import asyncio

    import distributed

    async def ask() -> dict[str, str]:
        async with distributed.rpc(address, timeout=_CONNECT_SECONDS) as scheduler:
            held = {"the scheduler": await scheduler.versions()}
            workers = await scheduler.broadcast(msg={"op": "versions"}, on_error="ignore")
        held |= {f"the worker at {place}": versions for place, versions in workers.items()}
        return {who: versions["packages"]["distributed"] for who, versions in held.items()}

    # In a thread of its own, since a notebook already runs an event loop in this one.
    with ThreadPoolExecutor(1) as thread:
        releases = thread.submit(asyncio.run, ask()).result()
    for who, release in releases.items():
        if release != distributed.__version__:
            raise InputError(
                f"the Dask versions differ: {distributed.__version__} is installed here, and {who} "
                f"has {release}; install the same version on every machine"
            )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
