"""Files that a person reads differently from their plain sense must not pass in silence."""

import random

import pytest

from certify import InputError, InputWarning
from certify.formats.assembly.draft import AmbiguousError
from tests.certify.formats.spreadsheets.test_real_shapes import (
    IVO_AND_JO,
    LABS,
    MENTEES,
    MENTORS,
    lists,
    quotas,
    read,
)

pytestmark = pytest.mark.filterwarnings("error")
ITEMS = ["Kelp", "Moss", "Fern", "Reef", "Bay"]
RANKS = [random.Random(seed).sample(range(1, 6), 5) for seed in range(40)]
CHOICES = "Name,Choice 1,Choice 2 / "


def grid(headings, row_of):
    rows = [["Name", *headings], *([f"s{k}", *row_of(k, ranks)] for k, ranks in enumerate(RANKS))]
    return " / ".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        (grid(["Term", *ITEMS], lambda k, r: [1 + k % 6, *r]), "ranks"),
        (grid([*ITEMS, "Credits", "Siblings"], lambda k, r: [*r, 30 + k, 1 + k % 3]), "ranks"),
        (grid([*ITEMS[:2], "Term", *ITEMS[2:]], lambda k, r: [*r[:2], 1 + k % 9, *r[2:]]), "ranks"),
        (grid([*ITEMS, "Credits"], lambda k, r: [*(2 * x for x in r), 100 + k]), "scores"),
    ],
    ids=["first", "two last", "inner", "scores"],
)
def test_numbers_about_the_owner_are_asked_about(text, layout):
    with pytest.raises(AmbiguousError, match="may be no item") as caught:
        read(text, one_sided=True, format=layout)
    columns = str(caught.value).split("--columns ")[1].split()[0]
    found = lists(text, one_sided=True, format=layout, columns=columns)
    order = sorted(ITEMS, key=lambda item: RANKS[0][ITEMS.index(item)], reverse=layout == "scores")
    assert found["s0"] == order


def test_ties_are_no_sign_of_a_stray_column():
    text = grid(ITEMS, lambda _, ranks: [min(rank, 4) for rank in ranks])
    assert len(read(text, one_sided=True, format="ranks").instance) == 45


@pytest.mark.parametrize(
    ("text", "flags", "warning"),
    [
        (CHOICES + "Ivo,Lab 1,Lab 2 / Jo,Lab2,Lab1", {}, "'Lab 1' and 'Lab1'"),
        (CHOICES + "Ivo,01,2 / Jo,2,1", {}, "'01' and '1'"),
        (CHOICES + "Ivo,Café,Moss / Jo,Moss,Cafe", {}, "'Café' and 'Cafe'"),
        (CHOICES + "Ivo,A & B,Moss / Jo,Moss,A and B", {}, "spelt alike"),
        (CHOICES + "Ivo,1. Kelp,2. Moss / Jo,1. Moss,2. Kelp", {}, "spelt alike"),
        (LABS + " / Lu,Kelp (please),Fern", {}, "'Kelp' and 'Kelp .please.'"),
        (LABS + " / Lu,Kelp/Moss,Fern", {}, "'Kelp' and 'Kelp/Moss'"),
        (LABS + " / Lu,same as Ivo,", {}, "ends with a voter's name"),
        (CHOICES + "Ivo,1,999 / Jo,2,1", {}, "--fillers '999'"),
        (CHOICES + "e.g. Jane Doe,Kelp,Moss / Jo,Moss,Kelp", {}, "line 2.*read as an answer"),
        ("Name,State,Choice 1 / Ivo,in,Kelp / Jo,Withdrawn,Moss", {}, "line 3.*'Withdrawn'"),
        ("student,lab,rank,active / Ivo,Kelp,1,1 / Ivo,Moss,2,0 / Jo,Moss,1,1", {}, "line 3.*'0'"),
        (
            "Student ID,Name,Choice 1 / 7,Ivo Roe,Kelp / 8,Jo,Moss / 7,Ivo,Moss / 9,Kai,Kelp",
            {},
            "lines 2 and 4",
        ),
        ("Ivo,5a,Kelp,Moss / Jo,5b,Moss,Kelp / Kai,5a,Kelp,Fern", {}, "--columns 3,4"),
        ("Name,Kelp,Moss / Ivo,1,99 / Jo,2,1", {"format": "ranks"}, "99 is read as a rank"),
        (
            grid(ITEMS, lambda _, r: r) + " / Overall,90,80,95,70,60",
            {"format": "scores"},
            "line 42, 'Overall'",
        ),
        (
            grid(ITEMS, lambda k, r: r if k else [3, 3, 2, 4, 2]),
            {"format": "scores", "by": "rows"},
            "line 2, 's0'",
        ),
        (LABS, {"capacities": "Lab,Room / Kelp,101 / Moss,204"}, "'Room', with '101'"),
        (LABS, {"capacities": "Lab,Credits / Kelp,5 / Moss,10"}, "--capacity-column 'Credits'"),
        (LABS, {"capacities": "Lab,Seats,Already taken / Kelp,2,1 / Moss,1,0"}, "count as free"),
        (LABS, {"capacities": "Lab,Seats,Places left / Kelp,3,2 / Moss,1,1"}, "count as free"),
        (LABS, {"capacities": "Lab;Seats / Kelp;1 / Moss;2.000"}, "line 3.*write 2000"),
        (LABS + " / Lu,〃,Fern", {}, "line 5.*the one above"),
        (LABS + " / Lu,Fern,Same as above", {}, "line 5.*the one above"),
        (LABS + " / Student,2nd,1st / Lu,Kelp,Moss", {}, "'2nd' on line 5.*another table"),
        (LABS, {"capacities": "Lab,Seats,State / Kelp,2,open / Moss,1,closed"}, "'closed'"),
        (
            LABS,
            {"capacities": "Lab,Room capacity,Wanted / Kelp,30,2 / Moss,20,1"},
            "--capacity-column 'Wanted'",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_likely_other_meaning_draws_a_warning(text, flags, warning):
    with pytest.warns(InputWarning, match=warning):
        read(text, one_sided=True, **flags)


@pytest.mark.parametrize(
    "rows",
    [
        "Ivo,Art,Art (advanced) / Jo,Art,Moss",
        "Ivo,C,Moss / Jo,C++,Moss / Kai,C#,Moss",
        "Ivo,1.1,Moss / Jo,11,Moss / Kai,1.01,Moss",
    ],
)
def test_items_that_are_told_apart_draw_no_warning(rows):
    assert lists(CHOICES + rows, one_sided=True)["Jo"][1] == "Moss"


@pytest.mark.parametrize(
    ("later", "earlier"),
    [
        ("3 Oct 2026 09:00", "28 Sep 2026 10:00"),
        ('"Oct 3, 2026 9:00 PM"', '"Oct 3, 2026 11:00 AM"'),
        ('"Monday, January 4th, 2027"', '"Thursday, December 31st, 2026"'),
        ("03-Oct-26", "28-Sep-26"),
        ("3. Okt. 2026", "28. März 2026"),
        ("2026-10-03T09:00:00", "2026-10-03T08:59:00"),
        ("2026-10-03", "2026-09-28"),
        ("1790000900", "1790000100"),
        ("46298.4", "46293.2"),
    ],
)
def test_the_last_answer_is_the_latest(later, earlier):
    text = (
        f"Submitted,Name,Choice 1,Choice 2 / {later},Ivo,Kelp,Moss / {later},Jo,Moss,Kelp"
        f" / {earlier},Ivo,Moss,Kelp"
    )
    with pytest.warns(InputWarning, match=r"\(line 2 counts\)"):
        assert lists(text, one_sided=True, repeats="last") == IVO_AND_JO


def test_unclear_dates_leave_it_to_the_rows_and_say_so():
    text = "Date,Name,Choice 1 / 1/5/2026,Ivo,Kelp / 2/4/2026,Ivo,Moss"
    with pytest.warns(InputWarning, match="line 3 counts, by the order of the rows"):
        read(text, one_sided=True, repeats="last")


@pytest.mark.parametrize(
    "cells",
    [
        ("Kelp、Moss", "Moss、Kelp"),
        ("Kelp then Moss", "Moss then Kelp"),
        ("2. Moss; 1. Kelp", "1. Moss; 2. Kelp"),
    ],
)
def test_rankings_in_one_cell(cells):
    text = "Name,Ranking / Ivo,{} / Jo,{}".format(*cells)
    assert lists(text, one_sided=True, groups="order") == IVO_AND_JO


def test_a_row_called_number_of_seats_is_no_comment():
    text = "Name,Kelp,Moss / Ivo,1,2 / Jo,2,1 / # of seats,2,1"
    assert quotas(text, one_sided=True, format="ranks") == {"Kelp": (0, 2)}


def test_former_partners_are_no_capacity():
    assert quotas(MENTEES, other_side=MENTORS.format("Number of previous mentees")) == {}


def test_a_column_about_the_past_is_asked_about():
    text = "Name,Choice 1,Choice 2,Last club attended / Ivo,Kelp,Moss,Fern / Jo,Moss,Fern,Kelp"
    with pytest.raises(AmbiguousError, match="'Last club attended' may hold a choice"):
        read(text, one_sided=True)


def test_an_order_in_words_is_not_taken_for_the_items():
    text = "student,lab,priority / Ivo,Kelp,High / Ivo,Moss,Low / Jo,Moss,High / Jo,Kelp,Low"
    with pytest.raises(InputError, match="write 1, 2, 3"):
        read(text, one_sided=True, format="long")
    assert lists(text, one_sided=True, format="long", columns="lab") == IVO_AND_JO


@pytest.mark.parametrize("mark", ["0", "-1"])
def test_a_rank_of_zero_in_a_long_table_is_asked_about(mark):
    text = f"student,lab,rank / Ivo,Kelp,1 / Ivo,Moss,2 / Ivo,Fern,{mark} / Jo,Moss,1 / Jo,Kelp,2"
    with pytest.raises(AmbiguousError, match="--zero unlisted"):
        read(text, one_sided=True)
    assert lists(text, one_sided=True, zero="unlisted") == IVO_AND_JO
    assert lists(text, one_sided=True, zero="listed")["Ivo"] == ["Fern", "Kelp", "Moss"]


def test_a_rank_of_zero_from_the_partner_is_asked_about():
    text = "student,lab,student rank,lab rank"
    text += " / Ivo,Kelp,1,1 / Ivo,Moss,2,0 / Jo,Moss,1,1 / Jo,Kelp,2,2"
    with pytest.raises(AmbiguousError, match="--zero unlisted"):
        read(text)
    with pytest.warns(InputWarning, match="not returned"):
        assert lists(text, zero="unlisted")["Moss"] == ["Jo"]


@pytest.mark.parametrize("mark", ["undefined", "\\N"])
def test_what_a_program_writes_for_no_value_is_no_item(mark):
    with pytest.warns(InputWarning, match="no choice"):
        assert lists(LABS + f" / Lu,Moss,{mark}", one_sided=True)["Lu"] == ["Moss"]


def test_a_row_for_each_item_does_not_make_the_items_voters():
    text = "Lab,First choice of,Second choice of / Kelp,Ivo,Jo / Moss,Jo,Ivo"
    with pytest.raises(InputError, match="seems to name those who choose"):
        read(text, one_sided=True)
    assert lists(text, one_sided=True, format="choices")["Kelp"] == ["Ivo", "Jo"]


def test_names_joined_by_a_less_than_sign_are_asked_about():
    with pytest.raises(AmbiguousError):
        read("Name,Ranking / Ivo,Kelp < Moss / Jo,Moss < Kelp", one_sided=True)
