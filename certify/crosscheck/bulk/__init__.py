"""Vote patterns by the thousand: compiled loops, with no Python for each pattern."""
