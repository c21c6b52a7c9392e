"""Tables in the shapes that forms, databases and people give them, each with its right reading."""

import json

import pytest

from certify import InputError, InputWarning
from certify.formats import instance_text
from certify.formats.assembly.draft import AmbiguousError
from certify.formats.choose import instance_of
from certify.formats.options import Reading
from certify.formats.text.source import Source
from tests.command import certify

LABS = "Name,Choice 1,Choice 2 / Ivo,Kelp,Moss / Jo,Kelp,Moss / Kai,Moss,Kelp"
MENTEES = "Mentee,Choice 1,Choice 2 / Ivo,Rex,Sol / Jo,Rex,Sol / Kai,Rex,Sol"
MENTORS = "Mentor,{},Choice 1,Choice 2,Choice 3 / Rex,2,Ivo,Jo,Kai / Sol,1,Kai,Jo,Ivo"
TWICE = (
    "Timestamp,Name,Choice 1,Choice 2 / 1/5/2026 9:00:00,Ivo,Kelp,Moss"
    " / 1/5/2026 9:01:00,Jo,Moss,Kelp / 1/6/2026 8:00:00,Ivo,Moss,Kelp"
)
IVO_AND_JO = {"Ivo": ["Kelp", "Moss"], "Jo": ["Moss", "Kelp"]}


def source(text, name="table.csv"):
    return Source(name, (text.replace(" / ", "\n") + "\n").encode())


def read(text, **flags):
    files = {
        key: source(flags[key], f"{key}.csv")
        for key in ("capacities", "other_side")
        if key in flags
    }
    return instance_of(source(text), Reading(**flags | files))


def lists(text, **flags):
    return read(text, **flags).instance.to_dict()


def quotas(text, **flags):
    instance = read(text, **flags).instance
    limits = zip(instance.lower_quotas.tolist(), instance.capacities.tolist(), strict=True)
    return {name: q for name, q in zip(instance.names.labels, limits, strict=True) if q != (0, 1)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "student,school,rank / Ivo,Kelp,1 / Ivo,Moss,2 / Jo,Moss,1 / Jo,Kelp,2",
        "Pupil\tPosition\tChoice / Ivo\t2\tMoss / Ivo\t1\tKelp / Jo\t1\tMoss / Jo\t2\tKelp",
        "Name,Lab,Score / Ivo,Moss,3.5 / Ivo,Kelp,9 / Jo,Moss,7 / Jo,Kelp,1",
        "Name,Lab,Rank / Ivo,Kelp,1 / ,Moss,2 / Jo,Moss,1 / ,Kelp,2",
        "Ivo,Kelp,1 / Ivo,Moss,2 / Jo,Moss,1 / Jo,Kelp,2",
        "ID,Start time,Email,Name,Rank the labs / 1,1/5/26 9:00,i@x.test,Ivo,Kelp;Moss;"
        " / 2,1/5/26 9:03,j@x.test,Jo,Moss;Kelp;",
        "Name,Your labs / Ivo,Kelp;Moss; / Jo,Moss;Kelp;",
        "Name,Ranking / Ivo,1. Kelp 2. Moss / Jo,1) Moss 2) Kelp",
        "Name,Labs / Ivo,Kelp > Moss / Jo,Moss > Kelp",
        "Name,Kelp,Moss / Ivo,1. Choice,2. Choice / Jo,2. Choice,1. Choice",
        "Name,Year,Kelp,Moss / Ivo,3,First,Second / Jo,1,Rank 2,Rank 1",
        "ResponseId,Q1,Labs_1,Labs_2 / Response ID,Your name,Kelp,Moss"
        ' / "{""ImportId"":""a""}",b,c,d'
        " / R_a1,Ivo,1,2 / R_b2,Jo,2,1",
        "Status,Q1,Q2_1,Q2_2 / Response Type,Name,Rank - Kelp,Rank - Moss"
        " / Survey Preview,Test,1,2 / IP Address,Ivo,1,2 / IP Address,Jo,2,1 / IP Address,,,",
        "Name,Please rank, / ,Kelp,Moss / Ivo,1,2 / Jo,2,1",
        "name,c1,c2 / Your name,First choice,Second choice / Ivo,Kelp,Moss / Jo,Moss,Kelp",
        "Name,Choice 1,Choice 2 / Ivo,Kelp,Moss / Name,Choice 1,Choice 2 / Jo,Moss,Kelp",
        "Name|Choice 1|Choice 2 / Ivo|Kelp|Moss / Jo|Moss|Kelp",
        "Name,Favourite,Second choice / Ivo,Kelp,Moss / Jo,Moss,Kelp",
        "Name,Choice 1,Why?,Choice 2,Diet / Ivo,Kelp,Moss,Moss,vegan / Jo,Moss,fun,Kelp,",
        ",Ivo,Jo / Choice 1,Kelp,Moss / Choice 2,Moss,Kelp",
    ],
)
def test_one_market_in_many_shapes(text):
    assert lists(text, one_sided=True) == IVO_AND_JO


@pytest.mark.parametrize("heading", ["Last choice", "Backup choice", "Plan C", "Other choice"])
def test_a_last_choice_counts_although_nobody_chose_it_earlier(heading):
    text = f"Name,First choice,Second choice,{heading} / Ann,Art,Bio,Chem / Bo,Bio,Art,Drama"
    assert lists(text, one_sided=True)["Bo"] == ["Bio", "Art", "Drama"]


@pytest.mark.parametrize("flags", [{}, {"columns": "4,5,6,7"}])
def test_the_grids_of_a_branching_form_are_one_market(flags):
    text = (
        "Timestamp,Name,Track,Sea [Kelp],Sea [Reef],Land [Moss],Land [Fern]"
        " / 9:00,Ivo,Sea,First Choice,Second Choice,, / 9:01,Jo,Land,,,Second Choice,First Choice"
    )
    assert lists(text, one_sided=True, **flags) == {"Ivo": ["Kelp", "Reef"], "Jo": ["Fern", "Moss"]}


@pytest.mark.parametrize("filler", ["No preference", "None of these", "Any", "0", "(none)"])
def test_a_filler_is_no_item(filler):
    text = f"Name,Choice 1,Choice 2 / Ivo,Kelp,{filler} / Kai,Moss,Kelp"
    with pytest.warns(InputWarning, match="as no choice"):
        assert lists(text, one_sided=True) == {"Ivo": ["Kelp"], "Kai": ["Moss", "Kelp"]}
    assert lists(text, one_sided=True, fillers="none")["Ivo"] == ["Kelp", filler]


def test_ratings_in_words_need_their_scale():
    text = "Name,Kelp,Moss,Fern / Ivo,Fine,Great,Fine / Jo,Great,Clash,Great"
    with pytest.raises(InputError, match="best first with --scale"):
        lists(text, one_sided=True)
    with pytest.raises(InputError, match="line 3: 'Clash' under 'Moss' is not on the scale"):
        lists(text, one_sided=True, scale="Great,Fine")
    assert lists(text, one_sided=True, scale="Great,Fine", fillers="Clash") == {
        "Ivo": ["Moss", ["Kelp", "Fern"]],
        "Jo": [["Kelp", "Fern"]],
    }


def test_a_repeated_entry_in_plain_text_is_dropped():
    text = source("Ivo Kelp Moss Kelp / Jo Moss Kelp", "prefs.txt")
    with pytest.warns(InputWarning, match="1 entry repeated"):
        assert instance_of(text, Reading(one_sided=True)).instance.to_dict() == IVO_AND_JO


@pytest.mark.parametrize("again", ["Ivo", "ivo"])
def test_someone_who_answered_twice(again):
    text = TWICE.replace("8:00:00,Ivo", f"8:00:00,{again}")
    with pytest.raises(InputError, match=r"line 4: .* first on line 2; --repeats first"):
        lists(text, one_sided=True)
    for keep, expected in (("first", ["Kelp", "Moss"]), ("last", ["Moss", "Kelp"])):
        with pytest.warns(InputWarning, match="answered more than once"):
            assert lists(text, one_sided=True, repeats=keep)["Ivo"] == expected


def test_time_stamps_overrule_the_order_of_the_rows():
    with pytest.warns(InputWarning, match="line 2 counts"):
        found = lists(TWICE.replace("1/6/2026", "1/4/2026"), one_sided=True, repeats="last")
    assert found == IVO_AND_JO


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (LABS + " / Ivo,Kelp,Moss", "answered more than once: 'Ivo'"),
        ("Name,Choice 1 / Ann Lee,Art / Lee Ann,Bio", "are read as two agents"),
        ("Name,Email,Choice 1 / Ann,a@x.test,Art / Annie,a@x.test,Bio", "both have 'a@x.test'"),
        (
            "Name,Lab,Rank / Ivo,Kelp,1 / Ivo,Moss,2 / Ivo,Kelp,1 / Jo,Moss,1",
            "repeated rows, on line 4",
        ),
    ],
)
def test_a_likely_repeat_draws_a_warning(text, warning):
    with pytest.warns(InputWarning, match=warning):
        read(text, one_sided=True)


def test_a_second_block_of_choices_may_have_an_empty_column():
    text = "Name,Wish 1,Wish 2,Pick 1,Pick 2 / Ivo,Kelp,Moss,Moss / Jo,Moss,Kelp"
    with pytest.raises(AmbiguousError, match="--columns wish"):
        read(text, one_sided=True)


def test_a_doubt_about_a_grid_under_another_format_is_an_input_error():
    with pytest.raises(InputError, match="'Year' may be no item"):
        read("Name,Year,x,y / Ann,3,1,2", one_sided=True, format="order")


def test_the_columns_of_a_form_without_names_may_own_the_lists():
    found = lists("Rank [a],Rank [b] / 1,2 / 2,1", one_sided=True, by="columns")
    assert found == {"a": ["v1", "v2"], "b": ["v2", "v1"]}


def test_a_gap_in_the_ranks_does_not_turn_a_long_table_round():
    text = "student,lab,rank / Al,Kelp,1 / Ivo,Moss,2 / Jo,Moss,1 / Kai,Moss,1 / Kai,Kelp,2"
    assert list(lists(text, one_sided=True)) == ["Al", "Ivo", "Jo", "Kai"]
    with pytest.raises(InputError, match="line 7: 'Total' is no agent"):
        read(text + " / Total,,7", one_sided=True)


def test_names_in_two_columns():
    text = "Last,First,Choice 1 / Lee,Ann,Bo Kim / Kim,Bo,Ann Lee"
    assert lists(text) == {"Ann Lee": ["Bo Kim"], "Bo Kim": ["Ann Lee"]}
    text = "First name,Last name,Choice 1 / Ann,Lee,Art / Ann,Kim,Bio"
    assert lists(text, one_sided=True) == {"Ann Lee": ["Art"], "Ann Kim": ["Bio"]}


def test_a_comma_is_part_of_a_name_that_another_file_spells():
    text = 'Name,Choice 1,Choice 2 / Ann,"Art, Craft",Bio / Bo,"Bio, Art, Craft"'
    expected = {"Ann": ["Art, Craft", "Bio"], "Bo": [["Bio", "Art, Craft"]]}
    assert lists(text, capacities='"Art, Craft",2 / Bio,1') == expected
    found = lists('Name,Choice 1 / Ann,"Lee, Jo"', other_side='Name,Choice 1 / "Lee, Jo",Ann')
    assert found == {"Ann": ["Lee, Jo"], "Lee, Jo": ["Ann"]}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "heading",
    [
        *("Capacity", "Max mentees", "Positions", "Limit", "Spots", "Vacancies", "max_students"),
        *("numberOfPos", "How many mentees can you take?"),
    ],
)
def test_the_second_side_has_its_capacities(heading):
    assert quotas(MENTEES, other_side=MENTORS.format(heading)) == {"Rex": (0, 2)}


def test_numbers_that_may_be_capacities_name_the_flag():
    with pytest.warns(InputWarning, match="use --capacity-column 'k'"):
        assert quotas(MENTEES, other_side=MENTORS.format("k")) == {}
    assert quotas(MENTEES, other_side=MENTORS.format("k"), capacity_column="k") == {"Rex": (0, 2)}


def test_a_file_of_capacities_is_one_sided_unless_two_sided_says_otherwise():
    flags = {"other_side": MENTORS.format("Year"), "capacities": "Rex,2 / Sol,1"}
    with pytest.warns(InputWarning, match="--two-sided"):
        assert read(MENTEES, **flags).instance.one_sided
    assert lists(MENTEES, two_sided=True, **flags)["Rex"] == ["Ivo", "Jo", "Kai"]
    assert quotas(MENTEES, two_sided=True, **flags) == {"Rex": (0, 2)}


@pytest.mark.parametrize(
    ("seats", "expected"),
    [
        ("Lab,Building,Limit / Kelp,North,2 / Moss,South,1", {"Kelp": (0, 2)}),
        ("Total,Lab / 2,Kelp / 1,Moss", {"Kelp": (0, 2)}),
        ("Kelp,Moss / 2,1", {"Kelp": (0, 2)}),
        ("Lab,Min capacity,Max capacity / Kelp,2,3 / Moss,2,3", {"Kelp": (2, 3), "Moss": (2, 3)}),
        ("Lab,Size / Kelp,1-2 / Moss,1", {"Kelp": (1, 2)}),
    ],
)
def test_a_table_of_capacities(seats, expected):
    assert quotas(LABS, capacities=seats) == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("Capacity,2,1,1", {"Art": (0, 2)}),
        ("Max students,2,1,1 / Min,1,0,0", {"Art": (1, 2)}),
    ],
)
def test_rows_of_quotas_below_a_grid(rows, expected):
    text, flags = f"Name,Art,Bio,Chem / Ann,1,2,3 / Bo,2,1,3 / {rows}", {"format": "ranks"}
    assert list(lists(text, one_sided=True, **flags)) == ["Ann", "Bo"]
    assert quotas(text, one_sided=True, **flags) == expected


def test_two_sides_in_one_table():
    text = "ID,Mentor or mentee?,Preference 1,Preference 2 / 1,Mentor,2,1 / 2,Mentor,1,2"
    found = read(text + " / 1,Mentee,1,2 / 2,Mentee,1,2").instance
    assert instance_text(found) == "m1: w2 w1\nm2: w1 w2\nw1: m1 m2\nw2: m1 m2\n"
    text = "student,school,rank,priority,seats / Ivo,N,1,2,2 / Ivo,S,2,1,1 / Jo,N,1,1,2"
    flags = {"format": "long", "columns": "school,rank,priority"}
    assert lists(text, **flags) == {
        "Ivo": ["N", "S"],
        "Jo": ["N"],
        "N": ["Jo", "Ivo"],
        "S": ["Ivo"],
    }
    assert quotas(text, **flags) == {"N": (0, 2)}


def test_two_sides_that_share_one_score():
    text = "Host/Guest,1,2,3 / 1,40,70,55 / 2,65,20,30 / 3,10,80,90"
    with pytest.warns(InputWarning, match="both sides vote by the same scores"):
        found = lists(text, format="scores")
    assert (found["m1"], found["w1"]) == (["w2", "w3", "w1"], ["m2", "m1", "m3"])


def test_unranked_partners_come_last():
    mentors = "Mentor,Choice 1 / Rex,Ivo / Sol,"
    with pytest.warns(InputWarning, match="not returned.*--unranked last"):
        assert lists(MENTEES, other_side=mentors)["Jo"] == []
    found = lists(MENTEES, other_side=mentors, unranked="last")
    assert (found["Jo"], found["Rex"]) == (["Rex", "Sol"], ["Ivo", ["Jo", "Kai"]])
    crowd = " / ".join(f"p{k},p{k ^ 1}" for k in range(4474))
    with pytest.raises(InputError, match="beyond the limit of 20,000,000"):
        read(crowd, unranked="last")


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (
            LABS,
            {"capacities": "Lab,Teacher,Seats,Teacher total / Kelp,X,2,2 / Moss,X,2,2"},
            "'Teacher total' limits several rows",
        ),
        (
            LABS,
            {"capacities": "Lab,From,To / Kelp,1,2 / Moss,1,3"},
            "name it with --capacity-column",
        ),
        ("Name,Choice 1,,Lab,Seats / Ivo,Kelp,,Kelp,2", {"one_sided": True}, "each voter's own"),
        (
            "Name,Lab,Rank / Ivo,Kelp,1 / Ivo,Moss,2 / Ivo,Kelp,3",
            {"one_sided": True},
            "line 4: 'Ivo' ranks 'Kelp' twice",
        ),
        (
            "Name,Lab,Rank / Ivo,Kelp,1 / Ivo,Moss,2 / Jo,Kelp,soon",
            {"one_sided": True},
            "line 4: 'Rank' holds 'soon'",
        ),
        (
            "Name,Lab,Rank,Seats / Ivo,Kelp,1,2 / Ivo,Moss,2,1 / Jo,Kelp,1,3",
            {"one_sided": True},
            "another capacity",
        ),
    ],
)
def test_a_refusal_names_its_cause(text, flags, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **flags)


@pytest.mark.parametrize(
    ("text", "outcomes"),
    [
        (
            "Name,Choice 1,Choice 2,Now in / Ann,Art,Bio,Chem / Bo,Bio,Chem,Art",
            ["Art Bio Chem", "Art Bio"],
        ),
        ("Ann,Art,Bio,30 / Bo,Bio,Art,0", ["Art Bio", "Art Bio 30"]),
        (
            "Name,Rank labs [a],Rank labs [b],Rank days [x],Rank days [y] / Ann,1,2,2,1",
            ["a b", "y x"],
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:read '0' as no choice")
def test_each_offer_gives_its_own_reading(text, outcomes):
    with pytest.raises(AmbiguousError) as stop:
        read(text, one_sided=True)
    found = [lists(text, one_sided=True, **offer.flags)["Ann"] for offer in stop.value.readings]
    assert list(map(" ".join, found)) == outcomes


def test_a_fault_in_one_block_of_choices_does_not_let_the_other_win():
    text = (
        "Name,Room 1,Room 2,Desk 1,Desk 2 / Ann,Bo,Cy,Cy,Bob / Bo,Ann,Cy,Ann,Cy / Cy,Ann,Bo,Bo,Ann"
    )
    with pytest.raises(AmbiguousError, match="--columns desk"):
        read(text)


def test_every_column_and_row_is_accounted_for(saved):
    text = "Labs 2026 /  / # by hand / Name,Email,Choice 1"
    text += " / Ivo,i@x.test,Kelp / Jo,j@x.test, / ,k@x.test,"
    found = read(text, one_sided=True)
    assert found.details == {0: {"Email": "i@x.test"}, 1: {"Email": "j@x.test"}}
    roles = [role for _, role, _ in found.tables[0].rows()]
    assert roles == ["title", "heading", "answer", "answer", "no name and no choice"]
    arguments = ["verify", saved(text, "labs.csv"), saved("Ivo Kelp", "pairs.txt"), "--one-sided"]
    assert (
        "Not used: column 'Email'; lines 1 (title), 3 (comment), 7 (no name and no choice)."
        in certify(*arguments).out
    )
    (table,) = json.loads(certify(*arguments, "--json").out)["read"]["tables"]
    assert [column["role"] for column in table["columns"]] == ["owner", "unused", "choice"]
    assert [row["line"] for row in table["unused_rows"]] == [1, 3, 7]
