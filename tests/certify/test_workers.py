import os
import re
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

from certify import workers
from certify.errors import InputError, NoAnswerError
from certify.workers import Workers


def square(number):
    return number * number if number >= 0 else os._exit(1)


def test_a_task_that_kills_its_worker_costs_only_itself():
    outcomes = Workers(2).run(square, [1, 2, -1, 3, 4, 5, 6], if_fatal=lambda task: task)
    assert sorted(outcomes) == [-1, 1, 4, 9, 16, 25, 36]


def test_without_a_stand_in_such_a_task_ends_the_run():
    with pytest.raises(NoAnswerError, match="keep dying"):
        list(Workers(2).run(square, [-1]))


def test_a_missing_dask_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install 'dask\[distributed\]'"):
        list(Workers(scheduler="tcp://127.0.0.1:1").run(square, [1]))


def test_a_scheduler_that_does_not_answer_is_explained(monkeypatch):
    pytest.importorskip("distributed", reason="needs the extra 'dask'")
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            list(Workers(scheduler=address).run(square, [1]))


@pytest.mark.parametrize("odd_one", ["scheduler", "worker"])
def test_a_cluster_of_another_dask_version_is_named(monkeypatch, odd_one):
    distributed = pytest.importorskip("distributed", reason="needs the extra 'dask'")

    def held(who):
        version = "2024.8.0" if who == odd_one else distributed.__version__
        return {"packages": {"distributed": version}}

    scheduler = mock.AsyncMock()
    scheduler.__aenter__.return_value = scheduler
    scheduler.versions.return_value = held("scheduler")
    scheduler.broadcast.return_value = {"tcp://127.0.0.1:2": held("worker")}
    monkeypatch.setattr(distributed, "rpc", lambda *_, **__: scheduler)
    with pytest.raises(
        InputError, match=f"^the Dask versions differ.*the {odd_one}.* has 2024.8.0"
    ):
        list(Workers(scheduler="tcp://127.0.0.1:1").run(square, [1]))


@pytest.mark.parametrize(("platform", "started"), [("win32", 61), ("linux", 64)])
def test_windows_gets_no_more_workers_than_it_allows(monkeypatch, platform, started):
    counts = []

    def pool(count, *_):
        counts.append(count)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr(workers, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=platform))
    assert list(Workers(64).run(square, [3])) == [9]
    assert counts == [started]


def test_the_documented_dask_commands_listen_on_loopback_only():
    pages = "".join(page.read_text() for page in (Path(__file__).parents[2] / "docs").rglob("*.md"))
    commands = re.findall(r"^dask (?:scheduler|worker) .*", pages.replace("\\\n", ""), re.MULTILINE)
    assert len(commands) >= 2
    for command in commands:
        assert "--host 127.0.0.1" in command
        assert "--dashboard-address 127.0.0.1:" in command
