"""The server: one socket on loopback, from its start until it is told to stop."""

from __future__ import annotations

import logging
import os
import socket
from typing import Any

from waitress import wasyncore
from waitress.server import create_server

from certify.errors import InputError
from certify.web.limits import Limits
from certify.web.server.guard import LOOPBACK, Guard
from certify.web.server.pool import Pool
from certify.web.server.routes import make_app

# Up to so many times the limit, a request gets our own message. Beyond, it is not even read.
_MOST_READ = 3


class Server:
    """It takes its port at once, so that `url` can be opened before `run` is called."""

    def __init__(self, port: int = 0, limits: Limits | None = None) -> None:
        self._limits = limits = limits or Limits()
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except OSError as error:
            cause = os.strerror(error.errno or 0).lower()
            raise InputError(f"port {port} cannot be used: {cause}; --port 0 takes any") from None
        self._pools = {
            "playground": Pool("playground", limits.playground_seconds, limits),
            "own_files": Pool("own_files", limits.files_seconds, limits),
        }
        self._app = Guard(make_app(self._pools, limits), self._socket.getsockname()[1])
        self.url = self._app.url
        self._stopped = False

    def run(self) -> None:
        """Answer until `stop` is called. No process and no file is left afterwards."""
        # A browser asks for all scripts at once, and a short queue is no cause for a warning.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        channels: dict[int, Any] = {}
        most = _MOST_READ * self._limits.request_bytes
        server = create_server(
            self._app,
            map=channels,
            sockets=[self._socket],
            threads=4 * self._limits.jobs_at_once + 4,
            max_request_body_size=most,
            # Waitress would move anything larger than these to a file.
            inbuf_overflow=most + 1,
            outbuf_overflow=self._limits.memory_bytes,
            channel_request_lookahead=1,
            log_socket_errors=False,
        )
        try:
            self._pools["playground"].warm_up()
            while not self._stopped:
                wasyncore.loop(timeout=0.2, map=channels, count=1)
        finally:
            for pool in self._pools.values():
                pool.close()
            server.task_dispatcher.shutdown(timeout=2)
            wasyncore.close_all(channels)

    def stop(self) -> None:
        """Safe to call from a signal handler or another thread."""
        self._stopped = True
