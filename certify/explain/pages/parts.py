"""The facts that the sections of a page are written from."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from typing import Any

from certify.explain.drawing.figures import Figures
from certify.explain.words.programs import Programs
from certify.explain.words.seats import LabelProof, first_cases
from certify.explain.words.story import Story

_MOST_LISTED, _MOST_TIED = 12, 40


def parts(story: Story, figures: Figures) -> dict[str, Any]:
    """The variables of the templates in sections/."""
    certificate = story.result.certificate
    lists = [_list_of(story, v) for v in story.focus.agents if v < story.instance.voters]
    listed = {entry for row in lists for tie in row.ties for entry in tie or ()}
    return {
        "story": story,
        "result": story.result,
        "instance": story.instance,
        "figures": figures,
        "programs": Programs(story) if story.dual is not None else None,
        "label_proof": certificate.labels and LabelProof(story, certificate.labels),
        "cases": first_cases(story) if certificate.cases else None,
        "lists": lists,
        # Those who appear by a short label, and have no row in the table of lists.
        "shortened": [
            agent
            for agent in sorted({*listed, *story.focus.agents} - {row.owner for row in lists})
            if story.labels.short(agent) != story.labels.full(agent)
        ],
    }


@dataclass(frozen=True)
class _List:
    owner: int
    partners: set[int]
    # Best first, each entry a tie. None stands for entries that are left out.
    ties: list[list[int] | None]


def _list_of(story: Story, owner: int) -> _List:
    """A long list keeps its start, and the agents that the owner is joined to in the figures."""
    instance = story.instance
    arcs = slice(*instance.indptr[owner : owner + 2])
    entries = list(
        zip(instance.ranks[arcs].tolist(), instance.neighbours[arcs].tolist(), strict=True)
    )
    joined = {v for ends in story.focus.edges if owner in ends for v in ends}
    short = story.complete or len(entries) <= _MOST_LISTED

    def group(place: int) -> int | None:
        rank, entry = entries[place]
        return rank if short or place < 3 or entry in joined else None

    runs = groupby(range(len(entries)), group)
    ties = [
        None if k is None else [entries[i][1] for i in run][: _MOST_TIED + 1] for k, run in runs
    ]
    return _List(owner, set(story.ledger.partners(owner)), ties)
