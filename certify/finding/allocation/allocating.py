"""Draw the lottery, search until the time is up, and prove the margin of the best so far."""

from __future__ import annotations

import logging
from numbers import Integral
from threading import Event
from typing import Any

from certify.errors import InputError, NoAnswerError, quote
from certify.finding.allocation.lottery import drawn
from certify.finding.allocation.progress import Progress
from certify.finding.allocation.result import Allocation
from certify.finding.allocation.search import any_pairs, minimise_margin
from certify.finding.deadline import Deadline, LimitError
from certify.finding.guesses import highest_margin
from certify.finding.quotas.shortfall import shortfall
from certify.formats.objects.conversion import as_instance
from certify.model.instance import Instance
from certify.model.matching import Matching
from certify.verification import verify

# Kept back from the search for the last ranks, the proof and the output: per edge, and at least.
_SECONDS_PER_EDGE, _LEAST_SECONDS = 2e-5, 2.0

_log = logging.getLogger("certify")


def allocate(
    instance: Any, seed: int = 0, time_limit: float | None = 60, *, stop: Event | None = None
) -> Allocation:
    """A largest popular matching, or else the one of smallest margin that is found in time.

    A lottery from `seed` decides between equals. Ctrl-C ends the search and keeps the best so far,
    and so does setting `stop` from another thread. Progress goes to the logger "certify".
    Raises `InputError` for bad input, which includes lower quotas that cannot be met.

    >>> allocate({"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}).margin
    1
    """
    deadline = Deadline(time_limit, stop)
    return allocate_before(as_instance(instance), seed, deadline)


def allocate_before(instance: Instance, seed: int, deadline: Deadline) -> Allocation:
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise InputError(f"the seed must be a whole number; got {quote(seed)}")
    if short := shortfall(instance, Deadline()):
        raise InputError(f"the lower quotas cannot be met: {short}")
    lottery, progress = drawn(instance, int(seed)), Progress()
    cut_short = was_interrupted = False
    deadline.reserve(_LEAST_SECONDS + _SECONDS_PER_EDGE * instance.edge_count)
    try:
        minimise_margin(lottery.instance, deadline, progress, break_ties=True)
    except (LimitError, KeyboardInterrupt) as cause:
        cut_short, was_interrupted = True, isinstance(cause, KeyboardInterrupt)
    if (pairs := progress.pairs) is None:
        pairs = any_pairs(lottery.instance)
    _log.info("proving the margin")
    matching = Matching.from_index_pairs(instance, lottery.agents[pairs])
    try:
        result = verify(instance, matching, margin=True)
    except KeyboardInterrupt:
        # The first Ctrl-C only asks for the search to end, which it has. A second one gives up.
        if was_interrupted:
            raise
        result = verify(instance, matching, margin=True)
    if highest_margin(result) < progress.floor:
        raise NoAnswerError("the margin is below its own lower bound; this is a bug in certify")
    return Allocation(
        optimal=highest_margin(result) == progress.floor,
        largest=result.popular and progress.largest,
        margin_floor=progress.floor,
        seed=int(seed),
        cut_short=cut_short,
        result=result,
    )
