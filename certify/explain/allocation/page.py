"""An allocation as one page of HTML that needs no other file."""

from __future__ import annotations

from importlib.resources import files
from typing import Any

from certify.errors import printable
from certify.explain.allocation import words
from certify.explain.allocation.outcome import Outcome
from certify.explain.allocation.roster import Roster, choice_name


def report(outcome: Outcome, title: str = "") -> str:
    """An allocation that was made elsewhere, and is not popular, is set beside its rival."""
    # Loaded here, so that a workbook does not pay for them.
    import jinja2

    from certify.explain.pages.environment import environment

    roster = outcome.roster
    pages = environment().overlay(loader=jinja2.PackageLoader(__package__))
    return pages.get_template("report.html").render(
        title=printable(title),
        outcome=outcome,
        roster=roster,
        words=words,
        names=[printable(label) for label in roster.instance.names.labels],
        choice_name=choice_name,
        tally=roster.tally(words.MOST_CHOICES),
        demand=sorted(roster.demand, key=lambda demand: -demand.first_choice_of),
        audit=_audit(outcome),
        own_static=lambda name: (files(__package__) / "static" / name).read_text("utf-8"),
    )


def _audit(outcome: Outcome) -> dict[str, Any] | None:
    if outcome.allocation is not None or outcome.rival is None:
        return None
    rival, is_place = outcome.rival, outcome.roster.is_place
    roster = Roster(rival.matching, outcome.roster.unranked_last)
    votes = dict.fromkeys(roster.people, 0)
    places = {1: 0, 0: 0, -1: 0}
    for move in rival.moves:
        if is_place[move.agent]:
            places[move.vote] += 1
        else:
            votes[move.agent] += move.vote
    return {
        "rival": rival,
        "roster": roster,
        "is_best": outcome.result.margin is not None,
        "tally": roster.tally(words.MOST_CHOICES),
        "votes": votes,
        "gain": sum(vote > 0 for vote in votes.values()),
        "lose": sum(vote < 0 for vote in votes.values()),
        "places": places,
    }
