"""The `@PartitionA ... @End` files of GraphMatching and its relatives."""

from __future__ import annotations

import re
from collections.abc import Iterator

from certify.errors import InputError, did_you_mean, quote
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Draft, Row
from certify.formats.assembly.items import capacity_of
from certify.formats.native.documents import GROUP_LIMITS
from certify.formats.text.source import Source
from certify.formats.text.spelling import Speller, tidy
from certify.formats.text.tokens import ranked_names

_SECTIONS = ("@PartitionA", "@PartitionB", "@PreferenceListsA", "@PreferenceListsB")
_VERTEX = re.compile(r"([^\s,;:()]+)\s*+(?:\(([^()]*+)\))?|[^\s,;]")

# The text of a section without comments, and the line on which it starts.
Section = tuple[str, int]


def graphmatching_draft(source: Source) -> Draft:
    sections = _sections("\n".join(line.partition("#")[0] for line in source.lines))
    first, second = (
        _side(sections[f"@Partition{side}"], sections[f"@PreferenceLists{side}"]) for side in "AB"
    )
    return two_sides(first, second)


def _sections(text: str) -> dict[str, Section]:
    sections: dict[str, Section] = {}
    line, current = 1, None
    for position, part in enumerate(re.split(r"(@\w+)", text)):
        if position % 2 == 0 and current:
            sections[current] = part, line
        elif position % 2 == 0 and part.strip():
            line += _leading_lines(part)
            raise InputError(f"{quote(part.strip())} stands outside every section", line=line)
        elif position % 2 and current and part == "@End":
            current = None
        elif position % 2 and (current or part not in _SECTIONS or part in sections):
            if re.search("(?i)class|group", part):
                raise InputError(f"{quote(part)}: {GROUP_LIMITS}", line=line)
            expected = "@End" if current else "a new section"
            raise InputError(f"expected {expected}, but found {quote(part)}", line=line)
        elif position % 2:
            current = part
        line += part.count("\n")
    if current:
        raise InputError(f"{current} has no @End", line=sections[current][1])
    for name in _SECTIONS:
        if name not in sections:
            raise InputError(f"has no section {name}")
    return sections


def _side(partition: Section, lists: Section) -> Draft:
    rows = list(_vertices(*partition))
    names = [row.owner for row in rows]
    index, speller = {name: place for place, name in enumerate(names)}, Speller(names)
    seen = set()
    text, next_line = lists
    for statement in text.split(";"):
        line, next_line = next_line + _leading_lines(statement), next_line + statement.count("\n")
        if not statement.strip():
            continue
        owner, colon, choices = statement.partition(":")
        if not colon or ":" in choices:
            raise InputError("expected 'name : choices ;' with its semicolon", line=line)
        owner = tidy(owner)
        place = index[owner] if owner in index else speller.find(owner)
        if place is None:
            hint = did_you_mean(owner, names)
            raise InputError(f"{quote(owner)} is not in this partition{hint}", line=line)
        if place in seen:
            raise InputError(f"the list of {quote(owner)} is defined twice", line=line)
        seen.add(place)
        entries, ranks = ranked_names(choices, line)
        rows[place] = rows[place]._replace(entries=entries, ranks=ranks, line=line)
    speller.report()
    return Draft(rows)


def _vertices(text: str, line: int) -> Iterator[Row]:
    position = 0
    for found in _VERTEX.finditer(text):
        line += text.count("\n", position, found.start())
        position = found.start()
        quotas = ["1"] if found[2] is None else found[2].split(",")
        if found[1] is None or len(quotas) > 2:
            raise InputError(
                f"expected 'name', 'name (upper)' or 'name (lower, upper)'; got {quote(found[0])}",
                line=line,
            )
        *lower, upper = (capacity_of(tidy(quota), line) for quota in quotas)
        yield Row(tidy(found[1]), [], None, line, upper, sum(lower))


def _leading_lines(text: str) -> int:
    return text.count("\n", 0, len(text) - len(text.lstrip()))
