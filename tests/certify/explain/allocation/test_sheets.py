import io

import openpyxl
import pytest

import certify
from certify import Instance
from certify.explain.allocation import Outcome, tables, workbook
from tests.certify.explain.allocation.markets import ALL, HOSPITALS, PROJECTS, ROOMMATES, audited

AWKWARD = ["=1+1", "@Ann", "-", "007", "7", "a, b", "c; d", "Name", "Total", "none", " x ", "1/2"]


def read_back(outcome, path):
    path.write_bytes(workbook(outcome, path.suffix))
    return certify.read_matching(path, outcome.result.instance).pairs


def test_the_three_sheets():
    details = {0: {"E-mail": "ada@example.edu", "Name": "A"}, 3: {"E-mail": "zoe@example.edu"}}
    sheets = tables(audited(PROJECTS, "Cy-Maps Ada-Chess Bo-Chess", details=details))
    assert sheets["Allocation"] == [
        ["Name", "Allocated to", "Choice", "E-mail", "Name (as given)"],
        ["Ada", "Chess", 2, "ada@example.edu", "A"],
        ["Bo", "Chess", 2, None, None],
        ["Cy", "Maps", 1, None, None],
        ["Zoë", None, "no place", "zoe@example.edu", None],
    ]
    assert sheets["By place"] == [
        ["Place", "Seats", "Taken", "Free", "First choice of", "Listed by", "Members"],
        ["Chess", 3, 2, 1, 0, 2, "Ada; Bo"],
        ["Maps", 1, 1, 0, 4, 4, "Cy"],
    ]
    assert sheets["Summary"][0][0] == "3 of 4 people have a place"
    assert ["2nd choice", 2] in sheets["Summary"]


def test_minimums_and_pairs_are_shown_where_the_market_has_them():
    assert tables(audited(HOSPITALS, "r-g s-h"))["By place"][2] == ["h", 2, 1, 1, 1, 0, 2, "s"]
    assert tables(audited(ROOMMATES, "a-b"))["By pair"][1:] == [[1, "a", 1, "b", 2]]


def test_a_large_place_takes_several_rows():
    lists = {f"s{i}": ["x"] for i in range(100)}
    outcome = Outcome(certify.allocate(Instance(lists, one_sided=True, capacities={"x": 100})))
    rows = tables(outcome)["By place"][1:]
    assert [name for row in rows for name in row[-1].split("; ")] == list(lists)
    assert [row[2] for row in rows] == [100, None, None]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize("kind", ALL)
def test_it_reads_back_whatever_the_other_columns_hold(kind, suffix, tmp_path):
    answer = certify.allocate(ALL[kind])
    names = answer.instance.names.labels
    cells = {"Preferred partner": names[0], "Assigned to": names[-1], names[1]: "x", "2026": "1"}
    outcome = Outcome(answer, dict.fromkeys(range(len(names)), cells))
    assert read_back(outcome, tmp_path / f"result{suffix}") == answer.pairs


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_it_reads_back_when_nobody_is_placed(suffix, tmp_path):
    assert read_back(audited(PROJECTS, ""), tmp_path / f"result{suffix}") == []


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize("as_places", [False, True])
def test_awkward_names_read_back(as_places, suffix, tmp_path):
    pairs = [(name, f"p{i}")[:: -1 if as_places else 1] for i, name in enumerate(AWKWARD)]
    instance = Instance({person: [place] for person, place in pairs}, one_sided=True)
    outcome = Outcome(certify.verify(instance, pairs))
    assert read_back(outcome, tmp_path / f"result{suffix}") == pairs


def test_no_cell_is_a_formula():
    instance = Instance({"=A1": ["=B2"]}, one_sided=True)
    outcome = Outcome(certify.allocate(instance), {0: {"=C3": "=D4"}})
    book = openpyxl.load_workbook(io.BytesIO(workbook(outcome)))
    cells = [c for sheet in book for row in sheet for c in row if str(c.value).startswith("=")]
    assert [cell.data_type for cell in cells] == ["s"] * 6
    assert workbook(outcome, ".csv").decode().splitlines()[1] == "'=A1,'=B2,1,'=D4"
