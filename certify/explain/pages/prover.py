"""The prover, in which a reader builds a dual or a rival, and the exercises that hold only that."""

from __future__ import annotations

import hashlib
import json
from dataclasses import replace
from typing import Any

import numpy as np

from certify.certificates.popularity import FORMAT, VERSION, Certificate
from certify.errors import InputError, printable
from certify.explain.drawing.figures import Figures
from certify.explain.pages.environment import environment
from certify.explain.pages.parts import parts
from certify.explain.words.focus import MOST_AGENTS
from certify.explain.words.story import Story
from certify.verification.result import Result


def prover_data(story: Story) -> dict[str, Any]:
    """The market, with the proof that the reader may ask to see."""
    answer = {
        "alpha": [str(story.alpha(agent)) for agent in story.focus.agents],
        "sets": [{"members": z.members, "y": str(z.y)} for z in story.sets],
        "mates": story.best.mates.tolist(),
    }
    return _market(story) | {"answer": answer}


def exercise_page(result: Result, task: str, title: str) -> str:
    """A page that sets `task` and marks it. The verdict only decides whether it can be solved."""
    _require_solvable(result, task)
    # Even the places of the agents in a figure would follow the proof, so the story gets none.
    blank = replace(result, certificate=Certificate(result.instance.names, popular=False))
    story = Story(blank, searched=False)
    market = _market(story) | {"task": task}
    market["key"] = hashlib.sha256(json.dumps([title, market]).encode()).hexdigest()
    template = environment().get_template("exercise.html")
    return template.render(
        parts(story, Figures(story)), title=printable(title), task=task, prover=market
    )


def _require_solvable(result: Result, task: str) -> None:
    instance = result.instance
    if task not in ("dual", "rival", "margin"):
        raise InputError("the exercise must be dual, rival or margin")
    if instance.has_quotas or len(instance) > MOST_AGENTS:
        raise InputError(
            f"an exercise needs at most {MOST_AGENTS} agents, one seat for each voter, and no "
            "lower quotas"
        )
    if task == ("rival" if result.popular else "dual"):
        verdict, other = ("popular", "dual") if result.popular else ("not popular", "rival")
        raise InputError(
            f"the exercise '{task}' has no solution, since the matching is {verdict}; "
            f"set '{other}' or 'margin'"
        )


def _market(story: Story) -> dict[str, Any]:
    """What static/arithmetic.js needs to check a dual and to count a vote."""
    instance, ledger = story.instance, story.ledger
    edges = map(ledger.edge, ledger.pairs(np.arange(len(ledger))))
    return {
        "header": {"format": FORMAT, "version": VERSION},
        "names": list(instance.names.labels),
        "labels": [story.labels.short(agent) for agent in story.focus.agents],
        "voters": instance.voters,
        "seats": instance.capacities.tolist(),
        "mates": story.mates.tolist(),
        "edges": [[edge.u, edge.v, *edge.votes] for edge in edges],
    }
