"""How much the page takes on. docs/serve.md states these limits."""

from __future__ import annotations

from dataclasses import dataclass

MEGABYTE = 10**6
PLAYGROUND_CHARACTERS = 20_000
LONGEST_SEARCH_SECONDS = 600


@dataclass(frozen=True)
class Limits:
    # Of all files together.
    upload_bytes: int = 20 * MEGABYTE
    playground_seconds: float = 30
    # The longest search, and time to read before it and to write after it.
    files_seconds: float = LONGEST_SEARCH_SECONDS + 120
    # Of each process that works, where the system can enforce it.
    memory_bytes: int = 4_000 * MEGABYTE
    # Each half of the page has so many processes of its own, so neither can block the other.
    jobs_at_once: int = 2

    @property
    def request_bytes(self) -> int:
        """Files travel in base 64, beside a few options."""
        return self.upload_bytes * 4 // 3 + 50_000

    @property
    def too_large(self) -> str:
        return (
            f"The files are too large for this page, which takes {self.upload_bytes / MEGABYTE:g} "
            "MB in all. The command line takes larger ones."
        )
