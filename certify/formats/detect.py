"""Which readings a file allows, judged by its safe signs. The readers are loaded on demand."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from certify.errors import InputError
from certify.formats.assembly.assemble import two_sides
from certify.formats.assembly.draft import Candidate, Context, Draft
from certify.formats.native.lists import directive, native_candidates
from certify.formats.options import AUTO, LONG_FORMATS, PER_SIDE, TABLE_FORMATS, Reading, flag
from certify.formats.text.printed_arrays import printed_rows
from certify.formats.text.source import Source
from certify.formats.text.tokens import QUOTED

_PREFLIB_SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat", ".wmd")
_SAMPLE_LINES = 50
# The flags in which the files of two sides must agree.
_SHARED = ("format", "by", "count_from", "zero", "groups")
# The headings give these away, so the other side's file may well have another format.
_HEADED = ("choices", *LONG_FORMATS)


def candidates(
    source: Source, other: Source | None, reading: Reading, capacities: Source | None = None
) -> list[Candidate]:
    """The readings that the flags allow, the most likely first. There is at least one."""
    if other is None:
        return _allowed(source, Context(reading, capacities=capacities))
    contexts = Context(reading, other), Context(reading.of_second_side(), source, second=True)
    firsts, seconds = _of_each_side((source, other), contexts)
    both = [(first, second) for first in firsts for second in seconds]
    agreeing = [
        (first, second)
        for first, second in both
        if all(first.flags.get(key) == second.flags.get(key) for key in _shared(first, second))
    ]
    return [_joined(first, second, other) for first, second in agreeing or both]


def _of_each_side(sources: Sequence[Source], contexts: Sequence[Context]) -> list[list[Candidate]]:
    """--format may be meant for one file alone, if the other's headings say what that holds."""
    found, errors = [], []
    for source, context in zip(sources, contexts, strict=True):
        try:
            found.append(_allowed(source, context))
        except InputError as error:
            errors.append(error)
            if context.reading.format is None or len(errors) > 1:
                raise errors[0] from None
            unasked = context._replace(reading=replace(context.reading, format=None))
            found.append(_allowed(source, unasked))
    return found


def marked_format(suffix: str, head: str) -> str | None:
    """The format that the name or the beginning of a file gives away."""
    if suffix in _PREFLIB_SUFFIXES or re.search(r"(?m)^# ?(DATA TYPE|NUMBER ALTERNATIVES):", head):
        return "preflib"
    if re.search(r"(?m)^[ \t]*@(Partition|PreferenceLists)[AB]\b", head):
        return "graphmatching"
    return "mapel" if suffix == ".ri" else None


def _allowed(source: Source, context: Context) -> list[Candidate]:
    reading = context.reading
    if reading.format in TABLE_FORMATS:
        reading = replace(reading, format=None)
    with source.blamed():
        found = list(_of_file(source, context))
        for option in ("format", "by", "count_from", "zero", "groups", "separator"):
            wanted = getattr(reading, option)
            default = "rows" if option == "by" else wanted
            if wanted is not None:
                found = [c for c in found if c.flags.get(option, default) in (wanted, None)]
            if not found:
                asked = f"{flag(option)} {wanted}" if wanted is not None else "any known format"
                raise InputError(f"does not have the layout of {asked}")
    return found


def _of_file(source: Source, context: Context) -> Iterator[Candidate]:
    chosen = context.reading.format
    name = None if source.is_workbook else _text_format(source, chosen)
    if name == "native":
        yield from native_candidates(source, context)
    elif name == "json":
        from certify.formats.native.documents import json_draft

        yield Candidate("JSON", {"format": name}, partial(json_draft, source))
    elif name == "graphmatching":
        from certify.formats.other_tools.graphmatching import graphmatching_draft

        yield Candidate("GraphMatching", {"format": name}, partial(graphmatching_draft, source))
    elif name == "preflib":
        from certify.formats.other_tools.preflib import preflib_draft

        yield Candidate("PrefLib", {"format": name}, partial(preflib_draft, source))
    elif name == "mapel":
        from certify.formats.other_tools.preflib import mapel_draft

        yield Candidate("mapel", {"format": name}, partial(mapel_draft, source))
    else:
        from certify.formats.spreadsheets.layouts import layout_candidates

        yield from layout_candidates(source, context)


def _text_format(source: Source, chosen: str | None) -> str | None:
    """The format, or None for rows of cells, whose layout takes a closer look."""
    sample = [text for _, text in islice(source.content(), _SAMPLE_LINES)]
    if not sample and source.suffix[1:] in TABLE_FORMATS and chosen in (None, "lists"):
        return None  # the names may start with '#'
    if not sample:
        raise InputError("is empty: it holds no agent")
    if chosen is not None:
        return chosen if chosen in ("native", "json", "graphmatching", "preflib", "mapel") else None
    if marked := marked_format(
        source.suffix, "\n".join([*source.head.split("\n")[:200], *sample[:1]])
    ):
        return marked
    start = next((text for text in sample if not text.startswith("//")), " ")
    if printed_rows(source) is not None:
        return None
    # A line such as {2,3} is a tie.
    if start[0] in "{[" and (source.suffix == ".json" or re.match(r"\D*$|.*:|\[", start)):
        return "json"
    if _has_owner_colons(sample, source.suffix):
        return "native"
    if re.fullmatch("[0-9]+", sample[0]):
        from certify.formats.other_tools.preflib import numbered_format

        return numbered_format(source)
    return None


def _has_owner_colons(sample: list[str], suffix: str) -> bool:
    if directive(sample[0]):
        return True
    # Two counts, or Glasgow's three lines, announce two sides that are numbered alike.
    if re.match(r"[0-9]+[ \t]+[0-9]+\n|0\n[0-9]+\n[0-9]+\n", "\n".join(sample[:4])):
        return False
    stops = ",;\t" if suffix[1:] in TABLE_FORMATS else ";\t"
    time_stamp = r'"?\d+[-/.]\d+[-/.]\d+[ T,]+\d+:\d\d'
    owner = re.compile(rf'(?!{time_stamp})(?:{QUOTED}|[^:"#{stops}]*+)\s*:')
    lines = [text for text in sample if not text.isdigit()]
    if lines and re.search(",", lines[0]) and not owner.match(lines[0]):
        return False  # the header of a table with times in it
    if lines and owner.match(lines[0]) and suffix[1:] not in TABLE_FORMATS:
        return True
    return sum(1 for text in lines if owner.match(text)) * 2 >= max(len(lines), 1)


def _shared(first: Candidate, second: Candidate) -> list[str]:
    if any(side.flags["format"] in _HEADED and not side.doubtful for side in (first, second)):
        return ["groups"] if "groups" in first.flags and "groups" in second.flags else []
    return [key for key in _SHARED if None not in (first.flags.get(key), second.flags.get(key))]


def _joined(first: Candidate, second: Candidate, other: Source) -> Candidate:
    def draft() -> Draft:
        ours = first.draft()
        with other.blamed():
            theirs = replace(second.draft(), file=other.name)
        return two_sides(ours, theirs)

    flags = {**second.flags, **{key: v for key, v in first.flags.items() if v is not None}}
    for option in PER_SIDE:
        ours, theirs = first.flags.get(option), second.flags.get(option)
        flags[option], flags[f"other_{option}"] = ours, AUTO if theirs is None else theirs
    label = f"{first.label}, one file a side"
    return Candidate(
        label, flags, draft, first.doubtful or second.doubtful, first.firm or second.firm
    )
