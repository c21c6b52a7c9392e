"""The `certify` command."""

from certify.cli.app import main

__all__ = ["main"]
