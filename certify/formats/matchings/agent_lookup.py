"""From the pairs that a file or object states, to a matching of the instance."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from certify.errors import InputError, counted, did_you_mean, listing, quote
from certify.formats.assembly.draft import AliasedInstance
from certify.formats.bulk.splitting import positions_among
from certify.formats.matchings.retyped import Retyped
from certify.formats.text.source import warn
from certify.formats.text.spelling import Speller, fold, is_nobody, is_number, tidy
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching

_NOT_EXACT = SINGLE - 1
_UNPLACED = re.compile(
    r"[(\[<]?(?:(?:un|not )(?:placed|assigned|allocated|matched|paired)|none|nobody|empty|vacant"
    r"|no (?:one|place|match|partner|seat)|single|)[)\]>]?"
)


class Stated(NamedTuple):
    """Where both sides use the same IDs, `first` is on the first side. None is nobody."""

    first: object
    second: object
    line: int | None = None


class _UnknownAgentError(InputError):
    name: object


def means_nobody(text: str) -> bool:
    """Whether a cell that names no agent says that there is no partner."""
    return is_nobody(text) or _UNPLACED.fullmatch(fold(text)) is not None


class AgentLookup:
    """Everything that the agents of an instance answer to."""

    def __init__(
        self,
        instance: Instance,
        typed: bool,
        counts_from: int | None = None,
        unlisted_are_single: bool = False,
    ) -> None:
        self.instance = instance
        # Text that a person or a spreadsheet wrote, as opposed to a Python object.
        self._typed = typed
        self._counts_from = counts_from
        self._unlisted_are_single = unlisted_are_single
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
        return bool(self.candidates(text))

    def candidates(self, text: str) -> list[int]:
        """The agents that `text` may stand for."""
        found = self._exact(text)
        return found or (text and (self._retyped.find(text) or self._speller.fits(text))) or []

    def takes_several(self, text: str) -> bool:
        """Whether `text` may name an item, or a voter with several seats."""
        instance = self.instance
        return any(
            v >= instance.voters or instance.capacities[v] > 1 for v in self.candidates(text)
        )

    def lists(self, agent: int, partner: int) -> bool:
        """Whether the two can be a pair."""
        voter, other = sorted((agent, partner))
        indptr = self.instance.indptr
        return other in self.instance.neighbours[indptr[voter] : indptr[voter + 1]]

    def group(self, holder: object, members: Sequence[object], line: int | None) -> list[Stated]:
        """The pairs of an agent and all its partners, such as a hospital and its residents."""
        if self._holders_come_first(holder, line):
            return [Stated(holder, member, line) for member in members or [None]]
        return [Stated(member, holder, line) for member in members or [None]]

    def _holders_come_first(self, holder: object, line: int | None) -> bool:
        """Which side an ID belongs to, if both sides have it: the one with several seats."""
        if len(self._exact(holder)) < 2 or not self._seats_by_side[0]:
            return False
        if self._seats_by_side[1]:
            options = listing([self.instance.names.quoted(v) for v in self._exact(holder)])
            raise InputError(
                f"{quote(holder)} could be any of {options}; use one of these names", line=line
            )
        return True

    @cached_property
    def _seats_by_side(self) -> list[bool]:
        return [
            bool((part > 1).any())
            for part in np.split(self.instance.capacities, [self._first_side])
        ]

    def matching_of_names(self, agents: Ints, lines: Ints) -> Matching:
        """The matching in which each of these lines states two agents by their exact names."""
        if not (self._aliases or self._positional or self.shift):
            with suppress(InputError):  # which is raised again below, with its line and advice
                return Matching.from_index_pairs(self.instance, agents)
        labels, pairs = (
            self.instance.names.labels,
            zip(agents.tolist(), lines.tolist(), strict=True),
        )
        return self.matching(Stated(labels[u], labels[v], line) for (u, v), line in pairs)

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
            self._retyped.report()
        return matching

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self.instance.names.labels)

    @cached_property
    def _retyped(self) -> Retyped:
        return Retyped(self.instance.names, self._speller)

    def _build(self, pairs: Sequence[Stated]) -> Matching:
        rows, off_list = self._exact_ends(pairs), list[str]()
        for position in np.flatnonzero(rows.min(axis=1) == _NOT_EXACT).tolist():
            try:
                rows[position] = self._ends_on_list(pairs[position], off_list)
            except InputError as error:
                raise InputError(error.cause, line=pairs[position].line) from None
        # Two fillers, or a pair that was left out, state nothing.
        (kept,) = (rows.max(axis=1) != SINGLE).nonzero()
        try:
            matching = Matching.from_index_pairs(self.instance, rows[kept])
        except InputError as error:
            if error.item is None:
                raise
            hint = self._unlisted_hint * (
                "list" in error.cause and self._is_off_list(*rows[kept[error.item]].tolist())
            )
            raise InputError(error.cause + hint, line=pairs[kept[error.item]].line) from None
        if off_list:
            amount = counted(len(off_list), "pair")
            warn(f"left out {amount} with a partner who is not listed: {listing(off_list, most=3)}")
        return matching

    def _exact_ends(self, pairs: Sequence[Stated]) -> Ints:
        """Per pair its two agents, as far as their names alone settle them."""
        if self._aliases or self._unlisted_are_single:
            return np.full((len(pairs), 2), _NOT_EXACT)
        names = [name for pair in pairs for name in pair[:2]]
        if set(map(type, names)) == {str} and self.instance.names.are_text:
            exact = positions_among(cast("list[str]", names), self.instance.names.labels)
            return np.where(exact < 0, _NOT_EXACT, exact).reshape(-1, 2)
        agents = (_NOT_EXACT if v is None else v for v in map(self.instance.names.find, names))
        return np.fromiter(agents, np.int64).reshape(-1, 2)

    @property
    def _unlisted_hint(self) -> str:
        return (
            "; to count someone placed outside their list as single, use --unlisted single"
            * self._typed
        )

    def _ends_on_list(self, pair: Stated, off_list: list[str]) -> tuple[int, int]:
        """The two agents of a pair. Under --unlisted single, one outside the lists is nobody."""
        try:
            ends = self.ends(pair.first, pair.second)
            if not (self._unlisted_are_single and self._is_off_list(*ends)):
                return ends
            person = min(ends, key=lambda agent: (not self._has_one_seat(agent), agent != ends[0]))
        except _UnknownAgentError as error:
            # A stranger beside a person is a place outside the list. Beside an item it is a slip.
            is_first = error.name is pair.first
            found = self.candidates(str(pair.second if is_first else pair.first))[:1]
            if not found or not self._has_one_seat(found[0]) or (is_first and not self._is_split):
                raise
            person = found[0]
            if not self._unlisted_are_single:
                fault = f"{self.instance.names.quoted(person)} does not list {quote(error.name)}"
                raise InputError(f"{fault}: {error.cause}{self._unlisted_hint}") from None
        off_list.append(f"{quote(pair.first)} with {quote(pair.second)}")
        return (person if self._has_one_seat(person) else SINGLE), SINGLE

    @property
    def _is_split(self) -> bool:
        """Whether it is clear who is placed and who is the place."""
        return self.instance.one_sided or self.instance.has_quotas

    def _has_one_seat(self, agent: int) -> bool:
        return bool(agent < self.instance.voters and self.instance.capacities[agent] == 1)

    def _is_off_list(self, one: int, other: int) -> bool:
        """Whether only the lists keep the two from being a pair."""
        voters = self.instance.voters
        if SINGLE in (one, other) or one == other:
            return False
        if self.instance.one_sided and (one < voters) == (other < voters):
            return False
        return not self.lists(one, other)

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
            if found := self._retyped.find(name, noted=True):
                return found
            if (agent := self._speller.find(name)) is not None:
                return [agent]
            if found := self._aliases.get(tidy(name), []):
                return found
            if means_nobody(name):
                return [SINGLE]
        # Suggestions are slow, and under the flag most strangers are no error.
        hint = "" if self._unlisted_are_single else did_you_mean(name, self.instance.names.labels)
        error = _UnknownAgentError(f"unknown agent {quote(name)}{hint}")
        error.name = name
        raise error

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
        if self._unlisted_are_single or lowest is None or ("0" in named) == (lowest == 0):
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
