"""`certify serve`."""

import signal
import sys
import threading
from typing import Annotated

import typer

from certify.cli import terminal


def serve(
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port; 0 is any free one.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the page's address.")
    ] = False,
) -> None:
    """Open a local page: edit a market and watch its proof, or allocate from your own files.

    The first line of output is the page's address. Nothing leaves this computer.

    Exit 0: stopped by Ctrl-C. 2: the port cannot be used.
    """
    import webbrowser

    from certify.web.server.listening import Server

    server = Server(port)
    # SIGHUP comes when the terminal is closed.
    endings = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
    handlers = [signal.signal(ending, lambda *_: server.stop()) for ending in endings]
    try:
        terminal.say(server.url)
        sys.stdout.flush()
        terminal.note("The page is at this address, on this computer only. Ctrl-C stops it.")
        if not no_browser:
            # A browser in the terminal would not return until it is closed.
            threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
        server.run()
    finally:
        for ending, handler in zip(endings, handlers, strict=True):
            signal.signal(ending, handler)
