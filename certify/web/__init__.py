"""The local page of `certify serve`. Code here parses, calls and draws, and decides nothing.

`server/` answers the browser and keeps nothing between requests. The work is done in other
processes, by the tasks in `playground/` and `own_files/`.
"""
