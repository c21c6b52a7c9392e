"""Where no list of items exists, a second spelling of an item is an item of its own."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np

from certify.errors import listing, quote
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.splitting import texts_of
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, fold_all, without_accents
from certify.model.arrays import Ints, row_of

# More names than these were not typed by hand, and many of them look alike.
_MOST_TYPED = 20_000
_MOST_COMPARED = 20
_PLACE = re.compile(r"^\d{1,2}[.):] |(?: ?\(\d{1,2}\)|: ?\d{1,2})$")
_JOINT = re.compile(r"[/()]| (?:or|and|[-+&]) ")


def warn_of_look_alikes(rows: Rows, items: Ints, declared: Collection[str], is_typed: bool) -> None:
    """`items` are codes. `declared` are those that a file of capacities spells out."""
    if len(items) > _MOST_TYPED:
        return
    names = texts_of(items, rows.words)
    counts = np.bincount(rows.entries, minlength=len(rows.words))[items]
    uses = dict(zip(names, counts.tolist(), strict=True))
    alike = list(_one_slip_apart(uses))
    if is_typed and len(rows) <= _MOST_TYPED:
        codes, sure = dict(zip(names, items.tolist(), strict=True)), set(declared)
        variants = (pair for pair in _variants(uses) if not sure.issuperset(pair))
        for one, other in islice(variants, _MOST_COMPARED):
            if not _share_a_list(rows, codes[one], codes[other]):
                alike.append((one, other))
        _warn_of_references([name for name in names if uses[name] == 1 and name not in sure], rows)
    if pairs := dict.fromkeys(f"{quote(one)} and {quote(other)}" for one, other in alike):
        warn(f"these items are spelt alike but read as different: {listing([*pairs], most=3)}")


def _one_slip_apart(uses: dict[str, int]) -> Iterator[tuple[str, str]]:
    first_with: dict[str, str] = {}
    for name in uses:
        text = fold(name).strip(".!?'\" ")
        # Dropping one inner letter of a long word makes two names meet that are one slip apart.
        words = re.finditer(r"[^\W\d_]{5,}", text[:60])
        cuts = [cut for word in words for cut in range(word.start() + 1, word.end() - 1)]
        for key in (text, *(text[:cut] + text[cut + 1 :] for cut in cuts)):
            other = first_with.setdefault(key, name)
            if other != name and min(uses[other], uses[name]) == 1 and len(key) > 1:
                yield other, name


def _variants(uses: dict[str, int]) -> Iterator[tuple[str, str]]:
    """Pairs such as 'Lab 1' and 'Lab01', or 'Oak' and a rare 'Oak (please)' or 'Oak or Elm'."""
    first_with: dict[str, str] = {}
    for name in uses:
        other = first_with.setdefault(_skeleton(name), name)
        if fold(other) != fold(name):
            yield other, name
    for name in filter(_JOINT.search, uses):
        for part in filter(str.strip, _JOINT.split(name)):
            other = first_with.get(_skeleton(part), name)
            if other != name and min(uses[other], uses[name]) == 1:
                yield other, name


def _skeleton(name: str) -> str:
    """A name without accents, blanks, hyphens, leading zeros, or a place in a list."""
    text = _PLACE.sub("", without_accents(fold(name))).replace("&", "and")
    text = re.sub(r"(?<![\d.])0+(?=\d)", "", text)
    return re.sub(r"(?<=\D)[-_. ]+(?=\w)|(?<=\d)[-_ ]+(?=[^\W\d])", "", text)


def _share_a_list(rows: Rows, *codes: int) -> bool:
    """Whoever lists both tells them apart."""
    ours, theirs = (row_of(rows.indptr, np.flatnonzero(rows.entries == code)) for code in codes)
    return bool(np.isin(ours, theirs).any())


def _warn_of_references(names: list[str], rows: Rows) -> None:
    """'Same as Ann' is about a voter."""
    phrases = [name for name in names if name.count(" ") > 1]
    voters = {v for v in fold_all(rows.names) if len(v) > 2 and v[0].isalpha()} if phrases else ()
    for phrase in phrases:
        words = fold(phrase).split()
        if any(" ".join(words[-size:]) in voters for size in range(1, min(len(words) - 1, 4))):
            warn(
                f"{quote(phrase)} is read as an item, but ends with a voter's name; if it stands "
                "for their choices, write those out"
            )
            return
