"""What people put into a cell that they have no choice for."""

from __future__ import annotations

from collections import Counter

import numpy as np

from certify.errors import listing, quote
from certify.formats.assembly.draft import Draft
from certify.formats.assembly.rows import Rows
from certify.formats.bulk.splitting import texts_of
from certify.formats.options import Reading
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, is_filler, is_nobody, may_be_filler
from certify.model.arrays import row_of

_MOST_PHRASES = 1000
_MOST_NUMBERED_ITEMS = 50


def fillers_among(names: list[str], draft: Draft, reading: Reading) -> set[str]:
    """Those of these entries that name nobody, unless an agent or a declared item is called so."""
    if draft.exact:
        return set()
    fillers = set(filter(is_nobody, names))
    if reading.fillers is not None:
        named = {fold(reading.fillers), *map(fold, reading.fillers.split(","))}
        return fillers | {name for name in names if fold(name) in named}
    if draft.from_form:
        fillers.update(name for name in names if is_filler(name) and name != "0")
        if "0" in names and reading.zero != "listed" and _only_pads("0", draft, fillers):
            fillers.add("0")
    return fillers


def warn_of_unknown_fillers(names: list[str], draft: Draft, fillers: set[str]) -> None:
    """An entry that only ends lists is suspect if it sounds like a refusal, or if several people
    give it twice, which is hardly a slip."""
    rows = Rows.of(draft.rows)
    last = rows.indptr[1:][rows.lengths > 1] - 1
    ends = rows.entries[last][rows.entries[last] == rows.entries[last - 1]]
    doubled = Counter(texts_of(ends, rows.words))
    odd = [name for name, count in doubled.most_common(3) if count > 1 and name not in fillers]
    odd += [n for n in names[:_MOST_PHRASES] if n not in fillers and may_be_filler(n)][:3]
    # Surveys write 99 for no answer, which stands out among a few small numbers.
    few = names if len(names) < _MOST_NUMBERED_ITEMS else []
    odd += [
        code
        for code in ("99", "999")
        if code in few and all(len(n) < len(code) for n in few if n != code)
    ]
    suspects = [quote(name) for name in dict.fromkeys(odd) if _only_pads(name, draft, fillers)]
    if suspects:
        warn(
            f"{listing(suspects)} only ends lists, yet is read as an item; if it means no choice, "
            f"use --fillers {suspects[0]}"
        )


def _only_pads(name: str, draft: Draft, fillers: set[str]) -> bool:
    """Whether no real choice ever follows `name`, and it is nobody's only entry."""
    rows, padding = Rows.of(draft.rows), {name, *fillers}
    code = rows.words.index(name)
    is_padding = np.array([word in padding for word in rows.words])[rows.entries]
    # Per entry, how many real choices stand up to it in all lists.
    real = (~is_padding).cumsum(dtype=np.int32)
    (places,) = (rows.entries == code).nonzero()
    lists = row_of(rows.indptr, places)
    is_followed = real[rows.indptr[lists + 1] - 1] > real[places]
    return not (is_followed.any() or (rows.lengths[lists] == 1).any() or code in rows.owners)
