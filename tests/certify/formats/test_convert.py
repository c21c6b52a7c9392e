"""`certify convert`, and with it the sample files."""

import json
import subprocess
import sys
from dataclasses import fields

import pytest

from certify.cli.inputs import Reading
from certify.formats.options import flag
from tests.command import certify

ROOMS = ["rooms.txt", "rooms.json", "rooms.csv", "rooms.xlsx", "rooms-form.csv"]


@pytest.mark.parametrize("name", [*ROOMS, "rooms-grid.csv --format ranks"])
def test_the_samples_hold_one_instance(examples, name):
    name, *flags = name.split()
    outcome = certify("convert", examples / "formats" / name, "--to", "json", *flags)
    assert json.loads(outcome.out) == json.loads((examples / "formats/rooms.json").read_bytes())
    assert ": 4 agents, 4 edges, 0 entries dropped." in outcome.err


@pytest.mark.parametrize("suffix", ["txt", "json", "csv", "xlsx"])
def test_the_samples_hold_one_matching(examples, suffix):
    folder = examples / "formats"
    outcome = certify("convert", folder / "rooms.txt", folder / f"rooms.matching.{suffix}")
    assert outcome.out == '"Ann Lee" Bo\nZoë Di\n'


def test_a_one_sided_market_keeps_its_seats_and_unlisted_items(saved, tmp_path):
    text = "@one-sided\na: (x y)\nb:\n@items\nx: 2\ny: 1\nz: 0\n"
    assert certify("convert", saved(text), "-o", tmp_path / "out.json").code == 0
    assert json.loads((tmp_path / "out.json").read_text())["capacities"] == {"x": 2, "y": 1, "z": 0}
    assert certify("convert", tmp_path / "out.json").out == text


def test_no_input_is_overwritten(saved):
    instance, other = saved("a: b"), saved("b: a", "other.txt")
    for target in (instance, other):
        outcome = certify("convert", instance, "--other-side", other, "-o", target)
        assert (outcome.code, "is an input" in outcome.err) == (2, True)
    assert (instance.read_text(), other.read_text()) == ("a: b\n", "b: a\n")


def test_a_name_that_promises_another_format_is_refused(saved, tmp_path):
    outcome = certify("convert", saved("a: b / b: a"), "-o", tmp_path / "out.xlsx")
    assert "native text or JSON" in outcome.err
    assert not (tmp_path / "out.xlsx").exists()


def test_every_reading_option_is_a_flag_and_is_documented(examples):
    text, page = certify("convert", "--help").out, (examples.parent / "docs/formats.md").read_text()
    for field in fields(Reading):
        assert flag(field.name) in text
        assert f"`{flag(field.name)}" in page


def test_a_small_native_file_loads_no_other_reader(examples):
    script = (
        "import sys; from certify.cli.inputs import Reading, load;"
        "load(*sys.argv[1:], Reading()); print(*sys.modules)"
    )
    files = [examples / "figure2.txt", examples / "figure2.matching.txt"]
    run = subprocess.run([sys.executable, "-c", script, *files], capture_output=True, check=True)
    heavy = {
        "numba",
        "openpyxl",
        "networkx",
        "certify.formats.native.fast",
        "certify.formats.text.tables",
    }
    assert heavy.isdisjoint(run.stdout.decode().split())
