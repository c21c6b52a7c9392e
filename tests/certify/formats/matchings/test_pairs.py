"""Matchings in files."""

import pytest

from certify import InputError, InputWarning, Instance
from tests.certify.formats.workbooks import workbook

pytestmark = pytest.mark.filterwarnings("error")


def complete(names):
    return Instance({name: [other for other in names if other != name] for name in names})


LETTERS = complete("abcde")
NUMBERS = complete("12345")
PEOPLE = complete(["Ann Lee", "Bo", "Ray, Cy", "Jo-Ann O'Neil", "Di"])
SIDES = "2 2 / 1 2 1 / 2 2 1 / 1 1 2 / 2 2 1"


@pytest.mark.parametrize(
    "text",
    [
        "a b / c d",
        "# pairs /  b,a  # first /  / c\td",
        "a-b / c - d",
        "a-b c-d",
        "a-b, c-d",
        "a -> b / c: d / e: None",
        "(a, b) (c, d)",
        "{a, b} / {c, d}",
        "a b / b a / c d / e -",
        "a;b; / c;d; / e;;",
        '"a","b" / "c","d" / "e",""',
        "Parner 1,Partner 2 / a,b / c,d / e,NA",
        "Rooms 2027, / , / Agent,Partner / a,b / c,d",
        "Room,Student 1,Student 2,Remarks / 1,a,b,ok / 2,c,d,",
        "a,b,1 / c,d,3",
        '[["a", "b"], ["c", "d"], ["e", null]]',
        '{"a": "b", "d": "c", "e": ""}',
        '{"status": "found", "matching": [["a", "b"], ["c", "d"]], "certificate": {}}',
        "{a: b, b: a, c: d, d: c, e: None}",
        "{('a', 'b'), ('d', 'c')}",
        "[(a, b), / (c, d)]",
        "{b: [a], d: [c], e: []}",
    ],
)
@pytest.mark.parametrize("name", ["matching.txt", "matching.csv"])
def test_forms_of_a_matching(pairs_of, text, name):
    assert pairs_of(LETTERS, text, name) == [("a", "b"), ("c", "d")]


@pytest.mark.parametrize(
    "text",
    [
        "1.0,2.0 / 3,4",
        "1-2 / 3-4",
        "1 2 / 3 4 / 5 -1",
        "[[1, 2], [3.0, 4]]",
        "1,2,1 / 3,4,3",
        "2 / 1 / 4 / 3 / NA",
        '"","V1" / "1",2 / "2",1 / "3",4 / "4",3 / "5",NA',
        ",0,1 / 0,1,2 / 1,3,4",
        "matching,playerA,playerB / 1,1,2 / 1,3,4",
        "ID,Name,ID,Name,Rank A,Rank B / 1,Ann,2,Bo,1,1 / 3,Cy,4,Di,3,3",
        "{'r1': 'r2', 'r2': 'r1', 'r3': 'r4', 'r4': 'r3', 'r5': ''}",
        "{np.int64(1): np.int64(2), 3: 4}",
    ],
)
def test_forms_with_numbers(pairs_of, text):
    assert pairs_of(NUMBERS, text) == [("1", "2"), ("3", "4")]


@pytest.mark.parametrize(
    "content",
    [
        'Ann Lee Bo / "Ray, Cy" Jo-Ann O\'Neil',
        'Ann  Lee, Bo / "Ray, Cy",Jo-Ann O\'Neil',
        "Ann Lee;Bo / Ray, Cy;Jo-Ann O'Neil",
        'Ann Lee - Bo / "Ray, Cy" - Jo-Ann O\'Neil',
        "{'Ann Lee': 'Bo', 'Ray, Cy': \"Jo-Ann O'Neil\"}",
        workbook(Pairs=[["Ann Lee", "Bo"], [], ["Ray, Cy", "Jo-Ann O'Neil"], ["Di"]]),
    ],
    ids=range(6),
)
def test_awkward_names(pairs_of, content):
    assert pairs_of(PEOPLE, content) == [("Ann Lee", "Bo"), ("Ray, Cy", "Jo-Ann O'Neil")]


@pytest.mark.parametrize(
    "text",
    [
        "1 2",
        "m1 w2",
        "w2 1",
        "1,2,1",
        "woman,man / 2,1",
        "{1: 2, 2: None}",
        "{2: [1], 1: []}",
        "{'man_sided': {'m1': 'w2', 'm2': ''}, 'woman_sided': {'w1': '', 'w2': 'm1'}}",
        "{'resident_sided': {'r1': 'h2', 'r2': ''}, 'hospital_sided': {'h1': set(), 'h2': {'r1'}}}",
    ],
)
def test_two_sides_with_the_same_ids(instance_of, pairs_of, text):
    assert pairs_of(instance_of(SIDES), text) == [("m1", "w2")]


def test_an_agent_may_be_called_none(pairs_of):
    assert pairs_of(complete(["None", "NA", "a"]), "a,None / NA,-") == [("None", "a")]


@pytest.mark.parametrize(
    ("instance", "text", "line", "cause"),
    [
        (PEOPLE, "Di, Bo / Anne Lee, Bo", 2, "unknown agent 'Anne Lee'; did you mean 'Ann Lee'"),
        (PEOPLE, "Anne Lee,Boo / Di,-", 1, "unknown agent 'Anne Lee'"),
        (LETTERS, "x y / a b", 1, "unknown agent 'x'"),
        (LETTERS, "a b /  / c a", 3, "'a' is in two pairs, with 'b' and with 'c'"),
        (LETTERS, '[["a", "b"], / ["c", "a"]]', 2, "'a' is in two pairs"),
        (LETTERS, "a b / a None", 2, "'a' is given twice"),
        (LETTERS, "a b / c c", 2, "paired with itself"),
        (Instance({"a": ["b"], "b": ["a"], "c": []}), "# x / a c", 2, "not mutually acceptable"),
        (LETTERS, "a: b c / b: a", 1, "a list of choices"),
        (LETTERS, "a b / c", 2, "not a pair"),
        (LETTERS, "a b / c d e", 2, "not a pair"),
        (LETTERS, "a,b,0 / c,d,1", 1, "not a pair"),
        (LETTERS, "{a: b, / a: c}", 2, "defined twice"),
        (LETTERS, "None", None, "found none"),
        (LETTERS, '{"status": "none", "matching": null}', None, "holds no matching"),
        (NUMBERS, "1,2,3 / 1,4,5", 1, "--pair-columns"),
        (NUMBERS, "matching,playerA,playerB / 1,1,2 / 2,3,4", 1, "several matchings"),
        (NUMBERS, "0 1 / 2 3", 1, "use --matching-from 0"),
    ],
)
def test_a_fault_is_named_with_file_and_line(pairs_of, instance, text, line, cause):
    with pytest.raises(InputError, match=cause) as error:
        pairs_of(instance, text)
    assert (error.value.file[-12:], error.value.line) == ("matching.txt", line)


def test_flags_settle_columns_and_counting(pairs_of):
    assert pairs_of(NUMBERS, "1,2,3 / 1,4,5", pair_columns="2,3") == [("2", "3"), ("4", "5")]
    zero_based = complete("0123")
    assert pairs_of(zero_based, "3 / 4 / 1 / 2", matching_from=1) == [("0", "2"), ("1", "3")]


@pytest.mark.parametrize(
    ("text", "warning"),
    [("A b", "read 'A' as 'a'"), ("Eins,Zwei / a,b", "taken as a header"), ("a,b,7", "rank")],
)
def test_whatever_is_assumed_is_reported(pairs_of, text, warning):
    with pytest.warns(InputWarning, match=warning):
        assert pairs_of(LETTERS, text, "matching.csv") == [("a", "b")]


def test_a_short_header_is_one_only_if_the_names_are_not_short(pairs_of):
    with pytest.warns(InputWarning, match="taken as a header"):
        assert pairs_of(NUMBERS, "u,v / 1,2", "matching.csv") == [("1", "2")]
    with pytest.raises(InputError, match="unknown agent 'u'"):
        pairs_of(LETTERS, "u,v / a,b", "matching.csv")


def test_a_possible_shift_is_reported_where_the_instance_has_no_ids(instance_of, pairs_of):
    instance = instance_of("1 2 / 0 2 / 0 1")
    with pytest.warns(InputWarning, match="--matching-from 1"):
        assert pairs_of(instance, "1 2") == [("1", "2")]
