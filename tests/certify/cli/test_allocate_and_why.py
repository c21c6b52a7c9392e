"""From a form to a workbook and a complaint, as a coordinator would go."""

import csv
import json
import shutil
import signal
from pathlib import Path

import openpyxl
import pytest

from certify.finding.allocation import allocating
from tests.command import certify

FORM = ("form.csv", "--capacities", "seats.csv")


@pytest.fixture(autouse=True)
def folder(examples, tmp_path, monkeypatch):
    shutil.copytree(examples / "projects", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("three.txt").write_text("a: b c\nb: c a\nc: a b\n")


def table(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


def test_one_command_writes_the_workbook_the_report_and_the_proof():
    files = "-o", "r.xlsx", "--report", "r.html", "--certificate", "r.json"
    run = certify("allocate", *FORM, *files, "--seed", 5)
    assert (run.code, run.err) == (0, "")
    assert run.out.startswith("119 of 120 people have a place.\n  1st choice  79\n")
    assert "seed 5" in run.out
    book = openpyxl.load_workbook("r.xlsx")
    assert book.sheetnames == ["Allocation", "By place", "Summary"]
    for given, row in zip(table("form.csv")[1:], list(book["Allocation"].values)[1:], strict=True):
        name, place, choice, _, email, _ = row
        assert (name, email) == (given[2], given[1])
        assert choice == (given[4:].index(place) + 1 if place else "no place")
    page = Path("r.html").read_text("utf-8")
    assert "119 of 120" in page
    assert "@example.edu" not in page
    assert certify("check", FORM[0], "r.xlsx", "r.json", *FORM[1:]).code == 0


def test_the_seed_decides_and_the_order_of_the_rows_does_not():
    heading, *rows = table("form.csv")
    with Path("turned.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows([heading, *rows[::-1]])
    results = []
    for form, seed in (("form.csv", 1), ("turned.csv", 1), ("form.csv", 2)):
        assert certify("allocate", form, *FORM[1:], "-o", "r.csv", "--seed", seed).code == 0
        results.append(sorted(table("r.csv")))
    assert results[0] == results[1] != results[2]


def test_an_edited_workbook_is_judged_as_it_now_stands():
    certify("allocate", *FORM, "-o", "r.xlsx")
    book = openpyxl.load_workbook("r.xlsx")
    sheet = book["Allocation"]
    name, sheet["B2"], sheet["H2"] = sheet["A2"].value, None, "moved by hand"
    book.save("r.xlsx")
    run = certify("verify", FORM[0], "r.xlsx", *FORM[1:], "--report", "audit.html")
    assert run.code == 1
    assert "Placed: 118 of 120 people" in run.out
    assert "certify allocate" in run.out
    assert "empty seat" not in run.out
    assert "Beside its strongest rival" in Path("audit.html").read_text("utf-8")
    run = certify("why", FORM[0], "r.xlsx", name.upper(), *FORM[1:])
    assert (run.code, run.out.splitlines()[0]) == (0, f"{name} has no place.")
    for row, given in zip(list(sheet)[1:], table("form.csv")[1:], strict=True):
        row[1].value = given[4]
    book.save("r.xlsx")
    run = certify("verify", FORM[0], "r.xlsx", *FORM[1:])
    assert (run.code, "has capacity" in run.err) == (2, True)


def test_json():
    answer = json.loads(certify("allocate", "three.txt", "-o", "r.json", "--json").out)
    assert (answer["popular"], answer["margin"], answer["optimal"]) == (False, 1, True)
    assert answer["certificate"]["margin"] == 1
    (single,) = set("abc") - set(answer["matching"][0])
    complaint = json.loads(certify("why", "three.txt", "r.json", single, "--json").out)
    assert (complaint["status"], complaint["name"]) == ("possible", single)
    assert (complaint["chain"]["votes_for"], complaint["chain"]["votes_against"]) == (2, 1)


@pytest.mark.parametrize("step", ["minimise_margin", "verify"])
def test_ctrl_c_keeps_the_best_so_far(monkeypatch, step):
    original = getattr(allocating, step)

    def interrupted(*arguments, **options):
        signal.raise_signal(signal.SIGINT)
        return original(*arguments, **options)

    monkeypatch.setattr(allocating, step, interrupted)
    run = certify("allocate", *FORM, "-o", "r.csv")
    assert (run.code, len(table("r.csv"))) == (0, 121)
    assert ("another run may differ" in run.out) == (step == "minimise_margin")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_quotas_that_cannot_be_met_are_bad_input():
    Path("i.txt").write_text("r: h\nh: r\n@capacities\nh: 2..3\n")
    run = certify("allocate", "i.txt", "-o", "r.csv")
    assert (run.code, Path("r.csv").exists()) == (2, False)
    assert "'h' needs 2" in run.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("allocate form.csv -o r.csv", "--capacities"),
        ("allocate three.txt", "-o allocation.xlsx"),
        ("allocate three.txt -o three.txt", "is an input"),
        ("allocate three.txt -o r.xls", "end the name in"),
        ("allocate three.txt -o r.csv --report r.pdf", "end its name in .html"),
        ("allocate three.txt -o r.json --certificate r.json", "need different files"),
        ("allocate three.txt -o r.csv --time-limit -1", "0 or more"),
        ("verify three.txt - --report three.txt", "is an input"),
        ("why three.txt - a a", "is the person"),
        ("why form.csv - Chess --one-sided", "did you mean 'Chess by self-play'?"),
    ],
)
def test_each_dead_end_names_the_next_step(line, words):
    run = certify(*line.split())
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_a_place_cannot_complain_where_it_has_no_list():
    run = certify("why", "form.csv", "-", "Ray tracing", "--one-sided")
    assert (run.code, "name the person first" in run.err) == (2, True)


def test_one_seat_each_suggests_the_seats():
    Path("i.txt").write_text("a: x\nb: x\n")
    assert "--capacities FILE" in certify("allocate", "i.txt", "--one-sided", "-o", "r.csv").out


@pytest.mark.parametrize(
    ("name", "students", "first_choices"),
    [
        ("00038-00000001.soi", 35, 20),
        ("00038-00000001.toc", 35, 20),
        ("old_00038-00000001.soi", 35, 20),
        ("00038-00000004.soi", 34, 26),
    ],
)
def test_the_glasgow_bids_go_from_file_to_workbook(public_data, name, students, first_choices):
    bids = public_data / "preflib" / name
    run = certify("allocate", bids, "-o", "r.xlsx")
    assert (run.code, run.out.splitlines()[0]) == (0, f"All {students} people have a place.")
    choices = [row[2] for row in openpyxl.load_workbook("r.xlsx")["Allocation"].values][1:]
    assert (len(choices), choices.count(1)) == (students, first_choices)
    assert certify("verify", bids, "r.xlsx").code == 0
