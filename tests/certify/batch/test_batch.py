import csv
import io
import json
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import certify as library
from certify.batch import rows
from tests.certify.cluster import Cluster
from tests.command import certify


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch, examples):
    monkeypatch.chdir(tmp_path)
    Path("claims").mkdir()
    for path in examples.glob("figure[12].*txt"):
        shutil.copy(path, "claims")


def batch(*arguments, **options):
    return certify("batch", *arguments, "--workers", 1, **options)


def table(outcome, *columns):
    return [tuple(json.loads(line)[c] for c in columns) for line in outcome.out.splitlines()]


def add_bad_files():
    Path("claims/broken.txt").write_text("a: b b\nb: a\n")
    Path("claims/broken.matching.txt").write_text("a b\n")
    Path("claims/orphan.matching.txt").write_text("a b\n")


def test_a_folder_gives_a_row_with_a_valid_certificate_for_each_matching():
    outcome = batch("claims", "--margin")
    assert (outcome.code, outcome.err) == (0, "2 rows: 1 popular, 1 not-popular.\n")
    assert table(outcome, "name", "status", "popular", "format", "version") == [
        ("figure1.matching.txt", "not-popular", False, "certify-batch", 1),
        ("figure2.matching.txt", "popular", True, "certify-batch", 1),
    ]
    for path, pairs, margin, proof in table(
        outcome, "instance", "matching", "margin", "certificate"
    ):
        instance = library.read_instance(path)
        assert library.check(instance, library.read_matching(pairs, instance), proof).valid
        assert margin == proof.get("margin", 0)


def test_one_bad_file_costs_one_row():
    add_bad_files()
    os.mkfifo("claims/figure2.matching.pipe.txt")
    outcome = batch("claims")
    assert (outcome.code, outcome.err) == (2, "5 rows: 1 popular, 1 not-popular, 3 bad-input.\n")
    messages = dict(table(outcome, "name", "message"))
    assert messages["broken.matching.txt"].startswith("claims/broken.txt")
    assert "lists 'b' twice" in messages["broken.matching.txt"]
    assert "no instance 'orphan.*'" in messages["orphan.matching.txt"]
    assert "not a regular file" in messages["figure2.matching.pipe.txt"]


@pytest.mark.parametrize("error", [library.NoAnswerError("limit"), MemoryError(), KeyError("bug")])
def test_a_failure_of_ours_costs_one_row_and_gives_no_verdict(monkeypatch, error):
    def verify(instance, *rest):
        if len(instance) > 4:
            raise error
        return library.verify(instance, *rest)

    monkeypatch.setattr(rows, "verify", verify)
    outcome = batch("claims")
    assert outcome.code == 3
    assert table(outcome, "status", "popular") == [("no-answer", None), ("popular", True)]


def test_a_matching_finds_its_instance_in_subfolders_and_across_formats():
    folder = Path("claims/week 2")
    folder.mkdir()
    files = {"one.json": '{"a": ["b"], "b": ["a"]}', "two.json": "{}", "two.csv": ""}
    files |= dict.fromkeys(["one.matching.ann.txt", "two.matching.txt", ".one.matching.txt"], "a b")
    for name, text in files.items():
        (folder / name).write_text(text)
    found = table(batch("claims"), "name", "instance", "message")[2:]
    assert found == [
        ("week 2/one.matching.ann.txt", "claims/week 2/one.json", None),
        ("week 2/two.matching.txt", None, "its instance could be any of 'two.csv', 'two.json'"),
    ]


def test_one_instance_serves_a_folder_of_matchings_and_warnings_stay_in_their_rows():
    Path("class").mkdir()
    for name, text in {"rooms.txt": "a: b c\nb: a\nc:\n", "ann": "a b\n", "bob": "a c\n"}.items():
        Path("class", name).write_text(text)
    outcome = batch("class", "--instance", "class/rooms.txt")
    assert table(outcome, "name", "status") == [("ann", "popular"), ("bob", "bad-input")]
    assert "dropped 1 entry" in table(outcome, "message")[0][0]
    assert "warning" not in outcome.err


@pytest.mark.parametrize("separator", ",;\t")
def test_a_csv_manifest_is_read_from_its_own_folder(separator):
    lines = [
        "\ufeffName,Instance,Matching",
        "first,figure2.txt,figure2.matching.txt",
        ",,",
        ",figure2.txt,-",
        "short,figure2.txt",
        f"long,figure2.txt,{'x' * 5000}",
    ]
    Path("claims/list.csv").write_text("\r\n".join(lines).replace(",", separator), "utf-8")
    Path("out").write_text("an earlier table")
    assert batch("claims/list.csv", "-o", "out").code == 2
    found = [json.loads(line) for line in Path("out").read_text().splitlines()]
    assert [row["name"] for row in found] == ["first", "-", "short", "long"]
    assert [row["status"] for row in found] == ["popular", *["bad-input"] * 3]
    assert found[2]["message"] == "claims/list.csv, line 5: it gives no path for the matching"


def test_a_bad_line_of_a_json_manifest_costs_one_row():
    good = {"instance": "claims/figure2.txt", "matching": "claims/figure2.matching.txt"}
    lines = [good, good | {"instance": 7}, good | {"matching": "a\0"}, good | {"name": "\ud800"}]
    outcome = batch("-", stdin="\n".join([*map(json.dumps, lines), "{", "[]"]).encode())
    assert [popular for (popular,) in table(outcome, "popular")] == [
        True,
        None,
        None,
        True,
        None,
        None,
    ]
    assert table(outcome, "message")[4] == ("standard input, line 5: this is not a JSON object",)


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        (" =1", "' =1"),
        ("＝1", "'＝1"),
        ("a;=1", "a;'=1"),
        ("\t=1", "\\t=1"),
        ("a\r\n=1", "a\\r\\n=1"),
        ("\ud800", "\\ud800"),
        ('Zoë, "Z"', 'Zoë, "Z"'),
    ],
)
def test_text_stays_text_in_csv(name, cell):
    claim = {"name": name, "matching": "claims/figure2.matching.txt"}
    flags = ("--instance", "claims/figure2.txt", "-o", "table.CSV")
    assert batch("-", *flags, stdin=json.dumps(claim).encode()).code == 0
    (row,) = csv.DictReader(io.StringIO(Path("table.CSV").read_text("utf-8")))
    assert (row["name"], row["popular"], row["margin"], row["message"]) == (cell, "true", "0", "")


def test_reading_flags_and_the_engine_reach_every_row(monkeypatch):
    Path("claims/houses.txt").write_text("ann: h\nbob: h\n")
    Path("claims/houses.matching.txt").write_text("ann h\n")
    assert table(batch("claims", "--one-sided"), "status")[2] == ("popular",)
    monkeypatch.setattr("lp.weighted.MAX_AGENTS", 2)
    outcome = batch("claims", "--one-sided", "--engine", "matching")
    assert "the weighted matching engine takes at most" in table(outcome, "message")[2][0]


def test_the_table_is_the_same_from_one_process_from_two_and_from_dask(tmp_path):
    add_bad_files()
    expected = batch("claims")
    assert certify("batch", "claims", "--workers", 2) == expected
    with Cluster(tmp_path, workers=1) as cluster:
        assert certify("batch", "claims", "--scheduler", cluster.address) == expected


@pytest.mark.parametrize(
    ("arguments", "manifest", "reason"),
    [
        ("absent", b"", "absent: cannot be read"),
        ("empty", b"", "no file is named like NAME.matching.txt"),
        ("-", b"instance,matching\n", "it has no rows"),
        ("-", b"a,b\n1,2\n", "line 1: a manifest needs a heading with the column 'instance'"),
        ("-", b'instance,matching\n"a,b\nc,d\n', "line 3: unexpected end of data"),
        ("-", b"\xff\xfe", "must be UTF-8"),
        ("claims --instance absent", b"", "--instance needs a file"),
        ("claims -o claims/figure1.txt", b"", "is an input of this command"),
    ],
)
def test_a_batch_that_cannot_begin_is_explained(arguments, manifest, reason):
    Path("empty").mkdir()
    outcome = batch(*arguments.split(), stdin=manifest)
    assert (outcome.code, outcome.out, reason in outcome.err) == (2, "", True)


def test_hospital_markets_get_their_margin_or_its_bounds(monkeypatch):
    Path("clinic.txt").write_text("r: g h\ns: g h\ng: r s\nh: r s\n@capacities\nh: 2\n")
    Path("plans").mkdir()
    for name, pairs in {"a": "r h\ns g", "b": "r h\ns h", "c": "r g\ns g"}.items():
        Path(f"plans/{name}.txt").write_text(pairs)
    arguments = "plans", "--instance", "clinic.txt", "--margin"
    expected = [("popular", 0), ("not-popular", 1), ("bad-input", None)]
    assert table(batch(*arguments), "status", "margin") == expected

    def unsettled(*given):
        return replace(library.verify(*given), margin=None, margin_bounds=(1, 3))

    monkeypatch.setattr(rows, "verify", unsettled)
    assert table(batch(*arguments), "margin", "message")[1] == (None, "the margin is from 1 to 3")
