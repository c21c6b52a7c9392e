"""Matchings in which a name occurs several times, and the tables that people keep them in."""

import csv
import io
import re
import warnings

import openpyxl
import pytest

from certify import InputError, InputWarning, Instance, Matching
from certify.formats import read_matching, write_instance, write_matching
from certify.formats.matchings.pair_files import read_pairs
from certify.formats.options import Reading
from certify.formats.text.source import Source
from certify.formats.workbooks.writing import write_tables
from tests.certify.formats.matchings.test_pairs import complete
from tests.certify.formats.workbooks import workbook
from tests.command import certify

pytestmark = pytest.mark.filterwarnings("error")

WISHES = {name: ["Kelp", "Moss", "Fern"] for name in ("Ivo", "Jo Day", "Kai", "Lu")}
SEATS = {"Kelp": 2, "Moss": 2}
LABS = Instance(WISHES, one_sided=True, capacities=SEATS)
HOSPITALS = Instance(WISHES | {lab: list(WISHES) for lab in WISHES["Ivo"]}, capacities=SEATS)
PLACED = [("Ivo", "Kelp"), ("Jo Day", "Kelp"), ("Kai", "Moss")]
PEOPLE = complete(["Ivo Roe", "Jo Day", "Kai Orr", "Lu Tan", "Max"])
ROOMS = [("Ivo Roe", "Jo Day"), ("Kai Orr", "Lu Tan")]


@pytest.mark.parametrize(
    "text",
    [
        "Ivo,Kelp / Jo Day,Kelp / Kai,Moss",
        'Lab,Students / Kelp,"Ivo, Jo Day" / Moss,Kai / Fern,',
        'Students,Lab / "Ivo, Jo Day",Kelp / Kai,Moss',
        "Lab,Seats,Students / Kelp,2,Ivo; Jo Day; / Moss,2,Kai / Total,4,",
        'Lab,Students / Kelp,"Ivo\nJo Day" / Moss,Kai',
        "Lab,Students / Kelp,Ivo and Jo Day / Moss,Kai / Fern,(none)",
        """Lab,Students / Kelp,"['Ivo', 'Jo Day']" / Moss,['Kai'] / Fern,[]""",
        "Lab,Student 1,Student 2,Student 3 / Kelp,Ivo,Jo Day / Moss,Kai,- / Fern",
        "Student 1,Student 2,Lab / Ivo,Jo Day,Kelp / Kai,,Moss",
        "Lab,Students / Kelp,Ivo,Jo Day / Moss,Kai",
        "Kelp,Ivo,Jo Day / Moss,Kai / Fern",
        "Kelp: Ivo, Jo Day / Moss: Kai / Fern:",
        "Kelp: Ivo Jo Day / Moss: Kai",
        "Kelp: [Ivo, Jo Day] / Moss: [Kai]",
        "Kelp (2 of 2): Ivo, Jo Day / Moss (1 of 2): Kai",
        "Kelp -> Ivo, Jo Day / Moss -> Kai",
        "Kelp: /   - Ivo /   - Jo Day / Moss: /   - Kai",
        "Kelp,Moss,Fern / Ivo,Kai / Jo Day",
        ",Kelp,Moss / Ivo,1,0 / Jo Day,x, / Kai,0,1 / Lu,0,0",
        "{Kelp: [Ivo, Jo Day], Moss: [Kai], Fern: []}",
        '{"Ivo": ["Kelp"], "Jo Day": ["Kelp"], "Kai": ["Moss"], "Lu": []}',
        "Ivo gets Kelp / Jo Day is assigned to Kelp. / Kai -> Moss / Lu is unassigned",
        "Name,First choice,Allocated choice,Notes / Ivo,Kelp,Kelp / Jo Day,Moss,Kelp / "
        "Kai,Kelp,Moss / Lu,Kelp,not placed",
        "Pupil,Lab / Ivo,Kelp / Jo Day,Kelp / Pupil,Lab / Kai,Moss",
    ],
)
@pytest.mark.parametrize("name", ["matching.txt", "matching.csv"])
@pytest.mark.parametrize("instance", [LABS, HOSPITALS], ids=["one-sided", "two-sided"])
def test_forms_with_several_partners(pairs_of, instance, text, name):
    assert pairs_of(instance, text, name) == PLACED


def test_an_item_that_is_named_once_for_its_group(pairs_of):
    with pytest.warns(InputWarning, match="line 3: 'Jo Day' was placed with 'Kelp'"):
        assert pairs_of(LABS, "Lab,Student / Kelp,Ivo / ,Jo Day / Moss,Kai", "m.csv") == PLACED
    unplaced = "Lab,Student / Moss,Kai / Kelp,Ivo / Kelp,Jo Day / ,Lu"
    assert pairs_of(LABS, unplaced, "m.csv") == PLACED


@pytest.mark.parametrize(
    "text",
    [
        "Pair 1: Ivo Roe and Jo Day / Pair 2: Kai Orr and Lu Tan",
        "Room A: Ivo Roe, Jo Day / Room B: Kai Orr, Lu Tan",
        "1. Ivo Roe & Jo Day / 2. Kai Orr - Lu Tan",
        "Ivo Roe is matched with Jo Day. / Kai Orr rooms with Lu Tan / Max is single",
        'Room,People / 1,"Ivo Roe, Jo Day" / 2,Kai Orr & Lu Tan / 3,Max',
        "Student,Room / Ivo Roe,7 / Kai Orr,8 / Jo Day,7 / Lu Tan,8 / Max,9",
    ],
)
def test_roommates_in_words_and_rooms(pairs_of, text):
    assert pairs_of(PEOPLE, text) == pairs_of(PEOPLE, text, "m.csv") == ROOMS


@pytest.mark.parametrize(
    ("instance", "text", "line", "cause"),
    [
        (PEOPLE, "Our pairs are Ivo Roe plus Jo Day / Next pair Kai Orr plus Lu Tan", 1, "pair"),
        (PEOPLE, "Pair 1: Al and Bea / Pair 2: Cy and Di", 1, "no pair of agents"),
        (PEOPLE, "Student,Partner / Student A,Student B", 1, "no pair of agents"),
        (PEOPLE, "Student,Room / Ivo Roe,7 / Jo Day,7 / Max,7", 4, "more than a pair"),
        (LABS, 'Lab,Students / Kelp,"Ivo, Jo Dey"', 2, "did you mean 'Jo Day'"),
        (LABS, 'Lab,Students / Kelp,"Ivo, Kai, Lu"', 2, "'Kelp' has capacity 2"),
        (HOSPITALS, "Kelp: Ivo, Kai, Lu", 1, "'Kelp' has capacity 2"),
        (LABS, 'Name,Labs / Ivo,"Kelp, Moss"', 2, "a list of choices"),
        (LABS, "Name,Autumn,Spring / Ivo,Kelp,Moss", 1, "--pair-columns"),
        (LABS, "Name,Lab / Ivo,Kelp,Moss", 2, "not a pair"),
        (LABS, "Name,Lab,Notes / Ivo,Kelp / ,,Kai", 3, "not a pair"),
        (LABS, "Name,Lab / Ivo,Kelp / Kaii,Moss", 3, "unknown agent 'Kaii'; did you mean 'Kai'"),
    ],
)
def test_nothing_is_lost_in_silence(pairs_of, instance, text, line, cause):
    with warnings.catch_warnings(action="ignore"), pytest.raises(InputError, match=cause) as error:
        pairs_of(instance, text, "m.csv")
    assert error.value.line == line


def test_a_header_may_look_like_the_names(pairs_of):
    rooms = Instance({"Nia": ["Room 21", "Room 23"], "Kurt": ["Room 21"]}, one_sided=True)
    pairs = [("Kurt", "Room 21"), ("Nia", "Room 23")]
    assert pairs_of(rooms, "Pupil,Room / Nia,Room 23 / Kurt,Room 21", "m.csv") == pairs
    with pytest.warns(InputWarning, match="taken as a header"):
        assert pairs_of(rooms, "Kurs,Room / Nia,Room 23 / Kurt,Room 21", "m.csv") == pairs


def test_the_side_with_several_seats_heads_a_group_of_shared_ids(instance_of, pairs_of):
    market = instance_of("3 2 / 1 1 2 / 2 2 1 / 3 1 / 1 2 3 2 1 / 2 1 1 2")
    pairs = [("r1", "h2"), ("r2", "h1"), ("r3", "h1")]
    for text in ("{1: [2, 3], 2: [1]}", "1 2 / 2 1 / 3 1", 'hospital,residents / 1,"2,3" / 2,1'):
        assert pairs_of(market, text) == pairs
    assert pairs_of(market, "1: 2, 3 / 2: 1") == pairs


@pytest.mark.parametrize("place", ["Moss", "T12"])
def test_someone_placed_outside_their_list(pairs_of, place):
    market = Instance({"Ivo": ["Kelp", "Moss"], "Jo": ["Kelp"]}, one_sided=True)
    text = f"Student,Topic / Ivo,Kelp / Jo,{place}"
    with pytest.raises(InputError, match=f"'Jo' does not list '{place}'.*--unlisted single"):
        pairs_of(market, text, "m.csv")
    with pytest.warns(InputWarning, match=f"'Jo' with '{place}'"):
        assert pairs_of(market, text, "m.csv", unlisted="single") == [("Ivo", "Kelp")]
    with pytest.raises(InputError, match="unknown agent 'Joe'"):
        pairs_of(market, "Student,Topic / Joe,Kelp", "m.csv", unlisted="single")


def test_what_is_not_used_is_named():
    rows = [["Labs 2027"], ["Name", "Lab", "Rank"], ["Ivo", "Kelp", 1], ["Total", None, 1]]
    book = workbook(Summary=[["Placed", 1]], Allocation=rows)
    read = read_pairs(Source("m.xlsx", book), LABS, Reading())
    assert read.matching.pairs == [("Ivo", "Kelp")]
    assert read.unused == ["sheet 'Summary'", "column 'Rank'", "lines 1, 4"]


def test_an_allocation_reads_back_after_editing(tmp_path):
    path = tmp_path / "allocation.xlsx"
    people = [
        ["Person", "Assigned to", "Choice", "First choice", "Note"],
        *([name, lab, 1, "Kelp", "as wished"] for name, lab in PLACED),
        ["Lu", None, None, "Kelp", "Kelp is full"],
    ]
    write_tables({"Allocation": people, "Labs": [["Lab", "People"], ["Kelp", "Ivo, Jo Day"]]}, path)
    assert read_matching(path, LABS).pairs == PLACED
    book = openpyxl.load_workbook(path)
    book["Allocation"]["B5"] = "Fern"
    book["Allocation"].insert_cols(1)
    book["Allocation"]["A1"], book["Allocation"]["A3"] = "Told", "yes"
    book.save(path)
    assert read_matching(path, LABS).pairs == [*PLACED, ("Lu", "Fern")]


def test_names_stay_text(tmp_path):
    names = ["=1+1", "007", "@x", "1-2", "Zoë", "a;=b"]
    matching = Matching(complete(names), zip(names[::2], names[1::2], strict=True))
    for suffix in ("xlsx", "csv"):
        write_matching(matching, tmp_path / f"m.{suffix}")
        assert read_matching(tmp_path / f"m.{suffix}", matching.instance).pairs == matching.pairs
    cells = [c for row in openpyxl.load_workbook(tmp_path / "m.xlsx").active["A2:B4"] for c in row]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    text = (tmp_path / "m.csv").read_text("utf-8-sig")
    assert [row[0] for row in csv.reader(io.StringIO(text))] == ["Agent", "'=1+1", "'@x", "Zoë"]
    assert '"a;=b"' in text


def test_a_spreadsheet_may_have_dropped_zeros_and_turned_dates(pairs_of):
    market = Instance({"007": ["2026-03-14"]}, one_sided=True)
    with pytest.warns(InputWarning, match="read '7' as '007', '14/03/2026' as '2026-03-14'"):
        assert pairs_of(market, "7,14/03/2026", "m.csv") == [("007", "2026-03-14")]


def test_find_writes_a_workbook_that_verify_reads(examples, tmp_path):
    lists, path = examples / "formats/rooms.txt", tmp_path / "out.xlsx"
    assert certify("find", lists, "-o", path).code == 0
    assert openpyxl.load_workbook(path).active.max_row == 2
    assert certify("verify", lists, path).code == 0


def test_no_text_is_written_under_the_name_of_a_table(tmp_path):
    with pytest.raises(InputError, match="native text or JSON"):
        write_instance(LABS, tmp_path / "lists.csv")
    with pytest.raises(InputError, match=r"\.xlsx or \.csv"):
        write_matching(Matching(LABS, PLACED), tmp_path / "m.ods")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "last",
    [
        "Kai,Moss,1",
        "Kai,moss,1",
        "Moss,Kai,",
        "Kai,,",
        "Kai,-,",
        ",Kai,",
        "Kai,Moss,Kelp",
        'Moss,"Kai, Lu",',
        "Kai,Mos,1",
        "Kai,Moss,1 / Kai,Kelp,2",
        "Total,3,",
        "Kai,Moss,1,Lu",
    ],
)
@pytest.mark.parametrize("header", ["Name,Lab,Rank / ", "Name,Lab,Note / ", ""])
def test_a_long_table_reads_as_a_short_one(pairs_of, monkeypatch, header, last):
    people = [f"P{k}" for k in range(8)]
    wishes = {name: ["Kelp", "Moss"] for name in (*people, "Kai", "Lu")}
    market = Instance(wishes, one_sided=True, capacities={"Kelp": 9, "Moss": 2})
    text = header + " / ".join([*(f"{name},Kelp,1" for name in people), last])

    def outcome():
        try:
            with warnings.catch_warnings(action="ignore"):
                return pairs_of(market, text, "m.csv")
        except InputError as error:
            return str(error)

    expected = outcome()
    monkeypatch.setattr("certify.formats.matchings.alike_rows.ROWS_LOOKED_AT", 3)
    assert outcome() == expected


@pytest.mark.parametrize("name", ["out.csv", "out.tsv"])
def test_find_writes_a_table_that_verify_reads(examples, tmp_path, name):
    lists = examples / "formats/rooms.txt"
    assert certify("find", lists, "-o", tmp_path / name).code == 0
    assert re.match("Agent[,\t]Partner", (tmp_path / name).read_text("utf-8-sig"))
    assert certify("verify", lists, tmp_path / name).code == 0
    assert certify("find", lists, "-o", tmp_path / "out.ods").code == 2
