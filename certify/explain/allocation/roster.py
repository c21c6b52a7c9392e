"""A matching as people and places: who got what, and which choice that was."""

from __future__ import annotations

import re
from functools import cached_property
from typing import NamedTuple

import numpy as np

from certify.finding.parts import component_labels
from certify.model.arrays import Flags, Ints
from certify.model.instance import Instance
from certify.model.matching import SINGLE, Matching

# In the place of the number of a choice.
UNRANKED = 0


class Placement(NamedTuple):
    person: int
    # SINGLE and None for someone who got nothing.
    got: int
    choice: int | None


class Demand(NamedTuple):
    place: int
    seats: int
    minimum: int
    members: list[int]
    first_choice_of: int
    listed_by: int


class Roster:
    """Where nobody has a quota, as among roommates, everyone is a person and none a place.

    With `unranked_last`, a tie at the end of a list holds those that its owner did not rank.
    """

    def __init__(self, matching: Matching, unranked_last: bool = False) -> None:
        self.matching, self.instance = matching, matching.instance
        self.unranked_last = unranked_last
        self._owners = np.arange(len(self.instance)).repeat(np.diff(self.instance.indptr))
        self.is_place = _places(self.instance, self._owners)
        self.has_places = bool(self.is_place.any())
        self.people: list[int] = np.flatnonzero(~self.is_place).tolist()
        # What a person gets.
        self.noun = "place" if self.has_places else "partner"

    @cached_property
    def choices(self) -> Ints:
        """Per arc, which choice it is, from 1, in the list as given. Ties share a number."""
        instance, stated = self.instance, self.instance.stated_ranks
        choices: Ints = (instance.ranks if stated is None else stated[0]) + 1
        if self.unranked_last:
            is_last = choices == choices[instance.indptr[self._owners + 1] - 1]
            tied = np.bincount(self._owners[is_last], minlength=len(instance)) > 1
            choices[is_last & tied[self._owners]] = UNRANKED
        return choices

    def choice_of(self, agent: int, other: int) -> int | None:
        """None if `other` is not on the list."""
        arcs = slice(*self.instance.indptr[agent : agent + 2])
        found = self.choices[arcs][self.instance.neighbours[arcs] == other]
        return int(found[0]) if len(found) else None

    @cached_property
    def refusals(self) -> dict[int, dict[int, int]]:
        """By agent, those on its list who did not list it, and which choice each is."""
        found: dict[int, dict[int, int]] = {}
        if stated := self.instance.stated_ranks:
            for owner, entry, rank in np.column_stack([self.instance.dropped, stated[1]]).tolist():
                found.setdefault(owner, {})[entry] = rank + 1
        return found

    def ranked_by(self, agent: int) -> list[int]:
        arcs = slice(*self.instance.indptr[agent : agent + 2])
        ranked: list[int] = self.instance.neighbours[arcs][self.choices[arcs] != UNRANKED].tolist()
        return ranked

    @cached_property
    def placements(self) -> dict[int, list[Placement]]:
        """For each person, in the order of the file, what it got, best first. Never empty."""
        found: dict[int, list[Placement]] = {person: [] for person in self.people}
        columns = self._owners, self.instance.neighbours, self.choices
        for row in zip(*(column[self._held].tolist() for column in columns), strict=True):
            found[row[0]].append(Placement(*row))
        return {person: own or [Placement(person, SINGLE, None)] for person, own in found.items()}

    @cached_property
    def unplaced(self) -> list[int]:
        return [person for person, own in self.placements.items() if own[0].got == SINGLE]

    @property
    def placed(self) -> int:
        return len(self.people) - len(self.unplaced)

    @property
    def seats(self) -> int:
        return int(self.instance.capacities[self.is_place].sum())

    @property
    def free_seats(self) -> int:
        return self.seats - len(self.matching) if self.has_places else 0

    def tally(self, most: int) -> dict[str, int]:
        """How often each choice was given, up to the `most`-th, and how many got nothing."""
        longest = int(self.choices[~self.is_place[self._owners]].max(initial=0))
        unranked, *counts = np.bincount(self.choices[self._held], minlength=longest + 1).tolist()
        tally = {choice_name(choice): count for choice, count in enumerate(counts[:most], 1)}
        if counts[most:]:
            tally["a later choice"] = sum(counts[most:])
        if self.unranked_last:
            tally[choice_name(UNRANKED)] = unranked
        return tally | {f"no {self.noun}": len(self.unplaced)}

    @cached_property
    def demand(self) -> list[Demand]:
        """The places, in the order of their names."""
        instance = self.instance
        members: dict[int, list[int]] = {v: [] for v in np.flatnonzero(self.is_place).tolist()}
        for own in self.placements.values():
            for person, got, _ in own:
                if got in members:
                    members[got].append(person)
        first, listed = (
            np.bincount(instance.neighbours[wanted], minlength=len(instance)).tolist()
            for wanted in (self.choices == 1, self.choices != UNRANKED)
        )
        for refused in self.refusals.values():
            for place, choice in refused.items():
                first[place] += choice == 1
                listed[place] += 1
        seats, least = instance.capacities.tolist(), instance.lower_quotas.tolist()
        return [
            Demand(v, seats[v], least[v], members[v], first[v], listed[v])
            for v in self.by_name(list(members))
        ]

    def by_name(self, agents: list[int]) -> list[int]:
        """Sorted so that 'Project 9' comes before 'Project 10'."""
        labels = self.instance.names.labels

        def key(agent: int) -> str:
            return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), labels[agent].casefold())

        return sorted(agents, key=key)

    @cached_property
    def _held(self) -> Ints:
        arcs = self.matching.arcs
        held: Ints = arcs[~self.is_place[self._owners[arcs]]]
        return held


def choice_name(choice: int) -> str:
    if choice == UNRANKED:
        return "not ranked"
    ending = "th" if choice % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(choice % 10)
    return f"{choice}{ending or 'th'} choice"


def _places(instance: Instance, owners: Ints) -> Flags:
    """The items; or, where both sides vote, the side whose agents have more seats."""
    if instance.one_sided or not instance.has_quotas or instance.sides is None:
        return np.arange(len(instance)) >= instance.voters
    capacities, second = instance.capacities, instance.sides == 1
    # Only a place would be closed, with no seat at all, so that counts like several seats.
    sizes = np.where(capacities == 0, 2, capacities)
    (linked,) = np.diff(instance.indptr).nonzero()
    if not len(linked):
        return np.asarray(sizes > 1)

    def surplus_of_second(values: Ints, groups: Ints) -> Ints:
        totals, heads = np.zeros((2, 2, len(instance)), np.int64)
        cells = 1 * second[linked], groups[linked]
        np.add.at(totals, cells, values[linked])
        np.add.at(heads, cells, 1)
        surplus: Ints = (totals[1] * heads[0] - totals[0] * heads[1])[groups]
        return surplus

    # A part with one seat for everyone follows the whole, as files list one side after the other.
    in_part = surplus_of_second(sizes, component_labels(len(instance), owners, instance.neighbours))
    overall = surplus_of_second(sizes + instance.lower_quotas, np.zeros(len(instance), np.int64))
    is_place: Flags = second == (np.where(in_part == 0, overall, in_part) >= 0)
    # For the same reason an agent without a list is like those before and after it, if they agree.
    (alone,) = (np.diff(instance.indptr) == 0).nonzero()
    before, after = (
        is_place[linked.take(linked.searchsorted(alone) - step, mode="clip")] for step in (1, 0)
    )
    in_blocks = np.count_nonzero(np.diff(is_place[linked])) == 1
    is_place[alone] = np.where((before == after) & in_blocks, before, sizes[alone] > 1)
    return is_place
