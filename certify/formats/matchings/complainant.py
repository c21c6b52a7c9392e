"""A person and a wish as they are typed on the command line."""

from __future__ import annotations

from certify.errors import InputError, did_you_mean, listing, quote
from certify.formats.matchings.agent_lookup import AgentLookup
from certify.formats.text.spelling import fold
from certify.model.instance import Instance


def person_and_wish(instance: Instance, name: str, wish: str | None) -> tuple[int, int | None]:
    """Names are read as in a matching. If an ID fits both sides, the person is on the first."""
    lookup = AgentLookup(instance, typed=True)
    people = _candidates(lookup, name)
    person = min(people) if lookup.has_shared_ids else _only(instance, name, people)
    if wish is None:
        return person, None
    wishes = [agent for agent in _candidates(lookup, wish) if agent != person]
    if not wishes:
        raise InputError(f"{quote(wish)} is the person; the wish is a place or a partner")
    return person, max(wishes) if lookup.has_shared_ids else _only(instance, wish, wishes)


def _candidates(lookup: AgentLookup, text: str) -> list[int]:
    if found := lookup.candidates(text):
        return found
    labels = lookup.instance.names.labels
    longer = [quote(label) for label in labels if fold(text) and fold(text) in fold(label)]
    hint = f"; did you mean {listing(longer, most=4)}?" if longer else did_you_mean(text, labels)
    raise InputError(f"nobody and nothing is called {quote(text)}{hint}")


def _only(instance: Instance, text: str, agents: list[int]) -> int:
    if len(agents) > 1:
        options = listing([instance.names.quoted(agent) for agent in agents])
        raise InputError(f"{quote(text)} could be any of {options}; spell it exactly")
    return agents[0]
