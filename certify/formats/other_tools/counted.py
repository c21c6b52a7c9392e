"""Files that start with counts: Prosser's and Irving's, algmatch's and Glasgow's."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from certify.errors import InputError, quote
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Candidate, Context, Draft, Row
from certify.formats.assembly.items import capacity_of
from certify.formats.native.documents import GROUP_LIMITS
from certify.formats.options import Reading
from certify.formats.spreadsheets.lists.headerless import (
    ORDER_LABEL,
    ids_in_order,
    matrix_candidates,
    owner_first,
    without_ids,
)
from certify.formats.text.spelling import is_number, require_count, whole_number
from certify.formats.text.tables import Line, Lines


def counted_candidates(lines: list[Line], context: Context) -> tuple[list[Candidate], bool]:
    """The readings of the first line as counts, and whether it can be nothing else."""
    head, body = lines[0], lines[1:]
    filled = [line for line in body if line.cells]
    chosen = context.reading.format
    if head.cells == ["0"] and len(filled) > 1 and all(map(_is_lone_number, filled[:2])):
        glasgow = Candidate("Glasgow SMTI", {"format": "glasgow"}, partial(_glasgow, filled))
        return [glasgow], False
    if len(head.cells) == 2:
        fits = sum(int(cell[:18]) for cell in head.cells) in (len(filled), len(body))
        if not fits and ids_in_order(lines) and not (chosen or "").startswith("algmatch"):
            return [], False
        return list(_two_counts(head, body, filled, context)), False
    if ids_in_order(lines) and chosen != "prosser" and len(filled) != int(head.cells[0][:18]):
        return [], False
    # A lone number that nobody lists is hardly an agent with an empty list.
    settled = not any(head.cells[0] in line.cells[1:] for line in body)
    return list(_one_count(head, body, filled, context)), settled or ids_in_order(filled)


def refuse_groups(lines: Sequence[Line]) -> None:
    """algmatch's and Glasgow's student-project files: students, projects, and then lecturers."""
    head = lines[0]
    if len(head.cells) != 3 or not all(is_number(cell) and len(cell) < 10 for cell in head.cells):
        return
    body = Lines.of(lines)[1:].not_blank()
    students, projects, lecturers = map(int, head.cells)
    if min(students, projects, lecturers) == 0 or students + projects + lecturers != len(body):
        return
    blocks = body[:students], body[students : students + projects], body[students + projects :]
    if all(map(ids_in_order, blocks)) and all(len(line.cells) in (3, 4) for line in blocks[1]):
        raise InputError(
            f"holds students, projects and lecturers: {GROUP_LIMITS}", line=blocks[2][0].number
        )


def _one_count(
    head: Line, body: list[Line], filled: list[Line], context: Context
) -> Iterator[Candidate]:
    def with_ids() -> Draft:
        return owner_first(_exactly(filled, _counts(head)[0], head))

    def positional(start: int) -> Draft:
        return without_ids(_by_position(body, _counts(head)[0], head, start), start, context)

    named = Candidate("owner-first lists after a count", {"format": "lists"}, with_ids)
    numeric = all(is_number(cell) for line in filled[:100] for cell in line.cells)
    has_ids = ids_in_order(filled) and not context.sided
    if (has_ids or not numeric) and context.reading.format != "prosser":
        yield named
        return
    distinct = len({line.cells[0] for line in filled}) == len(filled)
    yield from [named] * distinct
    for start in _starts(filled, context):
        label = "Prosser's lists" + " counted from 0" * (start == 0)
        flags = {"format": "prosser", "count_from": start}
        yield Candidate(label, flags, partial(positional, start))
    yield from [named] * (not distinct)


def _two_counts(
    head: Line, body: list[Line], filled: list[Line], context: Context
) -> Iterator[Candidate]:
    def halves(lines: list[Line]) -> tuple[list[Line], list[Line]]:
        first, second = _counts(head)
        _exactly(lines, first + second, head)
        return lines[:first], lines[first:]

    def with_ids(read_second: Callable[[list[Line]], Draft], letters: str) -> Draft:
        first, second = halves(filled)
        return two_sides(owner_first(first), read_second(second), letters)

    def positional(start: int) -> Draft:
        first, second = halves(_by_position(body, sum(_counts(head)), head, None))
        plain = Context(Reading())
        return two_sides(without_ids(first, start, plain), without_ids(second, start, plain), "mw")

    label = "algmatch's two sides with IDs"
    yield Candidate(label, {"format": "algmatch"}, partial(with_ids, owner_first, "mw"))
    size = int(head.cells[0][:18])
    if context.reading.format == "algmatch-hr" or not _first_choices_returned(filled, size):
        label = "algmatch's residents, and hospitals with capacities"
        yield Candidate(label, {"format": "algmatch-hr"}, partial(with_ids, _with_capacities, "rh"))
    for start in _starts(filled, context):
        label = f"two sides of {ORDER_LABEL}, counted from {start}"
        flags = {"format": "sides", "count_from": start}
        yield Candidate(label, flags, partial(positional, start), doubtful=True)
    if 0 < size < len(filled) == size + int(head.cells[1][:18]):
        yield from _two_matrices(filled[:size], filled[size:], context)


def _two_matrices(first: list[Line], second: list[Line], context: Context) -> Iterator[Candidate]:
    def both(one: Candidate, other: Candidate) -> Draft:
        return two_sides(one.draft(), other.draft(), "mw")

    for one in matrix_candidates(first, context, two_sided=True):
        for other in matrix_candidates(second, context, two_sided=True):
            if one.flags == other.flags:
                yield one._replace(
                    label=f"two sides, each {one.label}", draft=partial(both, one, other)
                )


def _first_choices_returned(lines: list[Line], size: int) -> bool:
    """Whether each second-side line goes on with an agent that lists it, as no capacity would."""
    listed = {(line.cells[0], entry) for line in lines[:size] for entry in line.cells[1:]}
    second = lines[size:]
    return len(second) > 1 and all(
        (line.cell(1), line.cells[0]) in listed and line.cell(1) not in line.cells[2:]
        for line in second
    )


def _glasgow(lines: list[Line]) -> Draft:
    (first,), (second,) = _counts(lines[0]), _counts(lines[1])
    body = _exactly(lines[2:], first + second, lines[0])
    return two_sides(owner_first(body[:first]), _with_capacities(body[first:]), "mw")


def _with_capacities(lines: list[Line]) -> Draft:
    rows = []
    for row in owner_first(lines).rows:
        if not row.entries or (row.ranks and row.ranks[1:2] == row.ranks[:1]):
            raise InputError(f"{quote(row.owner)} has no capacity before its list", line=row.line)
        seats = capacity_of(row.entries[0], row.line)
        rows.append(Row(row.owner, row.entries[1:], row.ranks and row.ranks[1:], row.line, seats))
    return Draft(rows)


def _starts(lines: list[Line], context: Context) -> list[int]:
    if context.reading.count_from is not None:
        return [context.reading.count_from]
    if any("0" in line.cells for line in lines):
        return [0]
    return [1] if context.one_sided else [1, 0]


def _is_lone_number(line: Line) -> bool:
    return len(line.cells) == 1 and is_number(line.cells[0])


def _counts(line: Line) -> list[int]:
    counts = [whole_number(cell, "the number of agents", line.number) for cell in line.cells]
    require_count(sum(counts), line.number)
    return counts


def _exactly(lines: list[Line], count: int, head: Line) -> list[Line]:
    if len(lines) != count:
        raise InputError(f"announces {count:,} lists, but has {len(lines):,}", line=head.number)
    return lines


def _by_position(body: list[Line], count: int, head: Line, start: int | None) -> list[Line]:
    """One line per agent. A blank line is an empty list, unless the count leaves no room for it."""
    filled = [line for line in body if line.cells]
    if len(filled) == count:
        return filled
    missing = count - len(body)
    # Editors strip blank lines from the end. If someone lists those agents, more was lost.
    if start is not None and 0 < missing <= len(body):
        absent = set(map(str, range(start + len(body), start + count)))
        if all(absent.isdisjoint(line.cells) for line in body):
            return body + [Line(body[-1].number, [])] * missing
    return _exactly(body, count, head)
