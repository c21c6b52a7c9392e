"""Random markets, written in every table layout in the ways in which people's files vary."""

import csv
import io
from dataclasses import dataclass, field

GIVEN = ["Ann", "Bo", "Cy", "Di", "Eve", "Max", "Ivo", "Zoë", "Lu", "Kai", "Noor", "Uma"]
FAMILY = ["Lee", "Roe", "Day", "Orr", "Tan", "Kim", "O'Neil", "de Wit", "Fox", "Ng", "Ali", "Paz"]
ITEMS = [
    ["Kelp", "Moss", "Fern", "Reef", "Dune", "Peat"],
    ["Deep Nets", "Maps", "Art & Craft", "1st Aid", "Café Lab", "Top Gear"],
    *([f"{stem}{k}" for k in range(1, 7)] for stem in ("Project ", "T", "Room 2", "", "10")),
]
ORDINALS = ["First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth"]
SHORT = ["1st", "2nd", "3rd", "4th", "5th", "6th", "7th", "8th"]
OWNER_HEADINGS = ["Name", "Student", "Your name", "student_id", "Teilnehmer", "Who are you?", "Nom"]


@dataclass
class Market:
    lists: dict
    # Those who are listed: the items, the second side, or the owners themselves.
    others: list
    one_sided: bool
    capacities: dict = field(default_factory=dict)


def people(rng, count):
    given, family = rng.sample(GIVEN, count), rng.sample(FAMILY, count)
    full = [f"{a} {b}" for a, b in zip(given, family, strict=True)]
    return rng.choice([given, full, full, [f"s{100 + k}" for k in range(count)]])


def voters_and_items(rng):
    items = rng.choice(ITEMS)[: rng.randint(3, 6)]
    longest = rng.randint(2, len(items))
    shortest = rng.choice([1, longest])
    voters = people(rng, rng.randint(2, 8))
    lists = {voter: rng.sample(items, rng.randint(shortest, longest)) for voter in voters}
    lists[voters[-1]] = rng.sample(items, longest)
    return Market(lists, items, one_sided=True)


def roommates(rng):
    names = people(rng, rng.randint(3, 7))
    apart = {frozenset(rng.sample(names, 2)) for _ in range(rng.choice([0, len(names) // 3]))}
    lists = {a: [b for b in names if a != b and {a, b} not in apart] for a in names}
    return Market({a: rng.sample(row, len(row)) for a, row in lists.items()}, names, False)


def decoys(rng, owners):
    """Harmless columns, each a heading and a cell for each owner."""
    count = range(len(owners))
    kinds = {
        "Timestamp": [f"1/5/2026 9:{k:02}:00" for k in count],
        "Email": [f"user{k}@example.org" for k in count],
        "Year": [str(rng.randint(1, 4)) for _ in count],
        "Age": [str(rng.randint(17, 23)) for _ in count],
        "GPA": [f"{rng.uniform(2, 4):.2f}" for _ in count],
        "Comments": [rng.choice(["", "", "Thanks; see you, all", "No stairs"]) for _ in count],
        "Class": [rng.choice(["7a", "7b"]) for _ in count],
        "Do you drive?": [rng.choice(["Yes", "No"]) for _ in count],
        "Phone": [f"555 01{k:02}" for k in count],
    }
    return [[heading, *kinds[heading]] for heading in rng.sample(sorted(kinds), rng.randint(0, 3))]


def name_columns(rng, owners):
    if all(owner.partition(" ")[2] in FAMILY for owner in owners) and rng.random() < 0.3:
        given, family = zip(*(owner.split(" ", 1) for owner in owners), strict=True)
        pair = [["First name", *given], [rng.choice(["Last name", "Surname"]), *family]]
        return rng.sample(pair, 2)
    return [[rng.choice(OWNER_HEADINGS), *owners]]


def with_others(rng, owners, block):
    """The rows of a table in which `block` stands among the owners' names and harmless columns."""
    extra = decoys(rng, owners)
    one, two = sorted(rng.randint(0, len(extra)) for _ in range(2))
    columns = [*extra[:one], *name_columns(rng, owners), *extra[one:two], *block, *extra[two:]]
    return [list(row) for row in zip(*columns, strict=True)]


def choice_block(rng, lists):
    width = max(map(len, lists))
    patterns = ["Choice {k}", "{word} choice", "{short} preference", "pref_{k}", "Option {k}"]
    patterns += ["Wunsch {k}", "Pick one [{short} choice]", "{short}", "Lab #{k}", "{k}. Wahl"]
    pattern = rng.choice(patterns)
    heads = [pattern.format(k=k + 1, word=ORDINALS[k], short=SHORT[k]) for k in range(width)]
    if width > 2 and rng.random() < 0.2:
        heads[-1] = rng.choice(["Last choice", "Backup", "Reserve", "Otherwise"])
    filler = rng.choice(["", "", "", "-", "N/A", "No preference", "None of these"])
    cells = [row + [filler] * (width - len(row)) for row in lists]
    return [[head, *column] for head, column in zip(heads, zip(*cells, strict=True), strict=True)]


def grid_block(market, heading, cell):
    lists = market.lists.values()
    return [
        [heading(name), *(cell(row.index(name)) if name in row else "" for row in lists)]
        for name in market.others
    ]


def rank_cell(rng):
    pattern = rng.choice(["{k}", "{k}", "{short}", "{word} Choice", "{k}. Choice", "Choice {k}"])
    return lambda k: pattern.format(k=k + 1, word=ORDINALS[k], short=SHORT[k])


def owner_first(rng, market):
    return [[owner, *row] for owner, row in market.lists.items()]


def choice_columns(rng, market):
    return with_others(rng, list(market.lists), choice_block(rng, list(market.lists.values())))


def list_in_a_cell(rng, market):
    joint, end = rng.choice([(";", ";"), (", ", ""), (" > ", ""), ("; ", ""), ("|", "")])
    heading = rng.choice(["Rank these in order of preference", "Preferences", "Ranking"])
    cells = [joint.join(row) + end for row in market.lists.values()]
    return with_others(rng, list(market.lists), [[heading, *cells]])


def rank_grid(rng, market):
    return with_others(rng, list(market.lists), grid_block(market, str, rank_cell(rng)))


def score_grid(rng, market):
    block = grid_block(market, str, lambda k: str(90 - 7 * k))
    return [
        list(row) for row in zip([rng.choice(["", "Name"]), *market.lists], *block, strict=True)
    ]


def form_grid(rng, market):
    question = rng.choice(["Rank them", "Your wishes", "Which do you want?", ""])
    block = grid_block(market, lambda name: f"{question} [{name}]", rank_cell(rng))
    return with_others(rng, list(market.lists), block)


def qualtrics(rng, market):
    lead = rng.choice(["Please rank - ", "Drag and drop - Top first - ", ""])
    block = grid_block(market, lambda name: lead + name, lambda k: str(k + 1))
    ids = ["Response ID", *(f"R_{k}x" for k in range(len(market.lists)))]
    texts, *body = map(list, zip(ids, ["Your name", *market.lists], *block, strict=True))
    codes = ["ResponseId", "Q1", *(f"Q2_{k + 1}" for k in range(len(block)))]
    imports = [[f'{{"ImportId":"{code}"}}' for code in codes]] * rng.randint(0, 1)
    return [codes, texts, *imports, *body]


def two_heading_rows(rng, market):
    labels, *cells = zip(*grid_block(market, str, lambda k: str(k + 1)), strict=True)
    body = ([owner, *row] for owner, row in zip(market.lists, cells, strict=True))
    return [["Name", "Please rank"], ["", *labels], *body]


def long_table(rng, market):
    by_score = rng.random() < 0.3
    number = rng.choice(["Score", "points"] if by_score else ["rank", "Position", "Priority", "Nr"])
    header = [rng.choice(OWNER_HEADINGS), rng.choice(["school", "Choice", "Partner"]), number]
    extra = decoys(rng, market.lists)[:1]
    step = rng.choice([1, 1, 2])  # ranks have gaps where some choices were withdrawn
    rows = [
        [owner, name, str(50 - 3 * k if by_score else step * k + 1), *(c[place] for c in extra)]
        for place, (owner, row) in enumerate(market.lists.items(), 1)
        for k, name in enumerate(row)
    ]
    if rng.random() < 0.3:
        rng.shuffle(rows)
    header += [column[0] for column in extra]
    order = rng.choice([range(len(header)), rng.sample(range(len(header)), len(header))])
    return [[row[k] for k in order] for row in (header, *rows)]


LAYOUTS = [owner_first, choice_columns, list_in_a_cell, rank_grid, score_grid, form_grid]
LAYOUTS += [qualtrics, two_heading_rows, long_table]


def capacity_table(rng, capacities):
    heading = rng.choice(["Capacity", "Limit", "Spots", "max_students", "numberOfPos", "Größe"])
    columns = [[heading, *map(str, capacities.values())]]
    if rng.random() < 0.5:
        columns.append(["Building", *(rng.choice(["North", "South"]) for _ in capacities)])
    rng.shuffle(columns)
    columns.insert(rng.choice([0, 0, 1]), [rng.choice(["Lab", "Name", "id"]), *capacities])
    return [list(row) for row in zip(*columns, strict=True)]


def as_text(rng, rows):
    width = max(map(len, rows))
    if rng.random() < 0.15:
        rows = [["Answers of spring 2026"], [], *rows]
    if rng.random() < 0.5:
        rows = [row + [""] * (width - len(row)) for row in rows]
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
    csv.writer(text, delimiter=rng.choice(",,;\t"), quoting=quoting).writerows(rows)
    return text.getvalue()
