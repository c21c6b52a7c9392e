"""Instances and matchings in the formats of GraphMatching and algmatch."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, listing, quote
from certify.formats.assembly.draft import AliasedInstance
from certify.formats.native.writing import list_texts
from certify.formats.text.source import warn
from certify.model.arrays import Ints
from certify.model.instance import Instance
from certify.model.matching import Matching

FOREIGN_FORMATS = ("graphmatching", "algmatch", "algmatch-hr")
# What both GraphMatching and graph-matching/core take as a name.
_WORD = re.compile("[A-Za-z0-9]+")


class Foreign(NamedTuple):
    text: str
    # Per agent of the instance: what it is called when the text is read back, such as r1 or h2.
    names: list[str]
    # Each agent that lost its name, as a phrase.
    renamed: list[str]
    # The agents of the first side, or None for roommates.
    first_side: list[int] | None

    def announced(self) -> str:
        if self.renamed:
            warn(f"this format needs other names: {listing(self.renamed, most=3)}")
        return self.text


def foreign_instance(instance: Instance, format: str) -> Foreign:
    """`instance` as a file of that program. An InputError says what the format cannot hold.

    "algmatch" is its layout for roommates or marriage, or for hospitals if there are capacities.
    """
    if instance.one_sided:
        raise InputError(f"--to {format} cannot hold a market in which the items do not vote")
    sides = _sides(instance)
    if sides is None and format != "algmatch":
        raise InputError(f"--to {format} needs two sides, but these agents are roommates")
    if sides is None:
        names = _numbers([np.arange(len(instance))], "", instance)
        text = "".join(
            f"{owner} {text}".rstrip() + "\n" for owner, text in _lists(instance, names, " ")
        )
    elif format == "graphmatching":
        names = list(instance.names.labels)
        if not all(map(_WORD.fullmatch, names)):
            names = _numbers(sides, "ab", instance)
        text = _graphmatching(instance, sides, names)
    else:
        has_seats = format == "algmatch-hr" or instance.has_quotas
        names = _numbers(sides, "rh" if has_seats else "mw", instance)
        text = _algmatch(instance, sides, [name[1:] for name in names], has_seats)
    labels = instance.names.labels
    renamed = [
        f"{quote(old)} is {new}" for old, new in zip(labels, names, strict=True) if old != new
    ]
    return Foreign(text, names, renamed, None if sides is None else sides[0].tolist())


def foreign_matching(matching: Matching, format: str) -> str:
    """GraphMatching's lines `a,b,rank`, or for algmatch a pair on each line, in the new names."""
    instance = matching.instance
    _, names, _, first_side = foreign_instance(instance, format)
    first, lines = set(first_side or ()), []
    for pair in matching.index_pairs.tolist():
        one, other = pair[::-1] if pair[1] in first else pair
        if format == "graphmatching":
            arcs = slice(instance.indptr[one], instance.indptr[one + 1])
            (rank,) = instance.ranks[arcs][instance.neighbours[arcs] == other]
            lines.append(f"{names[one]},{names[other]},{rank + 1}\n")
        else:
            lines.append(f"{names[one]} {names[other]}\n")
    return "".join(lines)


def _sides(instance: Instance) -> list[Ints] | None:
    """The agents of each side. Those with quotas are on the second, as far as that can be."""
    if instance.sides is None:
        return None
    second = instance.sides == 1
    # Each connected part can swap its sides on its own.
    parts = _components(instance)
    if isinstance(instance, AliasedInstance) and instance.first_side:
        second = np.arange(len(instance)) >= instance.first_side
    has_quota = (instance.capacities != 1) | (instance.lower_quotas > 0)
    swapped = np.setdiff1d(parts[has_quota & ~second], parts[has_quota & second])
    second ^= np.isin(parts, swapped)
    return [np.flatnonzero(~second), np.flatnonzero(second)]


def _components(instance: Instance) -> Ints:
    """Per agent, the first agent of its connected part."""
    bounds, neighbours = instance.indptr.tolist(), instance.neighbours.tolist()
    parts = [-1] * len(instance)
    for root in range(len(instance)):
        waiting = [root]
        while waiting:
            if parts[agent := waiting.pop()] < 0:
                parts[agent] = root
                waiting += neighbours[bounds[agent] : bounds[agent + 1]]
    return np.array(parts, np.int64)


def _numbers(sides: list[Ints], letters: str, instance: Instance) -> list[str]:
    """Each side is numbered from 1. Names that are those numbers already keep them."""
    names = [""] * len(instance)
    for position, side in enumerate(sides):
        agents, wanted = side.tolist(), [str(k + 1) for k in range(len(side))]
        own = [re.sub("^[a-z]", "", instance.names.labels[agent]) for agent in agents]
        for agent, number in zip(agents, own if set(own) == set(wanted) else wanted, strict=True):
            names[agent] = letters[position : position + 1] + number
    return names


def _lists(instance: Instance, names: list[str], separator: str) -> list[tuple[str, str]]:
    return [row for block in list_texts(instance, names, separator, "({})".format) for row in block]


def _graphmatching(instance: Instance, sides: list[Ints], names: list[str]) -> str:
    def vertex(agent: int) -> str:
        lower, upper = instance.lower_quotas[agent], instance.capacities[agent]
        return names[agent] + (f" ({lower}, {upper})" if lower else f" ({upper})" * int(upper != 1))

    lists, sections = _lists(instance, names, ", "), []
    for letter, side in zip("AB", sides, strict=True):
        sections.append(f"@Partition{letter}\n{', '.join(map(vertex, side))} ;\n@End\n")
    for letter, side in zip("AB", sides, strict=True):
        rows = "".join("{} : {} ;\n".format(*lists[agent]) for agent in side if lists[agent][1])
        sections.append(f"@PreferenceLists{letter}\n{rows}@End\n")
    return "\n".join(sections)


def _algmatch(instance: Instance, sides: list[Ints], numbers: list[str], has_seats: bool) -> str:
    quoted = instance.names.quoted
    for agent in np.flatnonzero(instance.lower_quotas)[:1].tolist():
        raise InputError(f"algmatch's format has no lower quotas, but {quoted(agent)} has one")
    for agent in sides[0][instance.capacities[sides[0]] != 1][:1].tolist():
        raise InputError(
            f"algmatch's format has capacities on one side only, but {quoted(agent)} and the "
            "other side both have them"
        )
    lists, lines = _lists(instance, numbers, " "), [f"{len(sides[0])} {len(sides[1])}"]
    for position, side in enumerate(sides):
        for agent in sorted(side.tolist(), key=lambda agent: int(numbers[agent])):
            seats = f" {instance.capacities[agent]}" * (has_seats and position == 1)
            lines.append(f"{numbers[agent]}{seats} {lists[agent][1]}".rstrip())
    return "\n".join([*lines, ""])
