"""Processes that do the work, so that the server goes on answering and can end any job."""

from __future__ import annotations

import json
import multiprocessing
import shutil
import tempfile
import threading
import time
from collections.abc import Generator, Iterator

from certify.web.limits import Limits
from certify.web.server.tasks import STOP, work

# The server notices that a browser has left only when it writes to it.
_SECONDS_BETWEEN_LINES = 0.25
# A job that was just cancelled frees its place within this time.
_SECONDS_IN_QUEUE = 1.0


class Pool:
    """The processes of one half of the page. One that has answered is used again."""

    def __init__(self, half: str, seconds: float, limits: Limits) -> None:
        self._half, self._seconds, self._limits = half, seconds, limits
        self._places = threading.Semaphore(limits.jobs_at_once)
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, str] = {}
        self._closed = False

    def warm_up(self) -> None:
        with self._lock:
            if not (self._idle or self._busy or self._closed):
                self._idle.append(_Worker(self._half, self._limits))

    def run(self, task: str, body: bytes, job: str) -> Iterator[str]:
        """Lines of JSON: progress, and last the answer. Closing the iterator ends the work."""
        if not self._places.acquire(timeout=_SECONDS_IN_QUEUE):
            most = self._limits.jobs_at_once
            yield _error(f"Busy: the limit is {most} at a time. Cancel a job, or wait for it.")
            return
        try:
            worker, last = self._take(job), None
            try:
                last = yield from worker.answer(task, body, self._seconds)
            finally:
                self._give_back(worker, healthy=last is not None)
        except TimeoutError:
            last = _error(
                f"No answer within {self._seconds:g} seconds, which is this page's limit. The "
                "command line has none."
            )
        except (EOFError, OSError):
            last = _error("No answer: the work ended unexpectedly, perhaps for lack of memory.")
        finally:
            self._places.release()
        yield last

    def stop(self, job: str) -> None:
        """Ask a job to finish with what it has."""
        with self._lock:
            for worker in (worker for worker, name in self._busy.items() if name == job):
                worker.stopping.set()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in (*self._idle, *self._busy):
                worker.end()
            self._idle.clear()

    def _take(self, job: str) -> _Worker:
        with self._lock:
            if self._closed:
                raise EOFError
            worker = self._idle.pop() if self._idle else _Worker(self._half, self._limits)
            worker.stopping.clear()
            self._busy[worker] = job
            return worker

    def _give_back(self, worker: _Worker, healthy: bool) -> None:
        with self._lock:
            del self._busy[worker]
            if healthy and not self._closed:
                self._idle.append(worker)
            else:
                worker.end()


class _Worker:
    def __init__(self, half: str, limits: Limits) -> None:
        # A fork would copy the locks of the server's threads in whatever state they are.
        context = multiprocessing.get_context("spawn")
        self.stopping = threading.Event()
        self._folder = tempfile.mkdtemp(prefix="certify-serve-")
        self._connection, theirs = context.Pipe()
        arguments = (half, theirs, self._folder, limits.memory_bytes)
        self._process = context.Process(target=work, args=arguments, daemon=True)
        self._process.start()
        theirs.close()

    def answer(self, task: str, body: bytes, seconds: float) -> Generator[str, None, str]:
        end = time.monotonic() + seconds
        self._connection.send((task, body))
        while time.monotonic() < end:
            if self.stopping.is_set():
                self.stopping.clear()
                self._connection.send(STOP)
            last, line = False, ""
            if self._connection.poll(_SECONDS_BETWEEN_LINES):
                last, line = self._connection.recv()
            if last:
                return line + "\n"
            yield line + "\n"
        raise TimeoutError

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        shutil.rmtree(self._folder, ignore_errors=True)


def _error(text: str) -> str:
    return json.dumps({"error": text}) + "\n"
