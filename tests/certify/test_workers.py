import os
import socket
import sys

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
    with pytest.raises(InputError, match=r"pip install 'popular-certify\[dask\]'"):
        list(Workers(scheduler="tcp://127.0.0.1:1").run(square, [1]))


def test_a_scheduler_that_does_not_answer_is_explained(monkeypatch):
    pytest.importorskip("distributed", reason="needs the extra 'dask'")
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            list(Workers(scheduler=address).run(square, [1]))
