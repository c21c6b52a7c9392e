"""Write a certificate as JSON text.

A large one has a million entries. Joining ready-made pieces of text is several times faster than
building a dict and a list for each and handing those to `json`.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from certify.arrays import Ints

if TYPE_CHECKING:
    from certify.certificate import Certificate, Dual


def certificate_text(certificate: Certificate, header: dict[str, object]) -> str:
    """One key to a line, starting with those of `header`."""
    names = _json_strings(certificate.names.labels)
    values = {key: json.dumps(value) for key, value in header.items()}
    if certificate.margin is not None:
        values["margin"] = str(certificate.margin)
    if certificate.rival is not None:
        u, v = names[certificate.rival.T]
        values["rival"] = f"[{_rows('[', u, ', ', v, ']')}]"
    if structure := certificate.blocking_structure:
        agents = _rows(names[structure.agents])
        values["blocking_structure"] = f'{{"kind": "{structure.kind}", "agents": [{agents}]}}'
    if certificate.dual is not None:
        values |= _dual_values(certificate.dual, names)
    if certificate.structured:
        values["structured"] = "true"
    if rival := certificate.fractional_rival:
        (u, v), x = names[rival.pairs.T], _json_numbers(rival.x_2x, 2)
        values["fractional_rival"] = f"[{_rows('[', u, ', ', v, ', ', x, ']')}]"
    return "{\n" + ",\n".join(f' "{key}": {value}' for key, value in values.items()) + "\n}\n"


def _dual_values(dual: Dual, names: Ints) -> dict[str, str]:
    (support,) = dual.alpha.nonzero()
    alpha = _rows(names[support], ": ", _json_numbers(dual.alpha[support], dual.scale))
    members = names[dual.set_members].tolist()
    agents = [", ".join(members[start:end]) for start, end in pairwise(dual.set_starts.tolist())]
    sets = _rows('{"agents": [', agents, '], "y": ', _json_numbers(dual.y, dual.scale), "}")
    return {"alpha": f"{{{alpha}}}", "odd_sets": f"[{sets}]"}


def _rows(*columns: Any) -> str:
    """The columns side by side, row after row with commas between. A string fills its column."""
    count = next(len(column) for column in columns if not isinstance(column, str))
    width = len(columns) + 1
    pieces = [", "] * (count * width)
    for place, column in enumerate(columns):
        pieces[place::width] = [column] * count if isinstance(column, str) else column
    del pieces[-1:]
    return "".join(pieces)


def _json_strings(labels: Sequence[str]) -> Ints:
    # JSON has no raw line feed inside a string, so one can stand between them.
    return np.array(json.dumps(labels, separators=("\n", ""))[1:-1].split("\n"), object)


def _json_numbers(scaled: Ints, scale: int) -> list[str]:
    values = scaled.tolist()
    text = {v: f'"{Fraction(v, scale)}"' if v % scale else str(v // scale) for v in set(values)}
    return list(map(text.__getitem__, values))
