"""All that the playground knows, which is all that its link holds."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile

from certify.errors import InputError, InputWarning
from certify.explain.words.focus import MOST_AGENTS
from certify.formats import instance_text
from certify.formats.choose import instance_of
from certify.formats.options import Reading
from certify.formats.text.source import Source
from certify.model.instance import Instance
from certify.web.limits import PLAYGROUND_CHARACTERS
from certify.web.messages import field
from certify.web.playground.market import EDITS, Market, Pair

_FARTHEST = 10_000


@dataclass(frozen=True)
class State:
    # As native text.
    lists: str
    # While the text is being typed, some of these may be no edges, and are kept for later.
    pairs: list[Pair]
    # Where each agent is drawn.
    places: dict[str, tuple[int, int]]

    @classmethod
    def of(cls, request: object) -> State:
        state = field(request, "state", dict)
        pairs, places = field(state, "pairs", list, []), field(state, "places", dict, {})
        if not all(_is_two(ends, str) for ends in pairs) or not all(
            _is_two(place, int) and max(map(abs, place)) < _FARTHEST for place in places.values()
        ):
            raise InputError("the link is damaged: its pairs or places cannot be read")
        return cls(field(state, "lists", str), [(u, v) for u, v in pairs], places)

    def read(self) -> tuple[Instance, list[str]]:
        """The instance, and the warnings on its text."""
        instance, notes = _read(self.lists)
        return instance, list(notes)

    def edited(self, edit: list[object]) -> State:
        """`edit` is the name of a method of Market, and its arguments."""
        if (
            not all(isinstance(word, str) for word in edit)
            or EDITS.get(str(edit[0])) != len(edit) - 1
        ):
            raise InputError("the request is damaged: there is no such edit")
        market = Market.of(self.read()[0], self.pairs)
        getattr(market, str(edit[0]))(*edit[1:])
        if edit[0] == "pair":
            return replace(self, pairs=market.pairs)
        instance = market.instance()
        comments = takewhile(lambda line: line.startswith("#"), self.lists.split("\n"))
        lists = "".join(f"{line}\n" for line in comments) + instance_text(instance) * bool(
            len(instance)
        )
        return replace(self, lists=lists, pairs=Market.of(instance, market.pairs).pairs)


# An edit starts from the text that the last one ended with.
@lru_cache(maxsize=2)
def _read(lists: str) -> tuple[Instance, tuple[str, ...]]:
    if len(lists) > PLAYGROUND_CHARACTERS:
        raise _too_large(f"{PLAYGROUND_CHARACTERS:,} characters", len(lists))
    if not lists.strip():
        return Instance({}), ()
    source = Source("The lists", lists.encode(errors="replace"))
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        instance = instance_of(source, Reading(format="native")).instance
    if len(instance) > MOST_AGENTS:
        raise _too_large(f"{MOST_AGENTS} agents", len(instance))
    return instance, tuple(str(warning.message) for warning in caught or ())


def _is_two(value: object, kind: type) -> bool:
    return isinstance(value, list) and [type(part) for part in value] == [kind, kind]


def _too_large(limit: str, found: int) -> InputError:
    return InputError(
        f"The playground takes up to {limit}, and this has {found:,}. "
        "'Your own files' takes larger markets."
    )
