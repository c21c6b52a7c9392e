"""From the pairs that a file or object states, to a matching of the instance."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, did_you_mean, listing, quote
from certify.formats.assembly.draft import AliasedInstance
from certify.formats.text.source import warn
from certify.formats.text.spelling import Speller, is_nobody, is_number, tidy
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching


class Stated(NamedTuple):
    """Where both sides use the same IDs, `first` is on the first side. None is nobody."""

    first: object
    second: object
    line: int | None = None


class AgentLookup:
    """Everything that the agents of an instance answer to."""

    def __init__(self, instance: Instance, typed: bool, counts_from: int | None = None) -> None:
        self.instance = instance
        # Text that a person or a spreadsheet wrote, as opposed to a Python object.
        self._typed = typed
        self._counts_from = counts_from
        aliased = instance if isinstance(instance, AliasedInstance) else None
        self._aliases = aliased.aliases if aliased else {}
        self._first_side = aliased.first_side if aliased else 0
        self._positional = bool(aliased and aliased.positional)

    @property
    def has_shared_ids(self) -> bool:
        return bool(self._first_side and self._aliases)

    @cached_property
    def lowest_number(self) -> int | None:
        """The number that the instance counts from, if it numbers its agents."""
        names = [*self._aliases] if self.has_shared_ids else self.instance.names.labels
        numbers = set(filter(is_number, names))
        if not self.has_shared_ids and len(numbers) < len(names):
            return None
        return 0 if "0" in numbers else 1 if "1" in numbers else None

    @property
    def shift(self) -> int:
        """What is added to each number of the matching."""
        if self._counts_from is None:
            return 0
        if self.lowest_number is None:
            raise InputError("--matching-from needs an instance that counts from 0 or 1")
        return self.lowest_number - self._counts_from

    def knows(self, text: str) -> bool:
        return bool(self._exact(text) or (text and self._speller.fits(text)))

    def matching(self, pairs: Iterable[Stated]) -> Matching:
        pairs = self._without_algmatch_letters(list(pairs))
        if self.shift:
            pairs = _shifted(pairs, self.shift)
        try:
            matching = self._build(pairs)
        except InputError as error:
            raise InputError(error.cause + self._shift_hint(pairs), line=error.line) from None
        if self._positional and self.lowest_number == 0 and (hint := self._shift_hint(pairs)):
            warn(f"the matching does not name agent 0 and was read as counted from 0{hint}")
        if self._typed and "_speller" in self.__dict__:
            self._speller.report()
        return matching

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self.instance.names.labels)

    def _build(self, pairs: Sequence[Stated]) -> Matching:
        rows = []
        for first, second, line in pairs:
            try:
                rows.append(self.ends(first, second))
            except InputError as error:
                raise InputError(error.cause, line=line) from None
        try:
            return Matching.from_index_pairs(self.instance, np.array(rows, np.int64))
        except InputError as error:
            line = None if error.item is None else pairs[error.item].line
            raise InputError(error.cause, line=line) from None

    def ends(self, first: object, second: object) -> tuple[int, int]:
        ones, others = self._agents(first), self._agents(second)
        if len(ones) == len(others) == 1:
            return ones[0], others[0]
        split = self._first_side
        for forward in (True, False):
            fitting = [
                (one, other)
                for one in ones
                for other in others
                if (one == SINGLE or (one < split) == forward)
                and (other == SINGLE or (other >= split) == forward)
            ]
            if len(fitting) == 1:
                return fitting[0]
            if fitting:
                break
        name, agents = (first, ones) if len(ones) > 1 else (second, others)
        options = listing([self.instance.names.quoted(agent) for agent in agents])
        raise InputError(f"{quote(name)} could be any of {options}; use one of these names")

    def _agents(self, name: object) -> list[int]:
        if name is None:
            return [SINGLE]
        if found := self._exact(name):
            return found
        if isinstance(name, str) and (name == "" or (self._typed and name in ("None", "NA"))):
            return [SINGLE]
        if self._typed and isinstance(name, str):
            if (agent := self._speller.find(name)) is not None:
                return [agent]
            if found := self._aliases.get(tidy(name), []):
                return found
            if is_nobody(name):
                return [SINGLE]
        hint = did_you_mean(name, self.instance.names.labels)
        raise InputError(f"unknown agent {quote(name)}{hint}")

    def _exact(self, name: object) -> list[int]:
        agent = self.instance.names.find(name)
        aliases = self._aliases.get(str(name), []) if isinstance(name, str | int) else []
        if agent is None:
            return aliases
        # A number can be the name of an item and also the ID of a voter.
        opposite = (k for k in aliases if (k < self._first_side) != (agent < self._first_side))
        return [agent, *opposite] if is_number(str(name)) else [agent]

    def _without_algmatch_letters(self, pairs: list[Stated]) -> list[Stated]:
        """algmatch reports roommate 1 as 'r1'."""

        def lettered(name: object) -> bool:
            return isinstance(name, str) and bool(re.fullmatch("r[0-9]+|", name))

        if not pairs or self._first_side or self._exact(pairs[0].first):
            return pairs
        if not all(lettered(first) and lettered(second) for first, second, _ in pairs):
            return pairs
        if self.lowest_number is None:
            return pairs
        return [Stated(str(first)[1:], str(second)[1:], line) for first, second, line in pairs]

    def _shift_hint(self, pairs: list[Stated]) -> str:
        """A clause for the case that the pairs make a matching if they count the other way."""
        lowest = self.lowest_number if pairs and self._counts_from is None else None
        named = {str(name) for pair in pairs for name in pair[:2]} if lowest is not None else set()
        if lowest is None or ("0" in named) == (lowest == 0):
            return ""
        try:
            self._build(_shifted(pairs, 2 * lowest - 1))
        except InputError:
            return ""
        remedy = f"use --matching-from {1 - lowest}" if self._typed else "renumber it"
        return (
            f"; the instance counts from {lowest}, and the matching fits if it counts from "
            f"{1 - lowest} (a shift by one): if so, {remedy}"
        )


def _shifted(pairs: list[Stated], step: int) -> list[Stated]:
    def shift(name: object) -> object:
        text = str(name)
        if not is_number(text) or len(text) > 18:
            return name
        # -1 would read as single.
        return str(int(text) + step) if int(text) + step >= 0 else f"{text}, counted from 1"

    return [Stated(shift(first), shift(second), line) for first, second, line in pairs]
