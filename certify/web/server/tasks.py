"""What a working process does: one task after another, each from a request to an answer."""

from __future__ import annotations

import gc
import json
import logging
import os
import shutil
import signal
import sys
import tempfile
import threading
import warnings
from importlib import import_module
from multiprocessing.connection import Connection
from queue import SimpleQueue

from certify.errors import InputError, InputWarning, NoAnswerError, printable
from certify.web.limits import MEGABYTE
from certify.web.messages import Message

# For each half of the page, the functions of its module `tasks`. Each takes the request, and an
# event that asks it to finish early.
TASKS = {"playground": ("draw", "find", "save"), "own_files": ("read", "verify", "allocate")}
STOP = "stop"
_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def work(half: str, connection: Connection, folder: str, memory_bytes: int) -> None:
    """Answer requests until the server is gone. Sends (whether it is the last, a line of JSON)."""
    _confine(folder, memory_bytes)
    requests: SimpleQueue[tuple[str, bytes, threading.Event]] = SimpleQueue()

    def listen() -> None:
        stop = threading.Event()
        try:
            while True:
                message = connection.recv()
                if message == STOP:
                    stop.set()
                else:
                    stop = threading.Event()
                    requests.put((message[0], message[1], stop))
        finally:
            # The server was killed, and could not do this itself.
            shutil.rmtree(folder, ignore_errors=True)
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    tasks = import_module(f"certify.web.{half}.tasks")
    if hasattr(tasks, "warm_up"):
        tasks.warm_up()
    # Otherwise the collector walks all modules and templates in the middle of an edit.
    gc.freeze()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    logger = logging.getLogger("certify")
    logger.setLevel(logging.INFO)
    logger.addHandler(_Progress(connection))
    while True:
        connection.send((True, json.dumps(_answer(tasks, *requests.get(), memory_bytes))))


def _answer(tasks: object, name: str, body: bytes, stop: threading.Event, memory: int) -> Message:
    try:
        request = json.loads(body)
    except (ValueError, RecursionError):
        return {"error": "The request is not JSON."}
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            answer: Message = getattr(tasks, name)(request, stop)
    except InputError as error:
        return {"error": str(error)}
    except NoAnswerError as error:
        return {"error": f"No answer: {error}"}
    except MemoryError:
        return {"error": f"No answer: this needs more than {memory // MEGABYTE:,} MB of memory."}
    except Exception as error:
        return {"error": printable(f"No answer, unexpected failure: {error!r}")}
    return answer


def _confine(folder: str, memory_bytes: int) -> None:
    # Ctrl-C reaches every process of the terminal, and it is the server that ends this one.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Writing a workbook goes through temporary files. The server removes this folder.
    tempfile.tempdir = folder
    # On many cores, the buffers of this library's threads would take most of the memory limit.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        import resource

        # A core dump would hold the uploads.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        given = [n for n in resource.getrlimit(resource.RLIMIT_DATA) if n != resource.RLIM_INFINITY]
        resource.setrlimit(resource.RLIMIT_DATA, (min([memory_bytes, *given]),) * 2)


class _Progress(logging.Handler):
    def __init__(self, connection: Connection) -> None:
        super().__init__()
        self._connection = connection

    def emit(self, record: logging.LogRecord) -> None:
        line = {"progress": printable(record.getMessage()), "ahead": getattr(record, "ahead", None)}
        self._connection.send((False, json.dumps(line)))
