"""Files that were once misread or refused, through the command as a person types it."""

import pytest

from tests.command import certify

CHOICES = "Student,Pref1,Pref2 / Ivo,T1,T2 / Jo,T1,T2 / Kai,T2,T1"
PEOPLE = (
    "Ivo Roe: Jo Day, Kai Orr / Jo Day: Ivo Roe, Lu Tan / "
    "Kai Orr: Lu Tan, Ivo Roe / Lu Tan: Kai Orr, Jo Day"
)


@pytest.fixture
def run(saved, tmp_path, monkeypatch):
    def run(command, files):
        monkeypatch.chdir(tmp_path)
        for name, content in files.items():
            saved(content, name)
        return certify(*command.split())

    return run


@pytest.mark.parametrize(
    ("command", "files", "code", "said"),
    [
        (
            "verify i.csv m.csv --capacities seats.csv",
            {"i.csv": CHOICES, "m.csv": 'Lab,Students / T1,"Ivo, Jo" / T2,Kai'}
            | {"seats.csv": "T1,2 / T2,1"},
            0,
            "3 pairs",
        ),
        (
            "verify i.txt m.txt",
            {"i.txt": PEOPLE, "m.txt": "Pair 1: Ivo Roe and Jo Day / Pair 2: Kai Orr and Lu Tan"},
            0,
            "2 pairs",
        ),
        (
            "verify i.csv m.csv --one-sided",
            {"i.csv": "Pupil,1st,2nd / Nia,Room 21,Room 23 / Omar,Room 21,"}
            | {"m.csv": "Pupil,Room / Nia,Room 23 / Omar,Room 21"},
            0,
            "2 pairs",
        ),
        (
            "verify i.csv m.csv --one-sided",
            {"i.csv": CHOICES, "m.csv": "Student,Topic / Ivo,T1 / Kai,T2 / Jo,T12"},
            2,
            "'Jo' does not list 'T12'",
        ),
        (
            "verify i.csv m.csv --one-sided --unlisted single",
            {"i.csv": CHOICES, "m.csv": "Student,Topic / Ivo,T1 / Kai,T2 / Jo,T12"},
            0,
            "left out 1 pair with a partner who is not listed",
        ),
        (
            "verify i.csv m.csv --one-sided --json",
            {"i.csv": CHOICES, "m.csv": "Topics / Student,Topic,Year / Ivo,T1,3 / Kai,T2,4"},
            0,
            "column 'Year'",
        ),
        (
            "verify i.json m.txt",
            {
                "i.json": '{"one_sided": true, "lists": {"Ann": ["Robotics"], "Bo": ["Robotics"]}, '
                '"capacities": {"robotics": 2}}',
                "m.txt": "Ann Robotics",
            },
            1,
            "read 'robotics' as 'Robotics'",
        ),
        (
            "convert i.txt --one-sided",
            {"i.txt": "Ivo Kelp Moss Kelp / Jo Moss Fern Kelp"},
            0,
            "Ivo: Kelp Moss\nJo: Moss Fern Kelp\n",
        ),
        (
            "verify i.txt m.txt",
            {"i.txt": "r: g h / g: r / h: r / @capacities / h: 1..2", "m.txt": "r g"},
            2,
            "'h' has the lower quota 1",
        ),
    ],
)
def test_the_outcome(run, command, files, code, said):
    outcome = run(command, files)
    assert outcome.code == code
    assert said in " ".join(outcome.err.split()) + outcome.out
