"""Instances in the text formats."""

import pickle
import unicodedata
import warnings

import pytest

from certify import InputError, InputWarning
from certify.formats import read_instance

pytestmark = pytest.mark.filterwarnings("error")

LETTERS = {"a": ["c", "b"], "b": ["c", "a"], "c": ["a", "b", "d"], "d": ["c"]}
NUMBERS = {"1": ["3", "2"], "2": ["3", "1"], "3": ["1", "2", "4"], "4": ["3"]}
TIED = {"1": [["2", "3"]], "2": ["1"], "3": ["1"]}
SIDES = {"m1": ["w2", "w1"], "m2": ["w2"], "w1": ["m1"], "w2": ["m2", "m1"]}
FULL = {"1": ["2", "3", "4"], "2": ["1", "4", "3"], "3": ["4", "1", "2"], "4": ["1", "2", "3"]}
FROM_0 = {"0": ["2", "1"], "1": ["0", "2"], "2": ["1", "0"]}
MAPEL = "# demo {} / 3 / 0, a0 / 1, a1 / 2, a2 / 3, 3, 3 / "
GRAPH = "@PartitionA a1, a2 ; @End / @PartitionB b1 (1), b2 (0, 1) ; @End / @PreferenceListsB / "


@pytest.mark.parametrize(
    ("text", "lists"),
    [
        ("a: c b / b: c a / c: a b d / d: c", LETTERS),
        ("# note /  a :c,b, # x /  / b:\tc\ta / c: a, b d; / d: (c)", LETTERS),
        ("4 / a : c b / b : c a / c : a b d / d : c", LETTERS),
        ("4 / a c b / b c a / c a b d / d c", LETTERS),
        ("a c b / b c a / c a b d / d c", LETTERS),
        ("```text / a: c b / b: c a / c: a b d / d: c / ```", LETTERS),
        ("1: 3.0 2 / 2.0: 3 1 / 3: 1 2 4 / 4: 3", NUMBERS),
        ("1 3 2 / 2 3 1 / 3 1 2 4 / 4 3", NUMBERS),
        ("4 / 1 3 2 / 2 3 1 / 3 1 2 4 / 4 3", NUMBERS),
        ("4 / 3 2 / 3 1 / 1 2 4 / 3", NUMBERS),
        ("4 / 3 2 /  / 3 1 / 1 2 4 / 3 /  / // from a book: p. 7 / //", NUMBERS),
        ("4 / 3 2 / 3 1 / 1 2 4 / 3 / seed = 7", NUMBERS),
        ("4,, / 3,2, / 3,1, / 1,2,4 / 3,,", NUMBERS),
        ("3 / 3 /  / 1", {"1": ["3"], "2": [], "3": ["1"]}),
        ("3 / 2 / 1", {"1": ["2"], "2": ["1"], "3": []}),
        ("3 / 1 2 / 2 0 / 1 0", {"0": ["1", "2"], "1": ["2", "0"], "2": ["1", "0"]}),
        ("3 / {2,3} / 1 / 1", TIED),
        ("1: [2 3] / 2: 1 / 3: 1", TIED),
        ("1 (2 3) / 2 1 / 3 1", TIED),
        ("1: (2, 3) / 2: (1) / 3: (1)", TIED),
        ("2 2 / 1 2 1 / 2 2 / 1 1 / 2 2 1", SIDES),
        ("2 2 / 2: 2 / 1: 2 1 / 1: 1 / 2: 2 1", SIDES),
        ("0 / 2 / 2 / 1 2 1 / 2 (2) / 1 1 1 / 2\t1\t2 1", SIDES),
        ("2 3 4 / 1 4 3 / 4 1 2 / 1 2 3", FULL),
        ("2 1 4 1 / 3 4 1 2 / 4 3 2 3", FULL),
        ('"","V1","V2","V3","V4" / "1",2,1,4,1 / "2",3,4,1,2 / "3",4,3,2,3', FULL),
        (MAPEL + "0, 2, 1 / 1, 0, 2 / 2, 1, 0", FROM_0),
        (MAPEL + "1, 2, 1 / 1, 0, 2 / 1, 1, 0", FROM_0),
        (
            GRAPH + "b1 : a1 ; b2 : a1, ; @End / @PreferenceListsA a1 : (b1, / b2) ; # x / @End",
            {"a1": [["b1", "b2"]], "a2": [], "b1": ["a1"], "b2": ["a1"]},
        ),
        ('{"1": [[2, 3.0]], "2": ["1"], "3": [1]}', TIED),
        ("{1: [(2, 3)], '2': [1], 3: ['1',]}", TIED),
        ("{'women': {1: [1], 2: [2, 1]}, 'men': {1: [2, 1], 2: [2]}}", SIDES),
        (
            'Ann Lee: Bo, "Ray, Cy" / Bo: Ann  Lee / Ray, Cy: Ann Lee',
            {"Ann Lee": ["Bo", "Ray, Cy"], "Bo": ["Ann Lee"], "Ray, Cy": ["Ann Lee"]},
        ),
        ("a: A / A: a / b: -", {"a": ["A"], "A": ["a"], "b": []}),
    ],
)
def test_the_format_is_detected(instance_of, text, lists):
    assert instance_of(text).to_dict() == lists


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        (
            "2 2 / 1 2 / 2 1 / 1 2 / 2 1",
            {"--format algmatch": ("m1", ["w2"]), "--format sides": ("m1", ["w1", "w2"])},
        ),
        (
            "3 / 2 3 / 3 1 / 1 2",
            {"--format lists": ("1", []), "--format prosser": ("1", ["2", "3"])},
        ),
        (
            "3 1 / 1 1 / 2 1 / 3 1 / 1 2 3 1",
            {
                "--format algmatch": ("w1", ["m2", "m3", "m1"]),
                "--format algmatch-hr": ("h1", ["r3", "r1"]),
            },
        ),
        (
            "4 / 2 3 / 3 / 1 / 1",
            {"--count-from 1": ("1", ["3"]), "--count-from 0": ("1", ["3"])},
        ),
        (
            "- 2 1 3 / 1 - 2 3 / 1 2 - 3 / 1 3 2 -",
            {"--format ranks": ("1", ["3", "2", "4"]), "--format scores": ("1", ["4", "2", "3"])},
        ),
        (
            "a: [b, c] / b: [a] / c: [a]",
            {"--groups tie": ("a", [["b", "c"]]), "--groups order": ("a", ["b", "c"])},
        ),
        (
            "@one-sided / a: Deep Nets, Logic",
            {
                "--separator comma": ("a", ["Deep Nets", "Logic"]),
                "--separator blank": ("a", ["Deep", "Nets", "Logic"]),
            },
        ),
    ],
)
def test_two_readings_stop_and_each_flag_gives_its_own(instance_of, text, readings):
    with pytest.raises(InputError, match="readings that fit and differ") as stop:
        instance_of(text)
    warnings.simplefilter("ignore", InputWarning)  # one reading may drop entries
    for flag, expected in readings.items():
        assert f"  {flag} " in str(stop.value)
        option, value = flag[2:].split()
        options = {option.replace("-", "_"): int(value) if value.isdigit() else value}
        assert instance_of(text, **options).to_dict()[expected[0]] == expected[1]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("anna: bert /  / bert: ana", 3, "unknown agent 'ana' .* did you mean 'anna'"),
        ("a: b / b: a / a: b", 3, "'a' is defined twice, first on line 1"),
        ("a: b / b: a a", 2, "'b' lists 'a' twice"),
        ("a: b / b: b a", 2, "'b' lists itself"),
        ("a: b / b a", 2, "has no colon"),
        ("a: (b c / b: a", 1, "not closed"),
        ("a: (b (c)) / b: a", 1, "another bracket"),
        ("a: b > c / b: a / c: a", 1, "unexpected '>'"),
        ("a: b b: a", 1, "unexpected ':'"),
        ('a: b / b: "a', 2, "quote is not closed"),
        ("3 / a: b / b: a", 1, "announces 3 agents, but has 2"),
        ("ab: c / AB: c / c: Ab", 3, "could be any of 'ab', 'AB'"),
        ("a b: a / a: a b / b: a", 2, "one agent or several"),
        ("4 / 2 4 / 1 4 / 4", 1, "announces 4 lists, but has 3"),
        ("3 / 2 3 / 1 / 1 / 2", 1, "announces 3 lists, but has 4"),
        ("3 / 2 3 / 1 / // lost / 1", 5, "follows free text"),
        ("999999999999 / 2 / 1", 1, "beyond the limit of 500,000,000"),
        ("999999999999 / a: b", 1, "beyond the limit of 500,000,000"),
        ("9" * 5000 + " / 2 / 1", 1, "beyond the limit of 18 digits"),
        ("999999999999 2 / 1 1 / 1 1", 1, "beyond the limit"),
        (GRAPH + "b1 : a1 b2 : a1 ; @End @PreferenceListsA @End", 4, "semicolon"),
        (GRAPH + " / a1 : b1 ; @End @PreferenceListsA @End", 5, "not in this partition"),
        (GRAPH + "b1 : b2 ; @End @PreferenceListsA @End", 4, "not on the other side"),
        ('{"a": ["b"], / "b": ["a"], / "a": []}', 3, "'a' is defined twice"),
        ('{"a": ["b"], / "b": ["a", "z"]}', 2, "unknown agent 'z'"),
        ('{"a": ["b"], / "b": [null]}', 2, "neither a name nor a tie"),
        ('{"a": ["b"] / "b": ["a"]}', 2, "not valid JSON"),
        ("{'a': {'b', 'c'}}", 1, "must be a list of names"),
        ('{"format": "popularity-certificate"}', 1, "not an instance"),
        ("# DATA TYPE: wmd / 1,2,1.0", None, "holds no rankings"),
        ("# only a comment", None, "is empty"),
    ],
)
def test_a_fault_is_named_with_file_and_line(instance_of, text, line, cause):
    with pytest.raises(InputError, match=cause) as error:
        instance_of(text)
    assert (error.value.file[-12:], error.value.line) == ("instance.txt", line)


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        ("a: b a / b: a b", {}, "2 entries ending the owner's own list"),
        ("a: B / b: a", {}, "read 'B' as 'b'"),
        ("a: z b / b: a", {"drop_unknown": True}, "naming nobody who has a list: 'a' lists 'z'"),
        ("a: b# c / b: a", {}, "'#' starts a comment"),
    ],
)
def test_whatever_is_mended_is_reported(instance_of, text, options, warning):
    with pytest.warns(InputWarning, match=warning):
        assert instance_of(text, **options).to_dict() == {"a": ["b"], "b": ["a"]}


ACCENTS = "Zoë: José\nJosé: Zoë\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_unicode_encodings_and_line_ends(instance_of, encoding, end):
    text = ACCENTS.replace("é", unicodedata.normalize("NFD", "é"), 1).replace("\n", end)
    assert instance_of(text.encode(encoding)).to_dict() == {"Zoë": ["José"], "José": ["Zoë"]}


def test_code_pages_are_never_guessed_silently(instance_of):
    with pytest.warns(InputWarning, match="read as Windows-1252"):
        assert instance_of(ACCENTS.encode("cp1252")).names.labels == ["Zoë", "José"]
    cyrillic = "Аня: Юра\nЮра: Аня\n".encode("cp1251")
    for data in (cyrillic, ACCENTS.encode().replace("ë".encode(), b"\xeb", 1)):
        with pytest.raises(InputError, match=r"line 1: .* --encoding"):
            instance_of(data)
    assert instance_of(cyrillic, encoding="cp1251").names.labels == ["Аня", "Юра"]


NEW = "# DATA TYPE: toi / # NUMBER ALTERNATIVES: 3 / # NUMBER VOTERS: 3 / " + "".join(
    f"# ALTERNATIVE NAME {k}: {name} / " for k, name in enumerate(["Bay", "Old Mill", "Fen"], 1)
)


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        (NEW + "2: 3,{1,2} / 1: 2", "v1 3 / 2 Bay / v3 Old Mill"),
        ("3 / 0,Bay  / 1,Old Mill / 2,Fen / 3,3,2 / 2,2,{0,1} / 1,1", "1 2 / 0 v2 / v3 1"),
    ],
)
def test_preflib_counts_are_voters_and_items_answer_to_number_and_name(
    instance_of, pairs_of, text, pairs
):
    instance = pickle.loads(pickle.dumps(instance_of(text)))
    common = ["Fen", ["Bay", "Old Mill"]]
    assert instance.to_dict() == {"v1": common, "v2": common, "v3": ["Old Mill"]}
    assert pairs_of(instance, pairs) == [("v1", "Fen"), ("v2", "Bay"), ("v3", "Old Mill")]


def test_a_preflib_name_that_is_another_items_number_is_refused(instance_of, pairs_of):
    instance = instance_of(NEW.replace("Bay", "2") + "3: 1,2")
    with pytest.raises(InputError, match="could be any of"):
        pairs_of(instance, "v1 2")


@pytest.mark.parametrize(
    ("orders", "cause"),
    [("2: 1", "announces 3 voters, but has 2"), ("3: 4", "unknown alt"), ("99999999: 1", "limit")],
)
def test_faulty_preflib_files(instance_of, orders, cause):
    with pytest.raises(InputError, match=cause):
        instance_of(NEW + orders)


def test_one_file_a_side(instance_of, saved):
    women = saved("2 3 1 / 2 1 3 / 1 2 3", "women.txt")
    men = "2 3 1 / 2 1 3 / 1 3 2"
    with pytest.raises(InputError, match=r"(?s)--format order .*--format ranks .*--format scores"):
        instance_of(men, other_side=women)
    for name, first in (("order", "231"), ("ranks", "312"), ("scores", "213")):
        lists = instance_of(men, other_side=women, format=name).to_dict()
        assert (lists["m1"], lists["w1"]) == ([f"w{k}" for k in first], [f"m{k}" for k in first])


def test_a_name_on_both_sides_and_an_error_in_the_second_file(instance_of, pairs_of, saved):
    instance = instance_of("Sam: Sam Jo", other_side=saved("Sam: Sam / Jo: Sam", "other.txt"))
    assert pairs_of(instance, "Sam Sam") == [("Sam (side 1)", "Sam (side 2)")]
    with pytest.raises(InputError, match=r"other.txt, line 2: unknown agent 'Al'"):
        instance_of("Sam: Jo", other_side=saved("# x / Jo: Al", "other.txt"))


def test_one_sided_markets(instance_of, pairs_of):
    numbered = instance_of("1: 1 2 / 2: 1", one_sided=True)
    assert pairs_of(numbered, "1 2 / 2 1") == [("v1", "2"), ("v2", "1")]
    with pytest.raises(InputError, match="line 1: 'a' has a list and is also listed"):
        instance_of("a: b / b: a", one_sided=True)
    with pytest.raises(InputError, match=r"(?s)--format lists.*--format order"):
        instance_of("1 2 3 / 2 1 / 3 1", one_sided=True)
    with pytest.warns(InputWarning, match="read 'maths' as 'Maths'"):
        assert len(instance_of("a: Maths / b: maths", one_sided=True)) == 3
    assert len(instance_of("a: X x / b: x", one_sided=True)) == 4


def test_hospitals_that_do_not_vote_keep_their_capacities(instance_of):
    with pytest.warns(InputWarning, match="its lists are ignored"):
        instance = instance_of("2 2 / 1 1 2 / 2 1 2 / 1 2 1 2 / 2 1 2 1", one_sided=True)
    assert instance.capacities.tolist() == [1, 1, 2, 1]


@pytest.mark.parametrize(
    "seats",
    [
        "x 2 / y 0",
        "x: 2 / y: 0",
        "Seats;Project / 2;x / 0;y",
        "Item,n / x,2.0 / y,0",
        '{"x": 2, "y": 0}',
    ],
)
def test_a_file_of_capacities(instance_of, saved, seats):
    instance = instance_of("a: x y / b: x", capacities=saved(seats, "seats.txt"))
    assert instance.capacities.tolist() == [1, 1, 2, 0]


@pytest.mark.parametrize(
    ("seats", "cause"),
    [("p 2", "none of the listed"), ("x 1 / x 2", "twice"), ("x 1 / y -1", "whole number")],
)
def test_a_faulty_file_of_capacities(instance_of, saved, seats, cause):
    with pytest.raises(InputError, match=cause):
        instance_of("a: x y", capacities=saved(seats, "seats.txt"))


def test_bad_options_and_paths(instance_of, tmp_path):
    with pytest.raises(InputError, match="--format must be one of"):
        instance_of("a: b", format="matwa")
    with pytest.raises(InputError, match="cannot be read"):
        read_instance(tmp_path / "absent.txt")
