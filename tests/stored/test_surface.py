"""All that the first release made public is still there. Additions are allowed.

surface-1.json and commands-1.json were recorded from that release, and are never regenerated.
"""

import json
import os
import signal
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import certify
from tests.stored.command import lost, run
from tests.stored.surface import describe, describe_command, new_required_parameters, public_names

HERE = Path(__file__).parent
SURFACE = json.loads((HERE / "surface-1.json").read_text(encoding="utf-8"))
COMMANDS = json.loads((HERE / "commands-1.json").read_text(encoding="utf-8"))
CERTIFY = [sys.executable, "-c", "from certify.cli import main; main()"]
# Children run in a scratch folder, and must import the code under test from there too.
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(certify.__file__).parent.parent)}
ODD_SET = "instance-1/roommates.json instance-1/roommates.matching.json"


@pytest.mark.parametrize("module", SURFACE["python"])
def test_names_members_and_parameters_are_still_there(module):
    released = SURFACE["python"][module]
    assert set(released) <= set(public_names(module))
    current = {name: describe(getattr(import_module(module), name)) for name in released}
    assert list(lost(released, current)) == []
    for name in released:
        assert list(new_required_parameters(released[name], current[name])) == [], name


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_commands_and_flags_are_still_there(command):
    assert list(lost(SURFACE["flags"][command], describe_command(command))) == []


@pytest.mark.parametrize("option", SURFACE["reading_options"])
def test_reading_options_are_still_taken_as_keywords(option):
    unset = {option: SURFACE["reading_options"][option]}
    assert len(certify.read_instance(HERE / "instance-1/roommates.txt", **unset)) == 4


@pytest.mark.usefixtures("in_copy")
@pytest.mark.parametrize("released", COMMANDS, ids=lambda released: released["line"])
def test_exit_codes_and_json_keys_are_the_same(released):
    code, output = run(released["line"])
    assert code == released["exit"]
    if "keys" in released:
        answer = json.loads(output)
        assert set(released["keys"]) <= set(answer)
        assert list(lost(released["values"], answer)) == []


@pytest.mark.usefixtures("in_copy")
@pytest.mark.parametrize(
    "line",
    [
        f"verify {ODD_SET}",
        f"check {ODD_SET} popularity-1/roommates.json",
        "find instance-1/roommates.txt",
        "batch batch-1/claims.csv --workers 1",
        "crosscheck --exhaustive 1 --workers 1",
    ],
)
def test_an_answer_that_cannot_be_delivered_exits_with_3(line):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as closed:
        done = subprocess.run([*CERTIFY, *line.split()], stdout=closed, env=ENVIRONMENT)
    assert done.returncode == 3


@pytest.mark.usefixtures("in_copy")
def test_ctrl_c_exits_with_130():
    os.mkfifo("slow.txt")
    # A child of a background job would inherit an ignored SIGINT.
    listen = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    command = [*CERTIFY[:2], listen + CERTIFY[2], "convert", "slow.txt"]
    # Opening the pipe waits until the command is reading it.
    with subprocess.Popen(command, env=ENVIRONMENT) as child, Path("slow.txt").open("w"):
        child.send_signal(signal.SIGINT)
    assert child.returncode == 130


@pytest.mark.usefixtures("in_copy")
@pytest.mark.parametrize(
    ("proof", "code"),
    [
        ("popularity-1/roommates.json", 0),
        ("certificate-1/figure2.json", 0),
        ("popularity-1/margin.json", 1),
        ("instance-1/roommates.txt", 2),
    ],
)
def test_the_standalone_checker_keeps_its_exit_codes(proof, code):
    script = import_module("certify.standalone_checker").__file__
    assert (
        subprocess.run([sys.executable, "-I", script, *ODD_SET.split(), proof]).returncode == code
    )


def test_the_comparison_allows_additions_and_nothing_else():
    released = describe(lambda a, b=1: None)

    def faults(function):
        current = describe(function)
        return [*lost(released, current), *new_required_parameters(released, current)]

    assert not faults(lambda a, b=1, c=2, *, d=3: None)
    assert faults(lambda a: None)
    assert faults(lambda a, b=2: None)
    assert faults(lambda a, c=2, b=1: None)
    assert faults(lambda a, *, b=1: None)
    assert faults(lambda a, b=1, *, c: None)
