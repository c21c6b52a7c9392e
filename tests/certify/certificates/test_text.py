"""The text that is put together from pieces must be what `json` would write."""

import json
import random
from fractions import Fraction

import numpy as np
import pytest

from certify.certificates import json_pieces
from certify.certificates.popularity import Certificate, Dual, FractionalRival, Structure
from certify.model import arrays
from certify.model.names import Names, NamesInLines

PLAIN = ["a", "n", "", " ", '"', "é", "\t", "\r", "\0", "\x7f", "😀", "\u2028", "x" * 300]
ESCAPES = ["\\", "\\n", "a\nb", "\n", "\ud800"]


def as_json(number):
    return int(number) if number.denominator == 1 else str(number)


def random_certificate(dice, names):
    """A certificate that need not prove anything, and its keys after the first three."""
    agents = range(len(names))

    def some():
        return dice.sample(agents, dice.randint(0, min(len(agents), 4)))

    def number():
        return Fraction(dice.randint(-3, 3) * dice.choice([1, 1, 10**30]), dice.choice([1, 1, 6]))

    def spelt(indices):
        return [names[v] for v in indices]

    alpha, sets, walk = [number() for _ in agents], [(some(), number()) for _ in some()], some()
    pairs = [dice.choices(agents, k=2) for _ in some()]
    x_2x = [dice.randint(1, 2) for _ in pairs]
    table = np.array(pairs, np.int32).reshape(-1, 2)
    certificate = Certificate(
        names,
        popular=False,
        rival=table,
        blocking_structure=Structure("path", np.array(walk, np.int32)),
        dual=Dual.from_numbers(alpha, sets),
        fractional_rival=FractionalRival(table, np.array(x_2x, np.int64)),
    )
    return certificate, {
        "rival": [spelt(pair) for pair in pairs],
        "blocking_structure": {"kind": "path", "agents": spelt(walk)},
        "alpha": {names[v]: as_json(alpha[v]) for v in agents if alpha[v]},
        "odd_sets": [{"agents": spelt(members), "y": as_json(y)} for members, y in sets],
        "fractional_rival": [
            [*spelt(pair), as_json(Fraction(x, 2))] for pair, x in zip(pairs, x_2x, strict=True)
        ],
    }


def in_lines(labels):
    return NamesInLines("".join(f"{label}\n" for label in labels).encode())


@pytest.mark.parametrize(("block", "few"), [(3, 0), (arrays.BLOCK_ARCS, 0), (3, 100)])
@pytest.mark.parametrize(
    ("kind", "labels"), [(Names, PLAIN + ESCAPES), (in_lines, PLAIN + ESCAPES[:2])]
)
def test_the_text_is_what_json_writes(monkeypatch, block, few, kind, labels):
    monkeypatch.setattr(arrays, "BLOCK_ARCS", block)
    monkeypatch.setattr(json_pieces, "_FEW", few)
    dice = random.Random(0)
    header = {"format": "popularity-certificate", "version": 1, "verdict": "not-popular"}
    for _ in range(150):
        certificate, body = random_certificate(dice, kind(dice.sample(labels, dice.randint(0, 6))))
        lines = [f' "{key}": {json.dumps(value)}' for key, value in (header | body).items()]
        assert certificate.to_json() == "{\n" + ",\n".join(lines) + "\n}\n"


def test_names_in_lines_behave_as_any_names():
    names, plain = in_lines(PLAIN), Names(PLAIN)
    assert [names[v] for v in np.arange(len(names))] == PLAIN
    assert (names.quoted(5), names.lines()) == (plain.quoted(5), plain.lines())
    assert "values" not in vars(names)
    assert (list(names), names[-1], names[1:3]) == (PLAIN, plain[-1], plain[1:3])
    assert (names.labels, names.index("é")) == (plain.labels, 5)
