"""The `certify` command. Code here parses, calls and prints, and decides nothing."""

from certify.cli.app import main

__all__ = ["main"]
