"""Data frames, series, arrays, games and our own results."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from matching.games import HospitalResident, StableMarriage, StableRoommates, StudentAllocation

import certify
from certify import InputError, Instance, read_instance, read_matching
from certify.formats.objects.conversion import as_instance, as_matching

pytestmark = pytest.mark.filterwarnings("error")

LISTS = {"Ann": ["Cy", "Bo"], "Bo": ["Ann", "Cy"], "Cy": ["Bo", "Ann", "Di"], "Di": ["Cy"]}
ROWS = [[owner, *choices, None, None][:4] for owner, choices in LISTS.items()]
CHOICES = ["Name", "Choice 1", "Choice 2", "Choice 3"]
LONG = [[a, b, rank] for a, choices in LISTS.items() for rank, b in enumerate(choices, 1)]
GRID = [[a, *(row.index(b) + 1 if b in row else None for b in LISTS)] for a, row in LISTS.items()]
WISHES = {"Ivo": ["Kelp", "Moss"], "Jo": ["Kelp", "Moss"], "Kai": ["Moss"]}
WISH_ROWS = [[name, *choices, None][:3] for name, choices in WISHES.items()]
SEATS = {"Kelp": 2, "Moss": 1}
PLACED = [("Ivo", "Kelp"), ("Jo", "Kelp"), ("Kai", "Moss")]


def in_pandas(rows, headings=None):
    return pd.DataFrame(rows, columns=headings)


def in_polars(rows, headings=None):
    return pl.DataFrame(rows, schema=headings, orient="row")


both = pytest.mark.parametrize("frame", [in_pandas, in_polars])


@both
@pytest.mark.parametrize(
    ("rows", "headings", "options"),
    [
        (ROWS, None, {}),
        (ROWS, CHOICES, {}),
        ([[2020 + k, *row] for k, row in enumerate(ROWS)], ["Year", *CHOICES], {}),
        (LONG, ["Student", "Partner", "Rank"], {}),
        (GRID, ["Name", *LISTS], {"format": "ranks"}),
        ([*map(list, LISTS.items())], ["name", "preferences"], {}),
        ([*map(list, zip(*(row[1:] for row in ROWS), strict=True))], [*LISTS], {}),
    ],
)
def test_each_layout(frame, rows, headings, options):
    assert read_instance(frame(rows, headings), **options).to_dict() == LISTS
    assert options or as_instance(frame(rows, headings)).to_dict() == LISTS


@pytest.mark.parametrize(
    "table",
    [
        in_pandas(ROWS, CHOICES).set_index("Name"),
        in_pandas(ROWS, CHOICES).convert_dtypes().iloc[[2, 0, 3, 1]],
        in_pandas(ROWS, CHOICES).astype("category"),
        pd.DataFrame([row[1:] for row in ROWS], index=[*LISTS]),
        pd.DataFrame([row[1:] for row in ROWS], index=[*LISTS]).T.to_dict("list"),
        in_pandas(LONG, ["Student", "Partner", "Rank"]).set_index(["Student", "Partner"]),
        in_pandas(LONG, ["who", "whom", "rank"]).pivot(index="who", columns="rank", values="whom"),
        pd.Series(LISTS),
        np.array(ROWS, object),
        {owner: np.array(choices) for owner, choices in LISTS.items()},
    ],
)
def test_the_ways_of_pandas_and_numpy(table):
    assert as_instance(table).to_dict() == LISTS


def test_a_pivot_of_ranks_and_a_tie_in_a_cell():
    grid = in_pandas(LONG, ["who", "whom", "rank"]).pivot(index="who", columns="whom")
    assert read_instance(grid, format="ranks").to_dict() == LISTS
    with pytest.raises(InputError, match=r"(?s)--format ranks.*certify\.read_instance takes"):
        as_instance(grid)
    tied = LISTS | {"Cy": [["Ann", "Bo"], "Di"]}
    assert read_instance(pd.Series(tied)).to_dict() == tied


def test_numbers_with_padding():
    lists = {"0": ["1", "2"], "1": ["2", "0"], "2": ["0", "1", "3"], "3": ["2"]}
    rows = [[*map(int, choices)] for choices in lists.values()]
    padded = [[*row, -1, -1][:3] for row in rows]
    floats = np.where(np.array(padded) < 0, np.nan, padded)
    for table in (np.array(padded), floats, np.array(rows, object), pd.DataFrame(floats)):
        assert as_instance(table).to_dict() == lists
    assert as_instance(pd.DataFrame(floats, columns=CHOICES[1:])).to_dict() == lists
    assert certify.verify(floats, np.array([[0, 1], [2, 3]])).popular


def test_two_sides():
    men, women = np.array([[1, 0], [0, 1]]), np.array([[0, 1], [0, 1]])
    assert read_instance(men, other_side=women, format="order").to_dict()["m0"] == ["w1", "w0"]
    students = in_pandas(WISH_ROWS, CHOICES[:3])
    labs = in_polars(
        [["Kelp", 2, "Jo", "Ivo", None], ["Moss", 1, "Kai", "Jo", "Ivo"]],
        ["Lab", "Capacity", *CHOICES[1:]],
    )
    assert certify.find((students, labs)).pairs == PLACED


@pytest.mark.parametrize(
    "seats",
    [
        SEATS,
        pd.Series(SEATS, dtype=float),
        in_polars([*map(list, SEATS.items())], ["Lab", "Seats"]),
    ],
)
def test_capacities(seats):
    frame = in_pandas(WISH_ROWS, CHOICES[:3])
    assert read_instance(frame, capacities=seats).capacities.tolist() == [1, 1, 1, 2, 1]


@pytest.mark.parametrize(
    "result",
    [
        in_pandas(PLACED),
        in_polars(PLACED, ["Student", "Lab"]),
        in_pandas(PLACED, ["Student", "Lab"]).assign(Rank=1).set_index("Student"),
        in_pandas(PLACED, ["Student", "Lab"]).iloc[::-1],
        in_pandas(PLACED, ["Student", "Lab"]).groupby("Lab")["Student"].unique(),
        in_polars(PLACED, ["Student", "Lab"]).group_by("Lab").agg("Student"),
        pd.Series(dict(PLACED) | {"Lu": pd.NA}),
        pd.Series(PLACED),
        np.array(PLACED),
    ],
)
def test_matchings(result):
    market = Instance(WISHES | {"Lu": ["Moss"]}, one_sided=True, capacities=pd.Series(SEATS))
    assert as_matching(market, result).pairs == PLACED


def test_a_fault_names_the_row():
    with pytest.raises(InputError, match="the data frame, line 3: unknown agent 'Dee'"):
        read_matching(in_pandas([("Ann", "Bo"), ("Dee", "Cy")], ["Agent", "Partner"]), LISTS)


@pytest.mark.filterwarnings("ignore")
def test_a_game_is_the_market_that_it_was_given():
    labs = {"Kelp": ["Jo", "Ivo"], "Moss": ["Kai", "Jo", "Ivo"]}
    game = HospitalResident.create_from_dictionaries(WISHES, labs, SEATS)
    with pytest.raises(InputError, match="solve it first"):
        certify.verify(game, game)
    game.solve()
    assert as_instance(game).to_dict() == WISHES | labs
    assert certify.verify(game, game).matching.pairs == PLACED
    alike = StableMarriage.create_from_dictionaries({0: [1, 0], 1: [1, 0]}, {0: [0, 1], 1: [0, 1]})
    assert certify.verify(alike, alike.solve()).matching.pairs == [("m0", "w1"), ("m1", "w0")]
    lists = {k: [j for j in range(4) if j != k] for k in range(4)}
    rooms = StableRoommates.create_from_dictionary(lists)
    rooms.solve()
    assert as_instance(rooms).to_dict() == lists
    projects = StudentAllocation.create_from_dictionaries(
        {"s": ["p"]}, {"t": ["s"]}, {"p": "t"}, {"p": 1}, {"t": 1}
    )
    with pytest.raises(InputError, match="a limit on a group"):
        as_instance(projects)


def test_a_finding_is_a_matching():
    assert certify.verify(LISTS, certify.find(LISTS)).popular
    assert certify.verify(LISTS, certify.allocate(LISTS)).popular
    cycle = {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}
    with pytest.raises(InputError, match="holds no matching: its status is 'none'"):
        certify.verify(cycle, certify.find(cycle))
