"""Stated sizes. Input beyond them is refused before memory is set aside for it."""

from certify.errors import InputError

# Agents and the nodes that engine 1 adds (at most one each) are numbered in 32 bits.
MAX_AGENTS = 500_000_000
# An edge is two list entries where both sides vote.
MAX_ENTRIES = 2_000_000_000
MAX_CAPACITY = 2_000_000_000
# In a certificate: the digits of one number, and of the common denominator of all of them.
MAX_DIGITS = 100
MAX_DENOMINATOR_DIGITS = 1000


def require_size(agents: int, entries: int = 0) -> None:
    if agents > MAX_AGENTS:
        raise InputError(f"{agents:,} agents are beyond the limit of {MAX_AGENTS:,}")
    if entries > MAX_ENTRIES:
        raise InputError(f"{entries:,} list entries are beyond the limit of {MAX_ENTRIES:,}")
