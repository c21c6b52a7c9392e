"""A game of the `matching` package, solved or not, as the market that it was given."""

from __future__ import annotations

from typing import Any

from certify.errors import InputError
from certify.formats.native.documents import GROUP_LIMITS

# The attributes that hold the players of each kind of game.
_PARTIES = (("_all_residents", "_all_hospitals"), ("suitors", "reviewers"), ("players",))


def game_sides(game: Any) -> list[dict[Any, dict[str, Any]]]:
    """For each side, every player's list and capacity in the form of algmatch's hospitals."""
    if hasattr(game, "supervisors"):
        raise InputError(GROUP_LIMITS)
    for parties in _PARTIES:
        if all(hasattr(game, party) for party in parties):
            return [{p.name: _row(p) for p in getattr(game, party)} for party in parties]
    raise InputError(f"the game {type(game).__name__} is of no kind that is known here")


def _row(player: Any) -> dict[str, Any]:
    # Solving shortens `prefs`.
    choices = getattr(player, "_original_prefs", None) or player.prefs
    return {
        "preferences": [choice.name for choice in choices],
        "capacity": getattr(player, "capacity", 1),
    }
