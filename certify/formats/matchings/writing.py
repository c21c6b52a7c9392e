"""A matching as a table that people can read and edit, and that reads back as the same matching."""

from __future__ import annotations

import re
from collections import Counter

from certify.formats.matchings.retyped import protected
from certify.formats.text.spelling import fold, tidy
from certify.formats.workbooks.writing import Table, looks_like_formula
from certify.model.instance import Instance
from certify.model.matching import Matching


def matching_table(matching: Matching) -> Table:
    """A heading, and a row for each pair."""
    instance = matching.instance
    names = cell_names(instance)
    headings = ["Person", "Assigned to"] if instance.one_sided else ["Agent", "Partner"]
    taken = {name.casefold() for name in names}
    while not taken.isdisjoint(heading.casefold() for heading in headings):
        headings = [f"{heading} name" for heading in headings]
    return [headings, *([names[u], names[v]] for u, v in matching.index_pairs.tolist())]


def cell_names(instance: Instance) -> list[str]:
    """Per agent, the text of its cell: its name, unless a table could not give that back."""
    labels = instance.names.labels
    tidied = list(map(tidy, labels))
    uses = Counter(tidied)

    def survives(label: str, read: str) -> bool:
        if not read or not label.isprintable() or read[0] == "\\" or read.startswith("# "):
            return False
        if re.search("_x[0-9A-Fa-f]{4}_", label):  # a workbook's own escape
            return False
        if looks_like_formula(label):
            return label == read and f"'{read}" not in uses
        return label == read or (uses[read] == 1 and read[0] != "'" and fold(read) == fold(label))

    cells = []
    for label, read in zip(labels, tidied, strict=True):
        cells.append(label if survives(label, read) else protected(label))
    return cells
