"""A Dask scheduler and workers as real processes, on loopback and without dashboards."""

import os
import signal
import subprocess
import sys
import time

import pytest

# Dask opens a port for HTTP even without a dashboard, by default on every interface.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not (found := condition()):
        if time.monotonic() > deadline:
            pytest.fail("waited in vain")
        time.sleep(0.02)
    return found


class Cluster:
    def __init__(self, folder, workers):
        self._distributed = pytest.importorskip("distributed", reason="needs the extra 'dask'")
        # Not the test's own folder, so that relative paths cannot work by luck.
        self._folder, self._workers = folder / "cluster", workers
        self._processes, self.client = [], None

    def __enter__(self):
        self._folder.mkdir()
        file = self._folder / "scheduler.json"
        try:
            self.scheduler = self._start("scheduler", file, "--port", "0")
            wait_until(file.exists)
            for _ in range(self._workers):
                self._start("worker", file, "--no-nanny", "--nthreads", "1")
            self.client = self._distributed.Client(scheduler_file=str(file), set_as_default=False)
            self.client.wait_for_workers(self._workers, timeout=180)
        except BaseException:
            self.__exit__()
            raise
        self.address = self.client.scheduler.address
        self._pids = self.client.run(os.getpid)
        return self

    def __exit__(self, *_):
        if self.client is not None:
            self.client.close()
        for process in self._processes:
            process.kill()
            process.wait()

    def kill_a_busy_worker(self):
        busy = wait_until(lambda: [w for w, tasks in self.client.processing().items() if tasks])
        os.kill(self._pids[busy[0]], signal.SIGKILL)

    def _start(self, role, file, *flags):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--scheduler-file", file]
        with (self._folder / "log").open("ab") as log:
            process = subprocess.Popen([*command, *LOOPBACK, *flags], cwd=self._folder, stderr=log)
        self._processes.append(process)
        return process
