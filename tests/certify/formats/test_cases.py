"""Small made-up files that are easy to misread, in cases/, each with its command and result."""

from pathlib import Path

import pytest

from tests.command import certify

CASES = Path(__file__).parent / "cases"
FORM = "convert form.csv --one-sided"
PREFS = "convert prefs.csv --one-sided"
BRANCHES = "Ivo: Kelp Reef / Jo: Fern Moss / Kai: Reef Kelp"
MENTORS = "find mentees.csv --other-side mentors.csv"
OFF_LIST = "verify prefs.csv result.csv --one-sided"

# The case, its command, and the lists that it prints.
LISTS = [
    ("branching-form", FORM, BRANCHES),
    ("branching-form", FORM + " --columns 4,5,6,7", BRANCHES),
    (
        "capacity-table",
        "convert prefs.csv --capacities limits.csv",
        "Ivo: Kelp Moss / Jo: Kelp Moss / Kai: Moss Kelp / Kelp: 2",
    ),
    ("far-cell", "convert farrow.xlsx", "a: b / b: a"),
    ("far-cell", "convert farcol.xlsx", "a: b / b: a"),
    (
        "grid-capacity-row",
        "convert i.csv --one-sided --format ranks",
        "Ann: Art Bio Chem / Bo: Bio Art Chem / Art: 2",
    ),
    (
        "grouped-matching",
        "convert prefs.csv result.csv --capacities seats.csv",
        "Ivo Kelp / Jo Kelp / Kai Moss",
    ),
    (
        "index-lists",
        "convert left.json --other-side right.json --format order",
        "m0: w1 w0 / m1: w0 w1 / w0: m0 m1 / w1: m0 m1",
    ),
    ("long-table", PREFS, "Ivo: North South / Jo: South North / Kai: North"),
    ("long-table-silent", "convert prefs.tsv --one-sided", "Nia: Clay Drums / Omar: Drums Clay"),
    (
        "matching-all-header",
        "convert prefs.txt result.txt",
        '"Ivo Roe" "Jo Day" / "Kai Orr" "Lu Tan"',
    ),
    ("merged-cells", "convert form.xlsx --one-sided", "ann: fen bay / bo: fen mill"),
    ("placeholder-item", PREFS, "Ivo: Kelp / Jo: Kelp / Kai: Moss Kelp"),
    (
        "qualtrics-labels",
        "convert survey.csv --one-sided --name-column 2",
        "Ivo: Cellar Attic Bay / Jo: Bay Cellar Attic",
    ),
    ("rank-words", "convert grid.csv --one-sided", "Ivo: Kelp Moss / Jo: Fern Kelp"),
    ("repeat-in-text", "convert prefs.txt --one-sided", "Ivo: Kelp Moss / Jo: Moss Fern Kelp"),
    ("resubmission", FORM + " --repeats last", "Ivo: Moss Kelp / Jo: Moss Kelp"),
    ("role-column", "convert form.csv", "m1: w2 w1 / m2: w1 w2 / w1: m1 m2 / w2: m1 m2"),
    (
        "score-grid-two-sides",
        "convert scores.csv --format scores",
        "m1: w2 w3 w1 / m2: w1 w3 w2 / m3: w3 w2 w1 / w1: m2 m1 m3 / w2: m3 m1 m2 / w3: m3 m1 m2",
    ),
    ("semicolon-cell", FORM, "Ivo: Kelp Moss Fern / Jo: Moss Kelp Fern / Kai: Kelp Fern Moss"),
    ("shown-values", "convert cr.xlsx --one-sided", "ann: bay fen / bo: bay fen"),
]
# The case, its command, the exit code, and what the output must hold.
OUTCOMES = [
    ("capacity-heading-ignored", MENTORS, 0, ["Ivo-Rex, Jo-Rex, Kai-Sol"]),
    ("two-sided-capacity", MENTORS, 0, ["Ivo-Rex, Jo-Rex, Kai-Sol"]),
    ("grouped-matching", "verify prefs.csv result.csv --capacities seats.csv", 0, ["Popular:"]),
    ("json-capacity-misspelt", "verify i.json m.txt", 1, ["read 'robotics' as 'Robotics'"]),
    ("last-choice-column", "verify last.csv m.txt --one-sided", 1, ["Cy-Drama"]),
    ("last-choice-column", "verify backup.csv m.txt --one-sided", 1, ["Cy-Drama"]),
    ("matching-header-refused", "verify prefs.csv result.csv --one-sided", 0, ["2 pairs"]),
    ("off-list-item", OFF_LIST, 2, ["'Jo' does not list 'T12'", "--unlisted single"]),
    ("off-list-item", OFF_LIST + " --unlisted single", 0, ["warning: left out", "unplaced:  Jo"]),
    ("preflib-gaps", "convert gap.soc", 0, ['v2: "Alternative 9" "Alternative 2" "Alternative 5"']),
    ("quota-ignored", "find prefs.csv --capacities labs.csv", 1, ["no matching meets the lower"]),
    ("repeat-in-text", "convert prefs.txt --one-sided", 0, ["warning: dropped 1 entry repeated"]),
    ("resubmission", FORM, 2, ["line 4", "line 2", "--repeats last"]),
    ("resubmission-other-case", "find i.csv --one-sided", 2, ["'Ann Lee' is defined twice"]),
    ("shown-values", "verify zeros.xlsx zeros.m.txt", 0, ["1 pair"]),
    ("shown-values", "verify dates.xlsx dates.m.txt --one-sided", 0, ["2 first choice"]),
    ("uncomputed-formula", "convert form.xlsx --one-sided", 2, ["cell B2"]),
]


def lists_in(text):
    """The lines that `convert` printed, without section marks and items of one seat."""
    lists, _, items = text.partition("@items\n")
    lines = lists.splitlines() + [line for line in items.splitlines() if not line.endswith(": 1")]
    return " / ".join(line for line in lines if not line.startswith("@"))


@pytest.mark.parametrize(("case", "command", "lists"), LISTS)
def test_a_case_is_read_as_it_is_meant(case, command, lists, monkeypatch):
    monkeypatch.chdir(CASES / case)
    outcome = certify(*command.split())
    assert (outcome.code, lists_in(outcome.out)) == (0, lists)


@pytest.mark.parametrize(("case", "command", "code", "phrases"), OUTCOMES)
def test_a_case_gets_its_verdict_or_refusal(case, command, code, phrases, monkeypatch):
    monkeypatch.chdir(CASES / case)
    outcome = certify(*command.split())
    assert outcome.code == code
    assert [phrase for phrase in phrases if phrase not in outcome.out + outcome.err] == []


def test_every_case_is_run():
    assert {row[0] for row in LISTS + OUTCOMES} == {folder.name for folder in CASES.iterdir()}
