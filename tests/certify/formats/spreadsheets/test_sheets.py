"""Instances in spreadsheets."""

import pytest

from certify import InputError, InputWarning
from tests.certify.formats.workbooks import workbook

pytestmark = pytest.mark.filterwarnings("error")

PEOPLE = {"Ann": ["Cy", "Bo"], "Bo": ["Ann"], "Cy": ["Ann"]}
NUMBERS = {"1": ["3", "2"], "2": ["1"], "3": ["1"]}
PROJECTS = {"Ann": ["Maps", "Deep Nets"], "Bo": ["Maps"]}
ROWS = "Ann,Cy,Bo / Bo,Ann, / Cy,Ann,"
GRID = ",Ann,Bo,Cy / Ann,,2,1 / Bo,1,, / Cy,1,,"


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        ROWS.replace(",", ";"),
        ROWS.replace(",", "\t"),
        "sep=; / " + ROWS.replace(",", ";"),
        'Rooms 2027,, / ,, / " Ann ",,Cy,Bo /  / Bo, Ann, / Cy,Ann,- / ,,',
        "Name,Choice 1,Choice 2 / " + ROWS,
        "Name,Preferences / " + ROWS,
        "Person,P1,P2 / " + ROWS,
        "Wer,Am liebsten,Sonst / " + ROWS,
        "Rooms / Exported,2027-01-01 /  / Name,1st,2nd / " + ROWS,
        "Second choice,Cabin,First choice,Avoid 1,Who / Bo,7,Cy,,Ann / ,7,Ann,Cy,Bo / ,8,Ann,,Cy",
        "Time,Id,You,Choice1,Choice2 / 1/2/27 9:00,1,Ann,Cy,Bo / 1/2/27 9:01,2,Bo,Ann"
        " / 1/2/27 9:02,3,Cy,Ann",
        "Name,Side,Mentor choice 1,Mentor choice 2,Mentee choice 1"
        " / Ann,a,Cy,Bo / Bo,b,,,Ann / Cy,b,,,Ann",
        "Name,Pick [1st choice],Pick [2nd choice] / " + ROWS,
        "Timestamp,Name,Who? [Ann],Who? [Bo],Who? [Cy]"
        " / 9:00,Ann,,3rd,1st / 9:01,Bo,1st / 9:02,Cy,2nd",
        "Name,Rank them [Ann],Rank them [Bo],Rank them [Cy] / Ann,,2,1 / Bo,1 / Cy,1",
        "Q1,Q3_1,Q3_2,Q3_3 / Name,Rank - Ann,Rank - Bo,Rank - Cy / Ann,,2,1 / Bo,1 / Cy,1",
    ],
)
@pytest.mark.parametrize("name", ["sheet.csv", "sheet.txt"])
def test_the_layout_is_detected(instance_of, text, name):
    assert instance_of(text, name).to_dict() == PEOPLE


@pytest.mark.parametrize(
    "text",
    [
        "1,3,2 / 2,1 / 3,1",
        "1.0,3.0,2.0 / 2.0,1.0,nan / 3.0,1.0,",
        "1E+00,3E+00,2 / 2,1 / 3,1",
        "ID,Year,Choice 1,Choice 2 / 1,3,3,2 / 2,1,1 / 3,2,1",
    ],
)
def test_numbered_agents(instance_of, text):
    assert instance_of(text, "sheet.csv").to_dict() == NUMBERS


@pytest.mark.parametrize(
    "text",
    [
        "Ann,Maps,Deep Nets / Bo,Maps",
        "Student,Year,Project 1,Project 2 / Ann,2,Maps,Deep Nets / Bo,3,Maps,N/A",
        "Id,Email,Name,Choice 1,Choice 2 / 1,a@x,Ann,Maps,Deep Nets / 2,b@x,Bo,Maps",
        "name,rank,0,1 / Ann,3,Maps,Deep Nets / Bo,5,Maps,",
        ",Deep Nets,Maps / Ann,2nd,1st / Bo,,1st",
    ],
)
def test_one_sided_layouts(instance_of, text):
    assert instance_of(text, "sheet.csv", one_sided=True).to_dict() == PROJECTS


def test_rows_without_names_are_voters(instance_of):
    text = "Timestamp,Q [Bay],Q [Fen] / 3/4/2027 0:06:44,2nd,1st / 3/4/2027 0:07:12,1st,"
    assert instance_of(text, one_sided=True).to_dict() == {"v1": ["Fen", "Bay"], "v2": ["Bay"]}


@pytest.mark.parametrize(
    ("text", "given", "readings"),
    [
        ("Ann,Bo,Cy / Cy,Ann,Ann / Bo,,", {}, {"by=columns": ["Cy", "Bo"]}),
        (
            ",Ann,Bo / Cy,5,9 / Di,7,3",
            {"format": "scores", "one_sided": True},
            {"by=columns": ["Di", "Cy"]},
        ),
        (GRID, {}, {"format=ranks": ["Cy", "Bo"], "format=scores": ["Bo", "Cy"]}),
        (
            ",Ann,Bo,Cy / Ann,-,2,1 / Bo,1,-,2 / Cy,2,1,-",
            {"format": "ranks"},
            {"by=rows": ["Cy", "Bo"], "by=columns": ["Bo", "Cy"]},
        ),
        (
            "Name;x;y;z / Ann;2,5;0;7 / Bo;4;5;6",
            {"format": "scores", "one_sided": True},
            {"zero=listed": ["z", "x", "y"], "zero=unlisted": ["z", "x"]},
        ),
        (
            'Name,Choices / Ann,"Cy, Bo" / Bo,Ann / Cy,Ann',
            {},
            {"groups=tie": [["Cy", "Bo"]], "groups=order": ["Cy", "Bo"]},
        ),
        (
            'Name,Choice 1,Choice 2 / Ann,"Lee, Jo",x',
            {"one_sided": True},
            {"groups=tie": [["Lee", "Jo"], "x"], "groups=name": ["Lee, Jo", "x"]},
        ),
        (
            "Name,Wish 1,Wish 2,Rank 1,Rank 2 / Ann,x,y,y,x",
            {"one_sided": True},
            {"columns=wish": ["x", "y"], "columns=rank": ["y", "x"]},
        ),
        (
            "Student,1,2,3 / Ann,2,3,1 / Bo,2,1,3",
            {"one_sided": True},
            {"format=choices": ["2", "3", "1"], "format=ranks": ["3", "1", "2"]},
        ),
    ],
)
def test_two_readings_stop_and_each_flag_gives_its_own(instance_of, text, given, readings):
    with pytest.raises(InputError, match="readings that fit and differ") as stop:
        instance_of(text, "sheet.csv", **given)
    for flag, expected in readings.items():
        option, value = flag.split("=")
        assert f"--{option} {value}" in str(stop.value)
        assert (
            instance_of(text, "sheet.csv", **given, **{option: value}).to_dict()["Ann"] == expected
        )


def test_an_unknown_header_is_never_read_as_a_voter(instance_of):
    text = "Wer,Jahr,Eins,Zwei / Ann,2,Maps,Deep Nets / Bo,3,Maps"
    with pytest.raises(InputError, match="--columns"):
        instance_of(text, "sheet.csv", one_sided=True)
    assert instance_of(text, "sheet.csv", one_sided=True, columns="Eins,4").to_dict() == PROJECTS


def test_ties_and_commas_in_cells(instance_of):
    text = 'Name,Choice 1,Choice 2 / Ann,"Bo, Cy","Lee, Jo" / Bo,Ann / Cy,Ann / "Lee, Jo",Ann'
    assert instance_of(text, "sheet.csv").to_dict()["Ann"] == [["Bo", "Cy"], "Lee, Jo"]
    tied = instance_of(GRID.replace("2,1", "3,3.0"), "sheet.csv")
    assert tied.to_dict()["Ann"] == [["Bo", "Cy"]]


def test_a_title_without_an_empty_row_is_reported(instance_of):
    with pytest.warns(InputWarning, match="'Rooms', was taken as a title"):
        assert instance_of("Rooms,, / " + ROWS, "sheet.csv").to_dict() == PEOPLE


def test_a_table_beyond_the_limit_is_refused(instance_of):
    with pytest.raises(InputError, match="beyond the limit of 16,384 columns"):
        instance_of("Name,Choice 1" + ",x" * 16_384 + " / Ann,Bo", "sheet.csv")


def test_a_choice_made_twice_counts_once(instance_of):
    with pytest.warns(InputWarning, match="1 entry repeated in a list"):
        assert instance_of(ROWS.replace("Cy,Bo", "Cy,Bo,Cy"), "sheet.csv").to_dict() == PEOPLE


@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ("Name,Mentor Choice 1,Mentor Choice 2,Year / Ann,Cy,Bo,2", "Bo,Ann / Cy,Ann", {}),
        ("Ann,Cy,Bo", "Id,Name,Choice 1 / 1,Bo,Ann / 2,Cy,Ann", {}),
        (",Bo,Cy / Ann,5,9", ",Bo,Cy / Ann,5,9", {"format": "scores", "by": "rows"}),
    ],
)
def test_one_file_a_side(instance_of, saved, first, second, options):
    other = saved(second, "other.csv")
    assert instance_of(first, "sheet.csv", other_side=other, **options).to_dict() == PEOPLE


def test_two_sides_with_the_same_ids_in_one_file(instance_of):
    text = "ID,Side,Preference 1,Preference 2 / 1,A,2,1 / 1,B,1 / 2,B,1"
    assert instance_of(text, "sheet.csv").to_dict()["m1"] == ["w2", "w1"]


@pytest.mark.parametrize(
    ("text", "options", "line", "cause"),
    [
        ("Name,Choice 1 / Ann,Bo / Bo,Ann / Ann,", {}, 4, "defined twice, first on line 2"),
        ("Name,Choice 1 / Ann,Bo / ,Ann", {}, 3, "names the owner, is empty"),
        ("Name,Choice 1 / Ann,Bo,Cy / Bo,Ann", {}, 2, "without a heading"),
        ("Name,Choice 1,Chioce 2,Choice 3 / Ann,x,y,z", {"one_sided": True}, 1, "2 is due"),
        ("Name,Choice 1,Chioce 2 / Ann,x,y", {"one_sided": True}, 1, "Chioce 2"),
        ("Name,Choice 1 / Ann,#REF!", {"one_sided": True}, 2, "spreadsheet error"),
        ("Name,Choice 1,Extra / Ann,Bo,Cy / Bo,Cy / Cy,Ann", {}, 1, "'Extra' may hold"),
        ("Name,Choice 1", {}, 1, "no rows below"),
        ('Ann,Bo / Bo,"Ann / Cy,Ann', {}, 2, "quote is not closed"),
        (GRID.replace("2", "about 2"), {"format": "ranks"}, 2, "no plain number"),
        (GRID + " / Total,2,2,1", {"format": "ranks"}, 5, "'Total' is no agent"),
        ("Name,Year,x,y / Ann,3,1,2", {"one_sided": True}, 1, "'Year' may be no item"),
        ("Name,x,y / Ann,1,2", {"format": "ranks"}, 2, "use --one-sided"),
    ],
)
def test_a_fault_is_named_with_its_line(instance_of, text, options, line, cause):
    with pytest.raises(InputError, match=cause) as error:
        instance_of(text, "sheet.csv", **options)
    assert error.value.line == line


@pytest.mark.parametrize("typed", ["Robotics.", "Robtics", "Robotcis"])
def test_a_misspelt_item_is_pointed_out(instance_of, typed):
    text = f"Name,Choice 1 / Ann,Robotics / Bo,{typed} / Cy,Room A / Di,Room B"
    with pytest.warns(InputWarning, match=f"different: 'Robotics' and '{typed}'$"):
        instance_of(text, "sheet.csv", one_sided=True, groups="name")


def test_a_row_that_starts_with_a_hash_is_no_comment(instance_of, pairs_of):
    instance = instance_of("#1,#2 / #2,#1", "sheet.csv")
    assert pairs_of(instance, "#1,#2", "pairs.csv") == [("#1", "#2")]
    with pytest.raises(InputError, match="unknown agent '#REF!'"):
        pairs_of(instance_of("a: b / b: a"), "#REF!,b", "pairs.csv")


def test_workbooks(instance_of, pairs_of):
    rows = [
        [],
        [None, "ID", "Choice 1", "Choice 2"],
        [None, 1, 3.0, "2"],
        [None, 2, 1],
        [None, 3, 1],
    ]
    assert instance_of(workbook(Notes=[["Read me"]], Lists=rows)).to_dict() == NUMBERS
    both = workbook(Lists=rows, Pairs=[["Agent", "Partner"], [3, 1], [2, None]])
    with pytest.raises(InputError, match="'Lists', 'Pairs'; choose one with --sheet"):
        instance_of(both)
    instance = instance_of(both, sheet="lists")
    assert pairs_of(instance, both, matching_sheet="Pairs") == [("1", "3")]


def test_faulty_workbooks(instance_of):
    with pytest.raises(InputError, match="formula in cell C1 has no value"):
        instance_of(workbook(Lists=[["a", "b", "=A3"], ["b", "a"], ["c", "a"]]))
    with pytest.raises(InputError, match=r"not a readable \.xlsx"):
        instance_of(workbook(Lists=[["a", "b"]])[:300])
    with pytest.raises(InputError, match="old or password-protected"):
        instance_of(b"\xd0\xcf\x11\xe0\xa1\xb1")
