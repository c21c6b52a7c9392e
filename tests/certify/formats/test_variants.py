"""The same few markets, saved as other people save them. Advice must lead to the right reading."""

import shlex

import pytest

from tests.certify.formats.test_cases import lists_in
from tests.command import certify

ROWS = " / Ana,Oak,Elm,Ash / Ben,Elm,Oak,Ash / Cem,Oak,Ash,Elm"
THREE = "Ana: Oak Elm Ash / Ben: Elm Oak Ash / Cem: Oak Ash Elm"
CHOICES = "Name,Choice 1,Choice 2 / Ana,Oak,Elm / Ben,Elm,Oak / Cem,Oak,Ash"
TWO = "Ana: Oak Elm / Ben: Elm Oak / Cem: Oak Ash"
GRID = "Name,Oak,Elm,Ash / Ana,{0},{1},{2} / Ben,{1},{0},{2} / Cem,{0},{2},{1}"
IN_ONE_CELL = "Name,Ranking / Ana,Oak{0}Elm / Ben,Elm{0}Oak / Cem,Oak{0}Ash"
PADDED = "Name,Choice 1,Choice 2,Choice 3 / Ana,Oak,Elm,{0} / Ben,Elm,Oak,{0} / Cem,Oak,Ash,{0}"
LONG_IDS = " / 101,12,2 / 101,11,1 / 102,12,1 / 102,11,2"
MORE_IDS = LONG_IDS + " / 103,11,1 / 103,13,2"
BY_IDS = "101: 11 12 / 102: 12 11 / 103: 11 13"
NAMESAKES = " / Ana,Roe,Oak,1 / Ana,Roe,Elm,2 / Ana,Day,Ash,1 / Ana,Day,Fir,2 / Ben,Roe,Elm,1"
APART = '"Ana Roe": Oak Elm / "Ana Day": Ash Fir / "Ben Roe": Elm'
MENTEES = "Mentee,Choice 1,Choice 2 / Ana,Rex,Sol / Ben,Rex,Sol / Cem,Sol,Rex"
MENTORS = "Mentor,{},Choice 1,Choice 2,Choice 3 / Rex,2,Ana,Ben,Cem / Sol,1,Cem,Ben,Ana"


@pytest.fixture
def convert(saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(table, flags, **others):
        for name, text in {"table": table, **others}.items():
            saved(text, f"{name}.csv")
        return certify("convert", "table.csv", *shlex.split(flags))

    return run


@pytest.mark.parametrize(
    ("table", "lists"),
    [
        ("Alumno,Primera opción,Segunda opción,Tercera opción" + ROWS, THREE),
        ("Teilnehmer,Erstwunsch,Zweitwunsch,Ersatz" + ROWS, THREE),
        ("姓名,第一志愿,第二志愿,第三志愿" + ROWS, THREE),
        ("Name,Zweitwunsch,Erstwunsch / Ana,Elm,Oak / Ben,Oak,Elm / Cem,Ash,Oak", TWO),
        ('Name,First choice,Second choice,"If not available, third choice"' + ROWS, THREE),
        ("Name,First choice,Second choice,If these aren't possible" + ROWS, THREE),
        ("Name,Choice 1,Choice 2,Worst case" + ROWS, THREE),
        ("Name,Preferred lab,Second choice,Third choice" + ROWS, THREE),
        ("Name,Choice 1,Choice 2,Lab to avoid" + ROWS, TWO),
        (GRID.format("Erstwunsch", "Zweitwunsch", "Drittwunsch"), THREE),
        (GRID.format("第1希望", "第2希望", "第3希望"), THREE),
        (IN_ONE_CELL.format(" -> "), TWO),
        ("Name,Rank them; best first / Ana,Oak;Elm; / Ben,Elm;Oak; / Cem,Oak;Ash;", TWO),
        ("Name,Choice / Ana,Art/Design / Ben,Art/Music", "Ana: Art/Design / Ben: Art/Music"),
        ("No,Student,Choice / 1,Ana,Oak / 2,Ana,Elm / 1,Ben,Elm", "Ana: Oak Elm / Ben: Elm"),
        ("First name,Last name,Club,Rank" + NAMESAKES, APART),
        ("Name,Choice 1 (most liked),Choice 2,Choice 3 (least liked)" + ROWS, THREE),
        ("Name,1st choice,2nd choice (not your 1st),3rd choice and why" + ROWS, THREE),
        ("Name,Choice 1 (not yours),Choice 2 (not yours),Choice 3 (not yours)" + ROWS, THREE),
        ("Name,Choice 1,Choice 2,Why choice 2?" + ROWS, TWO),
        ("sid,pid,pref" + LONG_IDS, "101: 11 12 / 102: 12 11"),
        ("student,project,choice" + LONG_IDS, "101: 11 12 / 102: 12 11"),
        ("StudentNo,CourseNo,Preference" + LONG_IDS, "101: 11 12 / 102: 12 11"),
    ],
)
def test_a_table_is_read_without_help(convert, table, lists):
    outcome = convert(table, "--one-sided")
    assert lists_in(outcome.out) == lists
    assert "warning" not in outcome.err


@pytest.mark.parametrize(
    ("table", "flags", "advice", "lists"),
    [
        ("Name,Choice 1,Choice 2,Least favourite" + ROWS, "", "--columns 2,3,4", THREE),
        ("Name,Class,Club,Rank" + NAMESAKES, "", "--name-column 1,2", APART),
        (
            "Name,Class,Club,Rank" + NAMESAKES,
            "",
            "--name-column Name",
            "Ana: (Oak Ash) (Elm Fir) / Ben: Elm",
        ),
        ("uid,item,nth" + MORE_IDS, "", "--format long", BY_IDS),
        (MORE_IDS[3:], "", "--format long", BY_IDS),
        (IN_ONE_CELL.format("/"), "", "--groups order", TWO),
        (IN_ONE_CELL.format(" - "), "", "--groups order", TWO),
        (
            "Ana,Oak;Elm; / Ben,Elm;Oak; / Cem,Oak;Ash;",
            "--groups order",
            "--format lists --header-row 0",
            TWO,
        ),
        (PADDED.format("No other lab"), "", "--fillers 'No other lab'", TWO),
        (PADDED.format("FALSE"), "", "--fillers 'FALSE'", TWO),
        (GRID.format("3 stars", "2 stars", "1 star"), "", "--columns 2,3,4 --format scores", THREE),
        (
            "Name,Semester,Oak,Elm,Ash / Ana,2,1,2,3 / Ben,1,2,1,3 / Cem,3,1,3,2",
            "--format ranks",
            "--columns 3,4,5",
            THREE,
        ),
        (
            "Zeit,Wer?,Wunsch 1,Wunsch 2 / 9:00,Ana,Ash,Elm / 9:01,Ben,Elm,Oak"
            " / 9:02,Cem,Oak,Ash / 9:03,Ana,Oak,Elm",
            "",
            "--repeats last",
            TWO,
        ),
        (
            "Ana,5a,Oak,Elm / Ben,5b,Elm,Oak / Cem,5a,Oak,Ash / Dia,5b,Ash,Elm / Eli,5a,Elm,Ash",
            "",
            "--header-row 0 --name-column 1 --columns 3,4",
            TWO + " / Dia: Ash Elm / Eli: Elm Ash",
        ),
    ],
)
def test_a_doubt_is_voiced_and_its_advice_gives_the_right_lists(
    convert, table, flags, advice, lists
):
    assert advice in convert(table, f"--one-sided {flags}").err
    assert lists_in(convert(table, f"--one-sided {flags} {advice}").out) == lists


def test_ratings_that_nobody_repeats_may_still_be_a_scale(convert):
    table = GRID.format("High", "Medium", "Low")
    assert "--scale" in convert(table, "--one-sided").err
    assert lists_in(convert(table, "--one-sided --scale High,Medium,Low").out) == THREE


def test_a_row_of_averages_is_no_silent_voter(convert):
    table = GRID.format(1, 2, 3) + " / Mittelwert,1.33,2,2.67"
    assert "line 5, 'Mittelwert'" in convert(table, "--one-sided --format ranks").err


@pytest.mark.parametrize("filler", ["kein Wunsch", "Choose an item.", "I have no fourth choice"])
def test_a_refusal_to_choose_is_no_item(convert, filler):
    assert lists_in(convert(PADDED.format(filler), "--one-sided").out) == TWO


def test_numbers_on_the_smaller_side_are_never_dropped_in_silence(convert):
    table, flags = MENTORS.format("Intake"), "--other-side other.csv"
    assert "--capacity-column 'Intake'" in convert(table, flags, other=MENTEES).err
    assert "Rex: 2" in convert(table, f"{flags} --capacity-column Intake", other=MENTEES).out


@pytest.mark.parametrize("heading", ["Mentees per year", "Places left"])
def test_seats_are_not_taken_for_a_fact_about_their_owner(convert, heading):
    other, flags = MENTORS.format(heading), "--other-side other.csv"
    assert f"--capacity-column '{heading}'" in convert(MENTEES, flags, other=other).err


def test_a_limit_in_words_draws_a_warning(convert):
    other = MENTORS.format("Max mentees").replace(",2,", ",Two,").replace(",1,", ",Just 1,")
    assert "'Two' is no plain number" in convert(MENTEES, "--other-side other.csv", other=other).err


def test_a_count_beside_the_second_sides_grid_is_no_agent(convert):
    grid, flags = "Mentor,Intake,Ana,Ben,Cem / Rex,2,1,2,3 / Sol,1,3,2,1", "--other-side other.csv"
    outcome = convert(MENTEES, f"{flags} --other-format ranks", other=grid)
    assert "Sol: Cem Ben Ana" in outcome.out
    assert "--capacity-column 'Intake'" in outcome.err


@pytest.mark.parametrize(
    "matching",
    [
        "Oak / - Ana / - Cem /  / Elm / - Ben",
        "| Student | Lab | / |---|---| / | Ana | Oak | / | Ben | Elm | / | Cem | Oak |",
        '[{"who":"Ana","lab":"Oak"}, {"who":"Ben","lab":"Elm"}, {"lab":"Oak","who":"Cem"}]',
        "Ana: Oak (1st choice) / Ben: Elm (rank 1) / Cem: Oak (first choice)",
        "student,lab,assigned / Ana,Oak,1 / Ana,Elm,0 / Ben,Elm,1 / Cem,Oak,1 / Cem,Ash,0",
        "Name,Lab,Status / Ana,Elm,waitlisted / Ana,Oak,in / Ben,Elm,in / Cem,Oak,in",
        "Name,Oak,Elm / Ana,1.0,-0.0 / Ben,0.0,1.0 / Cem,1.0,0.0",
        "Name,Lab,Paid / Ana,Oak,no / Ben,Elm,yes / Cem,Oak,no",
    ],
)
def test_a_matching_is_read_in_another_shape(convert, matching):
    outcome = convert(CHOICES, "pairs.csv --capacities seats.csv", pairs=matching, seats="Oak,2")
    assert lists_in(outcome.out) == "Ana Oak / Ben Elm / Cem Oak"


@pytest.mark.parametrize(
    "marks",
    [
        ("x", "1", "0"),
        ("x", "1", "0.5"),
        ("value", "0.9999999", "1e-9"),
        ("Status", "accepted", "waiting list"),
    ],
)
def test_a_row_that_may_be_no_pair_draws_a_warning(convert, marks):
    pairs = "Name,Lab,{} / Ana,Oak,{} / Ben,Elm,{}".format(*marks)
    assert "line 3 is read as a pair" in convert(CHOICES, "pairs.csv --one-sided", pairs=pairs).err


def test_stray_blanks_in_quotes_make_no_second_item(saved):
    outcome = certify("convert", saved('a: "x  y" / b: "x y "'), "--one-sided")
    assert "1 item," in outcome.err
