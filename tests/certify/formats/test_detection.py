"""Random markets, written as other tools write them, are read rightly or not at all.

Small markets are the hard case, as they fit many readings. After a stop, one of the choices that
the message offers must give the market.
"""

import itertools
import random
import re
import shlex

import pytest

from certify import InputError, Instance
from certify.formats import read_instance

pytestmark = pytest.mark.filterwarnings("ignore::certify.InputWarning")


def random_lists(rng, owners, others=None):
    pairs = itertools.product(owners, others) if others else itertools.combinations(owners, 2)
    density = rng.choice([0.5, 0.8, 1])
    edges = [pair for pair in pairs if rng.random() < density]
    lists = {a: [b for e in edges if a in e for b in e if b != a] for a in owners + (others or [])}
    return {owner: rng.sample(row, len(row)) for owner, row in lists.items()}


def lines(rows, gap=" "):
    return "".join(gap.join(row) + "\n" for row in rows)


def grid(lists, owners, labels, cell):
    return [[cell(lists[a], b) if b in lists[a] else "" for b in labels] for a in owners]


def rank(row, name):
    return str(row.index(name) + 1)


def roommates(rng):
    start, size = rng.choice([0, 1, 1]), rng.randint(2, 6)
    names = [str(k) for k in range(start, start + size)]
    lists = random_lists(rng, names)
    with_ids = [[a, *lists[a]] for a in rng.choice([names, rng.sample(names, size)])]
    ranks = grid(lists, names, names, rank)
    yield lines([[str(size)], *lists.values()]), lists, {}
    yield lines([[str(size)], *with_ids]), lists, {}
    yield lines(with_ids, rng.choice(" ,;")), lists, {}
    yield lines([["ID", *(f"Choice {k}" for k in range(1, size))], *with_ids], ","), lists, {}
    yield (
        lines([["", *names], *([a, *r] for a, r in zip(names, ranks, strict=True))], ","),
        lists,
        {},
    )
    if start == 1:
        yield lines([cell or "-" for cell in row] for row in ranks), lists, {}
    if all(len(row) == size - 1 for row in lists.values()):
        yield lines(lists.values()), lists, {}
        yield lines(zip(*lists.values(), strict=True)), lists, {}


def two_sides(rng):
    men, women = ([f"{side}{k + 1}" for k in range(rng.randint(1, 4))] for side in "mw")
    lists = random_lists(rng, men, women)
    counts = [str(len(men)), str(len(women))]
    with_ids = [[name[1:] for name in (a, *row)] for a, row in lists.items()]
    yield lines([counts, *with_ids]), lists, {}
    if all(lists.values()):
        yield lines([counts, *(row[1:] for row in with_ids)]), lists, {}
    hospitals = [[row[0], "1", *row[1:]] for row in with_ids[len(men) :]]
    yield lines(["0", *counts, *with_ids[: len(men)], *hospitals]), lists, {}
    voters = {a: lists[a] for a in men}
    scores = grid(lists, men, women, lambda row, name: str(9 - row.index(name)))
    table = [["", *women], *([a, *row] for a, row in zip(men, scores, strict=True))]
    for rows in (table, zip(*table, strict=True), [[a, *row] for a, row in voters.items()]):
        yield lines(rows, ","), voters, {"one_sided": True}


def readings(path, options):
    """The lists under the detected reading, or under each one that a stop offers."""
    try:
        return [read_instance(path, **options).to_dict()]
    except InputError as error:
        offers = re.findall(r"(?m)^  (--.*?)  ", error.cause)
    found = []
    for words in map(shlex.split, offers):
        flags = {
            flag[2:].replace("-", "_"): int(value) if flag.endswith(("from", "row")) else value
            for flag, value in zip(words[::2], words[1::2], strict=True)
        }
        assert flags.keys().isdisjoint(options)
        found += readings(path, options | flags)
    return found


@pytest.mark.parametrize("writer", [roommates, two_sides])
def test_no_file_is_read_as_another_market(tmp_path, writer):
    rng, path, read, refused = random.Random(4), tmp_path / "instance.txt", 0, 0
    for _ in range(60):
        for text, lists, options in writer(rng):
            if not Instance(lists, **options).edge_count:
                continue
            path.write_text(text)
            found = readings(path, options)
            assert lists in found or not found, text
            read, refused = read + bool(found), refused + (not found)
    assert refused < read / 10
