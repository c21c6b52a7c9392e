"""The smallest margin where both ends of a pair vote, or where voters take several seats."""

from __future__ import annotations

import time
from itertools import count

import numpy as np

from certify.finding.allocation.progress import Progress
from certify.finding.deadline import Deadline, SizeError
from certify.finding.guesses import TieBreaker, guesses, highest_margin
from certify.finding.head_start import head_start
from certify.finding.parts import Part, part_labels, parts_among
from certify.finding.quotas.shortfall import most_pairs
from certify.finding.quotas.table import Table, too_large
from certify.model.instance import Instance
from certify.model.matching import SINGLE, pairs_of_mates


def search_cases(
    instance: Instance, deadline: Deadline, progress: Progress, break_ties: bool
) -> None:
    """First give every part a fair matching, and only then spend time on proofs."""
    start = head_start(instance, largest=break_ties)
    pairs = pairs_of_mates(start.mates)
    if start.unsolved.any():
        drafted = TieBreaker(instance).solve(deadline, large=True).index_pairs
        pairs = np.concatenate([pairs, drafted[start.unsolved[drafted[:, 0]]]])
    progress.start_from(pairs)
    is_open = start.unsolved | start.improvable
    parts = parts_among(instance, part_labels(instance), is_open) if is_open.any() else ()
    hard = []
    for part in parts:
        if settle_by_table(part, deadline, progress):
            continue
        if start.unsolved[part.agents[0]]:
            hard.append((part, *_best_guess(part, deadline, progress)))
        else:
            hard.append((part, 0, int((start.mates[part.agents] != SINGLE).sum()) // 2))
    for part, margin, size in hard:
        try:
            _search(part, margin, size if break_ties else None, deadline, progress)
        except SizeError as error:
            progress.gaps.append(str(error))
    progress.largest = not progress.gaps


def settle_by_table(part: Part, deadline: Deadline, progress: Progress) -> bool:
    """Returns whether the part was small enough."""
    try:
        pairs, margin = Table(part.instance, deadline).least_unpopular()
    except SizeError:
        return False
    progress.improve(part, pairs)
    progress.rule_out_below(margin, part)
    return True


def _best_guess(part: Part, deadline: Deadline, progress: Progress) -> tuple[int, int]:
    """Its margin and its number of pairs."""
    scores, before = [], time.process_time()
    for result in guesses(part.instance, deadline):
        # One more verification may start just before the limit, and the last one follows it.
        deadline.reserve(2 * (time.process_time() - before))
        matching = result.matching
        ranks = int(part.instance.ranks[matching.arcs].sum())
        scores.append((highest_margin(result), -len(matching), ranks))
        if scores[-1] == min(scores):
            progress.improve(part, matching.index_pairs)
        before = time.process_time()
    return min(scores)[0], -min(scores)[1]


def _search(
    part: Part, margin: int, size: int | None, deadline: Deadline, progress: Progress
) -> None:
    """Improve on a matching of this margin. If its size is given, also look for more pairs."""
    instance = part.instance
    if margin == 0 and (size is None or size == most_pairs(instance, deadline)):
        return
    if instance.has_quotas:
        raise too_large()
    from certify.finding.exact.bounds import Sought
    from certify.finding.exact.search import Search

    search = Search(instance, deadline)
    for lead in count():
        progress.rule_out_below(lead, part)
        if lead == margin:
            break
        if (mates := next(search.matchings(Sought(lead)), None)) is not None:
            progress.improve(part, pairs := pairs_of_mates(mates))
            size = None if size is None else len(pairs)
            break
    while size is not None and (singles := len(instance) - 2 * size - 2) >= 0:
        if (mates := next(search.matchings(Sought(lead, singles)), None)) is None:
            return
        progress.improve(part, pairs := pairs_of_mates(mates))
        size = len(pairs)
