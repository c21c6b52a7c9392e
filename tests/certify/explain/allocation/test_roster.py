import pytest

from certify import InputWarning, Instance
from certify.explain.allocation.roster import choice_name
from tests.certify.explain.allocation.markets import ALL, PROJECTS, audited


def people(instance, pairs=""):
    return " ".join(instance.names[person] for person in audited(instance, pairs).roster.people)


@pytest.mark.parametrize(
    ("kind", "pairs", "expected"),
    [
        ("projects", "", "Ada Bo Cy Zoë"),
        ("hospitals", "r-h", "r s t"),
        ("roommates", "", "a b c"),
        ("courses", "", "a b c"),
    ],
)
def test_who_the_people_are(kind, pairs, expected):
    assert people(ALL[kind], pairs) == expected


@pytest.mark.parametrize("order", ["r s t u h g k", "h g k r s t u", "k g h u t s r"])
def test_a_hospital_of_one_seat_is_a_place_even_apart_from_the_rest(order):
    lists = {"r": ["h"], "s": ["g"], "t": ["h"], "u": [], "h": ["r", "t"], "g": ["s"], "k": []}
    ordered = {name: lists[name] for name in order.split()}
    seats = {"h": 2, "k": 2} if order.startswith("h") else {"h": 2}
    assert sorted(people(Instance(ordered, capacities=seats)).split()) == list("rstu")


def test_choices_and_demand_are_counted():
    roster = audited(PROJECTS, "Cy-Maps Ada-Chess Bo-Chess").roster
    assert roster.tally(5) == {"1st choice": 1, "2nd choice": 2, "no place": 1}
    assert roster.tally(1) == {"1st choice": 1, "a later choice": 2, "no place": 1}
    assert [row[1:] for row in roster.demand] == [(3, 0, [0, 1], 0, 2), (1, 0, [2], 4, 4)]
    assert (roster.placed, roster.seats, roster.free_seats) == (3, 4, 1)


def test_a_choice_keeps_its_number_when_a_higher_one_did_not_list_the_person():
    lists = {"r": ["g", ["k", "h"]], "s": ["g"], "g": ["s"], "h": ["r"], "k": []}
    with pytest.warns(InputWarning):
        instance = Instance(lists, capacities={"g": 2, "h": 2, "k": 2})
    roster = audited(instance, "r-h s-g").roster
    assert roster.tally(5) == {"1st choice": 1, "2nd choice": 1, "no place": 0}
    assert [row[-2:] for row in roster.demand] == [(2, 2), (0, 1), (0, 1)]


def test_a_place_that_was_not_ranked_is_no_choice():
    instance = Instance({"a": ["x", ["y", "z"]], "b": [["x", "y", "z"]]}, one_sided=True)
    roster = audited(instance, "a-y b-z", unranked_last=True).roster
    assert roster.tally(5) == {"1st choice": 0, "not ranked": 2, "no place": 0}
    assert [row.listed_by for row in roster.demand] == [1, 0, 0]


def test_ordinals():
    names = [choice_name(number).split()[0] for number in (1, 2, 3, 4, 11, 12, 21, 113)]
    assert names == ["1st", "2nd", "3rd", "4th", "11th", "12th", "21st", "113th"]
