"""A table is read back exactly or refused, and an offer of readings includes the right one."""

import os
import random
from collections import Counter

import pytest

from certify import InputError
from certify.formats.assembly.draft import AmbiguousError
from certify.formats.choose import instance_of
from certify.formats.options import Reading
from certify.formats.text.source import Source
from tests.certify.formats.spreadsheets import layouts

pytestmark = pytest.mark.filterwarnings("ignore::certify.InputWarning")
ROUNDS = int(os.environ.get("CERTIFY_TABLE_ROUNDS", "60"))


def source(rng, rows):
    return Source("table.csv", layouts.as_text(rng, rows).encode())


def content(instance):
    seats = zip(instance.names.labels, instance.capacities.tolist(), strict=True)
    return instance.to_dict(), {name: count for name, count in seats if count != 1}


def agree(found, expected):
    """E-mail addresses name the voters as well as their names do."""
    addresses = {f"user{k}@example.org": row for k, row in enumerate(expected[0].values())}
    return found in (expected, (addresses, expected[1]))


def offered(table, flags, depth=3):
    """What the file is read as, after following each offer that is made."""
    try:
        return [content(instance_of(table, Reading(**flags)).instance)]
    except AmbiguousError as error:
        offers = error.readings if depth else ()
        return [
            found for offer in offers for found in offered(table, flags | offer.flags, depth - 1)
        ]
    except InputError:
        return []


def outcome(table, flags, expected):
    try:
        found = content(instance_of(table, Reading(**flags)).instance)
    except AmbiguousError:
        return (
            "asked"
            if any(agree(found, expected) for found in offered(table, flags))
            else "asked in vain"
        )
    except InputError:
        return "refused"
    return "read" if agree(found, expected) else "misread"


def one_file(rng, layout):
    market = rng.choice([layouts.voters_and_items, layouts.roommates])(rng)
    flags, seats = {"one_sided": market.one_sided}, {}
    if market.one_sided and rng.random() < 0.4:
        seats = {item: rng.randint(1, 9) for item in market.others}
        flags["capacities"] = source(rng, layouts.capacity_table(rng, seats))
    return source(rng, layout(rng, market)), flags, market.lists, seats


def two_files(rng, layout):
    first = layouts.voters_and_items(rng)
    listers = {b: [a for a, row in first.lists.items() if b in row] for b in first.others}
    lists = {b: rng.sample(row, len(row)) for b, row in listers.items() if row}
    first.others = list(lists)
    rows = layouts.choice_columns(rng, layouts.Market(lists, list(first.lists), False))
    seats = {name: rng.randint(1, 3) for name in lists} if rng.random() < 0.6 else {}
    heading = rng.choice(["Capacity", "Max mentees", "Positions", "Vacancies", "numberOfPos"])
    for row, cell in zip(rows, [heading, *map(str, seats.values())] if seats else (), strict=False):
        row.append(cell)
    return (
        source(rng, layout(rng, first)),
        {"other_side": source(rng, rows)},
        first.lists | lists,
        seats,
    )


def cases(layout, rounds):
    for seed in range(rounds):
        rng = random.Random(f"{layout.__name__} {seed}")
        table, flags, lists, seats = (two_files if seed % 4 == 0 else one_file)(rng, layout)
        yield table, flags, (lists, {name: count for name, count in seats.items() if count != 1})


@pytest.mark.parametrize("layout", layouts.LAYOUTS, ids=lambda layout: layout.__name__)
def test_a_table_is_read_exactly_or_not_at_all(layout):
    outcomes = Counter()
    for table, flags, expected in cases(layout, ROUNDS):
        found = outcome(table, flags, expected)
        assert found != "misread", table.text
        outcomes[found] += 1
    assert outcomes["read"] + outcomes["asked"] >= 0.9 * ROUNDS, outcomes
