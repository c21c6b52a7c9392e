"""An allocation as a workbook. Its first sheet reads back as the matching."""

from __future__ import annotations

from certify.explain.allocation import words
from certify.explain.allocation.outcome import Outcome
from certify.explain.allocation.roster import UNRANKED, Roster, choice_name
from certify.formats.matchings.pair_columns import PARTNER_HEADINGS, PLACE_HEADINGS
from certify.formats.matchings.writing import cell_names
from certify.formats.workbooks.writing import Cell, Table, table_bytes
from certify.model.matching import SINGLE

# More names than this go on in the next row, since a cell cannot be higher than a page.
_MOST_MEMBERS_IN_A_CELL = 40


def workbook(outcome: Outcome, suffix: str = ".xlsx") -> bytes:
    """The content of an .xlsx file, or of a .csv or .tsv file with the first sheet alone."""
    return table_bytes(tables(outcome), suffix)


def tables(outcome: Outcome) -> dict[str, Table]:
    roster, names = outcome.roster, cell_names(outcome.result.instance)
    sheets = {"Allocation": _by_person(outcome, names)}
    if roster.has_places:
        sheets["By place"] = _by_place(roster, names)
    else:
        sheets["By pair"] = _by_pair(roster, names)
    return sheets | {"Summary": _summary(outcome)}


def _by_person(outcome: Outcome, names: list[str]) -> Table:
    roster = outcome.roster
    details = [outcome.details.get(person, {}) for person in roster.people]
    others = list(dict.fromkeys(heading for cells in details for heading in cells))
    headings = list(PLACE_HEADINGS if roster.has_places else PARTNER_HEADINGS)
    taken = {heading.casefold() for heading in headings}
    headings += [f"{h} (as given)" if h.casefold() in taken else h for h in others]
    rows: list[list[Cell]] = [[*headings]]
    for cells, own in zip(details, roster.placements.values(), strict=True):
        rest = [cells.get(heading) or None for heading in others]
        for person, got, choice in own:
            if got == SINGLE:
                rows.append([names[person], None, f"no {roster.noun}", *rest])
            else:
                rows.append([names[person], names[got], _choice(choice), *rest])
    return rows


def _by_place(roster: Roster, names: list[str]) -> Table:
    has_minimums = any(demand.minimum for demand in roster.demand)
    counts = ["Seats", *["Minimum"] * has_minimums, "Taken", "Free", "First choice of", "Listed by"]
    rows: list[list[Cell]] = [["Place", *counts, "Members"]]
    for place, seats, minimum, members, first, listed in roster.demand:
        taken, step = len(members), _MOST_MEMBERS_IN_A_CELL
        numbers: list[Cell] = [seats, *[minimum] * has_minimums]
        numbers += [taken, seats - taken, first, listed]
        for start in range(0, max(taken, 1), step):
            cell = "; ".join(names[member] for member in members[start : start + step])
            rows.append([names[place], *numbers, cell or None])
            numbers = [None] * len(numbers)
    return rows


def _by_pair(roster: Roster, names: list[str]) -> Table:
    rows: list[list[Cell]] = [["Pair", "One", "Their choice", "The other", "Their choice"]]
    for person, got, choice in (own[0] for own in roster.placements.values()):
        if person < got:
            back = _choice(roster.placements[got][0].choice)
            rows.append([len(rows), names[person], _choice(choice), names[got], back])
    return rows


def _summary(outcome: Outcome) -> Table:
    roster = outcome.roster
    rows: list[list[Cell]] = [[words.headline(roster), "Number"], ["People", len(roster.people)]]
    rows += [
        [label.capitalize(), count] for label, count in roster.tally(words.MOST_CHOICES).items()
    ]
    if roster.has_places:
        rows += [["Seats", roster.seats], ["Free seats", roster.free_seats]]
    notes = [*words.guarantee(outcome), words.voting(roster), *words.provenance(outcome)]
    edits = (
        "To move someone, change the second column of the sheet Allocation. Nothing else in this "
        "workbook follows such a change; certify verify judges the new allocation."
    )
    return [*rows, [], *([note] for note in notes), [], [edits]]


def _choice(choice: int | None) -> Cell:
    return choice_name(choice) if choice == UNRANKED else choice
