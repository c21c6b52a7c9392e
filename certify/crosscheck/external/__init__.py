"""Running someone else's code in a process of its own, and judging its answers."""
